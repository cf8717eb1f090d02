"""Sums by hour, by day and for all time, cut in the pump's time zone.

They are derived from the records, and are rebuilt whenever those or the machine file change.
No reading here costs more as history grows.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray
from sqlalchemy import Connection, Row, bindparam, delete, select

from windpump.store import tables
from windpump.store.pumps import Pump
from windpump.store.upsert import upsert

HOUR_S = 3600
Vector = NDArray[np.float64]

# A row is these figures, then the life used of each part. The peaks come first; the rest add up.
PEAKS = ("gust_m_s", "rpm_max")
SUMS: tuple[str, ...] = (
    "seconds",
    "litres",
    "expected_litres",
    "energy_wh",
    "pumping_s",
    "estimated_s",
)
SUMS += ("windy_s", "windy_pumping_s")
# Each mean is two sums: value times seconds, and the seconds in which it was known.
MEANS = ("wind_m_s", "rpm", "battery_v", "well_level_m", "tank_level_m")
FIGURES = len(PEAKS) + len(SUMS) + 2 * len(MEANS)

_LAST_DAY = (
    select(tables.days)
    .where(tables.days.c.pump == bindparam("pump"), tables.days.c.start_s < bindparam("until_s"))
    .order_by(tables.days.c.start_s.desc())
    .limit(1)
)
_FOR_EVER_S = 2**62


@dataclass(frozen=True)
class Rollup:
    """`seconds` were measured between `start_s` and `end_s`; `estimated_s` of them have estimated
    dates or recovered pulses. In `windy_s` there was wind enough to pump, and in
    `windy_pumping_s` of those water flowed. A mean is NaN if unknown. `use` is life used, by part.
    """

    start_s: float
    end_s: float
    gust_m_s: float
    rpm_max: float
    seconds: float
    litres: float
    expected_litres: float
    energy_wh: float
    pumping_s: float
    estimated_s: float
    windy_s: float
    windy_pumping_s: float
    wind_m_s: float
    rpm: float
    battery_v: float
    well_level_m: float
    tank_level_m: float
    use: dict[str, float]

    @staticmethod
    def of(start_s: float, end_s: float, row: Vector, parts: Sequence[str]) -> "Rollup":
        values, plain = row.tolist(), len(PEAKS) + len(SUMS)
        pairs = zip(values[plain:FIGURES:2], values[plain + 1 : FIGURES : 2], strict=True)
        means = [total / seconds if seconds else math.nan for total, seconds in pairs]
        figures = dict(zip(PEAKS + SUMS + MEANS, values[:plain] + means, strict=True))
        use = dict(zip(parts, values[FIGURES:], strict=True))
        return Rollup(start_s, end_s, use=use, **figures)


@dataclass(frozen=True)
class Day:
    """A day as it is stored. `before` sums all the days before it."""

    start_s: int
    end_s: int
    row: Vector
    before: Vector


def joined(first: Vector, second: Vector, share: float = 1.0) -> Vector:
    """`first` with a share of `second`."""
    row = first + share * second
    row[: len(PEAKS)] = np.maximum(first[: len(PEAKS)], second[: len(PEAKS)])
    return row


def days(db: Connection, pump: Pump, from_s: float, until_s: float) -> list[Rollup]:
    """The days that overlap the period, oldest first. Days without records are left out."""
    return [
        Rollup.of(day.start_s, day.end_s, np.frombuffer(day.data, "<f8"), day.parts)
        for day in _days(db, pump, from_s, until_s)
    ]


def hours(db: Connection, pump: Pump, from_s: float, until_s: float) -> list[Rollup]:
    """The hours that overlap the period, oldest first. Hours without records are left out."""
    day = _last_day(db, pump, _FOR_EVER_S)
    return [
        Rollup.of(start_s, start_s + HOUR_S, row, day.parts)
        for start_s, row in _hours(db, pump, from_s - HOUR_S + 1, until_s)
        if day
    ]


def totals(db: Connection, pump: Pump, until_s: float = _FOR_EVER_S) -> Rollup:
    """Everything measured before `until_s`, on every board that the pump has had.

    An hour that `until_s` cuts is shared by time. Subtract two totals to get a period.
    """
    day = _last_day(db, pump, until_s)
    if day is None:
        return Rollup.of(0, until_s, np.zeros(FIGURES), [])
    row: Vector = np.frombuffer(day.before, "<f8")
    if until_s >= day.end_s:
        row = joined(row, np.frombuffer(day.data, "<f8"))
    else:
        for start_s, hour in _hours(db, pump, day.start_s, until_s):
            measured_s = max(1.0, float(hour[len(PEAKS)]))
            row = joined(row, hour, min(1.0, (until_s - start_s) / min(measured_s, HOUR_S)))
    return Rollup.of(0, min(until_s, day.end_s), row, day.parts)


def first_day_s(db: Connection, pump: Pump) -> float | None:
    """The start of the first day with records."""
    table = tables.days
    query = select(table.c.start_s).where(table.c.pump == pump.number).order_by(table.c.start_s)
    start_s: int | None = db.scalar(query.limit(1))
    return start_s


def forget(db: Connection, pump: Pump, after_s: int) -> None:
    for table in (tables.hours, tables.days):
        db.execute(delete(table).where(table.c.pump == pump.number, table.c.start_s > after_s))


def save(
    db: Connection,
    pump: Pump,
    parts: Sequence[str],
    hour_rows: dict[int, Vector],
    day_rows: Sequence[Day],
) -> None:
    if not hour_rows:
        return
    packed_hours = [
        {"pump": pump.number, "start_s": start_s, "data": row.astype("<f4").tobytes()}
        for start_s, row in hour_rows.items()
    ]
    packed_days = [
        {
            "pump": pump.number,
            "start_s": day.start_s,
            "end_s": day.end_s,
            "parts": list(parts),
            "data": day.row.astype("<f8").tobytes(),
            "before": day.before.astype("<f8").tobytes(),
        }
        for day in day_rows
    ]
    db.execute(upsert(db, tables.hours), packed_hours)
    db.execute(upsert(db, tables.days), packed_days)


def _last_day(db: Connection, pump: Pump, until_s: float) -> Row[Any] | None:
    return db.execute(_LAST_DAY, {"pump": pump.number, "until_s": math.ceil(until_s)}).first()


def _days(db: Connection, pump: Pump, from_s: float, until_s: float) -> Sequence[Row[Any]]:
    table = tables.days
    query = select(table).where(
        table.c.pump == pump.number,
        table.c.start_s > math.floor(from_s) - 48 * HOUR_S,  # lets the index do the work
        table.c.start_s < math.ceil(until_s),
        table.c.end_s > math.floor(from_s),
    )
    return db.execute(query.order_by(table.c.start_s)).all()


def _hours(db: Connection, pump: Pump, from_s: float, until_s: float) -> list[tuple[int, Vector]]:
    table = tables.hours
    query = select(table.c.start_s, table.c.data).where(
        table.c.pump == pump.number,
        table.c.start_s >= math.floor(from_s),
        table.c.start_s < math.ceil(until_s),
    )
    rows = db.execute(query.order_by(table.c.start_s))
    return [(start_s, np.frombuffer(data, "<f4").astype(np.float64)) for start_s, data in rows]
