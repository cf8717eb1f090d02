"""The whole application, on any board: one task samples, and one uses the radio."""

import asyncio

from pumpnode import heap
from pumpnode.boards.board import POWER_ON, Board
from pumpnode.clock import Clock
from pumpnode.config import Configuration
from pumpnode.device import Device
from pumpnode.folder import Folder
from pumpnode.journal.journal import Journal
from pumpnode.link.uplink import Uplink
from pumpnode.memory import Memory
from pumpnode.sampling.sampler import Sampler


class Node:
    def __init__(self, board: Board) -> None:
        heap.keep_compact()
        folder = Folder(board.data_path)
        memory = Memory(folder)
        journal = Journal(Folder(board.data_path + "/journal"))
        reset_cause = board.reset_cause()

        clock = Clock(0, 0)
        if journal.last:
            span = journal.last.span
            clock = Clock(span.boot + 1, span.run_s + span.seconds)
        if memory.farewell:
            if reset_cause != POWER_ON:  # only a moment has passed, so the time is still good
                reset_cause, clock.boot, clock.run_s, clock.offset_s = memory.farewell
            memory.farewell = None
            memory.save()

        config = Configuration(folder, memory, reset_cause)
        sampler = Sampler(board, config.profile, journal, clock, memory)
        self.device = Device(board, config, memory, journal, clock, sampler, reset_cause)
        self.uplink = Uplink(self.device)
        sampler.listeners.append(self.uplink)

    async def run(self) -> None:
        device = self.device
        await asyncio.gather(device.sampler.run(), self.uplink.run(), device.board.run())
