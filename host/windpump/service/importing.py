"""Adds a log file to a pump's history, or takes it out again."""

from dataclasses import dataclass

import numpy as np

from windpump.errors import InputError
from windpump.files import Log
from windpump.health.alerts import iso_time
from windpump.models.intervals import Intervals
from windpump.models.numerics import Floats
from windpump.service.filing.dating import SLACK_S
from windpump.service.replay import intervals_of
from windpump.store import Store, changes, imported, live
from windpump.store.imported import LONGEST_ROW_S, Row
from windpump.store.pumps import Pump

SHORTEST_KEPT_S = 60
POOLED_S = 600
_EARLIEST_S = 7 * 86400  # the host counts time from 1970, in any zone


@dataclass(frozen=True)
class Imported:
    """Of the file's `intervals`, so many were `changed`: added, or removed."""

    intervals: int
    changed: int
    is_pooled: bool
    water_m3: float | None


def import_log(
    store: Store, pump: Pump, log: Log, source: str, now_s: float, remove: bool = False
) -> Imported:
    """One transaction. A running host diagnoses the result; without one, call `catch_up`."""
    rows = _rows(log)
    _require_possible(rows, source, now_s)
    with store.write() as db:
        live.lock(db, [pump.number])
        changed = (imported.remove if remove else imported.add)(db, pump.number, rows)
        if changed:
            changes.note(db, {pump.number: (changed[0].start_s, changed[-1].start_s)})
    litres = [row.flow_l_min * row.seconds / 60 for row in changed if row.flow_l_min is not None]
    water_m3 = sum(litres) / 1000 if log.flow_l_min is not None else None
    return Imported(len(rows), len(changed), log.interval_s < SHORTEST_KEPT_S, water_m3)


def _require_possible(rows: list[Row], source: str, now_s: float) -> None:
    if not rows:
        raise InputError(f"{source}: no interval has a measurement. Check --wind-column.")
    if rows[-1].start_s > now_s + SLACK_S:
        raise InputError(
            f"{source}: it runs until {iso_time(rows[-1].end_s)}, which is in the future. "
            "Check --timezone, --date-order and the logger's clock."
        )
    if rows[0].start_s < _EARLIEST_S:
        raise InputError(
            f"{source}: it has rows from before 8 January 1970, as when a logger's clock was "
            "not set. Remove or correct them."
        )
    if max(row.seconds for row in rows) > LONGEST_ROW_S:
        raise InputError(f"{source}: a row lasts over a month. Give a log with shorter intervals.")


def _rows(log: Log) -> list[Row]:
    """In whole seconds, without overlaps, and without the rows in which nothing is known."""
    intervals = intervals_of(log)
    means = (intervals.wind_m_s, intervals.rpm, intervals.flow_l_min)
    intervals = intervals[np.flatnonzero(np.isfinite(means).any(axis=0))]
    if log.interval_s < SHORTEST_KEPT_S and len(intervals):
        intervals = _pooled(intervals)
    start_s = np.rint(intervals.start_s)
    end_s = np.minimum(np.rint(intervals.end_s), np.append(start_s[1:], np.inf))
    table = np.array([getattr(intervals, name) for name in Row._fields[2:]]).T
    return [
        Row(int(start), int(end - start), *(None if x != x else x for x in values))
        for start, end, values in zip(start_s.tolist(), end_s.tolist(), table.tolist(), strict=True)
        if end > start
    ]


def _pooled(samples: Intervals) -> Intervals:
    """Ten minutes of samples make one row, as on a device. Gaps within it hold no water."""
    firsts = np.flatnonzero(np.diff(samples.start_s // POOLED_S, prepend=-np.inf))

    def total(values: Floats) -> Floats:
        return np.add.reduceat(np.nan_to_num(values) * samples.seconds, firsts)

    def known_s(values: Floats) -> Floats:
        seconds = total(np.isfinite(values))
        return np.where(seconds > 0, seconds, np.nan)

    def peak(highest: Floats, mean: Floats) -> Floats:
        return np.fmax.reduceat(np.fmax(highest, mean), firsts)

    wind, rpm, flow = samples.wind_m_s, samples.rpm, samples.flow_l_min
    mean_m_s = total(wind) / known_s(wind)
    squares = total(wind**2 + np.nan_to_num(samples.wind_sd_m_s) ** 2) / known_s(wind)
    start_s = np.floor(samples.start_s[firsts])
    seconds = np.maximum(1, np.rint(np.add.reduceat(samples.seconds, firsts)))
    seconds = np.minimum(seconds, np.diff(start_s, append=np.inf))
    return Intervals.from_columns(
        start_s=start_s,
        seconds=seconds,
        wind_m_s=mean_m_s,
        wind_sd_m_s=np.sqrt(np.maximum(0, squares - mean_m_s**2)),
        gust_m_s=peak(samples.gust_m_s, wind),
        rpm=total(rpm) / known_s(rpm),
        rpm_max=peak(samples.rpm_max, rpm),
        flow_l_min=np.where(known_s(flow) > 0, total(flow) / seconds, np.nan),
    )
