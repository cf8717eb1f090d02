"""A board's journal, read straight from its files, so that the firmware need not be running."""

import re
import struct
import zlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

from pumpcore.codec import FormatError
from pumpcore.messages import Batch
from pumpcore.record import Span, span_of
from pumpcore.shorthand import Shorthand
from windpump.device.flash import DATA_FOLDER, Flash
from windpump.device.monitor import BoardClock
from windpump.errors import InputError

FOLDER = f"{DATA_FOLDER}/journal"
FORMAT = 1
_ID_PATH = f"{FOLDER}/id"
_ID = re.compile(rb"(\d{1,9}) (\d{1,10})")
_SEGMENT = re.compile("[0-9a-f]{8}")
_JOINED = re.compile("joined-([0-9a-f]{8})-([0-9a-f]{8})")
_MOST_RECORD_BYTES = 634


@dataclass
class Journal:
    """`damaged` counts the stretches that could not be read. `spare` are the files, oldest first,
    that the board can do without once the records are stored."""

    id: int
    records: list[bytes] = field(default_factory=list)
    spans: list[Span] = field(default_factory=list)
    damaged: int = 0
    spare: list[str] = field(default_factory=list)

    def batch(self, clock: BoardClock | None) -> Batch:
        """All in one, so that the newest record vouches for the clock that dates the oldest."""
        first_seq = min(span.first_seq for span in self.spans)
        last_seq = max(span.last_seq for span in self.spans)
        boot, offset_s = (clock.boot, clock.true_offset_s) if clock else (self.spans[-1].boot, 0)
        return Batch(self.id, first_seq, last_seq, boot, max(0, offset_s), self.records)


def read_id(flash: Flash) -> int | None:
    """None if there is no journal. Raises InputError for one that cannot be read."""
    text = flash.read(_ID_PATH).strip()
    if not text:
        return None
    found = _ID.match(text)
    if not found or int(found[1]) != FORMAT:
        raise InputError(
            f"{_ID_PATH} on the board is damaged, or from a newer windpump. Upgrade windpump, or "
            "give up the board's records with `windpump provision NAME --discard-records`."
        )
    return int(found[2])


def has_records(flash: Flash) -> bool:
    return bool(_segments(flash.names(FOLDER)))


def read_journal(flash: Flash, journal_id: int, advance: Callable[[int, int], None]) -> Journal:
    """`advance` is told how many files have been read, and of how many."""
    journal, passed = Journal(journal_id), list[str]()
    names = flash.names(FOLDER)
    segments = _segments(names)
    for done, (first, name) in enumerate(segments.items(), 1):
        records, damaged = parse_segment(flash.read(f"{FOLDER}/{name}"))
        journal.damaged += damaged
        for record, span in records:
            journal.records.append(record)
            journal.spans.append(span)
        if records:  # the newest sound record stays: the next start takes its totals from it
            journal.spare = list(passed)
        passed += [name] if name == first else [*name.split("-")[:0:-1], name]
        advance(done, len(segments))
    return journal


def free(flash: Flash, journal: Journal) -> None:
    for name in journal.spare:
        flash.remove(f"{FOLDER}/{name}")


def erase(flash: Flash) -> None:
    """The id goes first: without it, the firmware drops whatever is left."""
    flash.remove(_ID_PATH)
    for name in flash.names(FOLDER):
        flash.remove(f"{FOLDER}/{name}")


def parse_segment(data: bytes) -> tuple[list[tuple[bytes, Span]], int]:
    """The sound records, and the number of damaged stretches."""
    records, damaged, sound_until = [], 0, 0
    shorthand = Shorthand()
    for start, end, stored in _entries(data):
        if start != sound_until:
            shorthand = Shorthand()
        record = shorthand.expand(stored) or b""
        try:
            records.append((record, span_of(record)))
        except FormatError:
            continue
        damaged += start != sound_until
        sound_until = end
    return records, damaged + (sound_until != len(data))


def _entries(data: bytes) -> Iterator[tuple[int, int, bytes]]:
    """Each is a length in 2 bytes, the record, and a CRC-32. Damage is passed byte by byte."""
    start = 0
    while start + 6 < len(data):
        [length] = struct.unpack_from("<H", data, start)
        end = start + 2 + length
        fits = 0 < length <= _MOST_RECORD_BYTES
        if fits and data[end : end + 4] == struct.pack("<I", zlib.crc32(data[start:end])):
            yield start, end + 4, data[start + 2 : end]
            start = end + 4
        else:
            start += 1


def _segments(names: list[str]) -> dict[str, str]:
    """File names by first sequence number, in order. A joined file stands for the two it names."""
    segments = {name: name for name in names if _SEGMENT.fullmatch(name)}
    for joined in filter(None, map(_JOINED.fullmatch, names)):
        segments[joined[1]] = joined[0]
        segments.pop(joined[2], None)
    return dict(sorted(segments.items()))
