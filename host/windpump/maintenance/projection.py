"""Running a part's age, use and symptom forward to the times at which they meet their limits."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from windpump.maintenance.life_inputs import InUse, Symptom
from windpump.maintenance.pace import MONTH_S, month_of
from windpump.maintenance.weibull import EARLY_SHARE, LATE_SHARE, LN2, Weibull, hazard_at
from windpump.models.numerics import Floats

Cause = Literal["age", "use", "symptom"]

_GAP_DOUBT = 0.5  # of the use that is filled in
_MONTHS_AHEAD = np.concatenate((np.arange(1.0, 121), np.arange(132.0, 1213, 12)))
_TENTH_DEVIATIONS = 1.2816


@dataclass(frozen=True)
class Clock:
    """One way of wearing out, and how far it will have run at each step ahead.

    `outlook` is `law` widened for the weather to come. That widens the range of dates, but is no
    reason to replace a part sooner: by then the weather will have been measured.
    """

    cause: Cause
    law: Weibull
    outlook: Weibull
    ahead: Floats

    @property
    def life_used(self) -> float:
        return float(self.ahead[0]) / self.law.median


@dataclass(frozen=True)
class Waits:
    cause: Cause
    early_s: float
    replace_s: float
    likely_s: float
    late_s: float


def steps_ahead_s(now_s: float) -> Floats:
    """Now, each month's end for ten years, and then each year up to a hundred."""
    return np.concatenate(([0.0], _MONTHS_AHEAD * MONTH_S - now_s % MONTH_S))


def use_clock(
    fitted: InUse, law: Weibull, rates: Floats | None, doubt: float, now_s: float
) -> Clock:
    ahead_s = steps_ahead_s(now_s)
    ahead = np.full(len(ahead_s), fitted.use)
    if rates is not None:
        steps_s = ahead_s[1:] - ahead_s[:-1]
        monthly = rates[month_of(now_s + ahead_s[:-1] + steps_s / 2)]
        ahead[1:] += (steps_s * np.where(steps_s > 2 * MONTH_S, rates.sum() / 12, monthly)).cumsum()
    whole = max(law.median, fitted.use)
    law = law.widened(_GAP_DOUBT * fitted.estimated_use / whole)
    return Clock("use", law, law.widened(doubt * (1 - fitted.use / whole)), ahead)


def waits_by_law(clocks: list[Clock], ahead_s: Floats, replace_share: float) -> Waits:
    """The hazards of use and age add up. The likely date is the first at which a median is met."""
    likely_s, _, first = min(
        (_wait_s(clock.law.median, clock.ahead, ahead_s), -clock.life_used, index)
        for index, clock in enumerate(clocks)
    )

    def waits_s(laws: list[Weibull], *shares: float) -> list[float]:
        pairs = zip(clocks, laws, strict=True)
        hazard = sum(LN2 * (clock.ahead / law.median) ** law.shape for clock, law in pairs)
        # This root of the hazard grows almost evenly between steps, so it interpolates well.
        root = 1 / laws[first].shape
        evenly = np.power(hazard, root)
        return [_wait_s(hazard_at(share) ** root, evenly, ahead_s) for share in shares]

    early_s, late_s = waits_s([clock.outlook for clock in clocks], EARLY_SHARE, LATE_SHARE)
    [replace_s] = waits_s([clock.law for clock in clocks], replace_share)
    return Waits(clocks[first].cause, early_s, max(early_s, replace_s), likely_s, late_s)


def waits_by_symptom(symptom: Symptom) -> Waits:
    def wait_s(deviations: float) -> float:
        per_s = symptom.per_s + deviations * symptom.per_s_sd
        if symptom.level >= 1:
            return 0.0
        return (1 - symptom.level) / per_s if per_s > 0 else math.inf

    early_s = wait_s(_TENTH_DEVIATIONS)
    return Waits("symptom", early_s, early_s, wait_s(0), wait_s(-_TENTH_DEVIATIONS))


def _wait_s(level: float, rising: Floats, ahead_s: Floats) -> float:
    if rising[0] >= level:
        return 0.0
    return float(np.interp(level, rising, ahead_s, right=math.inf))
