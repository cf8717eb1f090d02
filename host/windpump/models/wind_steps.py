"""Long series of wind in calendar order, from a log or from mean speeds."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from windpump.models.numerics import Floats
from windpump.models.wind import STEP_S, synthetic_strength, weibull_winds_m_s

DAY_S = 86400
SYNTHETIC_YEARS = 20
LONGEST_STEADY_S = 3 * 3600  # a longer mean hides the calms and blows that decide the yield
_MONTH_DAYS = (31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31)
_STEPS_A_DAY = round(DAY_S / STEP_S)


@dataclass(frozen=True, eq=False)
class WindSteps:
    """Steps of steady wind. `month` counts from 0. The series tells one period `repeats` times."""

    start_s: Floats
    seconds: Floats
    wind_m_s: Floats
    month: NDArray[np.int64]
    repeats: int = 1

    def scaled(self, factor: float) -> "WindSteps":
        return replace(self, wind_m_s=self.wind_m_s * factor)

    @classmethod
    def from_means(cls, monthly_m_s: Sequence[float], shape: float = 2.0) -> "WindSteps":
        """Twenty synthetic years, in which each month has its own Weibull distribution.

        All months share one pattern of calms and blows, so they differ only by their means.
        """
        strength = synthetic_strength(SYNTHETIC_YEARS * 31 * _STEPS_A_DAY)
        pattern = weibull_winds_m_s(strength, 1.0, shape).reshape(SYNTHETIC_YEARS, -1)
        patterns = (pattern[:, : days * _STEPS_A_DAY] for days in _MONTH_DAYS)
        months = [
            each * (mean_m_s / each.mean())
            for each, mean_m_s in zip(patterns, monthly_m_s, strict=True)
        ]
        wind_m_s = np.hstack(months).ravel()
        month = np.repeat(np.arange(12), np.array(_MONTH_DAYS) * _STEPS_A_DAY)
        start_s = np.arange(0, len(wind_m_s) * STEP_S, STEP_S, dtype=float)
        seconds = np.full(len(wind_m_s), STEP_S)
        return cls(start_s, seconds, wind_m_s, np.tile(month, SYNTHETIC_YEARS), SYNTHETIC_YEARS)

    @classmethod
    def from_log(cls, time_s: Floats, wind_m_s: Floats, interval_s: float) -> "WindSteps":
        """Gaps are left out. Short rows are averaged to ten minutes, and long ones spread out."""
        seconds = np.minimum(np.diff(time_s, append=np.inf), interval_s)
        known = np.isfinite(wind_m_s)
        time_s, seconds, wind_m_s = time_s[known], seconds[known], wind_m_s[known]
        if interval_s < STEP_S:
            steps, step = np.unique(time_s // STEP_S, return_inverse=True)
            time_s, run_m = steps * STEP_S, np.bincount(step, seconds * wind_m_s)
            seconds = np.bincount(step, seconds).astype(float)
            wind_m_s = run_m / seconds
        elif interval_s > LONGEST_STEADY_S:
            time_s, seconds, wind_m_s = _spread(time_s, seconds, wind_m_s, interval_s)
        months = time_s.astype("datetime64[s]").astype("datetime64[M]").astype(np.int64)
        return cls(time_s, seconds, wind_m_s, months % 12)


def _spread(
    time_s: Floats, seconds: Floats, wind_m_s: Floats, interval_s: float
) -> tuple[Floats, Floats, Floats]:
    """Each row as shorter steps of synthetic wind that keep its mean."""
    parts = round(min(interval_s, 31 * DAY_S) / STEP_S)
    pattern = np.resize(synthetic_strength(50_000), (len(time_s), parts))
    winds_m_s = pattern * (wind_m_s / pattern.mean(axis=1))[:, None]
    starts_s = time_s[:, None] + seconds[:, None] * np.arange(parts) / parts
    return starts_s.ravel(), np.repeat(seconds / parts, parts), winds_m_s.ravel()
