"""The life left in each part: the earliest of its age, its use and the trend of its symptom.

A date is the day by which a share of such parts, worked like this one, has failed: a tenth for the
early date, half for the likely one, nine tenths for the late one. A date that has passed is given
as now.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from windpump.health.alerts import iso_time
from windpump.health.symptoms import Trends
from windpump.machine import Machine
from windpump.machine.parts import AnyPart
from windpump.machine.values import YEAR_S
from windpump.maintenance.life_inputs import InUse, Symptom
from windpump.maintenance.pace import Pace, measure_pace
from windpump.maintenance.projection import (
    Cause,
    Clock,
    steps_ahead_s,
    use_clock,
    waits_by_law,
    waits_by_symptom,
)
from windpump.maintenance.symptoms import part_symptoms
from windpump.maintenance.weibull import EARLY_SHARE, STARTING_LAW, LifeLaw
from windpump.models.numerics import Floats

# A rope breaks without warning, so it goes when a tenth would have failed, and its pistons with
# it. Other parts fade, and are watched.
_SUDDEN_KINDS = ("rope", "pistons", "belt")
_FADING_SHARE = 0.3
_DATED_CLASSES = ("counted", "wear")
_LONGEST_S = 101 * YEAR_S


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
    age, rates = fitted.age(part, now_s), pace.per_s.get(part.name)
    share = EARLY_SHARE if part.kind in _SUDDEN_KINDS else _FADING_SHARE
    undated = PartLife(
        name=part.name,
        kind=part.kind,
        life_used=fitted.use,
        since_s=fitted.since_s,
        use=fitted.use,
        age=age,
        estimated_use=fitted.estimated_use,
        failures=law.failures,
        unfailed=law.unfailed,
    )
    if not (wears_out(part) or part.calendar_life_s):
        return undated

    ahead_s, clocks = steps_ahead_s(now_s), []
    if wears_out(part) and (rates is not None or not part.calendar_life_s):
        clocks.append(use_clock(fitted, law.use, rates, pace.doubt, now_s))
    if part.calendar_life_s:
        clocks.append(Clock("age", law.age, law.age, age + ahead_s / part.calendar_life_s))
    used = max(clock.life_used for clock in clocks)
    waits = [waits_by_law(clocks, ahead_s, share)]
    if symptom:
        used = max(used, symptom.level)
        waits.append(waits_by_symptom(symptom))
    first = min(waits, key=lambda wait: wait.likely_s)
    if first.likely_s > _LONGEST_S:
        return replace(undated, life_used=used)
    return replace(
        undated,
        life_used=used,
        due_early_s=now_s + min(wait.early_s for wait in waits),
        due_s=now_s + first.likely_s,
        due_late_s=now_s + min(_LONGEST_S, *(wait.late_s for wait in waits)),
        governed_by=first.cause,
        replace_s=now_s + min(wait.replace_s for wait in waits),
        new_lasts_s=_new_lasts_s(part, rates, law, share),
    )


def _new_lasts_s(part: AnyPart, rates: Floats | None, law: LifeLaw, share: float) -> float | None:
    """At the year-round pace, adding the two hazards as though they had one shape."""
    per_s = float(rates.sum()) / 12 if rates is not None and wears_out(part) else 0.0
    by_use = per_s / law.use.quantile(share)
    by_age = 1 / (part.calendar_life_s or math.inf) / law.age.quantile(share)
    shape = law.use.shape if by_use > by_age else law.age.shape
    per_life = math.pow(by_use**shape + by_age**shape, 1 / shape)
    return 1 / per_life if per_life * _LONGEST_S > 1 else None
