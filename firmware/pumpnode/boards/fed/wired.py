"""The electrical rig: a real board on its own clock, counters and converters.

Only the network, and what the scenario does to it, come over the console.
"""

import asyncio
import sys

from pumpcore import frames
from pumpnode.boards.board import Sleeper
from pumpnode.boards.fed import board
from pumpnode.boards.fed.board import FedBoard
from pumpnode.boards.fed.console import ConsoleWire, Stay
from pumpnode.boards.fed.feed import Feed
from pumpnode.boards.fed.tunnel import TunnelRadio
from pumpnode.boards.fed.world import World

if sys.platform == "esp32":
    from pumpnode.boards.esp32 import Esp32 as ThisBoard
else:
    from pumpnode.boards.pico_w import PicoW as ThisBoard

_ASK_EVERY_S = 0.25
_ONE_MORE_SAMPLE_S = 1.1


class WiredBoard(FedBoard):
    def __init__(self, world: World, data_path: str) -> None:
        super().__init__(world, TunnelRadio(world), data_path)
        self._real = ThisBoard()
        self._real.radio.off()  # a soft reset leaves it as the field firmware had it

    async def run(self) -> None:
        await asyncio.gather(self._follow_rig(), self._real.run())

    async def _follow_rig(self) -> None:
        world = self.world
        while True:
            was_finishing = world.chunk.flags & frames.FINISHING
            answer = world.feed.ask(frames.NEXT, world.observer.report().encode())
            world.chunk = chunk = frames.Chunk.decode(answer)
            world.now_ms = 1000 * chunk.last_second
            if chunk.flags & frames.FINISHING and not was_finishing:
                await asyncio.sleep(_ONE_MORE_SAMPLE_S)  # which reads the last pulses
            world.observer.chunk_began(chunk)
            await asyncio.sleep(_ASK_EVERY_S)

    def ticks_ms(self) -> int:
        return self._real.ticks_ms()

    def sleeper(self) -> Sleeper:
        return self._real.sleeper()

    def count_pulses(self, holds_us: tuple[int, int, int]) -> None:
        self._real.count_pulses(holds_us)

    def read_pulses(self) -> tuple[int, ...]:
        return self._real.read_pulses()

    def power_probes(self, on: bool) -> None:
        self._real.power_probes(on)

    def read_analog(self) -> tuple[int, int, int]:
        return self._real.read_analog()

    def show(self, pattern: tuple[int, ...]) -> None:
        self._real.show(pattern)

    def feed_watchdog(self) -> None:
        """The wire does, since a rig that is busy holds up the sampler."""


def main(data_path: str, stay: Stay) -> None:
    board.run(WiredBoard(World(Feed(ConsoleWire(stay))), data_path))
