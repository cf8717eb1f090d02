"""Running totals at several times in one query, for the seasons of a pump's wear."""

from collections.abc import Sequence
from functools import cache
from typing import Any

import numpy as np
from sqlalchemy import Connection, Select, bindparam, func, select

from windpump.store import rollups
from windpump.store.pumps import Pump
from windpump.store.tables import days, hours

_FIRST_HOUR = select(func.min(hours.c.start_s)).where(hours.c.pump == bindparam("pump"))


def first_hour_s(db: Connection, pump: Pump) -> float | None:
    first_s: float | None = db.scalar(_FIRST_HOUR, {"pump": pump.number})
    return first_s


def totals_by_day(db: Connection, pump: Pump, times_s: Sequence[int]) -> list[rollups.Rollup]:
    """For each time, the totals through the last day that starts before it, oldest first.

    Each has that day's `start_s`. Times that share a day give one total, and those with none, none.
    """
    times = {f"time_{index}": time_s for index, time_s in enumerate(times_s)}
    return [
        rollups.Rollup.of(
            day.start_s,
            day.end_s,
            rollups.joined(np.frombuffer(day.before, "<f8"), np.frombuffer(day.data, "<f8")),
            day.parts,
        )
        for day in db.execute(_last_days(len(times)), {"pump": pump.number, **times})
    ]


@cache
def _last_days(count: int) -> Select[Any]:
    earlier = days.alias()
    last_start = select(func.max(earlier.c.start_s)).where(earlier.c.pump == bindparam("pump"))
    starts = [
        last_start.where(earlier.c.start_s < bindparam(f"time_{index}")).scalar_subquery()
        for index in range(count)
    ]
    mine = select(days).where(days.c.pump == bindparam("pump"), days.c.start_s.in_(starts))
    return mine.order_by(days.c.start_s)
