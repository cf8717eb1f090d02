"""Text split into cells, by whichever separator makes a table of it."""

import codecs
import csv
import re
from collections import deque
from collections.abc import Iterator
from io import BufferedIOBase
from itertools import islice

from windpump.files import limits
from windpump.files.report import Report
from windpump.files.stamps import is_date
from windpump.files.table import NO_TABLE, Row, Table, find_table
from windpump.inputs.text import detect_encoding

# The comma comes late, because files with the others may have decimal commas.
_SEPARATORS = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas", " ": "spaces"}
_SPACED_CELL = re.compile(r'"[^"]*"|\S+(?: [AaPp][Mm]?(?!\S))?')
_MAX_LINES_IN_A_CELL = 20
_MAX_CELLS_TO_A_DATE = 10


def text_table(stream: BufferedIOBase, packing: str, report: Report) -> Table:
    start = stream.read(limits.HEAD_CHARACTERS)
    encoding = detect_encoding(start, is_whole=len(start) < limits.HEAD_CHARACTERS)
    for separator, name in _SEPARATORS.items():
        stream.seek(0)
        rows = _rows(_lines(stream, encoding), separator)
        storage = f"{packing}{encoding} text, {name}"
        if separator.encode() in start and (table := find_table(rows, storage)):
            return table
    raise report.refusal(NO_TABLE)


def _lines(stream: BufferedIOBase, encoding: str) -> Iterator[str]:
    """A byte that does not decode can only spoil a label, or a value that is then reported."""
    decoder = codecs.getincrementaldecoder(encoding)(errors="replace")
    rest = ""
    while block := stream.read(limits.MAX_LINE_BYTES):
        text = rest + decoder.decode(block)
        # A line end may be cut in two by the end of the block.
        whole = len(text) - text.endswith("\r")
        *lines, rest = _cleaned(text[:whole]).split("\n")
        rest += text[whole:]
        yield from lines
    yield _cleaned(rest).rstrip("\n")


def _cleaned(text: str) -> str:
    """Drops what joined files, memory cards, DOS and web exports leave behind."""
    for litter in ("\ufeff", "\0", "\x1a", "<br />", "<br>"):
        text = text.replace(litter, "")
    return text.replace("\r\n", "\n").replace("\r", "\n")


def _rows(lines: Iterator[str], separator: str) -> Iterator[Row]:
    """Line by line, so that a stray quote cannot swallow the rows after it."""
    ahead: deque[str] = deque()
    number = 0
    while (line := ahead.popleft() if ahead else next(lines, None)) is not None:
        number += 1
        if separator == " ":
            yield number, [cell.strip('"') for cell in _SPACED_CELL.findall(line)]
        elif '"' not in line:
            yield number, line.split(separator)
        elif line.count('"') % 2 == 0:
            yield number, _quoted(line, separator)
        else:
            ahead.extend(islice(lines, _MAX_LINES_IN_A_CELL - len(ahead)))
            more = [ahead.popleft() for _ in range(_lines_to_close(ahead, separator))]
            whole = " ".join([line, *more]) if more else line.replace('"', "")
            yield number, _quoted(whole, separator)
            number += len(more)


def _lines_to_close(ahead: deque[str], separator: str) -> int:
    """How many more lines a cell with line breaks takes. Zero if a dated row comes first."""
    for count, line in enumerate(ahead, 1):
        if any(is_date(cell.strip('" ')) for cell in line.split(separator, _MAX_CELLS_TO_A_DATE)):
            break
        if line.count('"') % 2:
            return count
    return 0


def _quoted(line: str, separator: str) -> list[str]:
    try:
        return next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    except csv.Error:  # a cell of enormous length
        return [line]
