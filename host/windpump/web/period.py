"""The period that charts cover, and its readings at a step that suits its length."""

import math
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from zoneinfo import ZoneInfo

import numpy as np
from sqlalchemy import Connection

from windpump.language import N_, Refusal
from windpump.language.locale import DAY_S, HOUR_S
from windpump.models.numerics import Floats
from windpump.service.water import midnight_s
from windpump.store import history, periods, rollups
from windpump.store.pumps import Pump

RECORDS_UP_TO_DAYS = 2
HOURS_UP_TO_DAYS = 14
MOST_STEPS = 125
EARLIEST, LATEST = date(1980, 1, 1), date(2200, 1, 1)
PRESETS = {
    "day": (N_("Day"), 1),
    "week": (N_("Week"), 7),
    "month": (N_("Month"), 31),
    "year": (N_("Year"), 365),
    "all": (N_("All"), None),
}


@dataclass(frozen=True)
class Period:
    """Whole days of the pump's time zone, both ends included."""

    first: date
    last: date
    zone: ZoneInfo

    @property
    def days(self) -> int:
        return (self.last - self.first).days + 1

    @property
    def from_s(self) -> int:
        return midnight_s(self.first, self.zone)

    @property
    def until_s(self) -> int:
        return midnight_s(self.last + timedelta(1), self.zone)

    def midnights_s(self, every_days: int) -> list[int]:
        offsets = range(0, self.days, every_days)
        return [midnight_s(self.first + timedelta(offset), self.zone) for offset in offsets]


@dataclass(frozen=True)
class Trace:
    """Means over each step, at its middle. A NaN breaks the line where nothing was measured."""

    step_s: float
    litres: float
    time_s: Floats
    wind_m_s: Floats
    rpm: Floats
    flow_l_min: Floats
    expected_l_min: Floats


def parse_day(text: str) -> date:
    try:
        day = date.fromisoformat(text.strip())
    except ValueError:
        day = date.min
    if not EARLIEST <= day < LATEST:
        raise Refusal(N_("That is not a date. Write it like 2026-03-31."))
    return day


def choose_period(
    db: Connection, pump: Pump, now_s: float, preset: str, first: str = "", last: str = ""
) -> Period:
    zone = ZoneInfo(pump.timezone)
    today = datetime.fromtimestamp(now_s, zone).date()
    if first or last:
        start, end = sorted(parse_day(text) if text else today for text in (first, last))
        return Period(start, end, zone)
    _, days = PRESETS.get(preset, PRESETS["week"])
    if days is None:
        began = datetime.fromtimestamp(rollups.first_day_s(db, pump) or now_s, zone).date()
        return Period(min(began, today), today, zone)
    # A day's view starts yesterday, or it would be empty just after midnight.
    return Period(today - timedelta(max(days - 1, 1)), today, zone)


def read_trace(db: Connection, pump: Pump, period: Period) -> Trace | None:
    """None if nothing was measured. No period takes more than a few hundred rows."""
    if period.days <= RECORDS_UP_TO_DAYS:
        found = history.intervals(db, pump, period.from_s, period.until_s)
        unknown = np.full(len(found), np.nan)
        columns = [found.start_s, found.end_s, found.wind_m_s, found.rpm, found.flow_l_min, unknown]
        return _trace(600, float(np.nansum(found.litres)), np.array(columns))
    if period.days <= HOURS_UP_TO_DAYS:
        step_s, sums = HOUR_S, rollups.hours(db, pump, period.from_s, period.until_s)
    else:
        every_days = math.ceil(period.days / MOST_STEPS)
        edges_s = [*period.midnights_s(every_days), period.until_s]
        step_s, sums = every_days * DAY_S, periods.between(db, pump, edges_s)
    rows = [
        (
            each.start_s,
            each.end_s,
            each.wind_m_s,
            each.rpm,
            60 * each.litres / each.seconds,
            60 * each.expected_litres / each.seconds,
        )
        for each in sums
        if each.seconds
    ]
    return _trace(step_s, sum(each.litres for each in sums), np.array(rows).T)


def _trace(step_s: float, litres: float, columns: Floats) -> Trace | None:
    """The columns are each step's start and end, then the Trace's readings."""
    if not columns.size:
        return None
    start_s, end_s = columns[:2]
    gaps = np.flatnonzero(start_s[1:] - end_s[:-1] > step_s / 2) + 1
    lines = np.insert(np.vstack([(start_s + end_s) / 2, columns[2:]]), gaps, np.nan, axis=1)
    return Trace(step_s, litres, *lines)
