"""What each fault does to the pump, the drive and the well: the load that the rotor then meets."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from windpump.bench.plant.arrays import Floats
from windpump.bench.plant.motion import SPEED_CELLS, Load
from windpump.models.numerics import L_MIN_PER_M3_S, RAD_S_PER_RPM
from windpump.models.piston_pump import PistonPump
from windpump.models.pump_model import PumpModel
from windpump.models.rope_pump import RopePump

RATED_WIND_M_S = 7.0
STALL_MARGIN = 1.25  # a machine that barely runs at that wind is rated this far above its stall
STRONGEST_RATED_WIND_M_S = 25.0
LEAST_RATED_L_MIN = 0.1
IMMOVABLE = 1e9


@dataclass(frozen=True)
class Rated:
    """The healthy machine in a steady, fair wind. Severities are shares of these figures.

    `spare_nm` is the further load that would just stall the rotor.
    """

    wind_m_s: float
    flow_l_min: float
    load_nm: float
    spare_nm: float

    @classmethod
    def of(cls, model: PumpModel) -> "Rated":
        wind_m_s = max(RATED_WIND_M_S, STALL_MARGIN * model.stall_wind_m_s)
        wind_m_s = min(wind_m_s, STRONGEST_RATED_WIND_M_S)
        rpm = float(model.running_rpm(wind_m_s))
        slower = np.linspace(min(model.priming_rpm, rpm), rpm, 200)
        spare_nm = model.rotor_map.torque_nm(wind_m_s, slower) - model.load_torque_nm(slower)
        return cls(
            wind_m_s=wind_m_s,
            flow_l_min=max(float(model.flow_l_min(rpm)), LEAST_RATED_L_MIN),
            load_nm=float(model.load_torque_nm(rpm, 1.0)),
            spare_nm=max(float(spare_nm.max()), 0.0),
        )


@dataclass(frozen=True, eq=False)
class Loads:
    """One pump in its well. `speeds_rad_s` are the rotor's, at the edges of the table's cells."""

    model: PumpModel
    rated: Rated
    speeds_rad_s: Floats
    well_yield_l_min: float
    well_litres: float  # between the resting level and the intake

    def under(self, faults: dict[str, float]) -> tuple[Load, Floats]:
        """The load, and for each cell the straight lines of the water's torque and of its flow."""
        pump = self.model.pump
        if isinstance(pump, RopePump):
            load, water_nm, flow_l_s = self._rope(pump, faults)
        else:
            load, water_nm, flow_l_s = self._pistons(pump, faults)
        if "rope-break" in faults:
            load = load._replace(empty_nm=0.0, breakaway_nm=0.0, drawdown_nm_m=0.0)
            water_nm, flow_l_s = 0 * water_nm, 0 * flow_l_s
            if isinstance(pump, RopePump):
                load = load._replace(fill_per_rad=0.0)

        # A failing bearing or gear rubs in proportion to the load that it carries.
        heavier = 1 + faults.get("drag", 0.0) * self.rated.spare_nm / self.rated.load_nm
        seizing_nm = self.rated.spare_nm * _odds(faults.get("seized", 0.0))
        # The failing aquifer is in series with the sound one.
        failing_min_l = _odds(faults.get("dry-well", 0.0)) / self.rated.flow_l_min
        yield_l_min = 1 / (1 / self.well_yield_l_min + failing_min_l)
        load = load._replace(
            drag_nm=self.model.drag_torque_nm * heavier + seizing_nm,
            breakaway_nm=load.breakaway_nm * heavier,
            empty_nm=load.empty_nm * heavier,
            slip_nm=load.slip_nm * heavier,
            drawdown_nm_m=load.drawdown_nm_m * heavier,
            recovery_per_s=yield_l_min / 60 / self.well_litres,
        )
        lines = (*self._lines(water_nm * heavier), *self._lines(flow_l_s))
        return load, np.column_stack(lines)

    def output_share(self, faults: dict[str, float]) -> float:
        """The steady flow in the rated wind under these faults, over the healthy flow."""
        return self._steady_l_min(faults) / max(self._healthy_l_min, LEAST_RATED_L_MIN)

    @cached_property
    def _healthy_l_min(self) -> float:
        return self._steady_l_min({})

    def _steady_l_min(self, faults: dict[str, float]) -> float:
        load, table = self.under(faults)
        speeds = self.speeds_rad_s[:-1]
        pull_nm = load.empty_nm + table[:, 0] + table[:, 1] * speeds
        torque_nm = self.model.rotor_map.torque_nm(self.rated.wind_m_s, speeds / RAD_S_PER_RPM)
        net_nm = torque_nm - np.minimum(pull_nm, load.slip_nm) - load.drag_nm
        if not len(driving := np.flatnonzero(net_nm[:-1] > 0)):
            return 0.0
        cell = driving[-1]
        speed = np.interp(0, -net_nm[cell : cell + 2], speeds[cell : cell + 2])
        flow_l_s = table[cell, 2] + table[cell, 3] * speed
        return 60 * float(min(flow_l_s, load.recovery_per_s * self.well_litres))

    def _rope(self, sound: RopePump, faults: dict[str, float]) -> tuple[Load, Floats, Floats]:
        """Worn pistons and a holed riser both let more water back down the pipe."""
        lost_share = faults.get("piston-wear", 0.0) + faults.get("pipe-leak", 0.0)
        lost_m3_s = lost_share * self.rated.flow_l_min / L_MIN_PER_M3_S
        wider = 1 + lost_m3_s / sound.leakage_m3_s
        pump = replace(
            sound,
            discharge_coefficient=sound.discharge_coefficient * wider,
            slack_tension_n=sound.slack_tension_n * (1 - faults.get("rope-slip", 0.0)),
        )
        wheel_rad_s = self.speeds_rad_s / self.model.ratio
        pull_n = replace(pump, slack_tension_n=math.inf).force_n(wheel_rad_s, 1.0)
        nm_per_n = self._at_rotor(pump.wheel_radius_m)
        load = Load(
            empty_nm=pump.guide_friction_n * nm_per_n,
            slip_nm=pump.grip_limit_n * nm_per_n,
            drawdown_nm_m=pump.column_weight_n / pump.lift_m * nm_per_n,
            fill_per_rad=pump.wheel_radius_m / self.model.ratio / pump.lift_m,
            drain_per_s=pump.critical_speed_m_s / pump.lift_m,
        )
        water_nm = (pull_n - pump.guide_friction_n) * nm_per_n
        return load, water_nm, 1000 * pump.flow_m3_s(wheel_rad_s)

    def _pistons(self, pump: PistonPump, faults: dict[str, float]) -> tuple[Load, Floats, Floats]:
        """A hole leaks all the time. So do worn seals, but worn valves lose part of each stroke."""
        seals = valves = faults.get("piston-wear", 0.0) / 2
        leak_l_s = (seals + faults.get("pipe-leak", 0.0)) * self.rated.flow_l_min / 60
        swept_l_s = 1000 * pump.flow_m3_s(self.speeds_rad_s / self.model.ratio)
        water_nm = self._at_rotor(pump.mean_torque_nm)
        load = Load(
            breakaway_nm=self._at_rotor(pump.peak_torque_nm) - water_nm,
            slip_nm=IMMOVABLE,
            drawdown_nm_m=water_nm / pump.lift_m,
            fill_per_rad=1.0,
        )
        flow_l_s = np.maximum(swept_l_s * (1 - valves) - leak_l_s, 0.0)
        return load, np.full(SPEED_CELLS + 1, water_nm), flow_l_s

    def _at_rotor(self, pump_torque_nm: float) -> float:
        return pump_torque_nm / (self.model.ratio * self.model.drive_efficiency)

    def _lines(self, values: Floats) -> tuple[Floats, Floats]:
        slopes = np.diff(values) / np.diff(self.speeds_rad_s)
        return values[:-1] - slopes * self.speeds_rad_s[:-1], slopes


def _odds(severity: float) -> float:
    """0 for no fault, 1 at a half, and without bound towards a severity of 1."""
    return severity / max(1 - severity, 1 / IMMOVABLE)
