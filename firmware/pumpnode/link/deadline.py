"""A limit on one step of network work."""

from pumpnode import ticks
from pumpnode.boards.board import Board, Sleeper, Stream

_POLL_MS = 50


class Deadline:
    def __init__(self, board: Board, sleeper: Sleeper, step: str, seconds: int) -> None:
        self._board = board
        self._sleeper = sleeper
        self._step = step
        self._ms = 1000 * seconds
        self._began_ms = board.ticks_ms()

    async def pause(self, ms: int = _POLL_MS) -> None:
        """Lets the sampler run. Raises OSError once the time is up."""
        if ticks.between(self._board.ticks_ms(), self._began_ms) >= self._ms:
            raise OSError(f"no answer while {self._step}")
        await self._sleeper.sleep(ms)

    async def until_ready(self, stream: Stream, writing: bool) -> None:
        """It always pauses, so that a flood of bytes can neither starve sampling nor outlast it."""
        await self.pause(0)
        while not stream.ready(writing):
            await self.pause()

    async def write(self, stream: Stream, data: bytes) -> None:
        left = memoryview(data)
        while len(left):
            await self.until_ready(stream, writing=True)
            left = left[stream.write(left) or 0 :]
