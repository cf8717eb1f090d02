"""The queue between storing and diagnosing: which stretch of which pump's history has changed."""

import math
from collections.abc import Collection
from typing import NamedTuple

from sqlalchemy import Connection, bindparam, delete, func, select

from windpump.store import bulk
from windpump.store.tables import changes

_OF_PUMP = select(changes.c.number, changes.c.from_s, changes.c.until_s).where(
    changes.c.pump == bindparam("pump")
)
_DELETE = delete(changes).where(changes.c.number == bindparam("done"))


class Change(NamedTuple):
    """Records that start from `from_s` to `until_s` were added, moved or replaced."""

    number: int
    from_s: int
    until_s: int


def note(db: Connection, stretches: dict[int, tuple[int, int]]) -> None:
    """Takes `(from_s, until_s)` by pump number."""
    bulk.add(db, changes, [(pump, *stretch) for pump, stretch in stretches.items()], skip=1)


def recompute(db: Connection, pump_number: int, from_s: float = 0) -> None:
    """Has the host work out again a pump's alerts and rollups from this time on."""
    note(db, {pump_number: (math.floor(from_s), 0)})


def waiting_pumps(db: Connection) -> list[int]:
    """Those that have waited longest come first."""
    query = select(changes.c.pump).group_by(changes.c.pump).order_by(func.min(changes.c.number))
    return list(db.scalars(query))


def of_pump(db: Connection, pump_number: int) -> list[Change]:
    return [Change(*row) for row in db.execute(_OF_PUMP, {"pump": pump_number})]


def clear(db: Connection, done: Collection[Change]) -> None:
    if done:
        db.execute(_DELETE, [{"done": change.number} for change in done])
