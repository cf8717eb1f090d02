"""One pump's use of its parts, read from the store at a cost that does not grow with history."""

import math

import numpy as np
from sqlalchemy import Connection

from windpump.machine.parts import AnyPart
from windpump.maintenance.actions import REPLACE
from windpump.maintenance.life import gap_use
from windpump.maintenance.life_inputs import InUse
from windpump.maintenance.pace import MONTH_S, Pace, measure_pace
from windpump.store import maintenance_sums, rollups, service_log
from windpump.store.pumps import Pump

_MONTHS_REMEMBERED = 24
_NOTHING = rollups.Rollup.of(0, 0, np.zeros(rollups.FIGURES), [])


class Usage:
    def __init__(self, db: Connection, pump: Pump, now_s: float) -> None:
        self._db, self._pump, self._now_s = db, pump, now_s
        self.done = service_log.last_done(db, pump)
        self.since_s = watched_since_s(db, pump)
        this_month = int(now_s // MONTH_S)
        months = range(this_month - _MONTHS_REMEMBERED, this_month + 1)
        self._cuts_s = [*(math.ceil(month * MONTH_S) for month in months), math.ceil(now_s)]
        monthly = maintenance_sums.totals_by_day(db, pump, self._cuts_s)
        self.pace = self._pace(monthly)
        self._totals = {now_s: monthly[-1] if monthly else _NOTHING}

    def fitted(self, part: AnyPart) -> InUse:
        """The part that is on the pump now."""
        return self.spell(part, self.done.get((part.name, REPLACE)), self._now_s)

    def spell(self, part: AnyPart, fitted_s: float | None, until_s: float) -> InUse:
        """`fitted_s` is None for the part that the pump had when it was first watched."""
        before = _NOTHING if fitted_s is None else self._totals_at(fitted_s)
        after = self._totals_at(until_s)
        since_s = self.since_s if fitted_s is None else fitted_s
        return InUse(
            since_s,
            part.life_used if fitted_s is None else 0.0,
            max(0.0, after.use.get(part.name, 0.0) - before.use.get(part.name, 0.0)),
            gap_use(self.pace, part.name, since_s, until_s, max(0, after.seconds - before.seconds)),
        )

    def _totals_at(self, time_s: float) -> rollups.Rollup:
        if time_s not in self._totals:
            self._totals[time_s] = rollups.totals(self._db, self._pump, time_s)
        return self._totals[time_s]

    def _pace(self, monthly: list[rollups.Rollup]) -> Pace:
        if not monthly or monthly[0].start_s >= self._cuts_s[0]:
            monthly = [_NOTHING, *monthly]
        names = list(monthly[-1].use)
        sums = [[total.seconds, *(total.use.get(name, 0.0) for name in names)] for total in monthly]
        seconds, *use = np.maximum(0, np.diff(sums, axis=0)).T
        starts_s = np.array([total.start_s // MONTH_S * MONTH_S for total in monthly[1:]])
        return measure_pace(starts_s, seconds, dict(zip(names, use, strict=True)))


def watched_since_s(db: Connection, pump: Pump) -> float:
    """When the records begin or, while there are none, when the pump was added."""
    first_s = maintenance_sums.first_hour_s(db, pump)
    if first_s is None or 0 <= pump.added_s - first_s < rollups.HOUR_S:
        return pump.added_s
    return first_s


def measured_wear(db: Connection, pump: Pump) -> dict[str, float]:
    """What the records show of each part's use since it was last replaced."""
    wear = dict(rollups.totals(db, pump).use)
    for (name, action), at_s in service_log.last_done(db, pump).items():
        if action == REPLACE and name in wear:
            wear[name] = max(0.0, wear[name] - rollups.totals(db, pump, at_s).use.get(name, 0.0))
    return wear
