"""What the ESP32 and the Pico W do alike."""

import asyncio
import time

import machine
from machine import ADC, Pin

from pumpnode.boards import pins
from pumpnode.boards.board import POWER_ON, Board, Sleeper
from pumpnode.boards.wifi import WifiRadio

WATCHDOG = "watchdog"
WATCHDOG_MS = 8000  # the Pico's can be no longer than 8,388
_STAND_BY_S = 900
_ANALOG_READINGS = 16
_UNIX_AT_2000 = 946_684_800


class EventSleeper(Sleeper):
    def __init__(self) -> None:
        self._woken = asyncio.Event()

    async def sleep(self, ms: int) -> None:
        self._woken.clear()
        try:
            await asyncio.wait_for(self._woken.wait(), max(1, ms) / 1000)
        except asyncio.TimeoutError:
            pass

    def wake(self) -> None:
        self._woken.set()


class PulseCounter:
    """Hardware keeps the count. An interrupt only notes the time, so losing one loses no pulse."""

    def __init__(self) -> None:
        self.edge_us = time.ticks_us()

    def note_edge(self, _source: object) -> None:
        self.edge_us = time.ticks_us()

    def count(self) -> int:
        """Modulo 2^16."""
        raise NotImplementedError

    def read(self) -> tuple[int, int]:
        edge_us, count = self.edge_us, self.count()
        if edge_us != self.edge_us:  # an edge came between the two
            edge_us, count = self.edge_us, self.count()
        return count, edge_us  # type: ignore[return-value]


class HardwareBoard(Board):
    PINS: dict[str, int] = {}
    RADIO = WifiRadio
    TIMER = -1

    def __init__(self) -> None:
        self.radio = self.RADIO()
        self._led = Pin(self.PINS["led"], Pin.OUT, value=0)
        self._probe_power = Pin(self.PINS["probe_power"], Pin.OUT, value=0)
        self._button = Pin(self.PINS["button"], Pin.IN, Pin.PULL_UP)
        self._converters = [self.converter(self.PINS[name]) for name in ("battery", "well", "tank")]
        self._counters: list[PulseCounter] = []
        self._pattern: tuple[int, ...] = (0, 1000)
        self._pressed = False
        self._watchdog: machine.WDT | None = None
        self._timer = machine.Timer(self.TIMER)
        self._stand_by_left_s = 0
        self._button.irq(self._note_press, Pin.IRQ_FALLING)

    def counter(self, number: int, pin: Pin, hold_us: int) -> PulseCounter:
        raise NotImplementedError

    def converter(self, gpio: int) -> ADC:
        raise NotImplementedError

    def microvolts(self, converter: ADC) -> int:
        raise NotImplementedError

    def ticks_ms(self) -> int:
        return time.ticks_ms()  # type: ignore[return-value]

    def sleeper(self) -> Sleeper:
        return EventSleeper()

    async def run(self) -> None:
        while True:
            for step, ms in enumerate(self._pattern):
                self._led.value(step % 2 == 0)
                await asyncio.sleep(ms / 1000)

    def count_pulses(self, holds_us: tuple[int, int, int]) -> None:
        self._counters = [
            self.counter(number, Pin(self.PINS[name], Pin.IN, Pin.PULL_UP), holds_us[number])
            for number, name in enumerate(pins.PULSE_INPUTS)
        ]

    def read_pulses(self) -> tuple[int, ...]:
        wind, rotor, flow = self._counters
        return wind.read() + rotor.read() + flow.read() + (time.ticks_us(),)  # type: ignore[return-value]

    def power_probes(self, on: bool) -> None:
        self._probe_power.value(on)

    def read_analog(self) -> tuple[int, int, int]:
        battery_uv, well_uv, tank_uv = (
            sum(self.microvolts(converter) for _ in range(_ANALOG_READINGS)) // _ANALOG_READINGS
            for converter in self._converters
        )
        divider = 1 + pins.BATTERY_UPPER_OHM / pins.BATTERY_LOWER_OHM
        shunt_ohm = pins.PROBE_SHUNT_OHM
        return round(battery_uv * divider / 1000), well_uv // shunt_ohm, tank_uv // shunt_ohm

    def show(self, pattern: tuple[int, ...]) -> None:
        self._pattern = pattern

    def _note_press(self, button: Pin) -> None:
        if not button.value():  # a spike on the wire is over by now
            self._pressed = True

    def button_was_pressed(self) -> bool:
        pressed, self._pressed = self._pressed, False
        return pressed

    def set_clock(self, unix: int) -> None:
        epoch_unix = _UNIX_AT_2000 if time.gmtime(0)[0] == 2000 else 0
        year, month, day, hour, minute, second, weekday = time.gmtime(unix - epoch_unix)[:7]
        machine.RTC().datetime((year, month, day, weekday, hour, minute, second, 0))

    def feed_watchdog(self) -> None:
        if not self._watchdog:
            self._watchdog = machine.WDT(timeout=WATCHDOG_MS)
        self._watchdog.feed()

    def stand_by(self) -> None:
        """Holds off the watchdog for a tool on USB. A board that is left like this restarts.

        Each call starts the time again. A soft reset stops the timer, but not the watchdog.
        """
        self.feed_watchdog()
        self._stand_by_left_s = _STAND_BY_S
        self._timer.init(mode=machine.Timer.PERIODIC, period=1000, callback=self._count_down)

    def _count_down(self, _timer: machine.Timer) -> None:
        self._stand_by_left_s -= 1
        if self._stand_by_left_s > 0:
            self.feed_watchdog()

    def reset_cause(self) -> str:
        causes = {machine.PWRON_RESET: POWER_ON, machine.WDT_RESET: WATCHDOG}
        return causes.get(machine.reset_cause(), "reset")

    def reset(self) -> None:
        machine.reset()
