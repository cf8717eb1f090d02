"""The loads that the wind and the pump put on a machine, in each state that it can be in."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from windpump.machine import Machine
from windpump.machine.design import Design, LoadCase
from windpump.machine.pump import RopePumpSpec
from windpump.models.numerics import RAD_S_PER_RPM, Values
from windpump.models.pump_model import PumpModel

# "tied" is a rotor roped to the tower. "jammed" is one held by a crank that cannot go round.
State = Literal["pumping", "unloaded", "tied", "jammed"]
USUAL_DESIGN_WIND_M_S = 12.0
_ROUNDED = 1.02  # a stated load may fall this far short of the model's, and still stand


@dataclass(frozen=True, eq=False)
class Loads:
    """Floats, or arrays of one shape."""

    wind_m_s: Values
    rpm: Values
    thrust_n: Values
    blade_torque_nm: Values  # of the air on all the blades
    drive_torque_nm: Values  # into the drive, at its peak in a turn
    pump_force_n: Values  # the rope's pull, or the coupler's peak force


def loads_at(model: PumpModel, wind_m_s: Values, rpm: Values, loaded: bool) -> Loads:
    """At any speed, whether or not the rotor would settle there."""
    wind_m_s, rpm = np.broadcast_arrays(np.asarray(wind_m_s, float), np.asarray(rpm, float))
    force_n = model.pump_force_n(rpm) if loaded else np.zeros(rpm.shape)
    return Loads(
        wind_m_s,
        rpm,
        model.rotor_map.thrust_n(wind_m_s, rpm),
        model.rotor_map.torque_nm(wind_m_s, rpm),
        model.at_rotor_nm(force_n * _arm_m(model.machine)),
        force_n,
    )


def steady_loads(model: PumpModel, wind_m_s: Values, state: State) -> Loads:
    if state == "pumping":
        return loads_at(model, wind_m_s, model.running_rpm(wind_m_s), True)
    if state == "unloaded":
        return loads_at(model, wind_m_s, model.unloaded_rpm(wind_m_s), False)
    still = loads_at(model, wind_m_s, 0.0, False)
    if state == "tied":
        return still
    torque_nm = still.blade_torque_nm
    return replace(still, drive_torque_nm=torque_nm, pump_force_n=_force_n(model, torque_nm))


def design_loads(model: PumpModel) -> tuple[Loads, Loads]:
    """The file's design case: for the machine as a whole, and for the blades and their joints."""
    design = model.machine.design
    if design is None:
        usual = steady_loads(model, USUAL_DESIGN_WIND_M_S, "pumping")
        return usual, usual
    loads = _case_loads(model, design)
    if design.pump_force_n:
        loads = replace(loads, pump_force_n=design.pump_force_n)
        if not design.torque_nm:
            torque_nm = model.at_rotor_nm(design.pump_force_n * _arm_m(model.machine))
            loads = replace(loads, drive_torque_nm=torque_nm)
    loads = replace(loads, **_outgrown(model, design, loads))
    return loads, _case_loads(model, design.blades) if design.blades else loads


def _outgrown(model: PumpModel, design: Design, stated: Loads) -> dict[str, Values]:
    """What the machine itself gives, by field, where a stated running load is less than that.

    Otherwise a file would still pass after its lift was tripled and its `[design]` forgotten.
    """
    if design.load == "extreme":
        return {}
    own = vars(loads_at(model, stated.wind_m_s, stated.rpm, True))
    names = ("thrust_n", "drive_torque_nm", "pump_force_n")
    return {name: own[name] for name in names if own[name] > _ROUNDED * getattr(stated, name) > 0}


def _case_loads(model: PumpModel, case: LoadCase) -> Loads:
    if case.speed_rad_s is None:
        loads = steady_loads(model, case.wind_m_s, "pumping")
    else:
        loads = loads_at(model, case.wind_m_s, case.speed_rad_s / RAD_S_PER_RPM, True)
    if case.thrust_n:
        loads = replace(loads, thrust_n=case.thrust_n)
    if torque_nm := case.torque_nm:
        loads = replace(loads, blade_torque_nm=torque_nm, drive_torque_nm=torque_nm)
        loads = replace(loads, pump_force_n=_force_n(model, torque_nm))
    return loads


def _force_n(model: PumpModel, rotor_torque_nm: Values) -> Values:
    return rotor_torque_nm * model.ratio * model.drive_efficiency / _arm_m(model.machine)


def _arm_m(machine: Machine) -> float:
    """The radius at which the pump's force acts."""
    if isinstance(machine.pump, RopePumpSpec):
        return machine.pump.wheel_diameter_m / 2
    assert machine.drive.crank
    return machine.drive.crank.radius_m
