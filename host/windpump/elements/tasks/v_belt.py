"""A classical V-belt drive on two grooved sheaves. Only sections b and c come with ratings."""

import math
from dataclasses import dataclass, replace
from typing import Annotated

from windpump.elements.catalogue import MM, Row, row_named, rows
from windpump.elements.tasks.given import (
    AngularSpeed,
    Count,
    DurationOrZero,
    Given,
    Inertia,
    Length,
    LengthOrZero,
    NoSolution,
    Number,
    Power,
    Pressure,
    name_in,
    need,
    refuse_if,
)
from windpump.elements.tasks.result import (
    ROUNDING,
    Check,
    Result,
    all_pass,
    at_least,
    at_most,
    warn_if,
)
from windpump.elements.tasks.solve import column, interpolate, is_within, round_up
from windpump.elements.wrap import strand_tensions_n, wheel_load_n

MAX_BELTS = 100
_GROOVE_FRICTION = 0.5123
_MOST_TRUSTED_PASSES = 1e9
_ADVISED_LIFE_S = 5000 * 3600
Section = Annotated[str, name_in("v-belt-sections")]


class _Drive(Given):
    power_w: Annotated[Power, "to transmit"]
    service_factor: Annotated[Number, "see v-belt-service-factors; pumps 1.2 to 1.4"] = 1.0
    section: Annotated[Section, "b or c"]
    driver_speed_rad_s: Annotated[AngularSpeed, "w"]
    driver_diameter_m: Annotated[Length, "at the pitch line; d is the smaller, D the larger"]
    driven_diameter_m: Annotated[Length | None, "at the pitch line; or give driven_speed"] = None
    driven_speed_rad_s: Annotated[AngularSpeed | None, "without slip"] = None
    required_life_s: Annotated[DurationOrZero, "5000 to 25000 h is advised"] = 0.0
    minimum_center_distance_m: Annotated[LengthOrZero | None, "by default D"] = None
    maximum_center_distance_m: Annotated[Length | None, "by default 3 (D + d)"] = None
    belt_modulus_pa: Annotated[Pressure | None, "E, for twisting; see v-belt-materials"] = None
    driver_inertia_kg_m2: Annotated[Inertia | None, "J1, all that turns with it"] = None
    driven_inertia_kg_m2: Annotated[Inertia | None, "J2, all that turns with it"] = None

    def driven_m(self) -> float:
        self.one_of("driven_diameter", "driven_speed")
        if self.driven_speed_rad_s:
            return self.driver_diameter_m * self.driver_speed_rad_s / self.driven_speed_rad_s
        return need(self.driven_diameter_m, "driven_diameter", "a drive")

    def sheaves_m(self) -> tuple[float, float]:
        """The small one and the large one."""
        both_m = self.driver_diameter_m, self.driven_m()
        return min(both_m), max(both_m)


class BeltDrive(_Drive):
    pitch_length_m: Annotated[Length | None, "L; or give center_distance"] = None
    center_distance_m: Annotated[Length | None, "C"] = None
    belt_count: Annotated[Count, "N"]


class BeltDriveToSize(_Drive):
    center_distance_m: Annotated[Length, "C, a trial value"]


@dataclass(frozen=True, kw_only=True)
class BeltResult(Result):
    driven_diameter_m: Annotated[float, "at the pitch line"]
    driven_speed_rad_s: Annotated[float, "without slip"]
    trial_length_m: Annotated[float | None, "2C + pi (D + d)/2 + (D - d)^2/(4C), C as given"] = None
    pitch_length_m: Annotated[float, "L; if sized, the next stock length"]
    center_distance_m: Annotated[float, "C, from L"]
    center_distance_ok: Annotated[bool, "C is within its limits"]
    wrap_angle_rad: Annotated[float, "theta = pi - 2 asin((D - d) / (2C))"]
    span_length_m: Annotated[float, "S = sqrt(C^2 - (D - d)^2/4)"]
    belt_speed_m_s: Annotated[float, "V = w x the driver's radius"]
    design_power_w: Annotated[float, "Pd = power x service factor"]
    rated_power_w: Annotated[float, "Pr, of one belt, from the section's constants"]
    arc_factor: Annotated[float, "from the wrap angle"]
    length_factor: Annotated[float, "from L"]
    required_belts: Annotated[float, "Pd / (Pr x both factors)"]
    belt_count: Annotated[int, "N"]
    safety_factor: Annotated[float, "N / required belts"]
    tight_tension_n: Annotated[float, "F1, per belt: F1 - F2 = Pd / (N V)"]
    slack_tension_n: Annotated[float, "F2 = F1 / exp(0.5123 theta)"]
    centrifugal_tension_n: Annotated[float, "Fc = centrifugal constant x V^2"]
    small_sheave_peak_tension_n: Annotated[float, "T1 = F1 + Fc + bending constant / d"]
    large_sheave_peak_tension_n: Annotated[float, "T2 = F1 + Fc + bending constant / D"]
    life_s: Annotated[float, "passes x L / V, with 1/passes = (T1/Q)^b + (T2/Q)^b"]
    capped_life_s: Annotated[float, "the same, for 10^9 passes at most"]
    installation_tension_n: Annotated[float, "Fi = (F1 + F2)/2 + Fc, per belt"]
    static_shaft_load_n: Annotated[float, "2 N Fi sin(theta/2)"]
    running_shaft_load_n: Annotated[float, "N sqrt(F1^2 + F2^2 - 2 F1 F2 cos theta)"]
    tight_flap_frequency_hz: Annotated[float, "sqrt((F1 + Fc) / mass per length) / (2S)"]
    slack_flap_frequency_hz: Annotated[float, "sqrt((F2 + Fc) / mass per length) / (2S)"]
    torsional_stiffness_nm_rad: Annotated[float | None, "kt = N (driver's d)^2 A E / (2S)"] = None
    torsional_frequency_hz: Annotated[float | None, "from kt, J1, and J2 at the driver"] = None


def check(given: BeltDrive) -> BeltResult:
    """Capacity, tensions, life and natural frequencies of a given drive."""
    given.one_of("pitch_length", "center_distance")
    trial_m = _trial_length_m(given, given.center_distance_m) if given.center_distance_m else None
    length_m = need(given.pitch_length_m or trial_m, "pitch_length", "a check")
    return _judged(
        given, replace(_drive(given, length_m, given.belt_count), trial_length_m=trial_m)
    )


def size(given: BeltDriveToSize) -> BeltResult:
    """The stock belt for a trial centre distance, and enough belts for the power and the life."""
    trial_m = _trial_length_m(given, given.center_distance_m)
    stock_m = [mm * MM for mm in column(_lengths(given), "pitch_length_mm")]
    if trial_m * (1 - ROUNDING) > max(stock_m):
        relax = "shorten center_distance, or use smaller sheaves"
        raise NoSolution("center_distance", "the longest stock belt is too short", relax)
    length_m = min(m for m in stock_m if m >= trial_m * (1 - ROUNDING))
    fewest = max(1, round_up(_drive(given, length_m, 1).required_belts))
    for count in range(fewest, MAX_BELTS + 1):
        if (result := _drive(given, length_m, count)).life_s >= given.required_life_s:
            return _judged(given, replace(result, trial_length_m=trial_m))
    key = "power" if fewest > MAX_BELTS else "required_life"
    relax = f"use larger sheaves or another section, or lower {key}"
    raise NoSolution(key, f"{MAX_BELTS} belts are not enough", relax)


def _trial_length_m(given: _Drive, center_m: float) -> float:
    small_m, large_m = given.sheaves_m()
    complaint = "makes the sheaves overlap. It must be more than the sum of their radii."
    refuse_if(center_m <= (small_m + large_m) / 2, "center_distance", complaint)
    return _belt_length_m(small_m, large_m, center_m)


def _belt_length_m(small_m: float, large_m: float, center_m: float) -> float:
    wrapped_m = math.pi * (large_m + small_m) / 2
    return 2 * center_m + wrapped_m + (large_m - small_m) ** 2 / (4 * center_m)


def _center_distance_m(small_m: float, large_m: float, length_m: float) -> float:
    touching_m = _belt_length_m(small_m, large_m, (small_m + large_m) / 2)
    refuse_if(length_m <= touching_m, "pitch_length", "is too short to go round both sheaves.")
    free_m = length_m - math.pi * (large_m + small_m) / 2
    return (free_m + math.sqrt(free_m**2 - 2 * (large_m - small_m) ** 2)) / 4


def _constants(given: _Drive) -> dict[str, float]:
    row = row_named("v-belt-sections", given.section)
    refuse_if(not all(row.values()), "section", 'has no rating data. Choose "b" or "c".')
    return {name: float(cell) for name, cell in row.items() if name != "section"}


def _lengths(given: _Drive) -> list[Row]:
    _constants(given)
    found = [row for row in rows("v-belt-lengths") if row["section"] == given.section]
    refuse_if(not found, "section", "has no stock lengths. Add rows to v-belt-lengths.")
    return found


def _rated_power_w(given: _Drive, belt: dict[str, float], speed_m_s: float) -> float:
    small_m, large_m = given.sheaves_m()
    small_mm, krpm = small_m / MM, speed_m_s / (math.pi * small_m) * 60 / 1000
    reached = round(large_m / small_m + 1e-9, 2)
    steps = [row for row in rows("v-belt-ratio-factors") if float(row["min_ratio"]) <= reached]
    x = krpm * small_mm
    base = belt["c1"] - belt["c2"] / small_mm - belt["c3"] * x**2 - belt["c4"] * math.log10(x)
    rated_kw = base * x + belt["c2"] * krpm * (1 - 1 / float(steps[-1]["factor"]))
    complaint = "leaves the belt no rating. Use larger sheaves, or a belt speed under 25 m/s."
    refuse_if(rated_kw <= 0, "driver_diameter", complaint)
    return rated_kw * 1e3


def _drive(given: _Drive, length_m: float, count: int) -> BeltResult:
    belt, (small_m, large_m) = _constants(given), given.sheaves_m()
    center_m = _center_distance_m(small_m, large_m, length_m)
    wrap_rad = math.pi - 2 * math.asin((large_m - small_m) / (2 * center_m))
    span_m = center_m * math.sin(wrap_rad / 2)
    speed_m_s = given.driver_speed_rad_s * given.driver_diameter_m / 2
    design_w, rated_w = given.power_w * given.service_factor, _rated_power_w(given, belt, speed_m_s)
    arcs = rows("v-belt-arc-factors")
    arc = interpolate(arcs, "wrap_angle_deg", math.degrees(wrap_rad), "v_to_v_factor")
    by_length = interpolate(_lengths(given), "pitch_length_mm", length_m / MM, "length_factor")
    required = design_w / (rated_w * arc * by_length)
    grip = math.exp(_GROOVE_FRICTION * wrap_rad)
    tight_n, slack_n = strand_tensions_n(design_w / (count * speed_m_s), grip)
    spin_n = belt["centrifugal_constant_kg_per_m"] * speed_m_s**2
    peaks_n = [tight_n + spin_n + belt["bending_constant_N_m"] / m for m in (small_m, large_m)]
    passes = 1 / sum(
        (n / belt["durability_force_N"]) ** belt["durability_exponent"] for n in peaks_n
    )
    installed_n = (tight_n + slack_n) / 2 + spin_n
    waves_m_s = [math.sqrt((n + spin_n) / belt["mass_kg_per_m"]) for n in (tight_n, slack_n)]
    return BeltResult(
        driven_diameter_m=given.driven_m(),
        driven_speed_rad_s=2 * speed_m_s / given.driven_m(),
        pitch_length_m=length_m,
        center_distance_m=center_m,
        center_distance_ok=all_pass(_spacing(given, center_m)),
        wrap_angle_rad=wrap_rad,
        span_length_m=span_m,
        belt_speed_m_s=speed_m_s,
        design_power_w=design_w,
        rated_power_w=rated_w,
        arc_factor=arc,
        length_factor=by_length,
        required_belts=required,
        belt_count=count,
        safety_factor=count / required,
        tight_tension_n=tight_n,
        slack_tension_n=slack_n,
        centrifugal_tension_n=spin_n,
        small_sheave_peak_tension_n=peaks_n[0],
        large_sheave_peak_tension_n=peaks_n[1],
        life_s=passes * length_m / speed_m_s,
        capped_life_s=min(passes, _MOST_TRUSTED_PASSES) * length_m / speed_m_s,
        installation_tension_n=installed_n,
        static_shaft_load_n=2 * count * installed_n * math.sin(wrap_rad / 2),
        running_shaft_load_n=count * float(wheel_load_n(tight_n, slack_n, wrap_rad)),
        tight_flap_frequency_hz=waves_m_s[0] / (2 * span_m),
        slack_flap_frequency_hz=waves_m_s[1] / (2 * span_m),
    )


def _spacing(given: _Drive, center_m: float) -> tuple[Check, ...]:
    small_m, large_m = given.sheaves_m()
    least_m = given.minimum_center_distance_m
    least_m = large_m if least_m is None else least_m
    most_m = given.maximum_center_distance_m or 3 * (small_m + large_m)
    name, advice = "center_distance_m", "Try another belt length, or other sheaves."
    near = at_least("room", name, center_m, least_m, advice, fit=True)
    return near + at_most("room", name, center_m, most_m, advice, fit=True)


def _judged(given: _Drive, result: BeltResult) -> BeltResult:
    belt, advice = _constants(given), "Add a belt, or use larger sheaves."
    checks = at_least("power rating", "safety_factor", result.safety_factor, 1, advice)
    checks += at_least("belt life", "life_s", result.life_s, given.required_life_s or None, advice)
    return replace(
        _with_twisting(given, belt, result),
        checks=checks + _spacing(given, result.center_distance_m),
        warnings=_warnings(given, belt, result),
        trusted_up_to={"life_s": result.capped_life_s},
    )


def _with_twisting(given: _Drive, belt: dict[str, float], result: BeltResult) -> BeltResult:
    if not given.stated("belt_modulus", "driver_inertia", "driven_inertia"):
        return result
    purpose = "the torsional frequency"
    belt_n = belt["area_mm2"] * MM**2 * need(given.belt_modulus_pa, "belt_modulus", purpose)
    stiffness = result.belt_count * given.driver_diameter_m**2 * belt_n / (2 * result.span_length_m)
    result = replace(result, torsional_stiffness_nm_rad=stiffness)
    if not given.stated("driver_inertia", "driven_inertia"):
        return result
    driver_kg_m2 = need(given.driver_inertia_kg_m2, "driver_inertia", purpose)
    driven_kg_m2 = need(given.driven_inertia_kg_m2, "driven_inertia", purpose)
    driven_kg_m2 *= (result.driven_speed_rad_s / given.driver_speed_rad_s) ** 2
    natural_rad_s = math.sqrt(stiffness * (1 / driver_kg_m2 + 1 / driven_kg_m2))
    return replace(result, torsional_frequency_hz=natural_rad_s / math.tau)


def _warnings(given: _Drive, belt: dict[str, float], result: BeltResult) -> tuple[str, ...]:
    least_mm, speed_m_s = belt["min_sheave_diameter_mm"], result.belt_speed_m_s
    lowering = (speed_m_s / (2 * result.span_length_m * result.slack_flap_frequency_hz)) ** 2
    is_small = round(given.sheaves_m()[0] / MM, 6) < least_mm
    is_listed = is_within(_lengths(given), "pitch_length_mm", result.pitch_length_m / MM)
    is_usual_speed = 10 <= speed_m_s <= 25
    return (
        warn_if(is_small, f"A sheave is below this section's minimum of {least_mm:g} mm.")
        + warn_if(result.belt_count > 8, "More than 8 belts share the load badly.")
        + warn_if(not is_usual_speed, "A belt speed of 10 to 25 m/s is advised, if it can be had.")
        + warn_if(result.life_s < _ADVISED_LIFE_S, "The life is below the advised 5000 to 25000 h.")
        + warn_if(result.wrap_angle_rad < math.pi / 2, "The wrap is below the table's 90 deg.")
        + warn_if(not is_listed, "The length is outside the table, whose end value is used.")
        + warn_if(lowering > 0.1, f"The moving spans flap up to {lowering:.0%} slower than shown.")
    )
