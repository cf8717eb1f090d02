"""The figures by which a site's wind is usually described."""

import math
from dataclasses import dataclass

import numpy as np

from windpump.models.intervals import Intervals

CALM_M_S = 1.0
STANDARD_AIR_KG_M3 = 1.225
_LEAST_ROWS_FOR_A_FIT = 100


@dataclass(frozen=True)
class WindSummary:
    """Of the rows' means. `coverage` is the share of the log's span for which wind is known."""

    coverage: float
    highest_m_s: float
    highest_gust_m_s: float | None
    calm_share: float
    power_density_w_m2: float
    weibull_shape: float | None
    weibull_scale_m_s: float | None


def summarise_wind(intervals: Intervals) -> WindSummary | None:
    """The Weibull fit is Justus's, from the mean and the standard deviation."""
    known = np.isfinite(intervals.wind_m_s)
    if not known.any():
        return None
    wind_m_s, gusts_m_s = intervals.wind_m_s[known], intervals.gust_m_s
    mean_m_s, sd_m_s = float(wind_m_s.mean()), float(wind_m_s.std())
    shape = scale_m_s = None
    if len(wind_m_s) >= _LEAST_ROWS_FOR_A_FIT and 0.1 * mean_m_s < sd_m_s < 1.5 * mean_m_s:
        shape = (sd_m_s / mean_m_s) ** -1.086
        scale_m_s = mean_m_s / math.gamma(1 + 1 / shape)
    span_s = float(intervals.end_s[-1] - intervals.start_s[0])
    return WindSummary(
        coverage=min(float(intervals.seconds[known].sum()) / span_s, 1.0) if span_s else 1.0,
        highest_m_s=float(wind_m_s.max()),
        highest_gust_m_s=float(np.nanmax(gusts_m_s)) if np.isfinite(gusts_m_s).any() else None,
        calm_share=float((wind_m_s < CALM_M_S).mean()),
        power_density_w_m2=STANDARD_AIR_KG_M3 / 2 * float((wind_m_s**3).mean()),
        weibull_shape=shape,
        weibull_scale_m_s=scale_m_s,
    )
