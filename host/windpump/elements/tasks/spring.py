"""A helical compression spring of round steel wire: yield, fatigue, buckling and surge."""

import math
from dataclasses import replace

import numpy as np

from windpump.elements.catalogue import MM, MPA, row_named, rows_named
from windpump.elements.fatigue import LifeLine, reliability_factor
from windpump.elements.fatigue_criteria import (
    SHEAR_RUPTURE_SHARE,
    load_line_factor,
    strength_for_life_pa,
)
from windpump.elements.sections import SHEAR_YIELD_SHARE, round_bar
from windpump.elements.shaft.stress import torsion_stress_pa
from windpump.elements.tasks.given import BadKey, NoSolution, need, refuse_if
from windpump.elements.tasks.result import (
    ROUNDING,
    Check,
    all_pass,
    at_least,
    at_most,
    verdict,
    warn_if,
)
from windpump.elements.tasks.solve import root
from windpump.elements.tasks.spring_keys import Spring, SpringResult
from windpump.elements.tasks.units import key_of

_INDEXES = (3.0, 20.0)
_THICKER = "Use thicker wire or a smaller coil."
# Zimmerli's amplitude and mean, then the older plain limit; by whether the wire is peened.
_ENDURANCE_PA = {False: (241e6, 379e6, 310e6), True: (398e6, 534e6, 465e6)}
_LOW_CYCLE_SHARE = 0.48
_COIL_KEYS = ("mean_diameter", "outer_diameter", "inner_diameter")


def check(given: Spring) -> SpringResult:
    """Rate, stresses, closing solid, buckling and surge; and fatigue, given a minimum load."""
    given.one_of(*_COIL_KEYS)
    given.one_of("total_coils", "active_coils")
    return _finished(
        given, _loaded(given, _coil(given, _mean_diameter_m(given))), given.free_length_m
    )


def size(given: Spring) -> SpringResult:
    """Solves for what is left out: the coil diameter, the coils for a rate, the free length."""
    given.one_of(*_COIL_KEYS, required=False)
    mean_m = _mean_diameter_m(given) if given.stated(*_COIL_KEYS) else _sized_diameter_m(given)
    result, free_m = _loaded(given, _coil(given, mean_m)), given.free_length_m
    if free_m is None and result.maximum_force_n is None:
        allowed_pa = result.shear_yield_strength_pa / given.required_safety_factor
        travel_m = allowed_pa / _stress_pa(given, result, 1.0) / result.rate_n_m
        free_m = result.solid_length_m + travel_m
    return _finished(given, result, free_m)


def _mean_diameter_m(given: Spring) -> float:
    wire_m, key = given.wire_diameter_m, given.stated(*_COIL_KEYS)[0]
    outside_m = given.outer_diameter_m or (given.inner_diameter_m or 0) + 2 * wire_m
    mean_m = given.mean_diameter_m or outside_m - wire_m
    refuse_if(mean_m <= wire_m * (1 + ROUNDING), key, "leaves no hole in the coil. Make it larger.")
    is_outside = 2 * given.eccentricity_m >= mean_m
    refuse_if(is_outside, "eccentricity", "must be less than half the mean diameter.")
    return mean_m


def _sized_diameter_m(given: Spring) -> float:
    if not given.stated("maximum_force", "maximum_deflection"):
        raise BadKey("mean_diameter", "is missing. Add it, or a maximum_force to size it for.")

    def excess(mean_m: float) -> float:
        if mean_m <= 2 * given.eccentricity_m:
            return -given.required_safety_factor
        result = _loaded(given, _coil(given, mean_m))
        factor = result.fatigue_safety_factor or result.static_safety_factor or 0
        return min(factor, 1e9) - given.required_safety_factor

    trials_m = [float(index) * given.wire_diameter_m for index in np.linspace(*_INDEXES, 18)]
    passing = [excess(mean_m) >= 0 for mean_m in trials_m]
    for n in reversed(range(len(trials_m) - 1)):
        if passing[n] != passing[n + 1]:
            return root(excess, trials_m[n], trials_m[n + 1])
    if passing[0]:
        cause, relax = "is stronger than required", "use thinner wire, or give mean_diameter"
    else:
        cause, relax = "is too weak", "use thicker wire, or lower required_safety_factor"
    raise NoSolution("wire_diameter", f"every coil of 3 to 20 wire diameters {cause}", relax)


def _wire_strengths_pa(given: Spring) -> tuple[float, float]:
    """In tension, and at yield in shear."""
    listed = rows_named("spring-wire", given.material)
    listed = [row for row in listed if row["wire_data"] == given.wire_data]
    refuse_if(not listed, "wire_data", f"is not listed for {given.material}. Choose the other.")
    wire_mm = round(given.wire_diameter_m / MM, 9)
    for row in listed:
        if float(row["min_diameter_mm"]) <= wire_mm <= float(row["max_diameter_mm"]):
            thinning = math.pow(wire_mm, float(row["strength_exponent"]))
            tensile_pa = float(row["strength_constant_MPa"]) * MPA / thinning
            if given.yield_rule == "distortion-energy":
                return tensile_pa, SHEAR_YIELD_SHARE * 0.75 * tensile_pa
            return tensile_pa, float(row["shear_yield_ratio"]) * tensile_pa
    sizes = f"{listed[0]['min_diameter_mm']} to {listed[-1]['max_diameter_mm']} mm"
    raise BadKey("wire_diameter", f"is outside the {sizes} of {given.material}. Change either.")


def _stress_corrections(index: float) -> dict[str, float]:
    return {
        "bergstrasser": (4 * index + 2) / (4 * index - 3),
        "wahl": (4 * index - 1) / (4 * index - 4) + 0.615 / index,
        "direct-shear": 1 + 0.5 / index,
    }


def _coil(given: Spring, mean_m: float) -> SpringResult:
    given.one_of("total_coils", "active_coils", required=False)
    wire_m, ends = given.wire_diameter_m, row_named("spring-ends", given.ends)
    modulus_pa = given.shear_modulus_pa or (69e9 if "stainless" in given.material else 79.3e9)
    one_coil_n_m, inactive = wire_m**4 * modulus_pa / (8 * mean_m**3), float(ends["inactive_coils"])
    if given.total_coils:
        active = given.total_coils - inactive
        refuse_if(active <= 0, "total_coils", f"must be more than the {inactive:g} in the ends.")
    else:
        purpose = "a spring with no total_coils or active_coils"
        active = given.active_coils or one_coil_n_m / need(given.rate_n_m, "rate", purpose)
    mass_kg = given.density_kg_m3 * round_bar(wire_m).area_m2 * math.pi * mean_m * active
    tensile_pa, yield_pa = _wire_strengths_pa(given)
    end_constant = float(row_named("spring-supports", given.support)["end_constant"])
    return SpringResult(
        mean_diameter_m=mean_m,
        outer_diameter_m=mean_m + wire_m,
        inner_diameter_m=mean_m - wire_m,
        spring_index=mean_m / wire_m,
        stress_correction=_stress_corrections(mean_m / wire_m)[given.stress_factor],
        active_coils=active,
        total_coils=active + inactive,
        solid_length_m=wire_m * (active + inactive + float(ends["extra_solid_coils"])),
        shear_modulus_pa=modulus_pa,
        rate_n_m=one_coil_n_m / active,
        surge_frequency_hz=math.sqrt(one_coil_n_m / active / mass_kg) / 2,
        tensile_strength_pa=tensile_pa,
        shear_yield_strength_pa=yield_pa,
        critical_free_length_m=2.63 * mean_m / end_constant,
    )


def _stress_pa(given: Spring, coil: SpringResult, force_n: float) -> float:
    mean_m = coil.mean_diameter_m
    nominal_pa: float = torsion_stress_pa(force_n * mean_m / 2, given.wire_diameter_m)
    return coil.stress_correction * nominal_pa * mean_m / (mean_m - 2 * given.eccentricity_m)


def _loaded(given: Spring, coil: SpringResult) -> SpringResult:
    given.one_of("minimum_force", "minimum_deflection", required=False)
    minimum_keys = given.stated("minimum_force", "minimum_deflection")
    given.one_of("maximum_force", "maximum_deflection", required=bool(minimum_keys))
    rate_n_m = coil.rate_n_m
    if not (most_n := given.maximum_force_n or rate_n_m * (given.maximum_deflection_m or 0)):
        return coil
    stress_pa = _stress_pa(given, coil, most_n)
    static, required = coil.shear_yield_strength_pa / stress_pa, given.required_safety_factor
    result = replace(
        coil,
        maximum_force_n=most_n,
        maximum_deflection_m=most_n / rate_n_m,
        stored_energy_j=most_n**2 / (2 * rate_n_m),
        maximum_stress_pa=stress_pa,
        static_safety_factor=static,
        safety_factor=static,
        checks=at_least("yield", "static_safety_factor", static, required, _THICKER),
    )
    if not minimum_keys:
        return result
    least_n = given.minimum_force_n or rate_n_m * (given.minimum_deflection_m or 0)
    refuse_if(least_n > most_n * (1 + ROUNDING), minimum_keys[0], "is more than the maximum.")
    alternating_pa = _stress_pa(given, coil, max(most_n - least_n, 0) / 2)
    mean_pa = _stress_pa(given, coil, (most_n + least_n) / 2)
    strength_pa = _fatigue_strength_pa(given, coil)
    rupture_pa = SHEAR_RUPTURE_SHARE * coil.tensile_strength_pa
    mean_share = 0.0 if given.criterion == "sines" else mean_pa / rupture_pa
    fatigue = load_line_factor(
        alternating_pa / strength_pa, mean_share, 0, given.criterion == "gerber"
    )
    return replace(
        result,
        minimum_force_n=least_n,
        minimum_deflection_m=least_n / rate_n_m,
        alternating_stress_pa=alternating_pa,
        mean_stress_pa=mean_pa,
        fatigue_strength_pa=strength_pa,
        fatigue_safety_factor=fatigue,
        safety_factor=min(static, fatigue),
    ).adding(at_least("fatigue", "fatigue_safety_factor", fatigue, required, _THICKER))


def _fatigue_strength_pa(given: Spring, coil: SpringResult) -> float:
    amplitude_pa, mean_pa, limit_pa = _ENDURANCE_PA[given.peened]
    if given.endurance_data == "zimmerli":
        share = mean_pa / (SHEAR_RUPTURE_SHARE * coil.tensile_strength_pa)
        refuse_if(share >= 1, "material", "is too weak for the endurance data of spring steel.")
        used = {"sines": 0.0, "goodman": share, "gerber": share**2}[given.criterion]
        limit_pa = amplitude_pa / (1 - used)
    limit_pa *= reliability_factor(given.reliability)
    if given.stress_factor == "direct-shear":
        limit_pa *= coil.stress_correction / _stress_corrections(coil.spring_index)["wahl"]
    line = LifeLine(_LOW_CYCLE_SHARE * coil.tensile_strength_pa, limit_pa)
    return strength_for_life_pa(line, given.life_cycles)


def _closed(given: Spring, result: SpringResult, free_m: float) -> SpringResult:
    solid_n = result.rate_n_m * (free_m - result.solid_length_m)
    refuse_if(solid_n <= 0, "free_length", "is no more than the solid length. Make it longer.")
    if (working_n := result.maximum_force_n) and working_n > solid_n * (1 + ROUNDING):
        raise BadKey(
            given.stated("maximum_force", "maximum_deflection")[0],
            f"is impossible: the spring closes solid at {solid_n / working_n:.0%} of it. "
            "Lower it, or raise free_length.",
        )
    ends = row_named("spring-ends", given.ends)
    open_m = free_m - float(ends["pitch_wire_deduction"]) * given.wire_diameter_m
    solid = result.shear_yield_strength_pa / _stress_pa(given, result, solid_n)
    stability, required = (
        result.critical_free_length_m / free_m,
        given.required_buckling_safety_factor,
    )
    advice = "Guide the spring on a rod or in a tube, or make it shorter or wider."
    buckling = at_least("buckling", "buckling_safety_factor", stability, required, advice)
    required = 1.0 if working_n else given.required_safety_factor
    advice = "It takes a set if pressed solid. Shorten it, or fit a stop."
    return replace(
        result,
        free_length_m=free_m,
        pitch_m=open_m / (result.active_coils + float(ends["pitch_extra_coils"])),
        solid_force_n=solid_n,
        solid_safety_factor=solid,
        buckling_safety_factor=stability,
        buckling_ok=all_pass(buckling),
    ).adding(at_least("closing solid", "solid_safety_factor", solid, required, advice) + buckling)


def _limits(given: Spring, result: SpringResult) -> tuple[Check, ...]:
    checks: tuple[Check, ...] = ()
    for key, limit, compare, name in (
        ("maximum_outer_diameter", given.maximum_outer_diameter_m, at_most, "outer_diameter_m"),
        ("minimum_inner_diameter", given.minimum_inner_diameter_m, at_least, "inner_diameter_m"),
        ("maximum_free_length", given.maximum_free_length_m, at_most, "free_length_m"),
        ("allowed_deflection", given.allowed_deflection_m, at_most, "maximum_deflection_m"),
        ("minimum_rate", given.minimum_rate_n_m, at_least, "rate_n_m"),
    ):
        if limit is not None:
            actual = need(getattr(result, name), key_of(name), key)
            checks += compare("limits", name, actual, limit, f"Change the coil, or {key}.", True)
    return checks


def _finished(given: Spring, result: SpringResult, free_m: float | None) -> SpringResult:
    result = _closed(given, result, free_m) if free_m else result
    limits = _limits(given, result)
    other_rate = given.rate_n_m and not math.isclose(given.rate_n_m, result.rate_n_m, rel_tol=0.01)
    is_usual = 4 <= round(result.spring_index, 6) <= 12
    return replace(result, limits_ok=verdict(limits)).adding(
        limits,
        warn_if(other_rate, "The rate follows from the coils, and is not the rate given.")
        + warn_if(not is_usual, "A spring index of 4 to 12 is usual; others are hard to wind.")
        + warn_if(result.active_coils < 3, "With under 3 active coils the rate is uncertain.")
        + warn_if(not free_m, "Without free_length, buckling and closing solid are not checked."),
    )
