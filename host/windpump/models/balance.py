"""Where a rotor's torque meets a load: running speed, stall, and the wind that starts it.

Winds here are along the rotor's axis, so the rotor is passed in without its furling.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from windpump.models.numerics import RAD_S_PER_RPM, Floats, Values, rising_root
from windpump.models.rotor import Rotor

HIGHEST_WIND_M_S = 120.0
_SPEED_SHARES = np.linspace(0, 1, 241)
_WIND_SHARES = np.linspace(0, 1, 400) ** 2  # speed rises as the root of the wind past stall
_STEP_S = 0.1
_LONGEST_RUN_UP_S = 120.0

Load = Callable[[Values], Values]


@dataclass(frozen=True, eq=False)
class SpeedCurve:
    """The fastest speed at which the rotor holds a load, from the stall wind upward."""

    wind_m_s: Floats
    rpm: Floats

    @classmethod
    def under(cls, rotor: Rotor, load_nm: Load, least_rpm: float) -> "SpeedCurve":
        def surplus_nm(wind_m_s: Floats) -> tuple[Floats, Floats]:
            wind_m_s = wind_m_s[..., None]
            rpm = least_rpm + np.maximum(rotor.max_rpm(wind_m_s) - least_rpm, 0) * _SPEED_SHARES
            return rpm, rotor.torque_nm(wind_m_s, rpm) - load_nm(rpm)

        if surplus_nm(np.array(HIGHEST_WIND_M_S))[1].max() <= 0:
            return cls(np.array([math.inf]), np.zeros(1))
        stall_m_s = rising_root(lambda wind: surplus_nm(wind)[1].max(-1), 0, HIGHEST_WIND_M_S, 1e-6)
        winds_m_s = stall_m_s + 1e-4 + (HIGHEST_WIND_M_S - stall_m_s) * _WIND_SHARES
        rpm, surplus = surplus_nm(winds_m_s)
        holding = surplus >= np.minimum(surplus.max(-1, keepdims=True), 0)
        low_rpm = np.where(holding, rpm, 0).max(-1)
        high_rpm = low_rpm + rpm[:, 1] - rpm[:, 0]
        settled_rpm = rising_root(
            lambda rpm: load_nm(rpm) - rotor.torque_nm(winds_m_s, rpm), low_rpm, high_rpm, 1e-4
        )
        return cls(winds_m_s, settled_rpm)

    @property
    def stall_wind_m_s(self) -> float:
        return float(self.wind_m_s[0])

    def at(self, wind_m_s: Values) -> Values:
        """Zero below the stall wind."""
        return np.interp(wind_m_s, self.wind_m_s, self.rpm, left=0.0)

    def wind_for(self, rpm: float) -> float:
        """The least wind that gives this speed. Infinite if none does."""
        return float(np.interp(rpm, np.maximum.accumulate(self.rpm), self.wind_m_s, right=math.inf))


def least_wind_m_s(holds: Callable[[float], bool], above_m_s: float) -> float:
    """The least wind in which something holds, to 0.01 m/s. Infinite if it never does."""
    low_m_s, high_m_s = above_m_s, 2 * above_m_s + 1
    while high_m_s < math.inf and not holds(high_m_s):
        low_m_s, high_m_s = high_m_s, 2 * high_m_s if high_m_s < HIGHEST_WIND_M_S else math.inf
    while high_m_s < math.inf and high_m_s - low_m_s > 0.01:
        middle_m_s = (low_m_s + high_m_s) / 2
        low_m_s, high_m_s = (low_m_s, middle_m_s) if holds(middle_m_s) else (middle_m_s, high_m_s)
    return high_m_s


def runs_up(
    net_torque_nm: Callable[[float, float], float],
    fill_rate_per_s: Callable[[float, float], float],
    inertia_kg_m2: float,
    running_rpm: float,
) -> bool:
    """Whether a rotor at rest gets up to speed before its empty pipe fills and holds it back.

    Both functions take rpm and the share of the pipe that holds water.
    """
    rpm = fill = 0.0
    for _ in range(round(_LONGEST_RUN_UP_S / _STEP_S)):
        gain_rpm = net_torque_nm(rpm, fill) * _STEP_S / inertia_kg_m2 / RAD_S_PER_RPM
        rpm = max(rpm + min(gain_rpm, 0.05 * running_rpm), 0.0)  # bounded for very light rotors
        fill = min(max(fill + fill_rate_per_s(rpm, fill) * _STEP_S, 0.0), 1.0)
        if rpm >= 0.9 * running_rpm:
            return True
    return False
