"""The electrical rig's second board: it closes three contacts at the times that the rig gives."""

import struct
import sys
import time

from machine import Pin

from pumpcore import frames
from pumpcore.codec import Reader, Writer
from pumpnode import ticks
from pumpnode.boards import pins
from pumpnode.boards.fed.console import NOTHING, ConsoleWire, Stay
from pumpnode.boards.fed.feed import Feed

_SECOND_US = 1_000_000
_BYTES_PER_STEP = 8
_COARSEST_SLEEP_MS = 10  # the ESP32's; any shorter wait is spent awake


def _now_us() -> int:
    return time.ticks_us()  # type: ignore[return-value]


class Contact:
    """Low is closed. Neither level is ever cut short, so a late pulse is not a lost one."""

    def __init__(self, gpio: int, level_us: int) -> None:
        self.pin = Pin(gpio, Pin.OUT, value=1)
        self.is_ready = True
        self._level_us = level_us
        self._is_closed = False
        self._changed_us = 0

    def close(self) -> None:
        self.pin.value(0)
        self.is_ready, self._is_closed, self._changed_us = False, True, _now_us()

    def settle(self) -> None:
        if self.is_ready or ticks.between(_now_us(), self._changed_us) < self._level_us:
            return
        self.pin.value(1)
        self.is_ready, self._is_closed, self._changed_us = not self._is_closed, False, _now_us()


class Player:
    """Its clock starts with the first second that it is given."""

    def __init__(self, contacts: list[Contact]) -> None:
        self.played_s = self.worst_late_us = 0
        self._contacts = contacts
        self._seconds: list[bytes] = []
        self._began_us = self._at = 0

    def add(self, closures: bytes) -> None:
        if not (self.played_s or self._seconds):
            self._began_us = _now_us()
        self._seconds.append(closures)

    def step(self) -> int:
        """Does what is due, and gives the microseconds until anything else is."""
        are_ready = True
        for contact in self._contacts:
            contact.settle()
            are_ready &= contact.is_ready
        wait_us = self._play() if self._seconds else _SECOND_US
        return wait_us if are_ready else 0

    def _play(self) -> int:
        closures, into_us = self._seconds[0], ticks.between(_now_us(), self._began_us)
        if self._at == len(closures):
            if into_us < _SECOND_US:
                return _SECOND_US - into_us
            self._seconds.pop(0)
            self._began_us, self._at = (self._began_us + _SECOND_US) & ticks.MASK, 0
            self.played_s += 1
            return 0
        closure = struct.unpack_from(frames.CLOSURE, closures, self._at)[0]
        late_us, contact = into_us - (closure >> 2), self._contacts[closure & 3]
        if late_us >= 0 and contact.is_ready:
            contact.close()
            self._at += frames.CLOSURE_BYTES
            self.worst_late_us = max(self.worst_late_us, late_us)
        return max(0, -late_us)


class PlayingWire(ConsoleWire):
    """Plays while it waits, and between every few bytes of a line."""

    player = Player([])
    _calls = 0

    def next_byte(self, wait_ms: int) -> int:
        self._calls = (self._calls + 1) % _BYTES_PER_STEP
        byte = super().next_byte(0) if self._calls else NOTHING
        if byte != NOTHING:
            return byte
        began_us = _now_us()
        while True:
            free_ms = self.player.step() // 1000
            left_ms = wait_ms - ticks.between(_now_us(), began_us) // 1000
            byte = super().next_byte(max(0, min(free_ms - _COARSEST_SLEEP_MS, left_ms)))
            if byte != NOTHING or left_ms <= 0:
                return byte


def main(_data_path: str, stay: Stay) -> None:
    wire = PlayingWire(stay)
    feed = Feed(wire)
    gpios = pins.ESP32 if sys.platform == "esp32" else pins.PICO_W
    levels = Reader(feed.ask(frames.LEVELS))
    contacts = [Contact(gpios[name], levels.number()) for name in pins.PULSE_INPUTS]
    wire.player = player = Player(contacts)
    try:
        while True:
            writer = Writer()
            writer.numbers(player.played_s, player.worst_late_us // 1000)
            answer = feed.ask(frames.PLAY, writer.finish())
            if answer:
                player.add(answer[1:])
    finally:
        for contact in contacts:
            contact.pin.value(1)
