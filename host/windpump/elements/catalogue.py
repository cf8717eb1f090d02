"""The tables in `tables/`, one for each subject, and finding a row by its name."""

import csv
from collections.abc import Mapping
from functools import cache
from importlib.resources import files

from windpump.errors import InputError
from windpump.inputs.text import near_spelling

Row = Mapping[str, str]
MM = 1e-3
MPA = 1e6
_MOST_NAMES_LISTED = 12


class UnknownName(InputError):
    """A name that its table lacks. `complaint` is worded to follow the name."""

    def __init__(self, name: str, complaint: str) -> None:
        super().__init__(f"{name[:60]!r} {complaint}")
        self.complaint = complaint


@cache
def rows(table: str) -> tuple[Row, ...]:
    text = (files(__package__) / "tables" / f"{table}.csv").read_text(encoding="utf-8")
    return tuple(csv.DictReader(text.splitlines()))


def rows_named(table: str, name: str) -> list[Row]:
    """The rows whose first column is `name`, whatever its case, spaces and hyphens."""
    if found := _by_name(table).get(_plain(name)):
        return found
    names = [next(iter(same[0].values())) for same in _by_name(table).values()]
    if near := near_spelling(name, names):
        hint = f'Did you mean "{near}"?'
    else:
        step = -(-len(names) // _MOST_NAMES_LISTED)
        hint = f"It has {'names such as ' if step > 1 else ''}{', '.join(names[::step])}."
    raise UnknownName(name, f"is not in the table of {table.replace('-', ' ')}. {hint}")


def row_named(table: str, name: str) -> Row:
    return rows_named(table, name)[0]


def optional(cell: str, scale: float = 1.0) -> float | None:
    return float(cell) * scale if cell else None


@cache
def _by_name(table: str) -> dict[str, list[Row]]:
    index: dict[str, list[Row]] = {}
    for row in rows(table):
        index.setdefault(_plain(next(iter(row.values()))), []).append(row)
    return index


def _plain(name: str) -> str:
    return "".join(name.lower().replace("-", " ").split())
