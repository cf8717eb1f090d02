"""The backup format: gzipped lines of JSON. docs/data.md describes it.

A heading; for each table its name and columns, then its rows; and the SHA-256 of all that.
"""

import base64
import gzip
import hashlib
import json
import zlib
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, BinaryIO, NamedTuple

from windpump.errors import InputError
from windpump.inputs.text import unreadable
from windpump.store import migrations

FORMAT, VERSION = "windpump backup", 1
MAX_LINE_BYTES = 16_000_000
MAX_UNPACKING = 200  # times the file's size, beyond one longest line
_TRY_ANOTHER = "Nothing was changed. Try another copy."


class Block(NamedTuple):
    """Some rows of a table. Bytes are in base64, and JSON columns are text."""

    table: str
    columns: list[str]
    rows: Sequence[Sequence[Any]]


@dataclass
class Contents:
    revision: str
    made_s: float
    rows: dict[str, int] = field(default_factory=dict)


def write(file: BinaryIO, contents: Contents, blocks: Iterable[Block]) -> None:
    """Counts the rows in `contents`."""
    digest = hashlib.sha256()
    with gzip.GzipFile("", "wb", compresslevel=4, fileobj=file, mtime=0) as packed:

        def put(*values: object) -> None:
            lines = "".join([_encode(value) + "\n" for value in values]).encode()
            digest.update(lines)
            packed.write(lines)

        heading = {"revision": contents.revision, "made_s": contents.made_s}
        put({"format": FORMAT, "version": VERSION, **heading})
        for table, columns, rows in blocks:
            if table not in contents.rows:
                put({"table": table, "columns": columns})
            put(*map(tuple, rows))
            contents.rows[table] = contents.rows.get(table, 0) + len(rows)
        put({"sha256": digest.hexdigest()})


def heading_of(path: Path) -> Contents:
    """Refuses a file that is no backup, or is a newer release's."""
    with _opened(path) as file:
        try:
            heading = json.loads(file.readline(1000))
            version, revision = heading["version"], heading.get("revision")
            if heading["format"] != FORMAT:
                raise ValueError
            is_newer = version != VERSION or revision not in migrations.known_revisions()
            contents = None if is_newer else Contents(revision, float(heading["made_s"]))
        except (ValueError, KeyError, TypeError, RecursionError, gzip.BadGzipFile):
            raise InputError(
                f"{path}: this is not a windpump backup. Name a file from `windpump backup`."
            ) from None
    if contents is None:
        raise InputError(
            f"{path}: this backup was made by a newer windpump. Nothing was changed. "
            "Upgrade windpump."
        )
    return contents


def verify(path: Path) -> Contents:
    """Reads the whole file, and checks its digest."""
    contents = heading_of(path)
    table = ""
    for line in _lines(path):
        if line.startswith(b"{"):
            table, _ = _table_of(line, path)
            contents.rows[table] = 0
        elif table:
            contents.rows[table] += 1
    return contents


def blocks(path: Path, most_bytes: int = 1_000_000) -> Iterator[Block]:
    """The digest is checked only at the end. Each table gives at least one block."""
    table, columns, rows, size = "", [""], list[Any](), 0
    for line in _lines(path):
        if line.startswith(b"{") or size > most_bytes:
            if table:
                yield Block(table, columns, rows)
            rows, size = [], 0
        if line.startswith(b"{"):
            table, columns = _table_of(line, path)
        else:
            rows.append(_parsed(line, path))
            size += len(line)
    if table:
        yield Block(table, columns, rows)


def damaged(path: Path, how: str) -> InputError:
    return InputError(f"{path}: this backup is damaged: {how}. {_TRY_ANOTHER}")


def _lines(path: Path) -> Iterator[bytes]:
    """Those between the heading and the digest."""
    with _opened(path) as file:
        room = MAX_LINE_BYTES + MAX_UNPACKING * path.stat().st_size
        digest = hashlib.sha256(file.readline(MAX_LINE_BYTES))
        while (line := file.readline(MAX_LINE_BYTES)).endswith(b"\n"):
            if line.startswith(b'{"sha256"'):
                if line != f'{{"sha256":"{digest.hexdigest()}"}}\n'.encode() or file.read(1):
                    raise damaged(path, "its checksum is wrong")
                return
            if (room := room - len(line)) < 0:
                raise damaged(path, f"it unpacks to over {MAX_UNPACKING} times its size")
            digest.update(line)
            yield line
        raise damaged(path, "it is cut short, or has a line that is too long")


@contextmanager
def _opened(path: Path) -> Iterator[gzip.GzipFile]:
    try:
        with gzip.GzipFile(path) as file:
            yield file
    except (gzip.BadGzipFile, EOFError, zlib.error):
        raise damaged(path, "it cannot be unpacked to its end") from None
    except OSError as error:
        raise unreadable(path, error) from None


def _table_of(line: bytes, path: Path) -> tuple[str, list[str]]:
    match _parsed(line, path):
        case {"table": str(table), "columns": list(columns)}:
            return table, columns
    raise damaged(path, "a table has no name")


def _parsed(line: bytes, path: Path) -> Any:  # noqa: ANN401
    try:
        return json.loads(line)
    except (ValueError, RecursionError):
        raise damaged(path, "a line is not JSON") from None


def _base64(data: bytes) -> str:
    return base64.b64encode(data).decode()


_encode = json.JSONEncoder(separators=(",", ":"), default=_base64).encode
