"""Blade element momentum: the torque and thrust of a rotor from its blades and their polars.

Prandtl tip loss, wake rotation, drag in both induction equations and Buhl's high-induction
correction. The equations of a ring reduce to one residual in the inflow angle, which changes
sign between fixed bounds from standstill to far past runaway, so the solver always converges.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from windpump.models.numerics import Floats, Values, rising_root
from windpump.models.polar import Polar

# Drag sends the residual to minus infinity at no inflow angle. The far bound lies past 90 deg
# because wake rotation tilts the inflow either way at standstill.
_INFLOW_BOUNDS_RAD = (1e-6, 0.75 * np.pi)
_TOLERANCE_RAD = 1e-8
_BUHL_LOADING = 2 / 3  # an axial induction of 0.4


@dataclass(frozen=True, eq=False)
class RingLoads:
    """Each ring's part of the whole rotor's coefficients. The last axis runs root to tip."""

    torque_coefficient: Floats
    thrust_coefficient: Floats
    angle_of_attack_rad: Floats
    reynolds: Floats


@dataclass(frozen=True, eq=False)
class Blades:
    """A rotor's blades, cut into rings. Coefficients refer to the full disc."""

    count: int
    tip_radius_m: float
    radius_m: Floats
    width_m: Floats
    chord_m: Floats
    twist_rad: Floats  # from the rotor plane
    polar: Polar
    air_viscosity_m2_s: float
    tip_loss: bool = True

    @cached_property
    def solidity(self) -> Floats:
        return self.count * self.chord_m / (2 * np.pi * self.radius_m)

    @cached_property
    def max_tip_speed_ratio(self) -> float:
        """Well past runaway. Faster still, momentum theory no longer describes the flow."""
        ratios = np.geomspace(0.5, 30, 40)
        driving = ratios[self.torque_coefficient(ratios, 10.0) > 0]
        return 1.6 * float(driving.max(initial=ratios[0]))

    def torque_coefficient(self, tip_speed_ratio: Values, wind_m_s: Values) -> Values:
        return self.rings(tip_speed_ratio, wind_m_s).torque_coefficient.sum(axis=-1)

    def thrust_coefficient(self, tip_speed_ratio: Values, wind_m_s: Values) -> Values:
        return self.rings(tip_speed_ratio, wind_m_s).thrust_coefficient.sum(axis=-1)

    def rings(self, tip_speed_ratio: Values, wind_m_s: Values) -> RingLoads:
        """Solve every ring. The wind speed enters only through the Reynolds number."""
        ratio, wind = (each[..., None] for each in np.broadcast_arrays(tip_speed_ratio, wind_m_s))
        span = self.radius_m / self.tip_radius_m
        speed_ratio = ratio * span
        reynolds = wind * np.hypot(1, speed_ratio) * self.chord_m / self.air_viscosity_m2_s
        row = self.polar.row(reynolds)

        def residual(inflow_rad: Floats) -> Floats:
            _, _, axial, swirl = self._element(inflow_rad, row)
            return speed_ratio * axial - swirl  # type: ignore[no-any-return]

        low, high = (np.full(speed_ratio.shape, bound) for bound in _INFLOW_BOUNDS_RAD)
        inflow_rad = rising_root(residual, low, high, _TOLERANCE_RAD)
        normal, tangential, axial, swirl = self._element(inflow_rad, row)
        # (W / V)^2 from both sides of the velocity triangle, as either may vanish.
        pressure = (1 + speed_ratio**2) / (axial**2 + swirl**2)
        weight = pressure * self.count * self.chord_m * self.width_m / np.pi / self.tip_radius_m**2
        return RingLoads(
            weight * tangential * span, weight * normal, inflow_rad - self.twist_rad, reynolds
        )

    def _element(self, inflow_rad: Floats, row: Floats) -> tuple[Floats, Floats, Floats, Floats]:
        """Normal and tangential force coefficients, then V / W and (omega r) / W."""
        sin, cos = np.sin(inflow_rad), np.cos(inflow_rad)
        lift, drag = self.polar.coefficients(inflow_rad - self.twist_rad, row)
        normal, tangential = lift * cos + drag * sin, lift * sin - drag * cos
        loss = self._prandtl(sin) if self.tip_loss else 1.0
        share = self.solidity / (4 * loss * sin)
        axial = sin * _wind_over_through_flow(share * normal / sin, loss)
        return normal, tangential, axial, cos - share * tangential

    def _prandtl(self, sin_inflow: Floats) -> Values:
        gap = self.count / 2 * (self.tip_radius_m - self.radius_m) / self.radius_m
        return 2 / np.pi * np.arccos(np.exp(-np.minimum(gap / sin_inflow, 40)))


def _wind_over_through_flow(loading: Floats, loss: Values) -> Floats:
    """1 / (1 - a): momentum theory up to a = 0.4, then Buhl's thrust parabola solved for it."""
    heavy = np.maximum(loading, _BUHL_LOADING)
    buhl = 5 / 3 - loss + np.sqrt(loss * (2 * heavy + loss - 4 / 3))
    return np.where(loading > _BUHL_LOADING, buhl, 1 + loading)
