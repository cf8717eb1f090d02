"""A setscrew, dowel pin, taper pin or key between a shaft and its hub, under steady torque.

Shock and reversal go into the required safety factor. The weakened shaft is not checked.
"""

import math
from dataclasses import dataclass
from typing import Annotated, Literal

from pydantic import Field

from windpump.elements.catalogue import MM, rows
from windpump.elements.hub_fastener import key_stresses, surface_force_n
from windpump.elements.sections import SHEAR_YIELD_SHARE, round_bar
from windpump.elements.tasks.given import (
    BadKey,
    Driven,
    Force,
    Length,
    NoSolution,
    Number,
    Pressure,
    need,
    refuse_if,
)
from windpump.elements.tasks.result import ROUNDING, Result, at_least, warn_if
from windpump.elements.tasks.units import INCH_M

_POUND_N = 4.4482216152605
_SAME_SIZE = 0.005
_KEYS_OF = {
    "setscrew": ("fastener_diameter", "holding_data", "holding_force"),
    "pin": ("fastener_diameter", "series", "shear_planes", "shear_strength"),
    "key": ("series", "yield_strength", "key_shape", "key_width", "key_height", "key_length"),
}


class FastenerToSize(Driven):
    kind: Annotated[Literal["setscrew", "dowel-pin", "taper-pin", "key"], "of fastener"]
    shaft_diameter_m: Annotated[Length, "D"]
    required_safety_factor: Annotated[Number, "n; say 4 for screws, 3 for pins, 2.5 for keys"] = 1.0
    series: Annotated[Literal["inch", "metric"], "of pins and keys"] = "inch"
    holding_data: Annotated[Literal["cautious", "textbook"], "for a setscrew"] = "cautious"
    shear_planes: Annotated[int, Field(ge=1, le=2), "2 for a pin right through the shaft"] = 2
    shear_strength_pa: Annotated[Pressure | None, "of a pin that is not hardened alloy"] = None
    yield_strength_pa: Annotated[Pressure | None, "Sy, the least of key, shaft and hub"] = None
    key_shape: Annotated[Literal["square", "rectangular"], "of an inch key to size"] = "square"


class Fastener(FastenerToSize):
    fastener_diameter_m: Annotated[Length | None, "d, of a screw or pin"] = None
    holding_force_n: Annotated[Force | None, "the maker's figure for a setscrew"] = None
    key_width_m: Annotated[Length | None, "b"] = None
    key_height_m: Annotated[Length | None, "h"] = None
    key_length_m: Annotated[Length | None, "l"] = None


@dataclass(frozen=True, kw_only=True)
class FastenerResult(Result):
    torque_nm: Annotated[float, "T"]
    surface_force_n: Annotated[float, "F = 2 T / D"]
    required_capacity_n: Annotated[float | None, "n F"] = None
    fastener_diameter_m: Annotated[float | None, "d"] = None
    capacity_n: Annotated[float | None, "as listed, or planes x pi d^2/4 x shear strength"] = None
    key_width_m: Annotated[float | None, "b"] = None
    key_height_m: Annotated[float | None, "h; half of it bears"] = None
    shear_length_m: Annotated[float | None, "n F / (0.577 Sy b)"] = None
    crushing_length_m: Annotated[float | None, "2 n F / (Sy h)"] = None
    key_length_m: Annotated[float | None, "l; if sized, the larger of those"] = None
    shear_stress_pa: Annotated[float | None, "F / (b l)"] = None
    crushing_stress_pa: Annotated[float | None, "2 F / (h l)"] = None
    shear_safety_factor: Annotated[float | None, "0.577 Sy / shear stress"] = None
    crushing_safety_factor: Annotated[float | None, "Sy / crushing stress"] = None
    safety_factor: Annotated[float, "capacity / F; for a key, the lesser factor"]


def check(given: Fastener) -> FastenerResult:
    """The safety factor of a given screw, pin or key."""
    shaft_m, diameter_m = given.shaft_diameter_m, given.fastener_diameter_m
    if given.kind == "key":
        width_m = need(given.key_width_m, "key_width", "a key")
        height_m = need(given.key_height_m, "key_height", "a key")
        refuse_if(width_m >= shaft_m, "key_width", "must be less than shaft_diameter.")
        refuse_if(height_m >= shaft_m, "key_height", "must be less than shaft_diameter.")
        return _key(given, width_m, height_m, need(given.key_length_m, "key_length", "a key"))
    is_too_thick = diameter_m is not None and diameter_m >= shaft_m
    refuse_if(is_too_thick, "fastener_diameter", "must be less than shaft_diameter.")
    if given.kind == "setscrew" and given.holding_force_n:
        return _screw_or_pin(given, diameter_m, given.holding_force_n)
    diameter_m = need(diameter_m, "fastener_diameter", "a screw or pin")
    if given.kind != "setscrew" and given.shear_strength_pa:
        return _screw_or_pin(given, diameter_m, _pin_capacity_n(given, diameter_m, 0.0))
    for listed_m, capacity_n in _listed(given):
        if math.isclose(listed_m, diameter_m, rel_tol=_SAME_SIZE):
            return _screw_or_pin(given, listed_m, capacity_n)
    sizes = ", ".join(f"{listed_m / MM:.4g} mm" for listed_m, _ in _listed(given)) or "none"
    other = "holding_data, or give holding_force"
    if given.kind != "setscrew":
        other = f'the series ("{given.series}"), or give shear_strength'
    raise BadKey("fastener_diameter", f"is not a listed size ({sizes}). Change it or {other}.")


def size(given: FastenerToSize) -> FastenerResult:
    """The smallest listed screw or pin; or the standard key section and its shortest length."""
    if given.kind == "key":
        return _key(given, *_key_section_m(given), None)
    for diameter_m, capacity_n in _listed(given):
        result = _screw_or_pin(given, diameter_m, capacity_n)
        if result.adequate and diameter_m < given.shaft_diameter_m:
            return result
    table = given.holding_data if given.kind == "setscrew" else given.series
    raise NoSolution(
        "kind",
        f"no listed {table} size is strong enough and fits the shaft",
        "use a key, raise shaft_diameter, lower required_safety_factor, or add your own rows",
    )


def _listed(given: FastenerToSize) -> list[tuple[float, float]]:
    """Diameters and capacities, the smallest first."""
    if given.kind == "setscrew":
        sizes = [
            (float(row["diameter_in"]) * INCH_M, float(row["holding_force_lbf"]) * _POUND_N)
            for row in rows("setscrews")
            if row["holding_data"] == given.holding_data
        ]
    else:
        pins = [
            (float(row["diameter_mm"]) * MM, float(row["double_shear_kN"]) * 1e3)
            for row in rows("pins")
            if (row["type"], row["series"]) == (given.kind, given.series)
        ]
        sizes = [(pin_m, _pin_capacity_n(given, pin_m, listed_n)) for pin_m, listed_n in pins]
    return sorted(sizes, key=lambda listed: listed[0])


def _pin_capacity_n(given: FastenerToSize, diameter_m: float, double_shear_n: float) -> float:
    if given.shear_strength_pa:
        return given.shear_planes * round_bar(diameter_m).area_m2 * given.shear_strength_pa
    return given.shear_planes * double_shear_n / 2


def _unused(given: FastenerToSize) -> tuple[str, ...]:
    own = _KEYS_OF[given.kind.rpartition("-")[2]]
    others = {key for keys in _KEYS_OF.values() for key in keys if key not in own}
    return given.unused(f"a {given.kind}", *sorted(others))


def _screw_or_pin(given: FastenerToSize, size_m: float | None, capacity_n: float) -> FastenerResult:
    torque_nm, required = given.driving_torque_nm(), given.required_safety_factor
    force_n = surface_force_n(torque_nm, given.shaft_diameter_m)
    is_screw, factor = given.kind == "setscrew", capacity_n / force_n
    subject, advice = "screw slipping" if is_screw else "pin shear", "Use a larger one, or a key."
    return FastenerResult(
        torque_nm=torque_nm,
        surface_force_n=force_n,
        required_capacity_n=required * force_n,
        fastener_diameter_m=size_m,
        capacity_n=capacity_n,
        safety_factor=factor,
        checks=at_least(subject, "safety_factor", factor, required, advice),
        warnings=warn_if(
            is_screw and not given.stated("holding_force"),
            "Published holding forces differ by two to one. Prefer the maker's holding_force.",
        )
        + warn_if(
            not is_screw and not given.shear_strength_pa,
            "The listed pins are hardened alloy steel. A mild steel pin, bolt or nail is far "
            "weaker: give its shear_strength.",
        )
        + _unused(given),
    )


def _key_section_m(given: FastenerToSize) -> tuple[float, float]:
    shaft_mm = round(given.shaft_diameter_m / MM, 4)
    for row in rows("key-sizes"):
        is_shaped = given.series == "metric" or row["key_shape"] == given.key_shape
        fits = float(row["shaft_over_mm"]) < shaft_mm <= float(row["shaft_up_to_mm"])
        if row["series"] == given.series and is_shaped and fits:
            return float(row["width_mm"]) * MM, float(row["height_mm"]) * MM
    raise NoSolution(
        "shaft_diameter",
        f"no standard {given.series} key of this shape is listed for it",
        "change series or key_shape, or check a key of your own",
    )


def _key(
    given: FastenerToSize, width_m: float, height_m: float, length_m: float | None
) -> FastenerResult:
    torque_nm, required = given.driving_torque_nm(), given.required_safety_factor
    shaft_m = given.shaft_diameter_m
    yield_pa = need(given.yield_strength_pa, "yield_strength", "a key")
    one_metre = key_stresses(torque_nm, shaft_m, width_m, height_m, 1.0)
    shear_m = required * one_metre.shear_pa / (SHEAR_YIELD_SHARE * yield_pa)
    crushing_m = required * one_metre.crushing_pa / yield_pa
    length_m = length_m or max(shear_m, crushing_m)
    shear, crushing = required * length_m / shear_m, required * length_m / crushing_m
    advice = "Use a longer key, or a stronger steel."
    is_long = length_m > 1.5 * shaft_m * (1 + ROUNDING)
    return FastenerResult(
        torque_nm=torque_nm,
        surface_force_n=surface_force_n(torque_nm, shaft_m),
        key_width_m=width_m,
        key_height_m=height_m,
        shear_length_m=shear_m,
        crushing_length_m=crushing_m,
        key_length_m=length_m,
        shear_stress_pa=one_metre.shear_pa / length_m,
        crushing_stress_pa=one_metre.crushing_pa / length_m,
        shear_safety_factor=shear,
        crushing_safety_factor=crushing,
        safety_factor=min(shear, crushing),
        checks=at_least("key shear", "shear_safety_factor", shear, required, advice)
        + at_least("key crushing", "crushing_safety_factor", crushing, required, advice),
        warnings=warn_if(is_long, "A key over 1.5 shaft diameters long does not bear evenly.")
        + _unused(given),
    )
