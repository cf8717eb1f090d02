"""A rotor's torque and thrust, from blade geometry or from a curve, with furling."""

import math
from dataclasses import dataclass

import numpy as np

from windpump.models.bem import Blades
from windpump.models.numerics import RAD_S_PER_RPM, Floats, Values, bilinear, larger, smaller

_MAP_RATIOS = 241
_MAP_WINDS_M_S = np.geomspace(1.5, 48.0, 21)
_MAP_ROWS_PER_LOG = 1 / math.log(_MAP_WINDS_M_S[1] / _MAP_WINDS_M_S[0])
_CURVE_RATIOS = 1801
_CURVE_REACH = 1.5  # times the last ratio given, or the runaway ratio if that is higher
_CALM_M_S = 1e-9


@dataclass(frozen=True, eq=False)
class CoefficientMap:
    """Coefficients tabulated by wind (rows, for the Reynolds number) and tip speed ratio."""

    max_tip_speed_ratio: float
    torque: Floats
    thrust: Floats

    @classmethod
    def sample(cls, exact: "Blades | CoefficientMap") -> "CoefficientMap":
        if isinstance(exact, CoefficientMap):
            return exact
        grid = np.linspace(0, exact.max_tip_speed_ratio, _MAP_RATIOS), _MAP_WINDS_M_S[:, None]
        rings = exact.rings(*grid)
        torque, thrust = rings.torque_coefficient.sum(-1), rings.thrust_coefficient.sum(-1)
        return cls(exact.max_tip_speed_ratio, torque, thrust)

    @classmethod
    def from_curve(cls, ratios: Floats, torque: Floats, thrust: Floats) -> "CoefficientMap":
        """A curve that ends falling. Its torque goes on along the last line; its thrust is held."""
        slope = min((torque[-1] - torque[-2]) / (ratios[-1] - ratios[-2]), -1e-3)
        reach = _CURVE_REACH * (ratios[-1] - max(torque[-1], 0) / slope)
        grid = np.linspace(0, reach, _CURVE_RATIOS)
        torque_row = np.interp(grid, ratios, torque) + slope * np.maximum(grid - ratios[-1], 0)
        thrust_row = np.interp(grid, ratios, thrust)
        return cls(float(reach), np.tile(torque_row, (2, 1)), np.tile(thrust_row, (2, 1)))

    def torque_coefficient(self, tip_speed_ratio: Values, wind_m_s: Values) -> Values:
        return self._look_up(self.torque, tip_speed_ratio, wind_m_s)

    def thrust_coefficient(self, tip_speed_ratio: Values, wind_m_s: Values) -> Values:
        return self._look_up(self.thrust, tip_speed_ratio, wind_m_s)

    def _look_up(self, table: Floats, tip_speed_ratio: Values, wind_m_s: Values) -> Values:
        log = math.log if isinstance(wind_m_s, float) else np.log
        row = log(wind_m_s / _MAP_WINDS_M_S.item(0)) * _MAP_ROWS_PER_LOG
        column = tip_speed_ratio * ((table.shape[1] - 1) / self.max_tip_speed_ratio)
        return bilinear(table, row, column)


@dataclass(frozen=True)
class Furling:
    """From `start_m_s` the rotor turns out of the wind, and by `full_m_s` it is `yaw_rad` off."""

    start_m_s: float
    full_m_s: float
    yaw_rad: float

    def axial_wind_m_s(self, wind_m_s: Values) -> Values:
        """The part of the wind that passes along the rotor's axis."""
        progress = (wind_m_s - self.start_m_s) / (self.full_m_s - self.start_m_s)
        cos = math.cos if isinstance(wind_m_s, float) else np.cos
        return wind_m_s * cos(self.yaw_rad * smaller(larger(progress, 0.0), 1.0))


@dataclass(frozen=True, eq=False)
class Rotor:
    """Steady loads in a uniform wind. Arguments are plain floats or arrays, and broadcast."""

    coefficients: Blades | CoefficientMap
    radius_m: float
    air_density_kg_m3: float
    furling: Furling | None = None
    torque_scale: float = 1.0
    wind_scale: float = 1.0  # the wind at the rotor over the wind that is passed in

    def torque_nm(self, wind_m_s: Values, rpm: Values) -> Values:
        ratio, wind_m_s, force_n = self._flow(wind_m_s, rpm)
        arm_m = self.radius_m * self.torque_scale
        return self.coefficients.torque_coefficient(ratio, wind_m_s) * force_n * arm_m

    def thrust_n(self, wind_m_s: Values, rpm: Values) -> Values:
        ratio, wind_m_s, force_n = self._flow(wind_m_s, rpm)
        return self.coefficients.thrust_coefficient(ratio, wind_m_s) * force_n

    def power_w(self, wind_m_s: Values, rpm: Values) -> Values:
        return self.torque_nm(wind_m_s, rpm) * rpm * RAD_S_PER_RPM

    def axial_wind_m_s(self, wind_m_s: Values) -> Values:
        wind_m_s = wind_m_s * self.wind_scale
        return self.furling.axial_wind_m_s(wind_m_s) if self.furling else wind_m_s

    def max_rpm(self, wind_m_s: Values) -> Values:
        """The end of the model's range at this wind, well past runaway."""
        tip_m_s = self.axial_wind_m_s(wind_m_s) * self.coefficients.max_tip_speed_ratio
        return tip_m_s / self.radius_m / RAD_S_PER_RPM

    def _flow(self, wind_m_s: Values, rpm: Values) -> tuple[Values, Values, Values]:
        """Tip speed ratio, the wind that counts, and its dynamic pressure times the disc.

        A rotor that coasts through a lull is held at the end of the range of tip speed ratio,
        so that the air brakes it with the square of its own speed.
        """
        tip_m_s = rpm * (RAD_S_PER_RPM * self.radius_m)
        least_m_s = tip_m_s / self.coefficients.max_tip_speed_ratio + _CALM_M_S
        wind_m_s = larger(self.axial_wind_m_s(wind_m_s), least_m_s)
        force_n = math.pi / 2 * self.air_density_kg_m3 * (self.radius_m * wind_m_s) ** 2
        return tip_m_s / wind_m_s, wind_m_s, force_n
