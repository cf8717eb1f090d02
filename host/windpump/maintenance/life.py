"""The life left in each part: the earliest of its age, its use and the trend of its symptom.

A date is the day by which a share of such parts, worked like this one, has failed: a tenth for the
early date, half for the likely one, nine tenths for the late one. A date that has passed is given
as now.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

import numpy as np

from windpump.health.alerts import iso_time
from windpump.health.symptoms import Trends
from windpump.machine import Machine
from windpump.machine.parts import AnyPart
from windpump.machine.values import YEAR_S
from windpump.maintenance.life_inputs import InUse, Symptom
from windpump.maintenance.pace import DAY_S, MONTH_S, Pace, measure_pace, month_of
from windpump.maintenance.symptoms import part_symptoms
from windpump.maintenance.weibull import LN2, STARTING_LAW, LifeLaw, Weibull, hazard_at
from windpump.models.numerics import Floats

Cause = Literal["age", "use", "symptom"]

EARLY_SHARE, LATE_SHARE = 0.1, 0.9
# A rope breaks without warning, so it goes at its early date. Other parts fade, and are watched.
_SUDDEN_KINDS = ("rope", "belt")
_FADING_SHARE = 0.3
_DATED_CLASSES = ("counted", "wear")
_GAP_DOUBT = 0.5  # of the use that is filled in
_LONGEST_S = 100 * YEAR_S
_MONTHS_AHEAD = np.concatenate((np.arange(1.0, 121), np.arange(132.0, 1201, 12)))


@dataclass(frozen=True)
class PartLife:
    """The dates and `governed_by` are None for a part that has only a margin."""

    name: str
    kind: str
    life_used: float
    due_early_s: float | None = None
    due_s: float | None = None
    due_late_s: float | None = None
    governed_by: Cause | None = None
    replace_s: float | None = None  # when the schedule wants it replaced
    new_lasts_s: float | None = None  # from fitting a new one to its own `replace_s`
    since_s: float = 0.0
    use: float = 0.0  # of the starting life, as is `age`
    age: float = 0.0
    estimated_use: float = 0.0
    failures: int = 0  # the evidence behind the dates
    unfailed: int = 0

    @property
    def life_left(self) -> float:
        return max(0.0, 1 - self.life_used)

    def to_json(self) -> dict[str, object]:
        return {
            "name": self.name,
            "life_used": self.life_used,
            "due_early": _iso(self.due_early_s),
            "due": _iso(self.due_s),
            "due_late": _iso(self.due_late_s),
            "replace_by": _iso(self.replace_s),
            "governed_by": self.governed_by,
            "use": self.use,
            "use_estimated": self.estimated_use,
            "age": self.age,
            "evidence": {"failures": self.failures, "unfailed": self.unfailed},
        }


def _iso(time_s: float | None) -> str | None:
    return None if time_s is None else iso_time(time_s)


def part_lives(
    machine: Machine,
    now_s: float,
    in_use: Mapping[str, InUse],
    pace: Pace,
    laws: Mapping[str, LifeLaw] | None = None,
    trends: Trends | None = None,
) -> list[PartLife]:
    """In the machine file's order. `laws` is by kind of part; `in_use` is by name."""
    symptoms = part_symptoms(machine, trends, in_use) if trends else {}
    return [
        part_life(
            part,
            now_s,
            in_use[part.name],
            pace,
            (laws or {}).get(part.kind, STARTING_LAW),
            symptoms.get(part.name),
        )
        for part in machine.parts
    ]


def lives_from_log(
    machine: Machine,
    start_s: Floats,
    seconds: Floats,
    use: Mapping[str, Floats],
    trends: Trends | None = None,
) -> list[PartLife]:
    """The lives at the end of a log of one or more intervals. An unknown use, NaN, is a gap."""
    first_s, now_s = float(start_s.min()), float((start_s + seconds).max())
    known = np.ones(len(start_s), dtype=bool)
    for amounts in use.values():
        known &= np.isfinite(amounts)
    use = {name: amounts[known] for name, amounts in use.items()}
    pace = measure_pace(start_s[known], seconds[known], use)
    in_use = {}
    for part in machine.parts:
        measured = float(use[part.name].sum()) if part.name in use else 0.0
        estimated = gap_use(pace, part.name, first_s, now_s, pace.seen_s)
        in_use[part.name] = InUse(first_s, part.life_used, measured, estimated)
    return part_lives(machine, now_s, in_use, pace, trends=trends)


def gap_use(pace: Pace, name: str, from_s: float, to_s: float, measured_s: float) -> float:
    """The use in the share of a period that was not measured, at the pump's usual pace."""
    if to_s - from_s - measured_s < 1:
        return 0.0
    return pace.use_between(name, from_s, to_s) * (1 - measured_s / (to_s - from_s))


def wears_out(part: AnyPart) -> bool:
    """Whether counted use leads to a date. For the rest it only calls for an inspection."""
    return part.life_class in _DATED_CLASSES or part.kind == "bearing"


def part_life(
    part: AnyPart,
    now_s: float,
    fitted: InUse,
    pace: Pace,
    law: LifeLaw = STARTING_LAW,
    symptom: Symptom | None = None,
) -> PartLife:
    age = fitted.age(part, now_s)
    rates = pace.per_s.get(part.name)
    clocks: list[_Clock] = []
    ahead_s = np.concatenate(([0.0], _MONTHS_AHEAD * MONTH_S - now_s % MONTH_S))
    if wears_out(part) and (rates is not None or not part.calendar_life_s):
        clocks.append(_use_clock(fitted, law.use, rates, pace.doubt, now_s, ahead_s))
    if part.calendar_life_s:
        clocks.append(_Clock("age", law.age, age + ahead_s / part.calendar_life_s))

    used = max((float(c.ahead[0]) / c.law.median for c in clocks), default=fitted.use)
    share = EARLY_SHARE if part.kind in _SUDDEN_KINDS else _FADING_SHARE
    waits = [_waits_by_law(clocks, ahead_s, share)] if clocks else []
    if symptom:
        used = max(used, symptom.level)
        waits.append(_waits_by_symptom(symptom))
    first = min(waits, key=lambda wait: wait.likely_s, default=None)
    dated = first is not None and first.likely_s < _LONGEST_S + DAY_S
    return PartLife(
        name=part.name,
        kind=part.kind,
        life_used=used,
        due_early_s=now_s + min(wait.early_s for wait in waits) if dated else None,
        due_s=now_s + first.likely_s if first and dated else None,
        due_late_s=now_s + min(_LONGEST_S, *(wait.late_s for wait in waits)) if dated else None,
        governed_by=first.cause if first and dated else None,
        replace_s=now_s + min(wait.replace_s for wait in waits) if dated else None,
        new_lasts_s=_new_lasts_s(part, rates, law, share),
        since_s=fitted.since_s,
        use=fitted.use,
        age=age,
        estimated_use=fitted.estimated_use,
        failures=law.failures,
        unfailed=law.unfailed,
    )


@dataclass(frozen=True)
class _Clock:
    """One way of wearing out, and how far it will have run at each step ahead."""

    cause: Cause
    law: Weibull
    ahead: Floats


@dataclass(frozen=True)
class _Waits:
    cause: Cause
    early_s: float
    replace_s: float
    likely_s: float
    late_s: float


def _use_clock(
    fitted: InUse, law: Weibull, rates: Floats | None, doubt: float, now_s: float, ahead_s: Floats
) -> _Clock:
    ahead = np.full(len(ahead_s), fitted.use)
    if rates is not None:
        steps_s = np.diff(ahead_s)
        monthly = rates[month_of(now_s + ahead_s[:-1] + steps_s / 2)]
        ahead[1:] += np.cumsum(steps_s * np.where(steps_s > 2 * MONTH_S, rates.mean(), monthly))
    to_come = max(0.0, law.median - fitted.use)
    unsure = math.hypot(_GAP_DOUBT * fitted.estimated_use, doubt * to_come)
    return _Clock("use", law.widened(unsure / max(law.median, fitted.use)), ahead)


def _waits_by_law(clocks: list[_Clock], ahead_s: Floats, replace_share: float) -> _Waits:
    """The hazards of use and age add up. The likely date is the first at which a median is met."""
    likely_s, _, first = min(
        (_wait_s(clock.law.median, clock.ahead, ahead_s), -clock.ahead[0] / clock.law.median, index)
        for index, clock in enumerate(clocks)
    )
    hazard = sum(LN2 * (clock.ahead / clock.law.median) ** clock.law.shape for clock in clocks)
    # This root of the hazard grows almost evenly between steps, so it interpolates well.
    root = 1 / clocks[first].law.shape
    evenly = np.power(hazard, root)
    early_s, replace_s, late_s = (
        _wait_s(hazard_at(share) ** root, evenly, ahead_s)
        for share in (EARLY_SHARE, replace_share, LATE_SHARE)
    )
    return _Waits(clocks[first].cause, early_s, replace_s, likely_s, late_s)


def _new_lasts_s(part: AnyPart, rates: Floats | None, law: LifeLaw, share: float) -> float | None:
    """At the year-round pace, adding the two hazards as though they had one shape."""
    per_s = float(rates.sum()) / 12 if rates is not None and wears_out(part) else 0.0
    by_use = per_s / law.use.quantile(share)
    by_age = 1 / (part.calendar_life_s or math.inf) / law.age.quantile(share)
    shape = law.use.shape if by_use > by_age else law.age.shape
    per_life = math.pow(by_use**shape + by_age**shape, 1 / shape)
    return 1 / per_life if per_life * _LONGEST_S > 1 else None


def _wait_s(level: float, rising: Floats, ahead_s: Floats) -> float:
    if rising[0] >= level:
        return 0.0
    return float(np.interp(level, rising, ahead_s, right=math.inf))


def _waits_by_symptom(symptom: Symptom) -> _Waits:
    def wait_s(deviations: float) -> float:
        per_s = symptom.per_s + deviations * symptom.per_s_sd
        if symptom.level >= 1:
            return 0.0
        return (1 - symptom.level) / per_s if per_s > 0 else math.inf

    tenth = 1.2816  # standard deviations
    return _Waits("symptom", wait_s(tenth), wait_s(tenth), wait_s(0), wait_s(-tenth))
