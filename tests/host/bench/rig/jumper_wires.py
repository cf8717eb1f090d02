"""Runs under MicroPython: joins one stand-in board's outputs to another's inputs, through a file.

Each change is written with the computer's own clock, and takes effect at that time.
"""

import struct

import boot
import machine
import utime
import world

CHANGE = "<qBB"  # microseconds, GPIO, level
CHANGE_BYTES = 10


def drive(path):
    file, value = open(path, "ab"), machine.Pin.value  # noqa: SIM115

    def set_and_send(pin, level=None):
        if level is not None and level != value(pin):
            file.write(struct.pack(CHANGE, utime.ticks_us(), pin.gpio, level))
        return value(pin, level)

    machine.Pin.value = set_and_send


def follow(path, inputs_by_output, lose_every=0):
    file, advance, closures = open(path, "rb"), world.advance, [0]  # noqa: SIM115
    file.seek(0, 2)

    def receive_and_advance(span_us):
        while change := file.read(CHANGE_BYTES):
            at_us, gpio, level = struct.unpack(CHANGE, change)
            pin = machine.pins.get(inputs_by_output[gpio])
            closures[0] += not level
            if pin and not level and not (lose_every and closures[0] % lose_every == 0):
                world.at(at_us - boot._zero_us, pin.close_contact)
        advance(span_us)

    world.advance = receive_and_advance
