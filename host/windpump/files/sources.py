"""Opens a file as a table, by its content and whatever its name."""

import gzip
import stat
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from io import BufferedIOBase
from pathlib import Path

from windpump.files import limits
from windpump.files.delimited import text_table
from windpump.files.report import Report
from windpump.files.table import Table
from windpump.files.weewx import weewx_table
from windpump.files.workbook import workbook_table
from windpump.inputs.text import unreadable

_GZIP, _ZIP, _SQLITE = b"\x1f\x8b", b"PK\x03\x04", b"SQLite format 3\0"
_NOT_READ = {
    b"\xd0\xcf\x11\xe0": "is an old or encrypted Excel file. Save it as plain xlsx or CSV.",
    b'"TOB': "is a binary Campbell file. Convert it to TOA5 with CardConvert.",
    b"BZh": "is packed with bzip2. Unpack it first.",
    b"\xfd7zXZ": "is packed with xz. Unpack it first.",
    b"%PDF": "is a PDF document. Export the data as CSV or xlsx.",
    **dict.fromkeys((_GZIP, _ZIP, _SQLITE), "holds no plain text inside its gzip. Unpack it."),
}


@contextmanager
def open_table(path: Path, report: Report) -> Iterator[Table]:
    try:
        # A pipe or a device cannot be measured first, and may never end.
        if not stat.S_ISREG(path.stat().st_mode):
            raise report.refusal("is not an ordinary file. Give the path of one log file.")
        with path.open("rb") as file, _table_in(file, path, report) as table:
            if max(len(table.columns), *map(len, table.sample)) > limits.MAX_COLUMNS:
                raise report.refusal(
                    f"has more than the limit of {limits.MAX_COLUMNS:,} columns. Export fewer."
                )
            yield table
    except (gzip.BadGzipFile, zlib.error, EOFError):
        raise report.refusal("the gzip file is damaged or cut short. Copy it again.") from None
    except OSError as error:
        raise unreadable(path, error) from None


@contextmanager
def _table_in(file: BufferedIOBase, path: Path, report: Report) -> Iterator[Table]:
    start = file.read(len(_SQLITE))
    file.seek(0)
    if start == _SQLITE:
        with weewx_table(path, report) as table:
            yield table
    elif path.stat().st_size > limits.MAX_BYTES:
        limit = f"{limits.MAX_BYTES:,} bytes"
        raise report.refusal(f"is larger than the limit of {limit}. {limits.SPLIT_IT}")
    elif start.startswith(_ZIP):
        with workbook_table(file, report) as table:
            yield table
    else:
        packed = start.startswith(_GZIP)
        stream = gzip.GzipFile(fileobj=file) if packed else file
        _check_text(stream, report)
        yield text_table(stream, "gzip, " if packed else "", report)


def _check_text(stream: BufferedIOBase, report: Report) -> None:
    """A quick pass in constant memory, so that a file past a limit is refused before parsing."""
    size = feeds = returns = 0
    while block := stream.read(limits.MAX_LINE_BYTES):
        if size == 0:
            for mark, message in _NOT_READ.items():
                if block.startswith(mark):
                    raise report.refusal(message)
        size += len(block)
        new_feeds, new_returns = block.count(b"\n"), block.count(b"\r")
        feeds, returns = feeds + new_feeds, returns + new_returns
        if size > limits.MAX_BYTES:
            raise report.refusal(limits.UNPACKS_TOO_LARGE)
        if max(feeds, returns) > limits.MAX_ROWS:
            raise report.refusal(limits.TOO_MANY_ROWS)
        if len(block) == limits.MAX_LINE_BYTES and not new_feeds + new_returns:
            raise report.refusal(
                f"a line is longer than the limit of {limits.MAX_LINE_BYTES:,} bytes. "
                "Check that it is the right file.",
                max(feeds, returns) + 1,
            )
    if size == 0:
        raise report.refusal("is empty. Check that it is the right file.")
    stream.seek(0)
