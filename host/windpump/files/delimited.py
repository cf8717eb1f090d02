"""Text split into cells, by whichever separator makes a table of it."""

import codecs
import csv
import re
from collections.abc import Iterator
from io import BufferedIOBase
from itertools import chain, islice

from windpump.errors import InputError
from windpump.files import limits
from windpump.files.report import Report
from windpump.files.table import NO_TABLE, Row, Table, find_table
from windpump.inputs.text import detect_encoding

# The comma comes late, because files with the others may have decimal commas.
_SEPARATORS = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas", " ": "spaces"}
_SPACED_CELL = re.compile(r'"[^"]*"|\S+(?: [AaPp][Mm]?(?!\S))?')
_MAX_LINES_IN_A_CELL = 20


def text_table(stream: BufferedIOBase, packing: str, report: Report) -> Table:
    start = stream.read(limits.HEAD_CHARACTERS)
    encoding = detect_encoding(start)
    problem = report.refusal(NO_TABLE)
    for separator, name in _SEPARATORS.items():
        if separator.encode() not in start:
            continue
        stream.seek(0)
        rows = _rows(_lines(stream, encoding), separator, report)
        try:
            if table := find_table(rows, f"{packing}{encoding} text, {name}"):
                return table
        except InputError as error:
            problem = error
    raise problem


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


def _rows(lines: Iterator[str], separator: str, report: Report) -> Iterator[Row]:
    """Line by line, so that a stray quote in a preamble cannot swallow the table."""
    number = 0
    for line in lines:
        number += 1
        if separator == " ":
            yield number, [cell.strip('"') for cell in _SPACED_CELL.findall(line)]
        elif '"' not in line:
            yield number, line.split(separator)
        else:
            cells, more_lines = _quoted(line, lines, separator)
            if cells is None:
                raise report.refusal("a quote is never closed. Close it or remove it.", number)
            yield number, cells
            number += more_lines


def _quoted(line: str, lines: Iterator[str], separator: str) -> tuple[list[str] | None, int]:
    """The cells, and how many more lines a cell with line breaks took."""
    is_open = line.count('"') % 2
    following = islice(lines, _MAX_LINES_IN_A_CELL if is_open else 0)
    taken: list[str] = []
    texts = chain([line], (_kept(text, taken) for text in following))
    try:
        cells = next(csv.reader(texts, delimiter=separator, skipinitialspace=True))
    except csv.Error:
        return None, 0
    if any(taken) and not sum(text.count('"') for text in taken) % 2:
        return None, 0
    return cells, len(taken)


def _kept(text: str, taken: list[str]) -> str:
    taken.append(text)
    return " " + text
