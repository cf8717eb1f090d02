"""The water that a machine gives in a series of winds, and the days on which it is not enough."""

from dataclasses import dataclass

import numpy as np

from windpump.models.numerics import Floats, Mask
from windpump.models.pump_model import PumpModel
from windpump.models.validity import trusted_rpm
from windpump.models.wind_steps import DAY_S, WindSteps

_TABLE_WINDS = 6000
_TANK_STEP_S = 3600
_SHORT_SHARE = 0.01  # of a day's need: less than this is rounding, and not a day short


@dataclass(frozen=True)
class Supply:
    """A steady need, met from the pump and from a tank that starts full."""

    need_m3_per_day: float
    tank_m3: float


@dataclass(frozen=True)
class Period:
    """`days` is the time that the wind covers. `days_short` is None without a need."""

    days: float
    mean_wind_m_s: float
    water_m3: float
    pumping_hours: float
    days_short: float | None

    @property
    def water_m3_per_day(self) -> float:
        return self.water_m3 / self.days


@dataclass(frozen=True)
class WaterYield:
    """`months` is by month number from 1, and holds those that the wind covers.

    `bounds_m3_per_day` are for a pump that runs only above its start wind, and for one that runs
    whenever the wind is above stall. `extrapolated_share` of the water comes at untrusted speeds.
    """

    whole: Period
    months: dict[int, Period]
    bounds_m3_per_day: tuple[float, float]
    extrapolated_share: float


def is_running(model: PumpModel, wind_m_s: Floats) -> Mask:
    """A pump starts above its start wind, and then runs until the wind falls below stall."""
    axial = model.rotor.axial_wind_m_s
    if not np.isfinite(model.start_wind_m_s):
        return np.zeros(len(wind_m_s), dtype=bool)
    axial_m_s, steps = axial(wind_m_s), np.arange(1, len(wind_m_s) + 1)
    started = np.maximum.accumulate(steps * (wind_m_s >= model.start_wind_m_s))
    stalled = np.maximum.accumulate(steps * ~(axial_m_s >= axial(model.stall_wind_m_s)))
    return np.asarray(started > stalled)


def water_yield(
    model: PumpModel,
    steps: WindSteps,
    well_yield_m3_s: float | None = None,
    supply: Supply | None = None,
) -> WaterYield:
    """The well's yield caps the flow: no credit is given for the water that stands in it."""
    winds_m_s = np.linspace(0, max(steps.wind_m_s.max(), 1), _TABLE_WINDS)
    rpm = model.running_rpm(winds_m_s)
    flow_m3_s = np.minimum(model.flow_l_min(rpm) / 60_000, well_yield_m3_s or np.inf)
    row = np.rint(steps.wind_m_s / winds_m_s[1]).astype(np.intp)
    possible_m3 = flow_m3_s[row] * steps.seconds
    water_m3 = possible_m3 * is_running(model, steps.wind_m_s)
    short = _starts_of_short_days(steps, water_m3, supply) if supply else None

    def period(within: Mask | slice) -> Period:
        seconds, water = steps.seconds[within], water_m3[within]
        return Period(
            days=float(seconds.sum()) / DAY_S / steps.repeats,
            mean_wind_m_s=float(np.average(steps.wind_m_s[within], weights=seconds)),
            water_m3=float(water.sum()) / steps.repeats,
            pumping_hours=float(seconds[water > 0].sum()) / 3600 / steps.repeats,
            days_short=None if short is None else float(short[within].sum()) / steps.repeats,
        )

    days = float(steps.seconds.sum()) / DAY_S
    surely_m3 = float(water_m3[steps.wind_m_s >= model.start_wind_m_s].sum())
    untrusted_m3 = water_m3[(rpm > trusted_rpm(model))[row]].sum()
    return WaterYield(
        whole=period(slice(None)),
        months={int(month) + 1: period(steps.month == month) for month in np.unique(steps.month)},
        bounds_m3_per_day=(surely_m3 / days, float(possible_m3.sum()) / days),
        extrapolated_share=float(untrusted_m3 / max(water_m3.sum(), 1e-12)),
    )


def _starts_of_short_days(steps: WindSteps, water_m3: Floats, supply: Supply) -> Mask:
    """Marks the first step of each day whose need is not met. The tank is balanced hourly."""
    hours = np.flatnonzero(np.diff(steps.start_s // _TANK_STEP_S, prepend=-np.inf))
    surplus_m3 = np.add.reduceat(water_m3 - supply.need_m3_per_day / DAY_S * steps.seconds, hours)
    tank_m3 = stored_m3 = supply.tank_m3
    unmet_m3 = []
    for change_m3 in surplus_m3.tolist():
        stored_m3 += change_m3
        unmet_m3.append(-stored_m3 if stored_m3 < 0 else 0.0)
        stored_m3 = min(max(stored_m3, 0.0), tank_m3)
    days = np.flatnonzero(np.diff(steps.start_s[hours] // DAY_S, prepend=-np.inf))
    short = np.zeros(len(water_m3), dtype=bool)
    short[hours[days]] = np.add.reduceat(unmet_m3, days) > _SHORT_SHARE * supply.need_m3_per_day
    return short
