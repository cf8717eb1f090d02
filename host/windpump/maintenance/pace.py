"""How fast a pump wears its parts in each month of the year, from what it has done so far."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from windpump.machine.values import YEAR_S
from windpump.models.numerics import Floats

DAY_S = 86400.0
MONTH_S = YEAR_S / 12
_YEAR_ROUND_WEIGHT_S = 15 * DAY_S  # a month seen for this long counts as much as the yearly mean
_WEATHER_MEMORY_S = 2 * DAY_S
_SEASONS_DOUBT = 0.3
_YEARS_DOUBT = 0.1
_MOST_DOUBT = 0.6


def month_of(time_s: Floats) -> np.ndarray:
    """0 to 11. Twelve equal months stay within three days of the calendar's."""
    return (time_s // MONTH_S).astype(np.intp) % 12


@dataclass(frozen=True)
class Pace:
    """`per_s` holds twelve rates for each part, as fractions of its starting life a second."""

    per_s: Mapping[str, Floats]
    seen_s: float
    doubt: float  # relative standard deviation of a projection

    def use_between(self, name: str, from_s: float, to_s: float) -> float:
        if name not in self.per_s:
            return 0.0
        rates = self.per_s[name]
        years, within_s = np.divmod([from_s, to_s], YEAR_S)
        by_month = np.concatenate(([0.0], np.cumsum(rates) * MONTH_S))
        since_epoch = years * by_month[-1] + np.interp(within_s / MONTH_S, np.arange(13), by_month)
        return float(since_epoch[1] - since_epoch[0])


def measure_pace(start_s: Floats, seconds: Floats, use: Mapping[str, Floats]) -> Pace:
    """From periods of at most a month: when each began, how much of it was measured, its use."""
    months = month_of(start_s + seconds / 2)
    seen_s = np.bincount(months, seconds, minlength=12)
    total_s = float(seen_s.sum())
    if total_s <= 0:
        return Pace({}, 0.0, _MOST_DOUBT)
    # Each month counts at most once, so that a season seen twice does not tilt the yearly mean.
    weight = np.minimum(seen_s, MONTH_S)
    to_yearly = weight / np.maximum(seen_s, 1e-9) / weight.sum()
    per_s = {}
    for name, amounts in use.items():
        used = np.bincount(months, amounts, minlength=12)
        yearly = used @ to_yearly
        per_s[name] = (used + yearly * _YEAR_ROUND_WEIGHT_S) / (seen_s + _YEAR_ROUND_WEIGHT_S)
    weather = math.sqrt(_WEATHER_MEMORY_S / (_WEATHER_MEMORY_S + total_s))
    unseen_seasons = _SEASONS_DOUBT * (1 - float(weight.sum()) / YEAR_S)
    return Pace(per_s, total_s, min(_MOST_DOUBT, math.hypot(weather, unseen_seasons, _YEARS_DOUBT)))
