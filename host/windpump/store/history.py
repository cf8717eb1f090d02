"""A pump's history: its device's records, and imported rows where it has none."""

from collections.abc import Sequence
from operator import attrgetter
from typing import TYPE_CHECKING

from sqlalchemy import Connection

from windpump.store import imported, records
from windpump.store.entry import Entry
from windpump.store.imported import Row
from windpump.store.pumps import Pump
from windpump.store.records import END_OF_TIME_S

if TYPE_CHECKING:
    from windpump.models.intervals import Intervals

Item = Entry | Row


def page(db: Connection, pump: Pump, from_s: int, until_s: int, about: int) -> list[Item]:
    """The first in time order. Fewer than `about` means that there are no more."""
    entries = records.page(db, pump, from_s, until_s, about)
    if len(entries) >= about:
        until_s = entries[-1].start_s + 1
    rows = imported.between(db, pump.number, from_s, until_s, about)
    if len(rows) >= about:
        entries = [entry for entry in entries if entry.start_s <= rows[-1].start_s]
    items: list[Item] = [*entries, *rows]
    return sorted(items, key=attrgetter("start_s"))


def intervals(
    db: Connection, pump: Pump, from_s: float = 0, until_s: float = END_OF_TIME_S
) -> "Intervals":
    """Those that start from `from_s` and before `until_s`, in time order."""
    entries = records.entries(db, pump, from_s, until_s)
    return as_intervals(pump, [*entries, *imported.between(db, pump.number, from_s, until_s)])


def as_intervals(pump: Pump, items: Sequence[Item]) -> "Intervals":
    """The items of each kind must be in time order."""
    import numpy as np

    from windpump.models.intervals import Intervals

    entries = [item for item in items if isinstance(item, Entry)]
    if len(entries) == len(items):
        return records.as_intervals(pump, entries)
    columns = np.array([item for item in items if isinstance(item, Row)], dtype=float).T
    rows = Intervals.from_columns(**dict(zip(Row._fields, columns, strict=True)))
    both = Intervals.joined([records.as_intervals(pump, entries), rows]) if entries else rows
    return both[both.start_s.argsort(kind="stable")]
