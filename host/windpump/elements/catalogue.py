"""The tables in `tables/`, one for each subject, and finding a row by its name."""

import csv
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from importlib.resources import files

from windpump.errors import InputError
from windpump.inputs.text import near_spelling

Row = Mapping[str, str]
MM = 1e-3
MPA = 1e6
_TABLES = files(__package__) / "tables"
_MOST_NAMES_LISTED = 12
_own_rows: ContextVar[Mapping[str, Sequence[Row]] | None] = ContextVar("own_rows", default=None)


class UnknownName(InputError):
    """A name that its table lacks. `complaint` is worded to follow the name."""

    def __init__(self, name: str, complaint: str) -> None:
        super().__init__(f"{name[:60]!r} {complaint}")
        self.complaint = complaint


@contextmanager
def with_own_rows(tables: Mapping[str, Sequence[Row]]) -> Iterator[None]:
    """Puts a user's rows before the shipped ones, so that theirs win where a name is shared."""
    token = _own_rows.set(tables)
    try:
        yield
    finally:
        _own_rows.reset(token)


def table_names() -> list[str]:
    return sorted(entry.name.removesuffix(".csv") for entry in _TABLES.iterdir())


def table_text(table: str) -> str:
    return (_TABLES / f"{table}.csv").read_text(encoding="utf-8")


def rows(table: str) -> tuple[Row, ...]:
    return (*_own(table), *_shipped(table))


def rows_named(table: str, name: str) -> list[Row]:
    """The rows whose first column is `name`, whatever its case, spaces and hyphens."""
    own = [row for row in _own(table) if _plain(_name_of(row)) == _plain(name)]
    if found := own + _by_name(table).get(_plain(name), []):
        return found
    names = list(dict.fromkeys(_name_of(row) for row in rows(table)))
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


def _own(table: str) -> Sequence[Row]:
    return (_own_rows.get() or {}).get(table, ())


@cache
def _shipped(table: str) -> tuple[Row, ...]:
    return tuple(csv.DictReader(table_text(table).splitlines()))


def _name_of(row: Row) -> str:
    return next(iter(row.values()))


@cache
def _by_name(table: str) -> dict[str, list[Row]]:
    index: dict[str, list[Row]] = {}
    for row in _shipped(table):
        index.setdefault(_plain(_name_of(row)), []).append(row)
    return index


def _plain(name: str) -> str:
    return "".join(name.lower().replace("-", " ").split())
