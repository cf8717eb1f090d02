"""Motor, reduction, wire rope and drum of a winch or crane. Never for lifting people."""

import math
from dataclasses import dataclass
from typing import Annotated, Literal

from windpump.elements.tasks.given import (
    NOT_NEGATIVE,
    AngularSpeed,
    Area,
    Count,
    Force,
    Given,
    Length,
    NoSolution,
    Number,
    NumberOrZero,
    Pressure,
    Share,
    Speed,
    need,
    refuse_if,
)
from windpump.elements.tasks.motors import smallest_motor_w
from windpump.elements.tasks.result import ROUNDING, Result, at_least, at_most, warn_if
from windpump.elements.tasks.units import GRAVITY_M_S2
from windpump.inputs.quantities import in_unit

_ESTIMATE = (
    "This is an estimate. The lifting rules in force and the rope maker's certificate come "
    "first, and nothing here covers lifting people.",
)
_USUAL_SAFETY_FACTOR = 5
_USUAL_DRUM_RATIO = 20
_LOW_FACTOR = "A rope that lifts goods usually has a safety factor of 5 or more."
_LARGER_DRUM = "Use a larger drum, or more falls of a thinner rope."
Acceleration = Annotated[float, in_unit("m/s^2", "0.5 m/s^2"), NOT_NEGATIVE]
RopeWeight = Annotated[float, in_unit("N/m", "2.3 N/m"), NOT_NEGATIVE]


class _Lift(Given):
    load_n: Annotated[Force, "W, a force, with hook and block"]
    falls: Annotated[Count, "z, rope parts that carry the load; one end is on the drum"] = 1


class Drive(_Lift):
    lift_speed_m_s: Annotated[Speed, "v"]
    efficiency: Annotated[Share, "from motor to hook"]
    drum_diameter_m: Annotated[Length, "D, to the rope's centre"]
    motor_speed_rad_s: Annotated[AngularSpeed, "w"]
    ratio: Annotated[Number | None, "of the gearbox that is fitted"] = None


class _Reeving(_Lift):
    reeving_efficiency: Annotated[Share, "e"] = 1.0
    acceleration_m_s2: Annotated[Acceleration, "a"] = 0.0
    rope_weight_n_m: Annotated[RopeWeight, "q, force per length"] = 0.0
    lift_height_m: Annotated[Length | None, "H"] = None

    def tension_n(self) -> float:
        hanging_n = self.load_n / (self.falls * self.reeving_efficiency)
        if weight_n_m := self.rope_weight_n_m:
            hanging_n += weight_n_m * need(self.lift_height_m, "lift_height", "rope_weight")
        return hanging_n * (1 + self.acceleration_m_s2 / GRAVITY_M_S2)


class RopeToSize(_Reeving):
    required_safety_factor: Annotated[Number, "n; 5 or more for goods"]
    rope_grade_pa: Annotated[Pressure, "strength of the wire, often 1770 MPa"]
    breaking_load_factor: Annotated[Share, "K; 0.33 for 6x19 with a fibre core"]


class Rope(_Reeving):
    rope_diameter_m: Annotated[Length, "d"]
    breaking_load_n: Annotated[Force | None, "Fu, from the certificate"] = None
    drum_diameter_m: Annotated[Length, "D, of the drum or the smallest sheave"]
    wire_diameter_m: Annotated[Length | None, "dw, of the outer wires"] = None
    metal_area_m2: Annotated[Area | None, "Am"] = None
    rope_modulus_pa: Annotated[Pressure | None, "Er"] = None
    construction: Annotated[
        Literal["6x19-fibre-core"] | None, "stands for dw = d/15, Am = 0.40 d^2, Er = 83 GPa"
    ] = None
    rope_grade_pa: Annotated[Pressure | None, "with construction, Fu = 0.33 x grade x d^2"] = None
    required_safety_factor: Annotated[Number, "n; 5 or more for goods"] = 1.0


class Drum(_Reeving):
    lift_height_m: Annotated[Length, "H"]
    rope_diameter_m: Annotated[Length, "d"]
    drum_diameter_m: Annotated[Length, "D, to the rope's centre"]
    required_drum_ratio: Annotated[Number, "20 or more is usual"]
    groove_pitch_m: Annotated[Length, "p, about 1.1 d"]
    dead_turns: Annotated[NumberOrZero, "left on the drum; 2 or more"]
    wall_thickness_m: Annotated[Length, "t"]
    allowable_wall_stress_pa: Annotated[Pressure | None, "in crushing"] = None


@dataclass(frozen=True, kw_only=True)
class DriveResult(Result):
    required_power_w: Annotated[float, "W v / efficiency"]
    motor_power_w: Annotated[float, "the next standard motor"]
    motor_torque_nm: Annotated[float, "motor power / w"]
    drum_speed_rad_s: Annotated[float, "2 z v / D"]
    required_ratio: Annotated[float, "w / drum speed"]
    drum_torque_nm: Annotated[float, "W D / (2 z), without losses"]
    actual_lift_speed_m_s: Annotated[float | None, "v x required ratio / ratio"]


@dataclass(frozen=True, kw_only=True)
class _TensionResult(Result):
    rope_tension_n: Annotated[float, "F = (W / (z e) + q H)(1 + a/g)"]


@dataclass(frozen=True, kw_only=True)
class RopeSize(_TensionResult):
    required_breaking_load_n: Annotated[float, "n F"]
    minimum_rope_diameter_m: Annotated[float, "sqrt(n F / (K x grade)); round it up to stock"]


@dataclass(frozen=True, kw_only=True)
class RopeResult(_TensionResult):
    breaking_load_n: Annotated[float, "Fu, which the certificate must show"]
    safety_factor: Annotated[float, "Fu / F"]
    bending_load_n: Annotated[float, "Fb = Er dw Am / D"]
    safety_factor_with_bending: Annotated[float, "(Fu - Fb) / F"]
    groove_pressure_pa: Annotated[float, "2 F / (d D)"]
    drum_ratio: Annotated[float, "D / d"]


@dataclass(frozen=True, kw_only=True)
class DrumResult(_TensionResult):
    drum_ratio: Annotated[float, "D / d"]
    minimum_drum_diameter_m: Annotated[float, "required drum ratio x d"]
    turns: Annotated[float, "z H / (pi D) + dead turns, in one layer"]
    wound_length_m: Annotated[float, "turns x pi D; add the rope that never reaches the drum"]
    drum_length_m: Annotated[float, "turns x p"]
    wall_stress_pa: Annotated[float, "F / (t p)"]


def size_drive(given: Drive) -> DriveResult:
    """The standard motor and the reduction that lift the load at its speed."""
    required_w = given.load_n * given.lift_speed_m_s / given.efficiency
    if (motor_w := smallest_motor_w(required_w, for_hoist=True)) is None:
        raise NoSolution("lift_speed", "no listed motor is enough", "lower lift_speed or load")
    drum_rad_s = 2 * given.falls * given.lift_speed_m_s / given.drum_diameter_m
    required_ratio = given.motor_speed_rad_s / drum_rad_s
    haste = required_ratio / (given.ratio or required_ratio)
    advice = "This gearbox lifts too fast for the motor. Raise the ratio."
    return DriveResult(
        required_power_w=required_w,
        motor_power_w=motor_w,
        motor_torque_nm=motor_w / given.motor_speed_rad_s,
        drum_speed_rad_s=drum_rad_s,
        required_ratio=required_ratio,
        drum_torque_nm=given.load_n * given.drum_diameter_m / (2 * given.falls),
        actual_lift_speed_m_s=given.lift_speed_m_s * haste if given.ratio else None,
        checks=at_least("motor", "motor_power_w", motor_w, required_w * haste, advice),
        warnings=_ESTIMATE,
    )


def size_rope(given: RopeToSize) -> RopeSize:
    """The breaking load and the least diameter of the rope."""
    breaking_n = given.tension_n() * given.required_safety_factor
    strength_pa = given.breaking_load_factor * given.rope_grade_pa
    is_low = given.required_safety_factor < _USUAL_SAFETY_FACTOR
    return RopeSize(
        rope_tension_n=given.tension_n(),
        required_breaking_load_n=breaking_n,
        minimum_rope_diameter_m=math.sqrt(breaking_n / strength_pa),
        warnings=warn_if(is_low, _LOW_FACTOR) + _ESTIMATE,
    )


def check_rope(given: Rope) -> RopeResult:
    """The safety of a rope, straight and bent round its drum."""
    rope_m, drum_m = given.rope_diameter_m, given.drum_diameter_m
    _check_drum_fits(rope_m, drum_m)
    usual = (rope_m / 15, 0.40 * rope_m**2, 83e9) if given.construction else (None, None, None)
    wire_m = need(given.wire_diameter_m or usual[0], "wire_diameter", "the bending load")
    area_m2 = need(given.metal_area_m2 or usual[1], "metal_area", "the bending load")
    modulus_pa = need(given.rope_modulus_pa or usual[2], "rope_modulus", "the bending load")
    refuse_if(wire_m >= rope_m, "wire_diameter", "must be less than rope_diameter.")
    refuse_if(area_m2 > math.pi * rope_m**2 / 4, "metal_area", "is more than the whole rope's.")
    tension_n, bending_n = given.tension_n(), modulus_pa * wire_m * area_m2 / drum_m
    breaking_n = _breaking_load_n(given)
    straight, bent = breaking_n / tension_n, (breaking_n - bending_n) / tension_n
    required, advice = given.required_safety_factor, "Use a stronger rope, or more falls."
    is_tight = drum_m / rope_m < _USUAL_DRUM_RATIO - ROUNDING
    return RopeResult(
        rope_tension_n=tension_n,
        breaking_load_n=breaking_n,
        safety_factor=straight,
        bending_load_n=bending_n,
        safety_factor_with_bending=bent,
        groove_pressure_pa=2 * tension_n / (rope_m * drum_m),
        drum_ratio=drum_m / rope_m,
        checks=at_least("rope tension", "safety_factor", straight, required, advice)
        + at_least("rope bending", "safety_factor_with_bending", bent, 1, _LARGER_DRUM),
        warnings=warn_if(straight < _USUAL_SAFETY_FACTOR - ROUNDING, _LOW_FACTOR)
        + warn_if(is_tight, "A drum or sheave under 20 rope diameters wears the rope quickly.")
        + _ESTIMATE,
    )


def size_drum(given: Drum) -> DrumResult:
    """The length and wall stress of a grooved drum that holds the rope in one layer."""
    rope_m, drum_m, pitch_m = given.rope_diameter_m, given.drum_diameter_m, given.groove_pitch_m
    _check_drum_fits(rope_m, drum_m)
    refuse_if(pitch_m < rope_m * (1 - ROUNDING), "groove_pitch", "must be at least rope_diameter.")
    refuse_if(2 * given.wall_thickness_m > drum_m, "wall_thickness", "passes the drum's centre.")
    turns = given.falls * given.lift_height_m / (math.pi * drum_m) + given.dead_turns
    wall_pa = given.tension_n() / (given.wall_thickness_m * pitch_m)
    drum_ratio, allowed_pa = drum_m / rope_m, given.allowable_wall_stress_pa
    is_long = turns * pitch_m > 3 * drum_m
    return DrumResult(
        rope_tension_n=given.tension_n(),
        drum_ratio=drum_ratio,
        minimum_drum_diameter_m=given.required_drum_ratio * rope_m,
        turns=turns,
        wound_length_m=turns * math.pi * drum_m,
        drum_length_m=turns * pitch_m,
        wall_stress_pa=wall_pa,
        checks=at_least("drum", "drum_ratio", drum_ratio, given.required_drum_ratio, _LARGER_DRUM)
        + at_most("drum wall", "wall_stress_pa", wall_pa, allowed_pa, "Use a thicker wall."),
        warnings=warn_if(is_long, "A drum over three diameters long needs a bending check too.")
        + warn_if(given.dead_turns < 2, "Leave at least 2 dead turns on the drum.")
        + _ESTIMATE,
    )


def _breaking_load_n(given: Rope) -> float:
    given.one_of("breaking_load", "rope_grade")
    if given.breaking_load_n:
        return given.breaking_load_n
    need(given.construction, "construction", "rope_grade")
    return 0.33 * (given.rope_grade_pa or 0) * given.rope_diameter_m**2


def _check_drum_fits(rope_m: float, drum_m: float) -> None:
    refuse_if(drum_m <= rope_m, "drum_diameter", "must be more than rope_diameter.")
