"""Runs under MicroPython: starts a board's `main.py`, plays the plan, and prints the log."""

import asyncio
import json
import sys

import machine
import utime
import world

plan = world.plan


def firmware():
    return sys.modules["pumpnode.start"]


def pulse_train(gpio, hz):
    def pulse():
        if gpio in machine.pins:
            machine.pins[gpio].close_contact()
        world.at(world.now_us + 1e6 / hz, pulse)

    world.at(500_000 / hz, pulse)


class Events:
    """What a plan can make happen, by name."""

    def press(self, gpio):
        machine.pins[gpio].close_contact()

    def spike(self, gpio):
        machine.pins[gpio].close_contact(still_closed=False)

    def ctrl_c(self):
        raise KeyboardInterrupt

    def stand_by(self):
        firmware().board.stand_by()

    def slow_call(self, seconds):
        machine.interrupts_on = False
        world.advance(int(seconds * 1e6))
        machine.interrupts_on = True

    def hang_counters(self):
        machine.counters_hang = True

    def stall_sampler(self):
        firmware().node.device.sampler.sleeper.sleep = lambda _ms: asyncio.Event().wait()

    def break_sampler(self):
        firmware().node.device.sampler.light.step = lambda *_: 1 // 0

    def look(self):
        device = firmware().node.device
        sampler = device.sampler
        rates_hz = [
            signal.rate_mhz / 1000 for signal in (sampler.wind, sampler.rotor, sampler.flow)
        ]
        seen = {"hz": rates_hz, "reset": device.reset_cause, "run_s": device.clock.run_s}
        world.note("look", dict(seen, board=device.board.NAME))


def simulate_waiting():
    # Tasks that are ready carry the real ticks, so the simulated ones must stay ahead of those.
    ahead_ms = utime.ticks_ms() + 86_400_000
    asyncio.core.ticks = lambda: ahead_ms + world.now_us // 1000
    asyncio.core._io_queue.wait_io_event = lambda ms: world.advance(1000 * max(0, ms))


def power_on():
    simulate_waiting()
    for gpio, hz in plan["hz"].items():
        pulse_train(int(gpio), hz)
    for event in plan["events"]:
        world.at(event[0] * 1e6, lambda e=event: getattr(Events(), e[1])(*e[2:]))
    world.at(plan["seconds"] * 1e6, lambda: world.end("time up"))

    sys.path.append(plan["flash"])
    __import__("pumpnode.start")
    firmware().Board.data_path = plan["flash"] + "/windpump"
    try:
        __import__("main")
        world.note("prompt")
        while True:
            world.advance(1_000_000)
    except world.Ended as ending:
        world.note("end", ending.args[0])
    print(json.dumps(world.log))


power_on()
