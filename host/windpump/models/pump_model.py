"""A whole machine: the rotor settles where its torque meets the pump's load.

`rpm` is always the rotor's. Methods take plain floats or arrays, and broadcast.
"""

import math
from collections.abc import Mapping
from dataclasses import asdict, dataclass, fields, replace
from functools import cached_property, lru_cache

import numpy as np

from windpump.machine import Machine
from windpump.models.assemble import build_pump, build_rotor
from windpump.models.balance import HIGHEST_WIND_M_S, SpeedCurve, least_wind_m_s, runs_up
from windpump.models.numerics import L_MIN_PER_M3_S, RAD_S_PER_RPM, Values, choose
from windpump.models.rope_pump import RopePump
from windpump.models.rotor import Rotor


@dataclass(frozen=True)
class Calibration:
    """Each factor is the true value over the machine file's.

    `leakage` scales the gap round a rope pump's pistons, or the share of a piston pump's swept
    volume that is lost. `wind` is the rotor's wind over the anemometer's reading, so a calibrated
    model takes and gives winds as that anemometer reads them. `grip` scales the pull at which a
    rope slips.
    """

    rotor_torque: float = 1.0
    drive_efficiency: float = 1.0
    leakage: float = 1.0
    lift: float = 1.0
    wind: float = 1.0
    grip: float = 1.0

    def to_json(self) -> dict[str, float]:
        return asdict(self)

    @classmethod
    def from_json(cls, factors: Mapping[str, float] | None) -> "Calibration":
        """Factors that are left out are 1, and those of a later version are passed over."""
        known = {field.name for field in fields(cls)}
        return cls(**{name: float(by) for name, by in (factors or {}).items() if name in known})


UNCALIBRATED = Calibration()


@dataclass(frozen=True, eq=False)
class OperatingPoint:
    """`power_w` and `torque_nm` are the rotor's. `load_nm` equals the torque in equilibrium."""

    wind_m_s: Values
    rpm: Values
    tip_speed_ratio: Values
    power_w: Values
    torque_nm: Values
    thrust_n: Values
    load_nm: Values
    pump_force_n: Values
    flow_l_min: Values


class PumpModel:
    """A wind that is never enough (to start, or to keep running) is `math.inf`."""

    def __init__(self, machine: Machine, calibration: Calibration = UNCALIBRATED) -> None:
        self.machine = machine
        self.calibration = calibration
        self.rotor = build_rotor(
            machine, calibration.rotor_torque, calibration.wind, tabulated=False
        )
        self.pump = build_pump(machine, calibration.leakage, calibration.lift, calibration.grip)
        self.ratio = machine.drive.ratio
        self.drive_efficiency = min(machine.drive.efficiency * calibration.drive_efficiency, 1.0)
        self.drag_torque_nm = machine.drive.drag_torque_nm

    @cached_property
    def rotor_map(self) -> Rotor:
        """The same rotor from a table, for long series."""
        calibration = self.calibration
        return build_rotor(self.machine, calibration.rotor_torque, calibration.wind, tabulated=True)

    def pump_rad_s(self, rpm: Values) -> Values:
        """The speed of the rope's wheel, or of the crank."""
        return rpm * (RAD_S_PER_RPM / self.ratio)

    def at_rotor_nm(self, pump_torque_nm: Values) -> Values:
        """What a torque at the wheel or crank asks of the rotor, drag included."""
        return pump_torque_nm / (self.ratio * self.drive_efficiency) + self.drag_torque_nm

    def load_torque_nm(self, rpm: Values, fill: Values = None) -> Values:
        """The mean over a turn. `fill` is the share of a rope pump's riser that holds water."""
        return self.at_rotor_nm(self.pump.torque_nm(self.pump_rad_s(rpm), fill))

    def pump_force_n(self, rpm: Values) -> Values:
        """The rope's pull, or the coupler's peak force."""
        return self.pump.force_n(self.pump_rad_s(rpm))

    def flow_l_min(self, rpm: Values) -> Values:
        return self.pump.flow_m3_s(self.pump_rad_s(rpm)) * L_MIN_PER_M3_S

    def running_rpm(self, wind_m_s: Values) -> Values:
        """The speed of a pump that has started. Zero below the stall wind."""
        return self._running.at(self.rotor.axial_wind_m_s(wind_m_s))

    def wind_for_rpm(self, rpm: Values) -> Values:
        """The wind that holds a pumping, unfurled rotor at this speed. No less than stall."""
        curve = self._running
        wind_m_s = np.interp(rpm, np.maximum.accumulate(curve.rpm), curve.wind_m_s)
        return np.minimum(wind_m_s, HIGHEST_WIND_M_S) * (rpm > 0) / self.calibration.wind

    def unloaded_rpm(self, wind_m_s: Values) -> Values:
        """The speed of a spinning rotor against the drive's drag alone."""
        return self._unloaded.at(self.rotor.axial_wind_m_s(wind_m_s))

    def operating_point(self, wind_m_s: Values, rpm: Values = None) -> OperatingPoint:
        """The machine at this speed, or else in its running equilibrium."""
        rpm = self.running_rpm(wind_m_s) if rpm is None else rpm
        torque_nm = self.rotor.torque_nm(wind_m_s, rpm)
        tip_m_s = rpm * RAD_S_PER_RPM * self.rotor.radius_m
        return OperatingPoint(
            wind_m_s=wind_m_s,
            rpm=rpm,
            tip_speed_ratio=tip_m_s / choose(wind_m_s > 0, wind_m_s, math.inf),
            power_w=torque_nm * rpm * RAD_S_PER_RPM,
            torque_nm=torque_nm,
            thrust_n=self.rotor.thrust_n(wind_m_s, rpm),
            load_nm=self.load_torque_nm(rpm),
            pump_force_n=self.pump_force_n(rpm) * (rpm > 0),
            flow_l_min=self.flow_l_min(rpm),
        )

    @property
    def priming_rpm(self) -> float:
        """Below this speed leakage takes all the water."""
        return self.pump.priming_rad_s / RAD_S_PER_RPM * self.ratio

    @property
    def slip_rpm(self) -> float | None:
        """Above this speed the rope slips on its wheel. None for a piston pump."""
        if not isinstance(self.pump, RopePump):
            return None
        return self.pump.slip_speed_m_s / self.pump.wheel_radius_m / RAD_S_PER_RPM * self.ratio

    @cached_property
    def stall_wind_m_s(self) -> float:
        """A running pump stops below this wind."""
        return self._free_wind_m_s(self._running.stall_wind_m_s)

    @cached_property
    def start_wind_m_s(self) -> float:
        """The steady wind that takes a pump from rest to pumping. A rope's riser starts empty."""
        return self._free_wind_m_s(least_wind_m_s(self._starts, self._running.stall_wind_m_s))

    @cached_property
    def slip_wind_m_s(self) -> float | None:
        if self.slip_rpm is None:
            return None
        wind_m_s = self._free_wind_m_s(self._running.wind_for(self.slip_rpm))
        return wind_m_s if math.isfinite(wind_m_s) else None

    @cached_property
    def facing_rotor(self) -> Rotor:
        """The tabulated rotor, for winds that are already along its axis."""
        return replace(self.rotor_map, furling=None, wind_scale=1.0)

    @cached_property
    def _running(self) -> SpeedCurve:
        return SpeedCurve.under(self.facing_rotor, self.load_torque_nm, self.priming_rpm)

    @cached_property
    def _unloaded(self) -> SpeedCurve:
        return SpeedCurve.under(self.facing_rotor, lambda rpm: self.drag_torque_nm, 0.0)

    def _starts(self, wind_m_s: float) -> bool:
        pump, rotor = self.pump, self.facing_rotor
        if not isinstance(pump, RopePump):
            return bool(rotor.torque_nm(wind_m_s, 0.0) > self.at_rotor_nm(pump.peak_torque_nm))
        return runs_up(
            lambda rpm, fill: rotor.torque_nm(wind_m_s, rpm) - self.load_torque_nm(rpm, fill),
            lambda rpm, fill: pump.fill_rate_per_s(self.pump_rad_s(rpm), fill),
            self.machine.rotor.inertia_kg_m2,
            float(self._running.at(wind_m_s)),
        )

    def _free_wind_m_s(self, axial_m_s: float) -> float:
        """The least wind that passes this much along the axis of a rotor that may furl."""
        furling = self.rotor.furling
        if not furling or axial_m_s <= furling.start_m_s:
            return axial_m_s / self.calibration.wind
        winds_m_s = np.arange(furling.start_m_s, HIGHEST_WIND_M_S, 0.01)
        enough = winds_m_s[furling.axial_wind_m_s(winds_m_s) >= axial_m_s]
        return float(enough.min(initial=math.inf)) / self.calibration.wind


@lru_cache(maxsize=256)
def pump_model(machine: Machine, calibration: Calibration = UNCALIBRATED) -> PumpModel:
    """A shared model, whose tables are worked out once."""
    return PumpModel(machine, calibration)
