"""A record as the host holds it: where it came from, when it began, and whether it counts."""

from dataclasses import dataclass
from enum import IntEnum

from pumpcore.record import Record


class Origin(IntEnum):
    DEVICE = 0
    REMAINDER = 1  # what a coarse record holds beyond the finer ones that overlap it
    RECOVERED = 2  # only the pulses are known, from the running totals on either side


class Dating(IntEnum):
    """The evidence for a record's time, best first."""

    OWN = 0
    BATCH = 1  # the clock of the batch that brought it
    BOOT = 2  # another record of the same boot
    ESTIMATED = 3


@dataclass(slots=True)
class Entry:
    """One that is not `counted` has lost to finer records, and is only kept."""

    record: Record
    data: bytes
    origin: Origin = Origin.DEVICE
    counted: bool = True
    dating: Dating = Dating.ESTIMATED
    start_s: int = 0

    @property
    def key(self) -> tuple[int, int, int]:
        span = self.record.span
        return span.first_seq, span.last_seq, self.origin

    @property
    def end_s(self) -> int:
        return self.start_s + self.record.span.seconds

    @property
    def is_firm(self) -> bool:
        """Its date rests on no other record."""
        return self.dating <= Dating.BATCH
