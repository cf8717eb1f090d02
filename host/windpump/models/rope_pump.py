"""A rope pump: water column, pipe friction, leakage past the pistons, and slip on the wheel.

Methods take plain floats or arrays. `speed_rad_s` is the wheel's. `fill` is the share of the
riser that holds water; without it, the pump is taken to have settled at that speed.
"""

import math
from dataclasses import dataclass
from functools import cached_property

from windpump.models.numerics import GRAVITY_M_S2, Values, choose, larger, rising_root, smaller

_LEAST_REYNOLDS = 2300.0
_FASTEST_ROPE_M_S = 100.0


@dataclass(frozen=True)
class RopePump:
    wheel_radius_m: float
    pipe_bore_m: float
    rope_diameter_m: float
    piston_diameter_m: float
    piston_spacing_m: float
    lift_m: float
    slack_tension_n: float
    wheel_friction: float
    wrap_rad: float
    guide_friction_n: float
    discharge_coefficient: float
    minor_losses: float = 1.5
    water_density_kg_m3: float = 1000.0
    water_viscosity_m2_s: float = 1.0e-6

    @cached_property
    def flow_area_m2(self) -> float:
        return math.pi / 4 * (self.pipe_bore_m**2 - self.rope_diameter_m**2)

    @cached_property
    def column_weight_n(self) -> float:
        return self.water_density_kg_m3 * GRAVITY_M_S2 * self.flow_area_m2 * self.lift_m

    @cached_property
    def leakage_m3_s(self) -> float:
        """What one piston's gap lets by under the still water between it and the next."""
        gap_m2 = math.pi / 4 * (self.pipe_bore_m**2 - self.piston_diameter_m**2)
        jet_m_s = math.sqrt(2 * GRAVITY_M_S2 * self.piston_spacing_m)
        return self.discharge_coefficient * gap_m2 * jet_m_s

    @cached_property
    def critical_speed_m_s(self) -> float:
        """The rope speed that just makes up for leakage. Below it nothing is delivered."""
        return self.leakage_m3_s / self.flow_area_m2

    @property
    def priming_rad_s(self) -> float:
        return self.critical_speed_m_s / self.wheel_radius_m

    @cached_property
    def grip_limit_n(self) -> float:
        """Largest pull the wheel can put on the rope before it slips (capstan equation)."""
        return self.slack_tension_n * math.expm1(self.wheel_friction * self.wrap_rad)

    @cached_property
    def slip_speed_m_s(self) -> float:
        """The rope speed whose settled pull is all that the wheel can grip."""

        def excess_n(rope_m_s: Values) -> Values:
            return self._resistance_n(rope_m_s, None) - self.grip_limit_n

        return float(rising_root(excess_n, 0.0, _FASTEST_ROPE_M_S, 1e-9))

    def rope_speed_m_s(self, speed_rad_s: Values, fill: Values = None) -> Values:
        """The wheel's rim speed, or less if the rope slips."""
        rim_m_s = speed_rad_s * self.wheel_radius_m
        slipping_m_s = smaller(rim_m_s, self.slip_speed_m_s)
        if fill is None:
            return slipping_m_s
        return choose(self._resistance_n(rim_m_s, fill) > self.grip_limit_n, slipping_m_s, rim_m_s)

    def force_n(self, speed_rad_s: Values, fill: Values = None) -> Values:
        """The rope pull: tight side less slack side."""
        resistance_n = self._resistance_n(speed_rad_s * self.wheel_radius_m, fill)
        return smaller(resistance_n, self.grip_limit_n)

    def torque_nm(self, speed_rad_s: Values, fill: Values = None) -> Values:
        return self.force_n(speed_rad_s, fill) * self.wheel_radius_m

    def flow_m3_s(self, speed_rad_s: Values, fill: Values = None) -> Values:
        """Water at the outlet, which it reaches only once the riser is full."""
        rope_m_s = self.rope_speed_m_s(speed_rad_s, fill)
        flow_m3_s = self.flow_area_m2 * self._water_speed_m_s(rope_m_s)
        return flow_m3_s if fill is None else flow_m3_s * (fill >= 1)

    def fill_rate_per_s(self, speed_rad_s: Values, fill: Values) -> Values:
        """How fast the riser fills or drains. The caller keeps `fill` between 0 and 1."""
        rope_m_s = self.rope_speed_m_s(speed_rad_s, fill)
        return (rope_m_s - self.critical_speed_m_s * fill**0.5) / self.lift_m

    def _resistance_n(self, rope_m_s: Values, fill: Values) -> Values:
        """The pull that this rope speed needs, whether or not the wheel can give it."""
        if fill is None:
            fill = smaller(rope_m_s / larger(self.critical_speed_m_s, 1e-9), 1.0) ** 2
        water_m_s = self._water_speed_m_s(rope_m_s)
        head = 1 + self._friction_s2_m2(water_m_s) * water_m_s**2
        return self.column_weight_n * fill * head + self.guide_friction_n

    def _water_speed_m_s(self, rope_m_s: Values) -> Values:
        """Solves u = v - v_crit sqrt(1 + k u^2), a quadratic in u for a given friction k."""
        critical_m_s = self.critical_speed_m_s
        surplus = larger(rope_m_s**2 - critical_m_s**2, 0.0)
        water_m_s = larger(rope_m_s - critical_m_s, 0.0)
        for _ in range(2):  # k varies only as the fourth root of u
            spread = critical_m_s * (1 + self._friction_s2_m2(water_m_s) * surplus) ** 0.5
            water_m_s = surplus / (rope_m_s + spread + 1e-12)
        return water_m_s

    def _friction_s2_m2(self, water_m_s: Values) -> Values:
        """Friction head over lift, per square of water speed (Blasius, plus entry and exit)."""
        diameter_m = self.pipe_bore_m - self.rope_diameter_m
        reynolds = larger(water_m_s * diameter_m / self.water_viscosity_m2_s, _LEAST_REYNOLDS)
        losses = 0.316 * reynolds**-0.25 / diameter_m + self.minor_losses / self.lift_m
        return losses / (2 * GRAVITY_M_S2)
