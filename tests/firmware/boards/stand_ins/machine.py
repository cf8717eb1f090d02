"""As much of `machine` as the firmware uses, with each port's limits."""

import micropython
import world

PWRON_RESET, WDT_RESET = 1, 3
pins = {}
interrupts_on = True
counters_hang = False


def interrupt(handler, source, hard=False):
    if not handler or not interrupts_on:
        return
    if hard:
        micropython.heap_lock()
    try:
        handler(source)
    finally:
        if hard:
            micropython.heap_unlock()


def wait_for_counter():
    while counters_hang:
        world.advance(1_000_000)


class Pin:
    IN, OUT, PULL_UP, IRQ_FALLING = "in", "out", "up", "falling"

    def __init__(self, gpio, mode=None, pull=None, *, value=None):
        self.gpio, self._mode, self._handler = gpio, mode, None
        self._level = int(pull == Pin.PULL_UP) if value is None else value
        self.on_closure = []
        pins[gpio] = self

    def value(self, level=None):
        if level is None:
            return self._level
        assert self._mode == Pin.OUT
        if self._level != int(level):
            self._level = int(level)
            world.note("pin", self.gpio, self._level)
        return None

    def irq(self, handler, trigger):
        assert trigger == Pin.IRQ_FALLING
        self._handler = handler

    def close_contact(self, still_closed=True):
        """`still_closed` is what a scheduled handler will find."""
        assert self._mode == Pin.IN and self._level
        self._level = int(not still_closed)
        for listener in self.on_closure:
            listener()
        interrupt(self._handler, self)
        self._level = 1


class _Converter:
    def _volts(self):
        supply_gpio = world.plan["switched_by"].get(str(self._gpio))
        is_powered = supply_gpio is None or pins[supply_gpio].value()
        return world.plan["volts"].get(str(self._gpio), 0) if is_powered else 0


if world.IS_ESP32:
    HARD_RESET = 2

    class ADC(_Converter):
        ATTN_11DB = 3

        def __init__(self, pin, *, atten=0):
            assert 32 <= pin.gpio <= 39, "only ADC1 works beside Wi-Fi"
            self._gpio, self._top_v = pin.gpio, 3.1 if atten == ADC.ATTN_11DB else 1.0

        def read_uv(self):
            return 1000 * round(1000 * min(self._volts(), self._top_v))

    class Counter:
        RISING, FALLING = 1, 2

        def __init__(self, unit, src, *, edge=RISING, filter_ns=0):
            assert 0 <= unit < 8 and edge == Counter.FALLING and filter_ns * 80 // 1000 <= 1023
            self._count = 0xFFF0  # so that 16 bits soon wrap
            src.on_closure.append(self._step)

        def _step(self):
            self._count += 1

        def value(self):
            wait_for_counter()
            return self._count

else:
    _SCRATCH_4, _SET_BY_WATCHDOG_ENABLE = 0x40058000 + 0x1C, 0x6AB73121
    mem32 = {_SCRATCH_4: _SET_BY_WATCHDOG_ENABLE if world.plan["reset"] == "watchdog" else 0}

    class ADC(_Converter):
        def __init__(self, pin):
            assert 26 <= pin.gpio <= 28
            self._gpio = pin.gpio

        def read_u16(self):
            code = min(4095, round(self._volts() / 3.3 * 4095))
            return code << 4 | code >> 8


class WDT:
    def __init__(self, *, timeout):
        assert world.IS_ESP32 or timeout <= 8388
        self._timeout_us = 1000 * timeout
        self.feed()

    def feed(self):
        world.note("fed")
        self._bites_us = world.now_us + self._timeout_us
        world.at(self._bites_us, self._check)

    def _check(self):
        if world.now_us >= self._bites_us:
            world.end("watchdog")


class Timer:
    PERIODIC = 1

    def __init__(self, number):
        assert number in ((0, 1, 2, 3) if world.IS_ESP32 else (-1,))
        self._starts = 0

    def init(self, *, mode, period, callback):
        assert mode == Timer.PERIODIC
        self._starts = start = self._starts + 1

        def fire():
            if start == self._starts:
                world.at(world.now_us + 1000 * period, fire)
                callback(self)

        world.at(world.now_us + 1000 * period, fire)


class RTC:
    def datetime(self, moment):
        world.note("rtc", *moment)


def reset_cause():
    on_purpose = HARD_RESET if world.IS_ESP32 else WDT_RESET
    return {"power": PWRON_RESET, "watchdog": WDT_RESET, "reset": on_purpose}[world.plan["reset"]]


def reset():
    world.end("reset")
