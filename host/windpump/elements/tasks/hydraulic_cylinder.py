"""A single-rod cylinder that pushes a guided load, with its pump and motor.

Seal friction, back pressure and line losses are left to the required safety factor.
"""

import math
from dataclasses import dataclass
from typing import Annotated

from pydantic import Field

from windpump.elements.catalogue import rows
from windpump.elements.column import buckling_load_n
from windpump.elements.sections import round_bar
from windpump.elements.tasks.given import (
    Given,
    Length,
    Mass,
    NoSolution,
    Number,
    NumberOrZero,
    Pressure,
    Share,
    Speed,
    refuse_if,
)
from windpump.elements.tasks.motors import smallest_motor_w
from windpump.elements.tasks.result import Result, all_pass, at_least, ratio, warn_if
from windpump.elements.tasks.units import GRAVITY_M_S2, INCH_M
from windpump.inputs.quantities import Angle

Incline = Annotated[Angle, Field(ge=-math.pi / 2 - 1e-9, le=math.pi / 2 + 1e-9)]


class CylinderToSize(Given):
    load_mass_kg: Annotated[Mass, "m"]
    load_speed_m_s: Annotated[Speed, "v"]
    acceleration_distance_m: Annotated[Length, "s"]
    friction_coefficient: Annotated[NumberOrZero, "f, of the load's guides"] = 0.0
    incline_rad: Annotated[Incline, "i, above horizontal; 90 deg lifts"] = 0.0
    pressure_pa: Annotated[Pressure, "p, the relief setting"]
    stroke_m: Annotated[Length, "of the piston"]
    stroke_factor: Annotated[Number, "buckling length over stroke, from the maker's mountings"]
    required_safety_factor: Annotated[Number, "n, on force"] = 1.0
    required_buckling_safety_factor: Annotated[Number, "the default is assumed"] = 5.0
    pump_efficiency: Annotated[Share, "overall"] = 0.85
    rod_modulus_pa: Annotated[Pressure, "E"] = 207e9
    rod_yield_strength_pa: Annotated[Pressure, "Sy"] = 690e6


class Cylinder(CylinderToSize):
    bore_m: Annotated[Length, "its area is A"]
    rod_diameter_m: Annotated[Length, "its area is a"]


@dataclass(frozen=True, kw_only=True)
class CylinderResult(Result):
    acceleration_force_n: Annotated[float, "m v^2 / (2 s)"]
    friction_force_n: Annotated[float, "f m g cos i"]
    required_force_n: Annotated[float, "F = both + m g sin i"]
    required_bore_m: Annotated[float, "sqrt(4 n F / (pi p))"]
    bore_m: Annotated[float, "its area is A"]
    rod_diameter_m: Annotated[float, "its area is a"]
    push_force_n: Annotated[float, "p A"]
    pull_force_n: Annotated[float, "p (A - a)"]
    safety_factor: Annotated[float, "push force / F"]
    buckling_length_m: Annotated[float, "stroke x stroke factor"]
    buckling_load_n: Annotated[float, "Euler's, or Johnson's for a stout rod"]
    buckling_safety_factor: Annotated[float, "buckling load / push force, as when stalled"]
    buckling_ok: Annotated[bool, "it reaches the required buckling safety factor"]
    flow_m3_s: Annotated[float, "A v, extending"]
    pump_power_w: Annotated[float, "p x flow / pump efficiency"]
    motor_power_w: Annotated[float | None, "the next standard motor"]


def check(given: Cylinder) -> CylinderResult:
    """Forces, buckling of the rod, flow and power of a cylinder of any size."""
    refuse_if(given.rod_diameter_m >= given.bore_m, "rod_diameter", "must be less than bore.")
    return _cylinder(given, given.bore_m, given.rod_diameter_m)


def size(given: CylinderToSize) -> CylinderResult:
    """The smallest listed bore, and then rod, that pushes hard enough and does not buckle."""
    sizes_m = sorted(
        (float(row["bore_in"]) * INCH_M, float(row["rod_diameter_in"]) * INCH_M)
        for row in rows("cylinder-sizes")
    )
    for bore_m, rod_m in sizes_m:
        if rod_m < bore_m and (result := _cylinder(given, bore_m, rod_m)).adequate:
            return result
    if result.required_bore_m > bore_m:
        raise NoSolution(
            "pressure",
            "the largest listed bore pushes too little",
            "raise pressure, or lower load_mass or required_safety_factor",
        )
    raise NoSolution(
        "stroke",
        "the rod buckles in every listed cylinder that pushes hard enough",
        "lower stroke, stroke_factor, pressure or required_buckling_safety_factor",
    )


def _cylinder(given: CylinderToSize, bore_m: float, rod_m: float) -> CylinderResult:
    mass_kg, pressure_pa, speed_m_s = given.load_mass_kg, given.pressure_pa, given.load_speed_m_s
    weight_n = mass_kg * GRAVITY_M_S2
    accelerating_n = mass_kg * speed_m_s**2 / (2 * given.acceleration_distance_m)
    friction_n = given.friction_coefficient * weight_n * round(math.cos(given.incline_rad), 12)
    force_n = accelerating_n + friction_n + weight_n * math.sin(given.incline_rad)
    needed_m2 = given.required_safety_factor * max(force_n, 0) / pressure_pa
    area_m2, length_m = round_bar(bore_m).area_m2, given.stroke_m * given.stroke_factor
    push_n = pressure_pa * area_m2
    buckling_n = buckling_load_n(
        round_bar(rod_m), length_m, given.rod_modulus_pa, given.rod_yield_strength_pa
    )
    factor, stability = ratio(push_n, force_n), buckling_n / push_n
    required, advice = given.required_buckling_safety_factor, "Use a thicker rod."
    buckling = at_least("rod buckling", "buckling_safety_factor", stability, required, advice)
    required, advice = given.required_safety_factor, "Use a larger bore or more pressure."
    pump_w = push_n * speed_m_s / given.pump_efficiency
    motor_w = smallest_motor_w(pump_w)
    is_short = given.acceleration_distance_m > given.stroke_m
    return CylinderResult(
        acceleration_force_n=accelerating_n,
        friction_force_n=friction_n,
        required_force_n=force_n,
        required_bore_m=math.sqrt(4 * needed_m2 / math.pi),
        bore_m=bore_m,
        rod_diameter_m=rod_m,
        push_force_n=push_n,
        pull_force_n=pressure_pa * round_bar(bore_m, rod_m).area_m2,
        safety_factor=factor,
        buckling_length_m=length_m,
        buckling_load_n=buckling_n,
        buckling_safety_factor=stability,
        buckling_ok=all_pass(buckling),
        flow_m3_s=area_m2 * speed_m_s,
        pump_power_w=pump_w,
        motor_power_w=motor_w,
        checks=at_least("push force", "safety_factor", factor, required, advice) + buckling,
        warnings=warn_if(force_n <= 0, "The load runs downhill by itself, and must be held back.")
        + warn_if(is_short, "The stroke ends before the load reaches its speed.")
        + warn_if(motor_w is None, "No listed motor is large enough."),
    )
