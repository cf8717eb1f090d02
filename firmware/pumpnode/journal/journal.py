"""The journal: a folder of segments, each named by its first sequence number.

The newest segment is never freed, since the next start reads the running totals from it.
"""

import os

from pumpcore.record import Record, span_of
from pumpcore.shorthand import Shorthand
from pumpnode.folder import Folder
from pumpnode.journal import segment
from pumpnode.journal.coarsen import Joining, cheapest_pair

FORMAT = 1
MOST_SEGMENTS = 117  # with littlefs's ten blocks for their names and one to copy into, 512 KiB
MOST_BATCH_BYTES = 1100
_ID_FILE = "id"
_JOINED = "joined-"
_LEAST_SEGMENTS = 5


class Backlog:
    """The oldest unconfirmed records. The range also covers any that were damaged in flash."""

    def __init__(self, first_seq: int, last_seq: int, records: list[bytes]) -> None:
        self.first_seq = first_seq
        self.last_seq = last_seq
        self.records = records


class Journal:
    """`last` is the newest record. All before `confirmed_seq` are with the host."""

    def __init__(self, folder: Folder, most_segments: int = MOST_SEGMENTS) -> None:
        self._folder = folder
        self._most_segments = most_segments
        self.damaged_entries = 0
        words = folder.read(_ID_FILE).split()
        if words and words[0].isdigit() and int(words[0]) > FORMAT:
            raise ValueError("the journal was written by newer firmware")
        if len(words) != 2 or not words[1].isdigit() or not words[0].isdigit():
            # Under another id, the old running totals would be counted a second time.
            self.damaged_entries = 1 if words else 0
            self.start_anew()
            return
        self._clear(int(words[1]))
        self._reopen()

    def _clear(self, journal_id: int) -> None:
        self.id = journal_id
        self.last: Record | None = None
        self.next_seq = self.confirmed_seq = 0
        self._first_seqs: list[int] = []
        self._tail_bytes = segment.MOST_BYTES
        self._joining: Joining | None = None

    def start_anew(self) -> None:
        """Drops every record and takes a new id, so that no sequence number is used twice."""
        self._folder.remove(_ID_FILE)
        for name in self._folder.names():
            self._folder.remove(name)
        self._clear(int.from_bytes(os.urandom(4), "big") >> 2)
        self._folder.replace(_ID_FILE, f"{FORMAT} {self.id}".encode())

    def _reopen(self) -> None:
        for name in self._folder.names():
            if name.startswith(_JOINED):
                self._finish_joining(name)
        first_seqs = [int(name, 16) for name in self._folder.names() if name != _ID_FILE]
        if first_seqs and not self._read(first_seqs[-1]).size:  # made, then cut before its write
            self._folder.remove(segment.name(first_seqs.pop()))
        self._first_seqs = first_seqs
        if not first_seqs:
            return
        tail = self._read(first_seqs[-1])
        last = tail.read_to_end()
        for first_seq in reversed(first_seqs):
            last = last or self._read(first_seq).read_to_end()
        if not last:
            self.damaged_entries += 1
            self.start_anew()
            return
        self.last = Record.decode(last)
        self.confirmed_seq = first_seqs[0]
        self.next_seq = max(first_seqs[-1], self.last.span.last_seq + 1)
        if tail.sound_until < tail.size:  # the host may hold these, so their numbers are skipped
            self.next_seq += (tail.size - tail.sound_until) // segment.LEAST_ENTRY_BYTES + 1
        else:
            self._tail_bytes = tail.size

    def append(self, record: Record) -> None:
        entry = segment.entry(Shorthand(self.last).shorten(record))
        fits = self._tail_bytes + len(entry) <= segment.MOST_BYTES
        if not fits:  # a segment must be readable without the one before
            entry = segment.entry(record.encode())
        first_seq = self._first_seqs[-1] if fits else record.span.first_seq
        try:
            self._folder.append(segment.name(first_seq), entry)
        except OSError:  # most likely full, with other files in the journal's room
            self._most_segments = max(_LEAST_SEGMENTS, len(self._first_seqs) - 1)
            raise
        if not fits:
            self._first_seqs.append(first_seq)
            self._tail_bytes = 0
        self._tail_bytes += len(entry)
        self.last = record
        self.next_seq = record.span.last_seq + 1

    def unconfirmed(self) -> int:
        return self.next_seq - self.confirmed_seq

    def backlog(self) -> Backlog:
        """Call it only while something is unconfirmed."""
        first_seqs = self._first_seqs
        last_seq = (first_seqs[1] if len(first_seqs) > 1 else self.next_seq) - 1
        if self.last and self.last.span.first_seq == self.confirmed_seq and self.unconfirmed() == 1:
            return Backlog(self.confirmed_seq, self.confirmed_seq, [self.last.encode()])
        oldest = self._read(first_seqs[0])
        backlog, size = Backlog(self.confirmed_seq, last_seq, []), 0
        while record := oldest.next_record():
            span = span_of(record)
            if span.last_seq < self.confirmed_seq:
                continue
            size += len(record)
            if size > MOST_BATCH_BYTES:
                backlog.last_seq = span.first_seq - 1
                break
            backlog.first_seq = min(backlog.first_seq, span.first_seq)
            backlog.records.append(record)
        return backlog

    def confirm(self, next_seq: int) -> None:
        """The host holds everything before `next_seq`."""
        while self.free_oldest(next_seq):
            pass
        self.confirmed_seq = max(next_seq, self._first_seqs[0]) if self._first_seqs else 0

    def free_oldest(self, next_seq: int) -> bool:
        """Frees one segment, if all of it is before `next_seq`."""
        first_seqs = self._first_seqs
        if len(first_seqs) < 2 or first_seqs[1] > next_seq:
            return False
        oldest = self._read(first_seqs[0])
        oldest.read_to_end()
        self.damaged_entries += oldest.damaged
        self._folder.remove(segment.name(first_seqs[0]))
        first_seqs.pop(0)
        self.confirmed_seq = max(self.confirmed_seq, first_seqs[0])
        return True

    def tidy(self) -> None:
        """One short step towards making room, if the journal is full. Call it every second."""
        first_seqs = self._first_seqs
        if len(first_seqs) < self._most_segments:
            self._joining = None
            return
        joining = self._joining
        if not joining or joining.earlier <= first_seqs[0]:  # the host is catching up on it
            index = cheapest_pair(first_seqs)
            joining = Joining(self._folder, *first_seqs[index : index + 3])
        self._joining = None  # so that a step that fails begins the work again
        entries = joining.step()
        if entries is None:
            self._joining = joining
            return
        name = f"{_JOINED}{segment.name(joining.earlier)}-{segment.name(joining.later)}"
        self._folder.replace(name, *entries)
        first_seqs.remove(joining.later)
        self._finish_joining(name)

    def _finish_joining(self, name: str) -> None:
        """The joined file names the two that it replaces, so a start after a cut can finish."""
        _, earlier, later = name.split("-")
        self._folder.remove(later)
        self._folder.rename(name, earlier)

    def _read(self, first_seq: int) -> segment.Cursor:
        return segment.Cursor(self._folder, first_seq)
