"""Simulated time. It moves only when every task sleeps, and then straight to the next waking."""

import asyncio

from pumpnode.boards.board import Sleeper

_AWAKE = -1


class Timeline:
    """Time cannot pass `horizon_ms`; `extend` is called to move that on."""

    def __init__(self) -> None:
        self.now_ms = self.horizon_ms = 0
        self.sleepers: list[FedSleeper] = []

    def extend(self) -> None:
        raise NotImplementedError

    def next_to_wake(self) -> "FedSleeper | None":
        """None while some task has yet to fall asleep."""
        while True:
            first = self.sleepers[0]
            for sleeper in self.sleepers:
                if sleeper.until_ms < first.until_ms:
                    first = sleeper
            if first.until_ms == _AWAKE:
                return None
            if first.until_ms <= self.horizon_ms:
                self.now_ms, first.until_ms = first.until_ms, _AWAKE
                return first
            self.now_ms = self.horizon_ms
            self.extend()


class FedSleeper(Sleeper):
    def __init__(self, timeline: Timeline) -> None:
        self.until_ms = _AWAKE
        self.woken = asyncio.Event()
        self._timeline = timeline
        timeline.sleepers.append(self)

    async def sleep(self, ms: int) -> None:
        self.until_ms = self._timeline.now_ms + max(0, ms)
        first = self._timeline.next_to_wake()
        if first is not self:
            if first:
                first.woken.set()
            await self.woken.wait()
            self.woken.clear()

    def wake(self) -> None:
        if self.until_ms != _AWAKE:
            self.until_ms = self._timeline.now_ms
