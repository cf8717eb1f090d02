"""The line to the rig over the board's own console."""

import select
import sys
import time

import micropython

from pumpnode import ticks
from pumpnode.boards.fed.feed import Wire

NOTHING = -1
_ANSWER_MS = 500
_GAP_MS = 200  # within a line
_LONGEST_LINE_BYTES = 4096
_BUSY_S = 20  # firmware that asks nothing for this long has hung
_ABANDONED_MS = 900_000
_RETURN, _NEW_LINE, _CTRL_C = 13, 10, 3


class ConsoleWire(Wire):
    """`stay(seconds)` holds off the watchdog.

    Noise could make a Ctrl-C, so one counts only after a carriage return, as mpremote sends it.
    """

    def __init__(self, stay: "Stay") -> None:
        micropython.kbd_intr(-1)
        self._stay = stay
        self._input = sys.stdin.buffer
        self._poll = select.poll()
        self._poll.register(sys.stdin, select.POLLIN)
        self._line = bytearray(_LONGEST_LINE_BYTES)
        self._byte = bytearray(1)
        self._alone_ms = 0

    def send(self, line: bytes) -> None:
        for _ in range(_LONGEST_LINE_BYTES):  # what has come already answers something older
            if self.next_byte(0) == NOTHING:
                break
        sys.stdout.buffer.write(line)

    def receive(self) -> bytes:
        if self._alone_ms < _ABANDONED_MS:
            self._stay(_BUSY_S)
        line, length, began_ms = self._line, 0, time.ticks_ms()
        while length < _LONGEST_LINE_BYTES:
            byte = self.next_byte(_GAP_MS if length else _ANSWER_MS)
            if byte == NOTHING or byte == _NEW_LINE:  # noqa: SIM109 (a tuple would be allocated)
                break
            line[length] = byte
            length += 1
        waited_ms = ticks.between(time.ticks_ms(), began_ms)  # type: ignore[arg-type]
        self._alone_ms = 0 if length else self._alone_ms + waited_ms
        return bytes(memoryview(line)[:length])

    def next_byte(self, wait_ms: int) -> int:
        """It allocates nothing: a collection could outlast the ESP32's small input buffer."""
        for _ in self._poll.ipoll(wait_ms):
            before = self._byte[0]
            if not self._input.readinto(self._byte):  # type: ignore[attr-defined]
                sys.exit()
            if self._byte[0] == _CTRL_C and before == _RETURN:
                self._stay(_ABANDONED_MS // 1000)
                raise KeyboardInterrupt
            return self._byte[0]
        return NOTHING


class Stay:
    """The type of the function that the bench's REPL tool hands in."""

    def __call__(self, seconds: int) -> None:
        raise NotImplementedError
