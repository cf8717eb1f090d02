"""The forces on each shaft of a drive, in every layout that the machine file leaves open."""

import math
from dataclasses import dataclass
from itertools import product

import numpy as np

from windpump.elements.arrays import Values
from windpump.elements.gear_forces import ToothForces, bevel_forces, spur_forces
from windpump.elements.shaft.statics import ShaftLoad, SupportedShaft, mesh_load, support
from windpump.elements.wrap import strand_tensions_n, wheel_load_n
from windpump.machine import Machine
from windpump.machine.drive import Belt, BevelGears, Crank, SpurGears, Stage
from windpump.machine.parts.rotating import Bearing, Mount, Shaft
from windpump.machine.pump import PistonPumpSpec, RopePumpSpec
from windpump.models.numerics import Floats
from windpump.models.structure.loads import Loads

_SPIRAL_SIGNS = {"unknown": (1.0, -1.0), "out": (1.0,), "in": (-1.0,)}
_DIRECTIONS = 36


@dataclass(frozen=True, eq=False)
class Layouts:
    """Columns of equal length. Each row is one way in which a shaft might be built or loaded."""

    sense: Floats  # +1 turns counterclockwise
    input_spiral: Floats
    output_spiral: Floats
    input_direction_rad: Floats
    output_direction_rad: Floats
    stroke: Floats  # +1 while the coupler pulls down

    def only(self, *rows: int) -> "Layouts":
        return Layouts(*(column[sorted(set(rows))] for column in vars(self).values()))


def layouts_of(machine: Machine, shaft: Shaft) -> Layouts:
    driver, driven = stages_beside(machine, shaft)
    open_ends = [
        isinstance(stage, SpurGears | BevelGears | Belt) and mount.direction_rad is None
        for stage, mount in ((driver, shaft.input), (driven, shaft.output))
    ]
    circle_rad = np.linspace(0, math.tau, _DIRECTIONS // (3 if all(open_ends) else 1), False)
    spirals = [
        _SPIRAL_SIGNS[stage.spiral_thrust]
        if isinstance(stage, BevelGears) and stage.spiral_angle_rad
        else (1.0,)
        for stage in (driver, driven)
    ]
    directions_rad = [
        tuple(circle_rad) if is_open else (mount.direction_rad or 0.0,)
        for is_open, mount in zip(open_ends, (shaft.input, shaft.output), strict=True)
    ]
    return_stroke = -1.0 if coupler_reverses(machine) else 0.0
    strokes = (1.0, return_stroke) if isinstance(driven, Crank) else (1.0,)
    return Layouts(*np.array(list(product((1.0, -1.0), *spirals, *directions_rad, strokes))).T)


def coupler_reverses(machine: Machine) -> bool:
    """Whether the coupler pushes as well as pulls."""
    pump = machine.pump
    return isinstance(pump, PistonPumpSpec) and (pump.cylinders > 1 or pump.loaded_on_both_strokes)


def stages_beside(machine: Machine, shaft: Shaft) -> tuple[Stage | None, Stage | None]:
    """What drives the shaft (None for the rotor) and what it drives (None for a rope's wheel)."""
    chain = (None, *machine.drive.stages, None)
    passed = _stages_passed(machine, shaft)
    return chain[passed], chain[passed + 1]


def turns_per_rotor_turn(machine: Machine, shaft: Shaft) -> float:
    passed = machine.drive.stages[: _stages_passed(machine, shaft)]
    return 1 / math.prod((stage.ratio for stage in passed), start=1.0)


def shaft_torque_nm(machine: Machine, shaft: Shaft, loads: Loads) -> Values:
    passed = machine.drive.stages[: _stages_passed(machine, shaft)]
    return loads.drive_torque_nm * math.prod(stage.ratio * stage.efficiency for stage in passed)


def shaft_named(machine: Machine, name: str | None) -> Shaft:
    return next(shaft for shaft in machine.parts_of(Shaft) if shaft.name == name)


def bearing_positions_m(machine: Machine, shaft: Shaft) -> list[float]:
    bearings = [b for b in machine.parts_of(Bearing) if b.shaft == shaft.name]
    return sorted(bearing.position_m or 0.0 for bearing in bearings if not bearing.thrust_only)


def solve_shaft(machine: Machine, shaft: Shaft, loads: Loads, layouts: Layouts) -> SupportedShaft:
    """Every result has the shape of the loads, and then one more axis for the layouts."""
    driver, driven = stages_beside(machine, shaft)
    torque_nm = _column(shaft_torque_nm(machine, shaft, loads))
    nothing_n = np.zeros(np.broadcast_shapes(torque_nm.shape, layouts.sense.shape))
    if driver is None or isinstance(driver, Crank):
        into = _hanging(shaft, shaft.input, machine.rotor.weight_n, _column(loads.thrust_n))
    else:
        mate_torque_nm = torque_nm / (driver.ratio * driver.efficiency)
        forces = stage_forces(driver, mate_torque_nm, layouts.input_spiral)[1]
        into = _meshing(shaft.input, forces, layouts.input_direction_rad, layouts.sense)
    if driven is None:
        out = _hanging(shaft, shaft.output, _wheel_load_n(machine, _column(loads.pump_force_n)))
    elif isinstance(driven, Crank):
        out = ShaftLoad(shaft.output.position_m, -layouts.stroke * _column(loads.pump_force_n) + 0j)
    else:
        forces = stage_forces(driven, torque_nm, layouts.output_spiral)[0]
        out = _meshing(shaft.output, forces, layouts.output_direction_rad, -layouts.sense)
    own = ShaftLoad(0.0, nothing_n + 0j, nothing_n + shaft.weight_n * shaft.vertical)
    return support((into, out, own), *bearing_positions_m(machine, shaft))


def stage_forces(
    stage: SpurGears | BevelGears | Belt, torque_nm: Values, spiral_sign: Values
) -> tuple[ToothForces, ToothForces]:
    """On the driving member and on the driven one. A belt pulls the two together."""
    if isinstance(stage, Belt):
        pull_n = 2 * torque_nm / stage.driving_diameter_m
        both_strands_n = wheel_load_n(*strand_tensions_n(pull_n, stage.tension_ratio))
        on_pulley = ToothForces(0.0, -both_strands_n, 0.0, 0.0)
        return on_pulley, on_pulley
    assert stage.module_m
    sizes = stage.module_m * stage.driving_teeth, stage.module_m * stage.driven_teeth
    if isinstance(stage, SpurGears):
        return spur_forces(torque_nm, *sizes, stage.pressure_angle_rad)
    return bevel_forces(
        torque_nm,
        *sizes,
        stage.pressure_angle_rad,
        face_width_m=stage.face_width_m or 0.0,
        spiral_angle_rad=stage.spiral_angle_rad,
        spiral_sign=spiral_sign,
    )


def _meshing(mount: Mount, forces: ToothForces, direction_rad: Floats, sense: Floats) -> ShaftLoad:
    away_from_apex = 1 if mount.apex == "start" else -1
    return mesh_load(
        mount.position_m,
        forces.radius_m,
        direction_rad,
        sense * forces.tangential_n,
        forces.radial_n,
        away_from_apex * forces.axial_n,
    )


def _hanging(shaft: Shaft, mount: Mount, down_n: Values, thrust_n: Values = 0.0) -> ShaftLoad:
    """The wind's thrust acts from the rotor towards the rest of its shaft."""
    if shaft.vertical:
        return ShaftLoad(mount.position_m, thrust_n + 0j, down_n)
    inwards = 1 if mount.position_m <= shaft.output.position_m else -1
    return ShaftLoad(mount.position_m, -down_n + 0j, inwards * thrust_n)


def _wheel_load_n(machine: Machine, pull_n: Values) -> Values:
    pump = machine.pump
    assert isinstance(pump, RopePumpSpec)
    slack_n = pump.slack_tension_n
    return pump.wheel_weight_n + wheel_load_n(slack_n + pull_n, slack_n)


def _stages_passed(machine: Machine, shaft: Shaft) -> int:
    return machine.drive.stages_up_to(shaft.driven_by) or 0


def _column(values: Values) -> Floats:
    return np.asarray(values, float)[..., None]
