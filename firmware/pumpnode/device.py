"""The parts of a running monitor, gathered for the code that reports on them."""

from pumpcore.messages import Health
from pumpcore.record import INTERVAL_S
from pumpnode import VERSION, heap
from pumpnode.boards.board import Board
from pumpnode.clock import Clock
from pumpnode.config import Configuration
from pumpnode.journal.journal import Journal
from pumpnode.memory import Memory
from pumpnode.sampling.sampler import Sampler

_RESTART_S = 2  # assumed; the host corrects the clock at the next contact


class Device:
    def __init__(
        self,
        board: Board,
        config: Configuration,
        memory: Memory,
        journal: Journal,
        clock: Clock,
        sampler: Sampler,
        reset_cause: str,
    ) -> None:
        self.board = board
        self.config = config
        self.memory = memory
        self.journal = journal
        self.clock = clock
        self.sampler = sampler
        self.reset_cause = reset_cause

    def health(self) -> Health:
        config, settings = self.config, self.config.settings
        return Health(
            f"{VERSION} {self.board.NAME}",
            self.reset_cause,
            heap.free_bytes(),
            self.journal.unconfirmed(),
            self.journal.damaged_entries,
            settings.upload_every_s if settings.battery_mode else INTERVAL_S,
            config.revision,
            config.tried,
        )

    def restart(self, cause: str) -> None:
        """Resets the board, losing neither the open record nor the time."""
        self.sampler.stop()
        clock = self.clock
        self.memory.farewell = cause, clock.boot, clock.run_s + _RESTART_S, clock.offset_s
        self.memory.save()
        self.board.reset()
