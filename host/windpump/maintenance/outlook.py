"""From forecast wind to a pump's week: its water, its storms, and calm days for tower work."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from zoneinfo import ZoneInfo

import numpy as np

from windpump.health.alerts import iso_time
from windpump.link.forecast import DAYS, HEIGHT_M, HourlyWind
from windpump.machine.site import Site
from windpump.models.numerics import Floats
from windpump.models.pump_model import PumpModel
from windpump.models.water_yield import is_running
from windpump.models.wind import height_factor

HOUR_S = 3600
LULL_S = 12 * HOUR_S  # a shorter lull does not end a storm
# For work aloft (assumed): through the working day, no more than this at the hub.
_CALM_WIND_M_S, _CALM_GUST_M_S = 5.0, 8.0
_WORKING_HOURS = range(7, 18)
_LEAST_HOURS_COMPARED = 48
_LEAST_MEAN_M_S = 1.0


@dataclass(frozen=True)
class Storm:
    from_s: float
    until_s: float
    gust_m_s: float


@dataclass(frozen=True)
class Day:
    """Figures are for the `hours` still to come that have a forecast, and None without any."""

    day: date
    hours: int
    wind_m_s: float | None
    gust_m_s: float | None
    water_m3: float | None
    is_calm: bool


@dataclass(frozen=True)
class Outlook:
    """`site_factor` is hub wind over forecast wind: measured if `is_fitted`, else from height."""

    days: list[Day]
    storms: list[Storm]
    safe_wind_m_s: float
    site_factor: float
    is_fitted: bool

    @property
    def water_m3(self) -> float | None:
        known = [day.water_m3 for day in self.days if day.water_m3 is not None]
        return sum(known) if known else None

    def to_json(self) -> dict[str, object]:
        return {
            "water_m3": self.water_m3,
            "safe_wind_m_s": self.safe_wind_m_s if math.isfinite(self.safe_wind_m_s) else None,
            "site_factor": self.site_factor,
            "site_factor_measured": self.is_fitted,
            "storms": [
                {"from": iso_time(s.from_s), "until": iso_time(s.until_s), "gust_m_s": s.gust_m_s}
                for s in self.storms
            ],
            "calm_days": [day.day.isoformat() for day in self.days if day.is_calm],
            "days": [
                {
                    "date": day.day.isoformat(),
                    "hours": day.hours,
                    "wind_m_s": day.wind_m_s,
                    "gust_m_s": day.gust_m_s,
                    "water_m3": day.water_m3,
                }
                for day in self.days
            ],
        }


def make_outlook(
    model: PumpModel,
    forecast: HourlyWind,
    measured_m_s: Mapping[int, float],
    safe_wind_m_s: float,
    zone: ZoneInfo,
    now_s: float,
) -> Outlook:
    """`measured_m_s` is the pump's own mean wind, by the number of the hour since 1970."""
    site = model.machine.site
    factor, is_fitted = _site_factor(site, forecast, measured_m_s)
    time_s = np.array(forecast.time_s, dtype=float)
    wind_m_s = factor * np.array(forecast.wind_m_s, dtype=float)
    # Shelter takes less from a gust than from the mean, so a gust is never scaled down for it.
    gust_factor = max(factor, _by_height(site))
    peak_m_s = np.fmax(gust_factor * np.array(forecast.gust_m_s, dtype=float), wind_m_s)
    has_gust = np.array([gust is not None for gust in forecast.gust_m_s], dtype=bool)
    calm = (wind_m_s <= _CALM_WIND_M_S) & (peak_m_s <= _CALM_GUST_M_S) & has_gust
    water_m3 = _water_m3(model, np.nan_to_num(wind_m_s))

    local = [datetime.fromtimestamp(at_s, zone) for at_s in forecast.time_s]
    working = np.array([at.hour in _WORKING_HOURS for at in local], dtype=bool)
    today, days = datetime.fromtimestamp(now_s, zone).date(), []
    for day in (today + timedelta(days=ahead) for ahead in range(DAYS)):
        rows = np.array([at.date() == day for at in local], dtype=bool) & (time_s >= now_s)
        is_calm = bool((rows & working & calm).sum() >= len(_WORKING_HOURS))
        if (known := rows & np.isfinite(wind_m_s)).any():
            figures = wind_m_s[known].mean(), peak_m_s[known].max(), water_m3[known].sum()
            mean_m_s, most_m_s, day_m3 = map(float, figures)
            days.append(Day(day, int(known.sum()), mean_m_s, most_m_s, day_m3, is_calm))
        else:
            days.append(Day(day, 0, None, None, None, False))
    over = (peak_m_s > safe_wind_m_s) & (time_s > now_s)
    return Outlook(days, _storms(time_s[over], peak_m_s[over]), safe_wind_m_s, factor, is_fitted)


def _by_height(site: Site) -> float:
    return height_factor(HEIGHT_M, site.hub_height_m, min(site.roughness_m, HEIGHT_M / 5))


def _site_factor(
    site: Site, forecast: HourlyWind, measured_m_s: Mapping[int, float]
) -> tuple[float, bool]:
    """A ratio that is far from what the height gives means a faulty anemometer, and is not used."""
    by_height = _by_height(site)
    pairs = [
        (measured_m_s[at_s // HOUR_S], wind_m_s)
        for at_s, wind_m_s in zip(forecast.time_s, forecast.wind_m_s, strict=True)
        if wind_m_s is not None and at_s // HOUR_S in measured_m_s
    ]
    if len(pairs) >= _LEAST_HOURS_COMPARED:
        here_m_s, there_m_s = map(float, np.mean(pairs, axis=0))
        if there_m_s >= _LEAST_MEAN_M_S and 0.4 < here_m_s / there_m_s / by_height < 2.5:
            return here_m_s / there_m_s, True
    return by_height, False


def _water_m3(model: PumpModel, wind_m_s: Floats) -> Floats:
    if not len(wind_m_s):
        return wind_m_s
    flow_m3_s = model.flow_l_min(model.running_rpm(wind_m_s)) / 60_000
    flow_m3_s = np.minimum(flow_m3_s, model.machine.site.well_yield_m3_s or np.inf)
    return np.asarray(flow_m3_s * HOUR_S * is_running(model, wind_m_s))


def _storms(time_s: Floats, peak_m_s: Floats) -> list[Storm]:
    storms: list[Storm] = []
    for at_s, gust_m_s in zip(time_s.tolist(), peak_m_s.tolist(), strict=True):
        if storms and at_s - storms[-1].until_s <= LULL_S:
            storms[-1] = Storm(storms[-1].from_s, at_s, max(gust_m_s, storms[-1].gust_m_s))
        else:
            storms.append(Storm(at_s - HOUR_S, at_s, gust_m_s))
    return storms
