"""The board's files, a piece at a time. A file that is missing gives None."""

import binascii
import errno
import hashlib
import os

_open_files: list = []  # type: ignore[type-arg]


def size_of(path: str) -> int | None:
    try:
        return os.stat(path)[6]
    except OSError as error:
        if error.args[0] != errno.ENOENT:
            raise
        return None


def names_in(folder: str) -> list[str]:
    return [] if size_of(folder) is None else os.listdir(folder)


def sha256_of(path: str) -> str | None:
    if size_of(path) is None:
        return None
    digest = hashlib.sha256()
    with open(path, "rb") as file:
        while piece := file.read(512):
            digest.update(piece)
    return binascii.hexlify(digest.digest()).decode()


def read_piece(path: str, start: int, most_bytes: int) -> str:
    with open(path, "rb") as file:
        file.seek(start)
        return binascii.b2a_base64(file.read(most_bytes)).decode()


def begin_file(path: str) -> None:
    """It stays open, since littlefs copies a block each time that a file is opened to append."""
    end_file()
    folder = path.rpartition("/")[0]
    if folder and size_of(folder) is None:
        os.mkdir(folder)
    _open_files.append(open(path, "wb"))  # noqa: SIM115


def write_piece(base64: str) -> None:
    _open_files[0].write(binascii.a2b_base64(base64))


def end_file() -> None:
    if _open_files:
        _open_files.pop().close()


def rename_file(old: str, new: str) -> None:
    os.rename(old, new)


def remove_file(path: str) -> None:
    if size_of(path) is not None:
        os.remove(path)


def free_bytes() -> int:
    facts = os.statvfs("/")
    return facts[0] * facts[3]


def is_littlefs() -> bool:
    import vfs

    return any(path == "/" and isinstance(kind, vfs.VfsLfs2) for kind, path in vfs.mount())
