"""NOR flash in a file, for real littlefs. It counts erases, and can lose power in mid-write."""

import os
import struct

from pumpcore import frames
from pumpnode.boards.fed.world import World

BLOCK_BYTES = 4096
BLOCKS = 164  # the Pico W's 848 KiB, less the room that the firmware's own files take
_ERASED = b"\xff" * 512  # the heap may have no gap for a whole block
_BLOCK_COUNT, _BLOCK_SIZE, _ERASE = 4, 5, 6


class Flash:
    """The file holds the blocks, then a 32-bit count of erases for each."""

    def __init__(self, path: str, world: World) -> None:
        self._world = world
        self._writes_in_last_second = 0
        try:
            self._file = open(path, "r+b")  # noqa: SIM115
            self.is_new = False
        except OSError:
            self._file = open(path, "w+b")  # noqa: SIM115
            self.is_new = True
            for _ in range(BLOCKS * BLOCK_BYTES // len(_ERASED)):
                self._file.write(_ERASED)
            self._file.write(bytes(4 * BLOCKS))

    def readblocks(self, block: int, buffer: bytearray, offset: int = 0) -> None:
        self._file.seek(block * BLOCK_BYTES + offset)
        self._file.readinto(buffer)

    def writeblocks(self, block: int, data: bytes, offset: int = 0) -> None:
        self._write(block * BLOCK_BYTES + offset, data)

    def ioctl(self, operation: int, block: int) -> int:
        if operation == _ERASE:
            count_at = BLOCKS * BLOCK_BYTES + 4 * block
            self._file.seek(count_at)
            erases = struct.unpack("<I", self._file.read(4))[0]
            self._file.seek(count_at)
            self._file.write(struct.pack("<I", erases + 1))
            self._write(block * BLOCK_BYTES, _ERASED)
            for _ in range(BLOCK_BYTES // len(_ERASED) - 1):
                self._file.write(_ERASED)
        return {_BLOCK_COUNT: BLOCKS, _BLOCK_SIZE: BLOCK_BYTES}.get(operation, 0)

    def _write(self, at: int, data: bytes) -> None:
        world = self._world
        self._file.seek(at)
        if world.chunk.cut_at_write and world.now_ms == world.horizon_ms:
            self._writes_in_last_second += 1
            if self._writes_in_last_second == world.chunk.cut_at_write:
                done = (world.now_ms // 1000 * 7919 + at) % len(data)
                self._file.write(data[:done])
                self._file.write(os.urandom(1))  # the byte in hand is left unsure
                world.feed.ask(frames.CUT)
        self._file.write(data)
