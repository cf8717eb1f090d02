"""One file of the journal: a run of entries, each `length (2 bytes), record, CRC-32 (4 bytes)`."""

import struct
from binascii import crc32

MOST_BYTES = 4096  # one flash block, so that an append copies one block and no more
LEAST_ENTRY_BYTES = 32
_FRAME_BYTES = 6


def name(first_seq: int) -> str:
    return f"{first_seq:08x}"


def entry(record: bytes) -> bytes:
    framed = struct.pack("<H", len(record)) + record
    return framed + struct.pack("<I", crc32(framed))


class Segment:
    """The sound records of a file. `damaged` counts the stretches between them that are not,
    and `unread_bytes` is the length of such a stretch at the very end.
    """

    def __init__(self, data: bytes) -> None:
        self.size = len(data)
        self.damaged = 0
        self._data = data
        self._bounds: list[int] = []  # the start and the end of each record
        at = sound_until = 0
        while at + _FRAME_BYTES < len(data):
            end = at + 2 + (data[at] | data[at + 1] << 8)
            if _is_sound(data, at, end):
                self.damaged += at != sound_until
                self._bounds += [at + 2, end]
                at = sound_until = end + 4
            else:
                at += 1
        self.unread_bytes = len(data) - sound_until
        self.damaged += self.unread_bytes > 0

    def __len__(self) -> int:
        return len(self._bounds) // 2

    def record(self, index: int) -> bytes:
        return self._data[self._bounds[2 * index] : self._bounds[2 * index + 1]]


def _is_sound(data: bytes, start: int, end: int) -> bool:
    if end + 4 > len(data):
        return False
    return struct.unpack_from("<I", data, end)[0] == crc32(memoryview(data)[start:end])
