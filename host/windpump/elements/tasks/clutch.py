"""Plate and cone friction clutches. Heating during engagement is not covered."""

import math
from dataclasses import dataclass
from typing import Annotated

from pydantic import Field

from windpump.elements.friction_face import Theory, face_force_n, friction_radius_m
from windpump.elements.tasks.given import (
    Count,
    Driven,
    Force,
    Length,
    NoSolution,
    Number,
    Pressure,
    need,
    refuse_if,
)
from windpump.elements.tasks.result import Result, at_least, at_most, warn_if
from windpump.elements.tasks.solve import round_up
from windpump.inputs.quantities import Angle

MAX_SURFACES = 100
_STRONGER = "Add friction faces, or use a larger lining."
HalfAngle = Annotated[Angle, Field(gt=0, le=math.pi / 2 + 1e-9)]


class _Lining(Driven):
    theory: Annotated[Theory, "a run-in lining wears evenly, and is the safer choice"]
    outer_diameter_m: Annotated[Length, "D"]
    inner_diameter_m: Annotated[Length, "d; 0.577 D gives the most torque"]
    friction_coefficient: Annotated[Number, "f"]
    cone_half_angle_rad: Annotated[HalfAngle, "a, between face and axis"] = math.pi / 2
    service_factor: Annotated[Number, "on the torque"] = 1.0


class Clutch(_Lining):
    surface_count: Annotated[Count, "n; a plate lined on both sides has 2"] = 1
    axial_force_n: Annotated[Force | None, "F"] = None
    allowable_pressure_pa: Annotated[Pressure | None, "sets F if that is not given"] = None


class ClutchToSize(_Lining):
    allowable_pressure_pa: Annotated[Pressure, "of the lining"]


@dataclass(frozen=True, kw_only=True)
class ClutchResult(Result):
    design_torque_nm: Annotated[float | None, "T x service factor"]
    surface_count: Annotated[int, "n; if sized, 1 or an even number"]
    axial_force_n: Annotated[float, "F, the same through every face"]
    maximum_pressure_pa: Annotated[float, "2F / (pi d (D - d)); if new, 4F / (pi (D^2 - d^2))"]
    friction_radius_m: Annotated[float, "R = (D + d)/4; if new, (D^3 - d^3) / (3 (D^2 - d^2))"]
    torque_capacity_nm: Annotated[float, "n f F R / sin a"]
    power_capacity_w: Annotated[float | None, "torque capacity x w"]
    safety_factor: Annotated[float | None, "torque capacity / design torque"]


def check(given: Clutch) -> ClutchResult:
    """The torque that a clutch carries at a given force, or at its allowable pressure."""
    if (force_n := given.axial_force_n) is None:
        purpose = "a clutch with no axial_force"
        force_n = _force_n(given, need(given.allowable_pressure_pa, "allowable_pressure", purpose))
    return _pressed(given, given.surface_count, force_n, given.allowable_pressure_pa)


def size(given: ClutchToSize) -> ClutchResult:
    """The number of faces, and the force that just carries the design torque on them."""
    allowed_pa = given.allowable_pressure_pa
    needed_n = given.driving_torque_nm() * given.service_factor / _torque_per_force_m(given)
    count = max(1, round_up(needed_n / _force_n(given, allowed_pa)))
    if count > 1:
        count += count % 2
    if count > MAX_SURFACES:
        relax = "raise outer_diameter or allowable_pressure"
        raise NoSolution("outer_diameter", f"it needs over {MAX_SURFACES} faces", relax)
    is_stacked_cone = count > 1 and not math.isclose(given.cone_half_angle_rad, math.pi / 2)
    return _pressed(given, count, needed_n / count, allowed_pa).adding(
        warnings=warn_if(is_stacked_cone, "A cone has one face, and this duty needs more.")
    )


def _face(given: _Lining) -> tuple[Theory, float, float]:
    outer_m, inner_m = given.outer_diameter_m, given.inner_diameter_m
    refuse_if(inner_m >= outer_m, "inner_diameter", "must be less than outer_diameter.")
    return given.theory, outer_m, inner_m


def _force_n(given: _Lining, pressure_pa: float) -> float:
    return face_force_n(*_face(given), pressure_pa)


def _torque_per_force_m(given: _Lining) -> float:
    radius_m = friction_radius_m(*_face(given))
    return given.friction_coefficient * radius_m / math.sin(given.cone_half_angle_rad)


def _pressed(given: _Lining, count: int, force_n: float, allowed_pa: float | None) -> ClutchResult:
    capacity_nm = count * force_n * _torque_per_force_m(given)
    pressure_pa = force_n / _force_n(given, 1.0)
    checks = at_most("lining", "maximum_pressure_pa", pressure_pa, allowed_pa, _STRONGER, fit=True)
    design_nm = factor = None
    if given.stated("torque", "power"):
        design_nm = given.driving_torque_nm() * given.service_factor
        factor = capacity_nm / design_nm
        checks += at_least("slipping", "safety_factor", factor, 1, _STRONGER)
    may_stick = math.tan(min(given.cone_half_angle_rad, math.pi / 2)) < given.friction_coefficient
    return ClutchResult(
        design_torque_nm=design_nm,
        surface_count=count,
        axial_force_n=force_n,
        maximum_pressure_pa=pressure_pa,
        friction_radius_m=friction_radius_m(*_face(given)),
        torque_capacity_nm=capacity_nm,
        power_capacity_w=capacity_nm * given.speed_rad_s if given.speed_rad_s else None,
        safety_factor=factor,
        checks=checks,
        warnings=warn_if(may_stick, "The cone may stick in engagement: tan a is below f."),
    )
