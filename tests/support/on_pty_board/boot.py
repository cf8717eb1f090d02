"""Runs under MicroPython: becomes a board, runs its `main.py`, and leaves the REPL to follow.

The stand-in peripherals keep a simulated clock. Here it is made to follow the real one.
"""

import asyncio
import select
import socket  # noqa: F401  (each stand-in is loaded while it can still be reached)
import sys
import time

import flash
import machine
import network  # noqa: F401
import rp2  # noqa: F401
import utime
import world

plan = world.plan
_CTRL_C = b"\x03"
_keyboard = select.poll()
_keyboard.register(sys.stdin, select.POLLIN)
_zero_us = None  # the real ticks at the simulated clock's zero, once it keeps to real time
_is_advancing = False


class Namespace:
    def __init__(self, original, **changes):
        for name in dir(original):
            if not name.startswith("__"):
                setattr(self, name, getattr(original, name))
        for name, value in changes.items():
            setattr(self, name, value)


def tell_supervisor(word):
    sys.stderr.write(f"\n{word}\n")


def reset(cause):
    tell_supervisor(cause)
    while True:
        utime.sleep(1)


def advance_to(time_us):
    global _is_advancing
    _is_advancing = True
    world.advance(max(0, time_us - world.now_us))
    _is_advancing = False


def keep_up():
    if _zero_us is not None and not _is_advancing:
        advance_to(utime.ticks_us() - _zero_us)


def wait(ms):
    """The only place where Ctrl-C is heard, so that it never lands at random."""
    global _zero_us
    until_us = world.now_us + int(1000 * max(0, ms))
    if _zero_us is None:
        if until_us <= plan["ran_for_s"] * 1_000_000:
            advance_to(until_us)
            return
        _zero_us = utime.ticks_us() - world.now_us
        tell_supervisor("ready")
    while world.now_us < until_us:
        has_input = _keyboard.poll(1 + (until_us - world.now_us) // 1000)
        keep_up()
        if has_input:
            key = sys.stdin.buffer.read(1)
            if key == _CTRL_C:
                raise KeyboardInterrupt
            if not key:  # the supervisor has gone
                sys.exit()


def after_keeping_up(read):
    def read_now():
        keep_up()
        return read()

    return read_now


def pulse_train(gpio, hz):
    def pulse():
        if gpio in machine.pins:
            machine.pins[gpio].close_contact()
        world.at(world.now_us + 1e6 / hz, pulse)

    world.at(500_000 / hz, pulse)


def become_board():
    world.note, world.end = lambda *_: None, reset
    time.ticks_us, time.ticks_ms = after_keeping_up(time.ticks_us), after_keeping_up(time.ticks_ms)
    time.sleep = lambda seconds: wait(1000 * seconds)
    ahead_ms = utime.ticks_ms() + 86_400_000  # of the real ticks, which ready tasks carry
    asyncio.core.ticks = lambda: ahead_ms + world.now_us // 1000
    asyncio.core._io_queue.wait_io_event = wait
    for gpio, hz in plan["hz"].items():
        pulse_train(int(gpio), hz)
    implementation = Namespace(sys.implementation, **plan["implementation"])
    sys.modules["sys"] = Namespace(sys, platform=plan["platform"], implementation=implementation)
    sys.path[:] = ["", ".frozen", "/lib"]
    flash.mount_as_root(plan["image"], plan["file_system"])
    tell_supervisor("mounted")


def run_main(names):
    try:
        with open("/main.py") as file:
            source = file.read()
    except OSError:
        return
    try:
        exec(source, names)
    except (Exception, KeyboardInterrupt) as error:
        sys.print_exception(error)


def power_on(names):
    global _zero_us
    become_board()
    if plan["runs_main"]:
        run_main(names)
    if _zero_us is None:
        _zero_us = utime.ticks_us() - world.now_us
        tell_supervisor("ready")
