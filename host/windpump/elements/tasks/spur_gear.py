"""Tooth bending of a 20 degree full-depth steel pinion, and the ratios of a gear train.

Pitting and wear are not covered, and they often govern.
"""

import math
from dataclasses import dataclass, replace
from typing import Annotated

import numpy as np

from windpump.elements.catalogue import MM, rows
from windpump.elements.fatigue import endurance_limit_pa, size_factor
from windpump.elements.gear_forces import spur_forces
from windpump.elements.tasks.given import (
    SOME_ROWS,
    AcuteAngle,
    AngularSpeed,
    Count,
    Driven,
    Given,
    Length,
    NoSolution,
    Number,
    Pressure,
    Reliability,
    Share,
    Surface,
    need,
)
from windpump.elements.tasks.result import Result, at_least, warn_if
from windpump.elements.tasks.solve import interpolate

MODULES_MM = (1, 1.25, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10, 12, 16, 20, 25, 32, 40, 50)
_TABLE_ANGLE_RAD = math.radians(20)
_ONLY_BENDING = ("Pitting and wear are not covered, and they often govern.",)
_MATES = (17, 25, 35, 50, 85, 300, 1000)
_FEWEST_LISTED, _FEWEST_NOT_UNDERCUT = 12, 17


class Mesh(Given):
    pinion_teeth: Annotated[Count, "on the driving gear"]
    gear_teeth: Annotated[Count, "on the driven gear"]


class _Pair(Driven, Mesh):
    speed_rad_s: Annotated[AngularSpeed, "w, of the pinion"]
    pressure_angle_rad: Annotated[AcuteAngle, "phi; the table is for 20 deg"] = _TABLE_ANGLE_RAD
    form_factor: Annotated[Share | None, "Y, in place of the table's"] = None
    geometry_factor: Annotated[Share | None, "J, in place of the table's"] = None
    tensile_strength_pa: Annotated[Pressure | None, "Su, for a safety factor"] = None
    reliability: Annotated[Reliability | None, "sets kc"] = None
    surface: Annotated[Surface | None, "sets ka; from the table surface-factors"] = None
    surface_factor: Annotated[Share | None, "ka, in place of a surface"] = None
    overload_factor: Annotated[Number, "Ko"] = 1.0
    load_distribution_factor: Annotated[Number, "Km"] = 1.0
    required_safety_factor: Annotated[Number, "in tooth bending"] = 1.0


class GearPair(_Pair):
    module_m: Annotated[Length, "m"]
    face_width_m: Annotated[Length, "F"]


class GearPairToSize(_Pair):
    tensile_strength_pa: Annotated[Pressure, "Su"]
    face_width_ratio: Annotated[Number, "F / (pi m); 3 to 5 is usual"]


class Train(Driven):
    stages: Annotated[tuple[Mesh, ...], SOME_ROWS, "from the input on"]
    efficiency: Annotated[Share, "of the whole train"] = 1.0


@dataclass(frozen=True, kw_only=True)
class GearResult(Result):
    module_m: Annotated[float, "m"]
    face_width_m: Annotated[float, "F"]
    ratio: Annotated[float, "gear teeth / pinion teeth"]
    pinion_diameter_m: Annotated[float, "d = pinion teeth x m"]
    gear_diameter_m: Annotated[float, "gear teeth x m"]
    centre_distance_m: Annotated[float, "half their sum"]
    gear_speed_rad_s: Annotated[float, "w / ratio"]
    pinion_torque_nm: Annotated[float, "T"]
    gear_torque_nm: Annotated[float, "T x ratio"]
    tangential_force_n: Annotated[float, "Wt = 2 T / d"]
    radial_force_n: Annotated[float, "Wt tan phi"]
    pitch_line_speed_m_s: Annotated[float, "v = w d / 2"]
    velocity_factor: Annotated[float, "Kv = 6 / (6 + v in m/s), Barth's for cut teeth"]
    form_factor: Annotated[float | None, "Y"]
    geometry_factor: Annotated[float, "J, which includes the root's notch"]
    lewis_stress_pa: Annotated[float | None, "Wt / (Kv F m Y)"]
    bending_stress_pa: Annotated[float, "s = Wt / (Kv F m J)"]
    endurance_limit_pa: Annotated[float | None, "Se = ka kb kc min(Su/2, 700 MPa)"] = None
    safety_factor: Annotated[float | None, "Se / (Ko Km s)"] = None


@dataclass(frozen=True, kw_only=True)
class TrainResult(Result):
    ratio: Annotated[float, "the product of gear teeth / pinion teeth"]
    input_torque_nm: Annotated[float, "T"]
    output_speed_rad_s: Annotated[float | None, "w / ratio"]
    output_torque_nm: Annotated[float, "T x ratio x efficiency"]


def check(given: GearPair) -> GearResult:
    """Forces, bending stress and fatigue safety of the pinion of one pair."""
    return _pinion(given, given.module_m, given.face_width_m)


def size(given: GearPairToSize) -> GearResult:
    """The smallest standard module, from 1 to 50 mm, that reaches the safety factor."""
    for module_mm in MODULES_MM:
        module_m = module_mm * MM
        result = _pinion(given, module_m, given.face_width_ratio * math.pi * module_m)
        if result.adequate:
            return result
    raise NoSolution(
        "required_safety_factor",
        "the largest module, 50 mm, falls short",
        "lower it, or raise face_width_ratio, pinion_teeth or tensile_strength",
    )


def train(given: Train) -> TrainResult:
    """The ratio of several stages, and what comes out of the last."""
    reduction = math.prod(stage.gear_teeth / stage.pinion_teeth for stage in given.stages)
    torque_nm = given.driving_torque_nm()
    return TrainResult(
        ratio=reduction,
        input_torque_nm=torque_nm,
        output_speed_rad_s=given.speed_rad_s / reduction if given.speed_rad_s else None,
        output_torque_nm=torque_nm * reduction * given.efficiency,
        warnings=("No teeth are checked here, for bending or for pitting and wear.",),
    )


def _tooth_factors(given: _Pair) -> tuple[float | None, float]:
    teeth, table = given.pinion_teeth, rows("spur-gear-factors")
    if teeth < _FEWEST_LISTED or abs(given.pressure_angle_rad / _TABLE_ANGLE_RAD - 1) > 1e-3:
        purpose = "a pinion of under 12 teeth, or a pressure_angle other than 20 deg,"
        return given.form_factor, need(given.geometry_factor, "geometry_factor", purpose)
    if teeth < _FEWEST_NOT_UNDERCUT:
        geometry = interpolate(table, "teeth", teeth, "geometry_factor_tip_load")
    else:
        whole = [row for row in table if int(row["teeth"]) >= _FEWEST_NOT_UNDERCUT]
        by_mate = [interpolate(whole, "teeth", teeth, f"geometry_factor_mate_{n}") for n in _MATES]
        geometry = float(np.interp(given.gear_teeth, _MATES, by_mate))
    form = interpolate(table, "teeth", teeth, "form_factor")
    return given.form_factor or form, given.geometry_factor or geometry


def _pinion(given: _Pair, module_m: float, face_m: float) -> GearResult:
    torque_nm, reduction = given.driving_torque_nm(), given.gear_teeth / given.pinion_teeth
    pinion_m, gear_m = given.pinion_teeth * module_m, given.gear_teeth * module_m
    forces, _ = spur_forces(torque_nm, pinion_m, gear_m, given.pressure_angle_rad)
    speed_m_s = given.speed_rad_s * pinion_m / 2
    velocity_factor = 6 / (6 + speed_m_s)
    form, geometry = _tooth_factors(given)
    nominal_pa = forces.tangential_n / (velocity_factor * face_m * module_m)
    is_usual_width = 3 <= round(face_m / (math.pi * module_m), 2) <= 5
    result = GearResult(
        module_m=module_m,
        face_width_m=face_m,
        ratio=reduction,
        pinion_diameter_m=pinion_m,
        gear_diameter_m=gear_m,
        centre_distance_m=(pinion_m + gear_m) / 2,
        gear_speed_rad_s=given.speed_rad_s / reduction,
        pinion_torque_nm=torque_nm,
        gear_torque_nm=torque_nm * reduction,
        tangential_force_n=forces.tangential_n,
        radial_force_n=forces.radial_n,
        pitch_line_speed_m_s=speed_m_s,
        velocity_factor=velocity_factor,
        form_factor=form,
        geometry_factor=geometry,
        lewis_stress_pa=nominal_pa / form if form else None,
        bending_stress_pa=nominal_pa / geometry,
        warnings=_ONLY_BENDING
        + warn_if(given.pinion_teeth < _FEWEST_NOT_UNDERCUT, "Below 17 teeth a pinion is undercut.")
        + warn_if(reduction < 1, "The gear has fewer teeth than the pinion, so check it instead.")
        + warn_if(not is_usual_width, "The face is usually 3 to 5 times pi x module wide."),
    )
    if given.tensile_strength_pa is None:
        unused = ("reliability", "surface", "surface_factor", "required_safety_factor")
        return result.adding((), given.unused("a check without tensile_strength", *unused))
    return _with_strength(given, given.tensile_strength_pa, result)


def _with_strength(given: _Pair, tensile_pa: float, result: GearResult) -> GearResult:
    given.one_of("surface", "surface_factor")
    limit_pa = (given.surface_factor or 1.0) * endurance_limit_pa(
        tensile_pa,
        given.surface or "polished",
        size=size_factor(math.pi * result.module_m),
        reliability=need(given.reliability, "reliability", "a safety factor"),
    )
    overload = given.overload_factor * given.load_distribution_factor
    factor = limit_pa / (overload * result.bending_stress_pa)
    required, advice = given.required_safety_factor, "Use a larger module or a wider face."
    return replace(
        result,
        endurance_limit_pa=limit_pa,
        safety_factor=factor,
        checks=at_least("tooth bending", "safety_factor", factor, required, advice),
    )
