"""Sums over runs of days, at a cost that depends on how many runs there are and not how long."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from sqlalchemy import Connection, select

from windpump.store import tables
from windpump.store.pumps import Pump
from windpump.store.rollups import PEAKS, Rollup


def between(db: Connection, pump: Pump, midnights_s: Sequence[int]) -> list[Rollup]:
    """One for each pair of neighbouring midnights of the pump's zone that has records between.

    Each is the difference of two running totals, so its peaks are unknown.
    """
    days = tables.days
    mine = select(days).where(days.c.pump == pump.number)
    starting = {day.start_s: day for day in db.execute(mine.where(days.c.start_s.in_(midnights_s)))}
    totals = []
    earlier, searched = None, False
    for midnight_s in reversed(midnights_s):
        if day := starting.get(midnight_s):
            totals.append((np.frombuffer(day.before, "<f8"), day.parts))
            continue
        # One search serves every midnight of a gap in the records.
        if not searched or (earlier and earlier.start_s >= midnight_s):
            last = mine.where(days.c.start_s < midnight_s).order_by(days.c.start_s.desc())
            earlier, searched = db.execute(last.limit(1)).first(), True
        if earlier:
            total = np.frombuffer(earlier.before, "<f8") + np.frombuffer(earlier.data, "<f8")
            totals.append((total, earlier.parts))
        else:
            totals.append((np.zeros(0), []))

    found = []
    ends = pairwise(zip(midnights_s, reversed(totals), strict=True))
    for (start_s, (before, _)), (end_s, (after, parts)) in ends:
        # Sizes differ at the first record, and while history is redone for a new machine file.
        row = after - before if before.size == after.size else after.copy()
        if row.size and before.size in (0, after.size) and row[len(PEAKS)] >= 1:
            row[: len(PEAKS)] = np.nan
            found.append(Rollup.of(start_s, end_s, row, parts))
    return found
