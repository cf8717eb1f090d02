"""A board's files. A serial line has no checks of its own, so every copy is checked by SHA-256."""

import base64
import contextlib
import hashlib

from windpump.device.port import BoardError, BoardPort

DATA_FOLDER = "/windpump"
_PIECE_BYTES = 1024  # the stopped firmware still fills most of the heap
_TRIES = 3
_MOST_FILE_BYTES = 256 * 1024


class Flash:
    def __init__(self, port: BoardPort) -> None:
        self._port = port
        port.load("files")

    def names(self, folder: str) -> list[str]:
        return sorted(self._port.call("names_in", folder))

    def holds(self, path: str, content: bytes) -> bool:
        return bool(self._port.call("sha256_of", path) == hashlib.sha256(content).hexdigest())

    def read(self, path: str) -> bytes:
        """A missing file reads as an empty one."""
        failure = self._garbled(path)
        for _ in range(_TRIES):
            try:
                size = self._port.call("size_of", path)
                if size is None:
                    return b""
                if size > _MOST_FILE_BYTES:
                    raise BoardError(f"{self._port.name}: {path} is too large. Remove it.")
                pieces = (
                    self._port.call("read_piece", path, start, _PIECE_BYTES)
                    for start in range(0, size, _PIECE_BYTES)
                )
                with contextlib.suppress(ValueError):
                    content = b"".join(map(base64.b64decode, pieces))
                    if self.holds(path, content):
                        return content
            except BoardError as error:
                failure = error
        raise failure

    def write(self, path: str, content: bytes) -> None:
        """Not in one step: write under another name, then `rename`."""
        failure = self._garbled(path)
        for _ in range(_TRIES):
            try:
                self._port.call("begin_file", path)
                for start in range(0, len(content), _PIECE_BYTES):
                    piece = base64.b64encode(content[start : start + _PIECE_BYTES])
                    self._port.call("write_piece", piece.decode())
                self._port.call("end_file")
                if self.holds(path, content):
                    return
            except BoardError as error:
                failure = error
        raise failure

    def rename(self, old: str, new: str) -> None:
        self._port.call("rename_file", old, new)

    def remove(self, path: str) -> None:
        self._port.call("remove_file", path)

    def free_bytes(self) -> int:
        return int(self._port.call("free_bytes"))

    def is_littlefs(self) -> bool:
        return bool(self._port.call("is_littlefs"))

    def _garbled(self, path: str) -> BoardError:
        return BoardError(
            f"{self._port.name}: {path} was changed on the way, {_TRIES} times. "
            "Try a shorter or better cable."
        )
