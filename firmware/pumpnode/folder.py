"""A folder in flash. On littlefs each of these changes happens whole or not at all."""

import errno
import os

_UNFINISHED = "unfinished"


class Folder:
    def __init__(self, path: str) -> None:
        self.path = path
        try:
            os.mkdir(path)
        except OSError as error:
            if error.errno != errno.EEXIST:
                raise

    def names(self) -> list[str]:
        return sorted(name for name in os.listdir(self.path) if name != _UNFINISHED)

    def read(self, name: str, start: int = 0, most_bytes: int = 0) -> bytes:
        """With no limit, to the end. A missing file reads as an empty one."""
        try:
            with open(self._path(name), "rb") as file:
                file.seek(start)
                return file.read(most_bytes or self.size(name))
        except OSError as error:
            if error.errno != errno.ENOENT:
                raise
            return b""

    def size(self, name: str) -> int:
        return os.stat(self._path(name))[6]

    def append(self, name: str, data: bytes) -> None:
        with open(self._path(name), "ab") as file:
            file.write(data)

    def replace(self, name: str, *pieces: bytes | memoryview) -> None:
        with open(self._path(_UNFINISHED), "wb") as file:
            for piece in pieces:
                file.write(piece)
        self.rename(_UNFINISHED, name)

    def rename(self, old: str, new: str) -> None:
        # CPython on Windows will not rename over a file.
        getattr(os, "replace", os.rename)(self._path(old), self._path(new))

    def remove(self, name: str) -> None:
        try:
            os.remove(self._path(name))
        except OSError as error:
            if error.errno != errno.ENOENT:
                raise

    def _path(self, name: str) -> str:
        return self.path + "/" + name
