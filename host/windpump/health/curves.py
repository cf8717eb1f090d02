"""What the diagnosis needs of a machine, reduced to small tables once for each model."""

import math
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from windpump.models.balance import SpeedCurve
from windpump.models.limits import safe_rpm, safe_wind_m_s
from windpump.models.numerics import Floats
from windpump.models.pump_model import PumpModel
from windpump.models.rope_pump import RopePump

USUAL_WIND = 1.3  # times the stall wind: where a pump does most of its running
SLACK_GRIP = 0.6  # of the machine file's. A rope that grips this well is still healthy
SPINNING_GRIP = 0.9  # of the water column's weight: a wheel that grips less lifts nothing
METER_RANGE = 0.9  # a meter is trusted up to this share of its stated range
WIND_STEP = 0.12  # width of a baseline's bin, in the logarithm of wind
BINS = 12
_POINTS = 200
_NEVER_M_S = 60.0


@dataclass(frozen=True, eq=False)
class Table:
    x: Floats
    y: Floats

    def __call__(self, x: Floats) -> Floats:
        return np.interp(x, self.x, self.y)

    def at(self, x: float) -> float:
        return float(np.interp(x, self.x, self.y))


def _wind_for_rpm(curve: SpeedCurve, felt: float) -> Table:
    """A mean speed below the least steady one is reached by running for part of the time."""
    winds_m_s = np.minimum(curve.wind_m_s / felt, 2 * _NEVER_M_S)
    rpm = np.maximum.accumulate(np.maximum(curve.rpm, 1e-3))
    return Table(np.append(0.0, rpm), np.append(0.0, winds_m_s))


class Curves:
    """Winds are along the rotor's axis, as the anemometer reads them.

    Three curves give the wind that a speed needs: `loaded`, `spinning` (the wheel turns inside a
    rope that lifts nothing; the loaded curve for a piston pump) and `unloaded`.
    """

    def __init__(self, model: PumpModel) -> None:
        self.model = model
        self.is_rope = isinstance(model.pump, RopePump)
        self.stall_m_s = min(model.stall_wind_m_s, _NEVER_M_S)
        self.start_m_s = min(model.start_wind_m_s, 2 * _NEVER_M_S)
        self.felt = model.calibration.wind  # the rotor's wind over the anemometer's
        furling = model.rotor.furling
        self.furl_m_s = furling.start_m_s / self.felt if furling else math.inf
        # A lull costs little if the next gust restarts the rotor, and minutes if it does not.
        self.steady_sds = float(np.interp(self.start_m_s / self.stall_m_s, (1.25, 1.7), (1.1, 2.6)))
        self.safe_rpm = safe_rpm(model)
        self.safe_wind_m_s = safe_wind_m_s(model, loaded=True)
        self._facing = model.facing_rotor
        self._speed_curves()
        self._flow_curves()
        self._drag_curve()

    def _speed_curves(self) -> None:
        model = self.model

        def under(torque_nm: float) -> Table:
            curve = SpeedCurve.under(self._facing, lambda rpm: torque_nm, 0.0)
            return _wind_for_rpm(curve, self.felt)

        running = SpeedCurve.under(self._facing, model.load_torque_nm, model.priming_rpm)
        self.loaded = self.spinning = _wind_for_rpm(running, self.felt)
        self.unloaded = under(model.drag_torque_nm)
        if isinstance(pump := model.pump, RopePump):
            pull_n = SPINNING_GRIP * pump.column_weight_n + pump.guide_friction_n
            self.spinning = under(model.at_rotor_nm(pull_n * pump.wheel_radius_m))
        self.running_rpm = Table(self.loaded.y[1:], self.loaded.x[1:])
        self.unloaded_rpm = Table(self.unloaded.y, self.unloaded.x)
        self.usual_rpm = max(self.running_rpm.at(USUAL_WIND * self.stall_m_s), 1.0)

    def _flow_curves(self) -> None:
        model, meter = self.model, self.model.machine.sensors.flow
        rpm = self.usual_rpm * 20 * np.linspace(0, 1, _POINTS) ** 2
        flow_l_min = np.maximum.accumulate(model.flow_l_min(rpm))
        ceiling_l_min = METER_RANGE * meter.max_flow_l_min
        if isinstance(pump := model.pump, RopePump):
            slack = replace(pump, slack_tension_n=SLACK_GRIP * pump.slack_tension_n)
            slack_l_min = 60_000 * float(slack.flow_m3_s(model.pump_rad_s(rpm[-1])))
            ceiling_l_min = min(ceiling_l_min, max(slack_l_min, 0.5 * flow_l_min[-1]))
        sure_l_min = ceiling_l_min
        if not isinstance(pump, RopePump) and pump.parting_rad_s:
            sure_l_min = min(sure_l_min, 60_000 * float(pump.flow_m3_s(pump.parting_rad_s)))
        self.flow = Table(rpm, flow_l_min)
        self.sure_flow = Table(rpm, np.minimum(flow_l_min, sure_l_min))
        self.rpm_for_flow = Table(flow_l_min + 1e-9 * rpm, rpm)
        self.litres_per_turn = float(np.max(np.diff(flow_l_min) / np.diff(rpm)))
        self.meter_top_l_min = METER_RANGE * meter.max_flow_l_min
        self.storm_l_min = min(ceiling_l_min, float(flow_l_min[-1]))
        self.storm_rpm = self.rpm_for_flow.at(self.storm_l_min)
        # Three pulses in ten minutes, and well over the flow at which the meter stands still.
        counted_l_min = max(2.5 * meter.min_flow_l_min, 0.3 * meter.litres_per_pulse)
        self.turning_rpm = max(
            3 * model.priming_rpm,
            0.25 * self.usual_rpm,
            min(self.rpm_for_flow.at(counted_l_min), 4 * self.usual_rpm),
        )
        self.usual_l_min = max(self.flow.at(self.usual_rpm), 1e-3)
        self.still_rpm = 0.05 * self.usual_rpm
        self.flowing_l_min = max(0.5 * self.flow.at(self.turning_rpm), 1e-3)

    def _drag_curve(self) -> None:
        """How much more wind, in its logarithm, holds a speed against one more usual torque."""
        winds_m_s = self.stall_m_s * np.exp(WIND_STEP * (np.arange(BINS) + 0.5))
        rpm = self.running_rpm(winds_m_s)
        felt_m_s = winds_m_s * self.felt
        more_nm, less_nm = (self._facing.torque_nm(felt_m_s * by, rpm) for by in (1.01, 0.99))
        usual_nm = float(self.model.load_torque_nm(self.usual_rpm))
        effects = np.clip(0.02 * usual_nm / np.maximum(more_nm - less_nm, 1e-9), 0.01, 0.5)
        self.drag_effects: list[float] = effects.tolist()


@lru_cache(maxsize=256)
def curves_of(model: PumpModel) -> Curves:
    return Curves(model)
