"""Single-acting pistons worked by a crank. `speed_rad_s` is the crank's.

The coupler is taken as long beside the crank, so the torque is a rectified sine. Methods take
plain floats or arrays, and `fill` only to match the rope pump: a foot valve keeps this pipe full.
"""

import math
from dataclasses import dataclass
from functools import cached_property

from windpump.models.numerics import GRAVITY_M_S2, Values

_SUCTION_LIMIT_M = 10.1  # of water that the air holds up at sea level, less its vapour pressure


@dataclass(frozen=True)
class PistonPump:
    bore_m: float
    stroke_m: float
    cylinders: int
    lift_m: float
    crank_radius_m: float
    lever_ratio: float
    volumetric_efficiency: float
    pressure_factor: float
    loaded_on_both_strokes: bool = False
    rod_weight_n: float = 0.0
    suction_lift_m: float = 0.0
    pipe_bore_m: float | None = None
    water_density_kg_m3: float = 1000.0

    @property
    def piston_area_m2(self) -> float:
        return math.pi / 4 * self.bore_m**2

    @property
    def swept_m3(self) -> float:
        """In one turn of the crank."""
        return self.cylinders * self.piston_area_m2 * self.stroke_m

    @property
    def pressure_pa(self) -> float:
        return self.pressure_factor * self.water_density_kg_m3 * GRAVITY_M_S2 * self.lift_m

    @property
    def piston_force_n(self) -> float:
        return self.pressure_pa * self.piston_area_m2

    @cached_property
    def coupler_forces_n(self) -> tuple[float, float]:
        """On the upstroke and on the way back. Positive resists the motion."""
        if self.loaded_on_both_strokes:
            up = back = self.cylinders * self.piston_force_n
        else:
            up, back = self.piston_force_n, (self.cylinders - 1) * self.piston_force_n
        weight_n, lever = self.rod_weight_n, self.lever_ratio
        return (up + weight_n) * lever, (back - weight_n) * lever

    @property
    def peak_torque_nm(self) -> float:
        """At mid-stroke. A rotor at rest must overcome this, and a turning one only the mean."""
        return self.coupler_forces_n[0] * self.crank_radius_m

    @property
    def mean_torque_nm(self) -> float:
        return sum(self.coupler_forces_n) * self.crank_radius_m / math.pi

    @property
    def priming_rad_s(self) -> float:
        return 0.0

    @property
    def parting_rad_s(self) -> float | None:
        """The speed at which the suction column, with no air vessel, cannot follow the piston."""
        if not (self.suction_lift_m and self.pipe_bore_m):
            return None
        spare_m_s2 = GRAVITY_M_S2 * (_SUCTION_LIMIT_M / self.suction_lift_m - 1)
        return math.sqrt(spare_m_s2 / (self.stroke_m / 2)) * self.pipe_bore_m / self.bore_m

    def force_n(self, speed_rad_s: Values, fill: Values = None) -> Values:
        """The coupler's peak force."""
        return self.coupler_forces_n[0] + 0.0 * speed_rad_s

    def torque_nm(self, speed_rad_s: Values, fill: Values = None) -> Values:
        """The mean over a turn."""
        return self.mean_torque_nm + 0.0 * speed_rad_s

    def flow_m3_s(self, speed_rad_s: Values, fill: Values = None) -> Values:
        return self.swept_m3 * self.volumetric_efficiency / (2 * math.pi) * speed_rad_s
