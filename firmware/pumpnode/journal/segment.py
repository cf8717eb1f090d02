"""One file of the journal: a run of entries, each `length (2 bytes), record, CRC-32 (4 bytes)`."""

import struct
from binascii import crc32

from pumpcore.shorthand import Shorthand
from pumpnode.folder import Folder

MOST_BYTES = 4096  # one flash block, so that an append copies one block and no more
LEAST_ENTRY_BYTES = 24
_MOST_ENTRY_BYTES = 640


def name(first_seq: int) -> str:
    return f"{first_seq:08x}"


def entry(record: bytes) -> bytes:
    framed = struct.pack("<H", len(record)) + record
    return framed + struct.pack("<I", crc32(framed))


class Cursor:
    """Reads a segment's sound records one by one, since a small heap may have no gap for them all.

    `damaged` counts the stretches passed over. The last sound entry ends at `sound_until`.
    """

    def __init__(self, folder: Folder, first_seq: int) -> None:
        self._folder = folder
        self._name = name(first_seq)
        self.size = folder.size(self._name)
        self.damaged = self.sound_until = self._at = 0
        self._shorthand = Shorthand()

    def next_record(self) -> bytes | None:
        while self._at < self.size:
            is_lost = self._at != self.sound_until
            window = self._folder.read(self._name, self._at, _MOST_ENTRY_BYTES << is_lost)
            starts = _MOST_ENTRY_BYTES if is_lost else 1
            for start in range(starts):
                data = _record_at(memoryview(window)[start:])
                record = data and self._shorthand.expand(data)
                if data and record:
                    self._at = self.sound_until = self._at + start + len(data) + 6
                    return record
            self._shorthand = Shorthand()
            self.damaged += not is_lost
            self._at += starts
        return None

    def read_to_end(self) -> bytes | None:
        """Gives the last sound record."""
        last = None
        while record := self.next_record():
            last = record
        return last


def _record_at(data: memoryview) -> bytes | None:
    end = 2 + (data[0] | data[1] << 8) if len(data) >= 2 else len(data)
    if end + 4 > len(data) or struct.unpack_from("<I", data, end)[0] != crc32(data[:end]):
        return None
    return bytes(data[2:end])
