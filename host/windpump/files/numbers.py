"""Cells that hold measurements."""

import math
import re
import unicodedata
from collections.abc import Sequence

import numpy as np

from windpump.files.log import Floats

_NUMBER = re.compile(r"[-+]?(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:[eE][-+]?\d+)?")
_GROUPED = re.compile(r"[-+]?\d{1,3}((?:,\d{3})+\.|(?:\.\d{3})+,|(?:[ ']\d{3})+[.,]?)\d*")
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


def parse_numbers(cells: Sequence[str], unit: str) -> tuple[Floats, list[int]]:
    """The values, NaN where missing, and the positions of cells that could not be read.

    `unit` is the one that cells may have after their number.
    """
    try:
        return np.fromiter(map(float, cells), np.float64, len(cells)), []
    except ValueError:
        pass
    distinct = set(cells)
    has_points = any("." in cell and "," not in cell and is_number(cell) for cell in distinct)
    known = {cell: _number(cell, unit, has_points) for cell in distinct}
    values = [known[cell] for cell in cells]
    return np.array(values, np.float64), [i for i, value in enumerate(values) if value is None]


def _tidy(cell: str) -> str:
    return unicodedata.normalize("NFKC", cell[:100]).replace("\u2212", "-").strip()


def _number(cell: str, unit: str, has_points: bool) -> float | None:
    text = _tidy(cell)
    if unit:
        text = text.removesuffix(unit).rstrip()
    if _MISSING.fullmatch(text):
        return math.nan
    if text.lower() == "calm":
        return 0.0
    if grouped := _GROUPED.fullmatch(text):
        text = text.replace(grouped[1][0], "")
    elif has_points and re.fullmatch(r"[1-9]\d{0,2},\d{3}", text):
        return None  # among decimal points, "1,250" may be either kind of number
    try:
        return float(text.replace(",", "."))
    except ValueError:
        return None
