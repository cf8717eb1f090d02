"""Replays a log through the host's diagnosis and wear models. Nothing is stored."""

from dataclasses import asdict, dataclass, field
from typing import Any

import numpy as np

from windpump.files import Log
from windpump.files.log import MEASUREMENTS
from windpump.health.alerts import Alert
from windpump.health.diagnosis import Diagnosis
from windpump.health.scene import DAY_S, HOUR_S
from windpump.health.symptoms import Trends
from windpump.maintenance.due import due_changes
from windpump.maintenance.life import PartLife, lives_from_log
from windpump.models.damage import use_by_interval
from windpump.models.intervals import Intervals
from windpump.models.numerics import Floats
from windpump.models.pump_model import PumpModel
from windpump.service.wind_summary import WindSummary, summarise_wind

_JITTER = 1.5  # times the usual step: a longer one is a gap
_DAILY_REVIEWS = 14
_REVIEW_DAYS = 7


@dataclass(frozen=True)
class Replay:
    """`water_m3` is as measured, or None. With no machine there are no alerts or parts."""

    log: Log
    wind: WindSummary | None
    water_m3: float | None
    alerts: list[Alert] = field(default_factory=list)
    parts: list[PartLife] = field(default_factory=list)
    trends: Trends | None = None
    notes: list[str] = field(default_factory=list)

    def to_json(self) -> dict[str, Any]:
        return {
            "rows": self.log.rows,
            **self.log.stamps,
            "interval_s": self.log.interval_s,
            "mean_wind_m_s": self.log.mean_wind_m_s,
            "wind": asdict(self.wind) if self.wind else None,
            "water_m3": self.water_m3,
            "alerts": [alert.to_json() for alert in self.alerts],
            "parts": [part.to_json() for part in self.parts],
            "symptoms": asdict(self.trends) if self.trends else None,
            "notes": [*self.log.detected.notes, *self.notes],
        }


def replay(log: Log, model: PumpModel | None) -> Replay:
    """Each alert depends only on the rows up to the one that raised it."""
    intervals = intervals_of(log)
    litres = intervals.litres
    water_m3 = float(np.nansum(litres)) / 1000 if np.isfinite(litres).any() else None
    wind, notes = summarise_wind(intervals), _notes(intervals, model)
    if model is None or not len(intervals):
        return Replay(log, wind, water_m3, notes=notes)

    use = use_by_interval(model, intervals)
    day = ((intervals.start_s - intervals.start_s[0]) // DAY_S).astype(int)
    firsts = np.flatnonzero(np.diff(day, prepend=-1))
    days = _Days(intervals, firsts, use)
    diagnosis, done = Diagnosis(model), 0
    alerts: dict[tuple[str, str, float], Alert] = {}
    due: list[Alert] = []
    for number in _reviews(len(firsts)):
        changes = diagnosis.feed(intervals[done : firsts[number]])
        done = int(firsts[number])
        lives = lives_from_log(model.machine, *days.before(number), diagnosis.trends)
        now_s = float(intervals.start_s[done - 1] + intervals.seconds[done - 1])
        changes += due_changes(model.machine, lives, due, now_s)
        alerts.update((alert.identity, alert) for alert in changes)
        due = [alerts[each.identity] for each in due + changes if each.kind == "part-due"]
        due = [alert for alert in due if alert.is_open]
    alerts.update((alert.identity, alert) for alert in diagnosis.feed(intervals[done:]))
    trends = diagnosis.trends
    parts = lives_from_log(model.machine, intervals.start_s, intervals.seconds, use, trends)
    in_order = sorted(alerts.values(), key=lambda alert: (alert.opened_s, alert.identity))
    return Replay(log, wind, water_m3, in_order, parts, trends, notes)


def intervals_of(log: Log) -> Intervals:
    """A row lasts until the next, unless there is a gap. A logger may change its interval."""
    steps_s = np.diff(log.time_s, append=np.inf)
    before_s = np.append([0.0, 0.0], steps_s)
    is_new_rhythm = (steps_s == before_s[1:-1]) & (steps_s == before_s[:-2]) & (steps_s <= HOUR_S)
    unbroken = (steps_s <= _JITTER * log.interval_s) | is_new_rhythm
    seconds = np.where(unbroken, steps_s, log.interval_s)
    if log.duration_s is not None:
        seconds = np.where(log.duration_s > 0, log.duration_s, seconds)
    return Intervals.from_columns(
        start_s=log.time_s,
        seconds=seconds,
        **{name: getattr(log, name) for name in MEASUREMENTS},
    )


class _Days:
    """Wear summed by day, so that a review's cost hardly grows with the log's length."""

    def __init__(self, intervals: Intervals, firsts: np.ndarray, use: dict[str, Floats]) -> None:
        self._start_s = intervals.start_s[firsts]
        self._seconds = np.add.reduceat(intervals.seconds, firsts)
        self._use = {name: np.add.reduceat(amounts, firsts) for name, amounts in use.items()}

    def before(self, number: int) -> tuple[Floats, Floats, dict[str, Floats]]:
        use = {name: amounts[:number] for name, amounts in self._use.items()}
        return self._start_s[:number], self._seconds[:number], use


def _reviews(days: int) -> list[int]:
    """The days at whose start the parts are looked over: each at first, then one a week."""
    return [day for day in range(1, days) if day <= _DAILY_REVIEWS or day % _REVIEW_DAYS == 0]


def _notes(intervals: Intervals, model: PumpModel | None) -> list[str]:
    has_rpm, has_flow = (np.isfinite(each).any() for each in (intervals.rpm, intervals.flow_l_min))
    if model is None:
        return ["For alerts and wear, name the pump with --machine."] * bool(has_rpm or has_flow)
    if not has_rpm:
        return ["The log has no rotor speed, so wear is modelled, and most faults cannot be seen."]
    if not has_flow:
        return ["The log has no flow, so leaks and slip cannot be seen."]
    return []
