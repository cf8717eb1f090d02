"""Adds intervals up into the hours and days of the pump's time zone."""

from collections.abc import Sequence
from datetime import datetime, time, timedelta
from typing import Any
from zoneinfo import ZoneInfo

import numpy as np

from windpump.models.damage import outcome_of
from windpump.models.intervals import Intervals
from windpump.models.pump_model import PumpModel
from windpump.models.wear import wear_parts
from windpump.store.rollups import FIGURES, HOUR_S, MEANS, PEAKS, SUMS, Day, Vector, joined


def part_names(model: PumpModel) -> list[str]:
    return [part.name for part in wear_parts(model)]


def figures_of(model: PumpModel, intervals: Intervals, estimated: Sequence[bool]) -> Vector:
    """A rollup's row for each interval."""
    seconds, share, flow_l_min = intervals.seconds, intervals.flowing_share, intervals.flow_l_min
    pumping_s = np.where(np.isnan(share), flow_l_min > 0, share) * seconds
    # An imported row with no flow must not count as a failure to pump.
    is_metered = np.isfinite(flow_l_min)
    windy = (intervals.wind_m_s >= model.start_wind_m_s) & is_metered
    use, energy_wh, expected_litres = outcome_of(model, intervals)
    sums = {
        "seconds": seconds,
        "litres": intervals.litres,
        "expected_litres": expected_litres * is_metered,
        "energy_wh": energy_wh,
        "pumping_s": pumping_s,
        "estimated_s": seconds * np.asarray(estimated),
        "windy_s": seconds * windy,
        "windy_pumping_s": pumping_s * windy,
    }
    columns = [getattr(intervals, name) for name in PEAKS] + [sums[name] for name in SUMS]
    for name in MEANS:
        values = getattr(intervals, name)
        columns += [values * seconds, np.isfinite(values) * seconds]
    rows = np.array(columns + [use[name] for name in part_names(model)], dtype=float).T
    rows[~np.isfinite(rows)] = 0
    return rows


class Tally:
    """Takes intervals in order of their start. `hours` and `days` are the rows it has touched."""

    def __init__(self, timezone: str, part_count: int, state: dict[str, Any] | None) -> None:
        self._zone = ZoneInfo(timezone)
        self._nothing = np.zeros(FIGURES + part_count)
        self.hours: dict[int, Vector] = {}
        self.days: dict[int, Day] = {}
        self.hour_s = 0
        self._day = Day(0, 0, self._nothing, self._nothing)
        if state and state["hour_s"]:
            self.hour_s = state["hour_s"]
            self.hours[self.hour_s] = np.array(state["hour"])
            start_s, end_s, row, before = state["day"]
            self._day = self.days[start_s] = Day(start_s, end_s, np.array(row), np.array(before))

    def state(self) -> dict[str, Any]:
        day = self._day
        return {
            "hour_s": self.hour_s,
            "hour": self.hours.get(self.hour_s, self._nothing).tolist(),
            "day": [day.start_s, day.end_s, day.row.tolist(), day.before.tolist()],
        }

    def add(self, start_s: int, seconds: int, row: Vector) -> None:
        """Shares the row by time. What lies before the open hour, where dates overlap, joins it."""
        at_s, end_s = start_s, start_s + seconds
        while at_s < end_s:
            self._open(at_s)
            day = self._day
            until_s = min(end_s, self.hour_s + HOUR_S, day.end_s)
            share = (until_s - at_s) / seconds
            self.hours[self.hour_s] = joined(self.hours.get(self.hour_s, self._nothing), row, share)
            self._day = Day(day.start_s, day.end_s, joined(day.row, row, share), day.before)
            self.days[day.start_s] = self._day
            at_s = until_s

    def _open(self, time_s: int) -> None:
        if time_s >= self._day.end_s:
            before = joined(self._day.before, self._day.row)
            self._day = Day(*day_around(time_s, self._zone), self._nothing, before)
        self.hour_s = max(self.hour_s, time_s - (time_s - self._day.start_s) % HOUR_S)


def day_around(time_s: float, zone: ZoneInfo) -> tuple[int, int]:
    """The start and end of the local day, which has 23 or 25 hours when the clocks change."""
    day = datetime.fromtimestamp(time_s, zone).date()
    midnights = (datetime.combine(day + timedelta(days), time(), zone) for days in range(3))
    start_s, *ends_s = (round(midnight.timestamp()) for midnight in midnights)
    return start_s, next(end_s for end_s in ends_s if end_s > time_s)
