"""Leakage, slip and drag relative to new, and how fast each grows: what maintenance plans by."""

import math
from dataclasses import dataclass, field
from typing import Any

from windpump.health.saving import restored
from windpump.health.scene import DAY_S
from windpump.health.trends import Line, Trend

SPAN_DAYS = 45.0  # of those on which the pump ran
LEAST_HOURS = 1.5
LEAST_SCATTER = 0.005


@dataclass(frozen=True)
class Symptom:
    """`level` at `at_s`. Its growth, with a standard error, is None for the first five days."""

    level: float
    at_s: float
    per_s: float | None
    per_s_sd: float | None


@dataclass(frozen=True)
class Trends:
    """`leakage` and `slip` are shares of the water lost; `drag` is a share of the running torque.

    Each is None until the pump has run for some hours.
    """

    leakage: Symptom | None
    slip: Symptom | None
    drag: Symptom | None


@dataclass
class History:
    """Takes one point a day from a trend, if the trend has moved."""

    level: float | None = None
    at_s: float = 0.0
    line: Line = field(default_factory=Line)

    def note(self, trend: Trend, now_s: float) -> None:
        if trend.hours >= LEAST_HOURS and trend.level != self.level:
            self.level, self.at_s = trend.level, now_s
            self.line.add(now_s / DAY_S, trend.level, 1.0, SPAN_DAYS)

    def symptom(self) -> Symptom | None:
        if self.level is None:
            return None
        per_day, error = self.line.slope(LEAST_SCATTER)
        if math.isinf(error):
            return Symptom(max(self.level, 0.0), self.at_s, None, None)
        return Symptom(max(self.level, 0.0), self.at_s, per_day / DAY_S, error / DAY_S)


@dataclass
class Histories:
    due_s: float = 0.0
    leakage: History = field(default_factory=History)
    slip: History = field(default_factory=History)
    drag: History = field(default_factory=History)

    def note(self, now_s: float, leakage: Trend, slip: Trend, drag: Trend) -> None:
        self.due_s = now_s + DAY_S
        self.leakage.note(leakage, now_s)
        self.slip.note(slip, now_s)
        self.drag.note(drag, now_s)

    def trends(self) -> Trends:
        return Trends(self.leakage.symptom(), self.slip.symptom(), self.drag.symptom())


def trends_of(state: dict[str, Any] | None) -> Trends:
    """From a state saved by `Diagnosis`. It needs no model."""
    return restored(Histories(), (state or {}).get("symptoms")).trends()
