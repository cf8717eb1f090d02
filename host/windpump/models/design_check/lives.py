"""A year's duty at a site that is known only by its mean wind."""

import math

import numpy as np

from windpump.machine.values import YEAR_S
from windpump.models.numerics import Values
from windpump.models.wear import WearPart

_EDGES_M_S = np.linspace(0, 25, 251)
_WINDS_M_S = (_EDGES_M_S[1:] + _EDGES_M_S[:-1]) / 2


def life_years(wear: WearPart, mean_wind_m_s: float) -> float:
    """In Rayleigh winds, pumping whenever the wind is above the stall. Gusts are left out."""
    rpm = wear.model.running_rpm(_WINDS_M_S)
    share = -np.diff(_windier(_EDGES_M_S, mean_wind_m_s))
    turns = share * rpm * YEAR_S / 60
    used = float(np.sum(turns * wear.use(wear.severity(_WINDS_M_S, rpm, True))))
    return 1 / used if used else math.inf


def hours_a_year_above(wind_m_s: float, mean_wind_m_s: float) -> float:
    return float(_windier(wind_m_s, mean_wind_m_s)) * YEAR_S / 3600


def _windier(wind_m_s: Values, mean_wind_m_s: float) -> Values:
    """The share of the time."""
    return np.exp(-math.pi / 4 * (wind_m_s / mean_wind_m_s) ** 2)
