"""Cells that hold measurements."""

import math
import re
import unicodedata
from collections.abc import Iterable, Sequence
from contextlib import suppress

import numpy as np

from windpump.files.log import Floats

_NUMBER = re.compile(r"[-+]?(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:[eE][-+]?\d+)?")
_GROUPED = re.compile(r"[-+]?\d{1,3}((?:,\d{3})+\.|(?:\.\d{3})+,|(?:[ ']\d{3})+[.,]?)\d*")
_EITHER_WAY = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
_WITH_UNIT = re.compile(rf"({_NUMBER.pattern}) ?([A-Za-z][A-Za-z/_ ]*)")
_MISSING = re.compile(
    r"[-\u2013\u2014_.,*?/ ]*|n/?a|n\.a\.|n/?d|nan|null|none|nil|missing|no data|m|mm|mq|x|\\n"
    r"|#(n/a|value!|div/0!|num!|ref!|name\?|null!)",
    re.IGNORECASE,
)


def is_number(cell: str) -> bool:
    return bool(_NUMBER.fullmatch(cell) or _WITH_UNIT.fullmatch(cell))


def is_text(cell: str) -> bool:
    return not _NUMBER.fullmatch(cell) and not _MISSING.fullmatch(cell)


def unit_in(cell: str) -> str:
    """The unit of a cell such as "4.5 mph", or nothing."""
    found = _WITH_UNIT.fullmatch(_tidy(cell))
    return found[2] if found and not _NUMBER.fullmatch(cell) else ""


def decimal_mark(cells: Iterable[str]) -> str | None:
    """The mark that the cells prove, if they prove just one. "1,250" proves nothing."""
    telling = [x for x in set(cells) if _NUMBER.fullmatch(x) and not _EITHER_WAY.fullmatch(x)]
    marks = [mark for mark in ".," if any(mark in cell for cell in telling)]
    return marks[0] if len(marks) == 1 else None


def parse_numbers(cells: Sequence[str], unit: str, mark: str | None) -> tuple[Floats, list[int]]:
    """The values, NaN where missing, and the positions of cells that could not be read.

    `unit` is the one that cells may have after their number; `mark` is the file's decimal mark.
    """
    if mark != ",":
        with suppress(ValueError):
            return np.fromiter(map(float, cells), np.float64, len(cells)), []
    texts = {cell: _tidy(cell).removesuffix(unit).rstrip() for cell in set(cells)}
    mark = decimal_mark(texts.values()) or mark
    if mark is None and not any(text.isdigit() for text in texts.values()):
        mark = "," if any("," in text for text in texts.values()) else "."
    known = {cell: _number(text, mark) for cell, text in texts.items()}
    values = [known[cell] for cell in cells]
    return np.array(values, np.float64), [i for i, value in enumerate(values) if value is None]


def _tidy(cell: str) -> str:
    return unicodedata.normalize("NFKC", cell[:100]).replace("\u2212", "-").strip()


def _number(text: str, mark: str | None) -> float | None:
    if _MISSING.fullmatch(text):
        return math.nan
    if text.lower() == "calm":
        return 0.0
    if grouped := _GROUPED.fullmatch(text):
        text = text.replace(grouped[1][0], "")
    elif _EITHER_WAY.fullmatch(text):
        if mark is None and "," in text:
            return None
        text = text.replace("." if mark == "," else ",", "")
    try:
        return float(text.replace(",", "."))
    except ValueError:
        return None
