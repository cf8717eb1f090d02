"""A rigid flange coupling with fitted bolts, or a flexible one with rubber-bushed pins."""

import math
from dataclasses import dataclass, replace
from typing import Annotated, Literal

from windpump.elements.bolted_joint import bearing_stress_pa, shank_shear_stress_pa
from windpump.elements.hub_fastener import key_stresses
from windpump.elements.sections import maximum_shear_stress_pa
from windpump.elements.shaft.stress import bending_stress_pa, torsion_stress_pa
from windpump.elements.tasks.given import (
    Count,
    Driven,
    Length,
    LengthOrZero,
    Number,
    Pressure,
    need,
    refuse_if,
)
from windpump.elements.tasks.result import Check, Result, at_least, at_most, warn_if

_RIGID = ("The bolts must be fitted in reamed holes, and the shafts exactly in line.",)
_MOST_RUBBER_PA = 1e6


class _Duty(Driven):
    service_factor: Annotated[Number, "on the torque"] = 1.0
    bolt_count: Annotated[Count, "n, bolts or pins"]


class CouplingToSize(_Duty):
    kind: Annotated[Literal["flange"], "a bushed-pin coupling can only be checked"]
    allowable_shaft_shear_stress_pa: Annotated[Pressure, "ts"]
    allowable_bolt_shear_stress_pa: Annotated[Pressure, "tb"]
    shaft_diameter_m: Annotated[Length | None, "d; by default the minimum"] = None


class Coupling(_Duty):
    kind: Annotated[Literal["flange", "bushed-pin"], "rigid or flexible"]
    shaft_diameter_m: Annotated[Length, "d"]
    hub_diameter_m: Annotated[Length, "D"]
    flange_thickness_m: Annotated[Length, "t"]
    key_width_m: Annotated[Length, "kw"]
    key_height_m: Annotated[Length, "kh"]
    key_length_m: Annotated[Length, "l"]
    bolt_diameter_m: Annotated[Length, "b, of the shank"]
    bolt_circle_diameter_m: Annotated[Length, "B"]
    bush_diameter_m: Annotated[Length | None, "outside; bushed-pin only"] = None
    bush_length_m: Annotated[Length | None, "bushed-pin only"] = None
    gap_m: Annotated[LengthOrZero | None, "between the flanges; bushed-pin only"] = None
    allowable_shaft_shear_stress_pa: Annotated[Pressure | None, "for a verdict"] = None
    allowable_bolt_shear_stress_pa: Annotated[Pressure | None, "for a verdict"] = None
    allowable_bolt_tensile_stress_pa: Annotated[Pressure | None, "of a bushed pin"] = None
    allowable_flange_shear_stress_pa: Annotated[Pressure | None, "of flange and hub"] = None
    allowable_key_shear_stress_pa: Annotated[Pressure | None, "for a verdict"] = None
    allowable_crushing_stress_pa: Annotated[Pressure | None, "of key and bolt holes"] = None
    allowable_bush_pressure_pa: Annotated[Pressure | None, "0.5 to 1 MPa for rubber"] = None


@dataclass(frozen=True, kw_only=True)
class CouplingSize(Result):
    design_torque_nm: Annotated[float, "Td = T x service factor"]
    minimum_shaft_diameter_m: Annotated[float, "(16 Td / (pi ts))^(1/3)"]
    hub_diameter_m: Annotated[float, "2 d"]
    hub_length_m: Annotated[float, "1.5 d"]
    flange_thickness_m: Annotated[float, "0.5 d"]
    bolt_circle_diameter_m: Annotated[float, "B = 3 d"]
    minimum_bolt_diameter_m: Annotated[float, "sqrt(8 Td / (pi n B tb)); round it up, then check"]


@dataclass(frozen=True, kw_only=True)
class CouplingResult(Result):
    design_torque_nm: Annotated[float, "Td = T x service factor"]
    shaft_shear_stress_pa: Annotated[float, "16 Td / (pi d^3), without the keyway"]
    hub_shear_stress_pa: Annotated[float, "16 Td D / (pi (D^4 - d^4))"]
    flange_shear_stress_pa: Annotated[float, "2 Td / (pi D^2 t)"]
    key_shear_stress_pa: Annotated[float, "2 Td / (d kw l)"]
    key_crushing_stress_pa: Annotated[float, "4 Td / (d kh l)"]
    bolt_force_n: Annotated[float, "F = 2 Td / (n B)"]
    bolt_shear_stress_pa: Annotated[float, "tau = 4 F / (pi b^2)"]
    bolt_bearing_stress_pa: Annotated[float | None, "F / (b t)"] = None
    bush_pressure_pa: Annotated[float | None, "F / (bush diameter x bush length)"] = None
    bolt_bending_stress_pa: Annotated[float | None, "s = 32 F (length/2 + gap) / (pi b^3)"] = None
    bolt_principal_stress_pa: Annotated[float | None, "s/2 + sqrt(s^2/4 + tau^2)"] = None


def size(given: CouplingToSize) -> CouplingSize:
    """The customary proportions of a flange coupling."""
    torque_nm = given.driving_torque_nm() * given.service_factor
    least_m = math.cbrt(torsion_stress_pa(torque_nm, 1.0) / given.allowable_shaft_shear_stress_pa)
    shaft_m = given.shaft_diameter_m or least_m
    force_n = 2 * torque_nm / (given.bolt_count * 3 * shaft_m)
    bolt_m = math.sqrt(shank_shear_stress_pa(force_n, 1.0) / given.allowable_bolt_shear_stress_pa)
    return CouplingSize(
        design_torque_nm=torque_nm,
        minimum_shaft_diameter_m=least_m,
        hub_diameter_m=2 * shaft_m,
        hub_length_m=1.5 * shaft_m,
        flange_thickness_m=0.5 * shaft_m,
        bolt_circle_diameter_m=3 * shaft_m,
        minimum_bolt_diameter_m=bolt_m,
        checks=at_least("shaft", "shaft_diameter_m", shaft_m, least_m, "Use a thicker shaft.")
        + at_most("room by the hub", "bolt_diameter_m", bolt_m, shaft_m, "Add bolts.", fit=True),
        warnings=_RIGID,
    )


def check(given: Coupling) -> CouplingResult:
    """The stress in each part, judged against those allowable stresses that are given."""
    _check_geometry(given)
    torque_nm = given.driving_torque_nm() * given.service_factor
    shaft_m, hub_m = given.shaft_diameter_m, given.hub_diameter_m
    flange_m, bolt_m = given.flange_thickness_m, given.bolt_diameter_m
    key = key_stresses(
        torque_nm, shaft_m, given.key_width_m, given.key_height_m, given.key_length_m
    )
    force_n = 2 * torque_nm / (given.bolt_count * given.bolt_circle_diameter_m)
    result = CouplingResult(
        design_torque_nm=torque_nm,
        shaft_shear_stress_pa=torsion_stress_pa(torque_nm, shaft_m),
        hub_shear_stress_pa=torsion_stress_pa(torque_nm, hub_m, shaft_m),
        flange_shear_stress_pa=2 * torque_nm / (math.pi * hub_m**2 * flange_m),
        key_shear_stress_pa=key.shear_pa,
        key_crushing_stress_pa=key.crushing_pa,
        bolt_force_n=force_n,
        bolt_shear_stress_pa=shank_shear_stress_pa(force_n, bolt_m),
    )
    if given.kind == "flange":
        result = replace(
            result,
            bolt_bearing_stress_pa=bearing_stress_pa(force_n, bolt_m, flange_m),
            warnings=_RIGID + given.unused("a flange", "bush_diameter", "bush_length", "gap"),
        )
    else:
        result = _with_bushes(given, result)
    checks = _checks(given, result)
    unjudged = "No allowable stress is given, so compare the stresses with your materials' limits."
    return result.adding(checks, warn_if(not checks, unjudged))


def _check_geometry(given: Coupling) -> None:
    shaft_m, bolt_m = given.shaft_diameter_m, given.bolt_diameter_m
    circle_m = given.bolt_circle_diameter_m
    refuse_if(given.hub_diameter_m <= shaft_m, "hub_diameter", "must be more than shaft_diameter.")
    refuse_if(given.key_width_m >= shaft_m, "key_width", "must be less than shaft_diameter.")
    refuse_if(given.key_height_m >= shaft_m, "key_height", "must be less than shaft_diameter.")
    refuse_if(
        circle_m - bolt_m < given.hub_diameter_m,
        "bolt_circle_diameter",
        "does not clear the hub. Make it more than hub_diameter plus bolt_diameter.",
    )
    is_crowded = given.bolt_count * bolt_m >= math.pi * circle_m
    refuse_if(is_crowded, "bolt_count", "is more bolts than fit on the circle. Use fewer.")


def _with_bushes(given: Coupling, result: CouplingResult) -> CouplingResult:
    bush_m = need(given.bush_diameter_m, "bush_diameter", "a bushed pin")
    length_m = need(given.bush_length_m, "bush_length", "a bushed pin")
    arm_m = length_m / 2 + need(given.gap_m, "gap", "a bushed pin")
    refuse_if(bush_m <= given.bolt_diameter_m, "bush_diameter", "must be more than bolt_diameter.")
    pressure_pa = bearing_stress_pa(result.bolt_force_n, bush_m, length_m)
    bending_pa = bending_stress_pa(result.bolt_force_n * arm_m, given.bolt_diameter_m)
    shear_pa = float(maximum_shear_stress_pa(bending_pa, result.bolt_shear_stress_pa))
    return replace(
        result,
        bush_pressure_pa=pressure_pa,
        bolt_bending_stress_pa=bending_pa,
        bolt_principal_stress_pa=bending_pa / 2 + shear_pa,
        warnings=warn_if(
            pressure_pa > _MOST_RUBBER_PA, "Rubber is usually held to 1 MPa (145 psi) or less."
        ),
    )


def _checks(given: Coupling, result: CouplingResult) -> tuple[Check, ...]:
    key, bolts = "Use a longer key.", "Use more or thicker bolts."
    limits = (
        ("shaft_shear_stress_pa", given.allowable_shaft_shear_stress_pa, "Use a thicker shaft."),
        ("hub_shear_stress_pa", given.allowable_flange_shear_stress_pa, "Use a larger hub."),
        ("flange_shear_stress_pa", given.allowable_flange_shear_stress_pa, "Thicken the flange."),
        ("key_shear_stress_pa", given.allowable_key_shear_stress_pa, key),
        ("key_crushing_stress_pa", given.allowable_crushing_stress_pa, key),
        ("bolt_shear_stress_pa", given.allowable_bolt_shear_stress_pa, bolts),
        ("bolt_bearing_stress_pa", given.allowable_crushing_stress_pa, bolts),
        ("bolt_principal_stress_pa", given.allowable_bolt_tensile_stress_pa, bolts),
        ("bush_pressure_pa", given.allowable_bush_pressure_pa, "Use more or larger bushes."),
    )
    return tuple(
        check
        for name, limit_pa, advice in limits
        if (stress_pa := getattr(result, name)) is not None
        for check in at_most(name.partition("_")[0], name, stress_pa, limit_pa, advice)
    )
