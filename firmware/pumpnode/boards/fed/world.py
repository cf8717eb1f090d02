"""What the rig has fed the board: the time, the sensors and the state of the link."""

import struct

from pumpcore import frames
from pumpcore.codec import Writer
from pumpcore.frames import Chunk
from pumpnode.boards.fed.feed import Feed
from pumpnode.boards.fed.timeline import Timeline


class Observer:
    def report(self) -> frames.Report:
        raise NotImplementedError

    def chunk_began(self, chunk: Chunk) -> None:
        raise NotImplementedError


class World(Timeline):
    observer: Observer

    def __init__(self, feed: Feed) -> None:
        super().__init__()
        self.feed = feed
        self._take(feed.ask(frames.START))
        self.now_ms = self.horizon_ms
        self._last_reading: tuple[int, ...] = ()
        self._told_second = self.chunk.last_second

    def _take(self, body: bytes) -> None:
        self.chunk = Chunk.decode(body)
        self.horizon_ms = 1000 * self.chunk.last_second

    def extend(self) -> None:
        self.chunk.readings = b""  # frees the memory before the next arrive
        self._take(self.feed.ask(frames.NEXT, self.observer.report().encode()))
        self.observer.chunk_began(self.chunk)

    def reading(self) -> tuple[int, ...]:
        readings = self.chunk.readings
        seconds_left = self.chunk.last_second - self.now_ms // 1000
        at = len(readings) - frames.READING_BYTES * (seconds_left + 1)
        if at >= 0:  # or else it is still the second in which the last chunk ended
            self._last_reading = struct.unpack_from(frames.READING, readings, at)
        return self._last_reading

    def link_is_up(self) -> bool:
        return bool(self.chunk.flags & frames.LINK_UP)

    def tell_time(self) -> None:
        second = self.now_ms // 1000
        if second != self._told_second:
            self._told_second = second
            writer = Writer()
            writer.numbers(second)
            self.feed.ask(frames.AT, writer.finish())
