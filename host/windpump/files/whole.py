"""A file that appears whole or not at all."""

import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from windpump.errors import InputError


@contextmanager
def written_whole(path: Path, mode: int = 0o666) -> Iterator[Path]:
    """Gives an empty draft, which takes the place of `path` once it has reached the disk."""
    if path.exists() and not path.is_file():
        raise InputError(f"{path}: cannot be written, as it is not a plain file. Name a file.")
    draft = path.parent / f".{path.name}.{secrets.token_hex(4)}.part"
    try:
        draft.touch(mode, exist_ok=False)
        try:
            yield draft
            with draft.open("rb+") as file:
                os.fsync(file.fileno())
            draft.replace(path)
            sync_folder(path.parent)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(
            f"{path}: cannot be written ({error.strerror}). Choose another place."
        ) from None


def sync_folder(folder: Path) -> None:
    """Makes a change of name outlast a power cut."""
    if os.name == "posix":
        handle = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(handle)
        finally:
            os.close(handle)
