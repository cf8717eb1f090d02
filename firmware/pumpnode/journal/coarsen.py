"""Makes room in a full journal, by merging the records of two segments into one segment."""

from pumpcore.merge import merge
from pumpcore.record import Record
from pumpnode.folder import Folder
from pumpnode.journal import segment

_RECORDS_WHEN_JOINED = 14  # merged records of the largest size still fit a segment
_LEAST_GROUP = 6  # an hour
_AGE_BIAS = 16  # the smaller, the coarser the oldest records get beside the newest


def cheapest_pair(first_seqs: list[int]) -> int:
    """The index of the earlier of the two segments whose joining loses least: old and still fine.

    The oldest is spared since the host may hold part of it, and the newest is being written.
    """
    return min(
        range(1, len(first_seqs) - 2),
        key=lambda index: (first_seqs[index + 2] - first_seqs[index]) * (index + _AGE_BIAS),
    )


class Joining:
    """Works a record at a time, so that no second's sampling waits long for it."""

    def __init__(self, folder: Folder, earlier: int, later: int, end_seq: int) -> None:
        self.earlier = earlier
        self.later = later
        self._folder = folder
        self._group_size = max(_LEAST_GROUP, (end_seq - earlier) // _RECORDS_WHEN_JOINED + 1)
        self._across_restarts = False
        self._begin()

    def _begin(self) -> None:
        self._sources = [segment.Cursor(self._folder, seq) for seq in (self.earlier, self.later)]
        self._group: Record | None = None
        self._entries: list[bytes] = []

    def step(self) -> list[bytes] | None:
        """The entries of the joined segment, once it is done."""
        data = self._sources[0].next_record() or self._sources[1].next_record()
        record = Record.decode(data) if data else None
        group = self._group
        if group and record and self._belong_together(group, record):
            self._group = merge(group, record)
            return None
        if group:
            self._entries.append(segment.entry(group.encode()))
        self._group = record
        if sum(map(len, self._entries)) > segment.MOST_BYTES:
            # Merging across restarts blurs dates, so it is tried only when the rest did not fit.
            self._group_size *= 2 if self._across_restarts else 1
            self._across_restarts = True
            self._begin()
            return None
        return None if record else self._entries

    def _belong_together(self, group: Record, record: Record) -> bool:
        before, after = group.span, record.span
        unbroken = before.boot == after.boot and before.last_seq + 1 == after.first_seq
        fits = after.last_seq - before.first_seq < self._group_size
        return fits and (unbroken or self._across_restarts)
