"""The stresses and the safety factor at one section of a shaft."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from windpump.elements.catalogue import MPA, optional, row_named
from windpump.elements.fatigue import (
    endurance_limit_pa,
    goodman_safety_factor,
    life_line,
    size_factor,
)
from windpump.elements.fatigue_criteria import strength_for_life_pa
from windpump.elements.sections import maximum_shear_stress_pa, round_bar, von_mises_stress_pa
from windpump.elements.tasks.given import BadKey, need, refuse_if
from windpump.elements.tasks.result import ROUNDING, ratio
from windpump.elements.tasks.shaft import notches
from windpump.elements.tasks.shaft.keys import (
    BRITTLE_CRITERIA,
    FATIGUE_CRITERIA,
    Conditions,
    Groove,
    Hole,
    Keyway,
    Notch,
    ShaftResult,
)
from windpump.elements.tasks.shaft.notches import LOADINGS, Concentration

_HOT_K = 623.1501  # above 350 degC the endurance limit is halved
_AXIAL_LOAD_FACTOR = 0.6
_LOW_CYCLE_SHARE = 0.8


@dataclass(frozen=True)
class Forces:
    moment_nm: complex  # in both planes
    torque_nm: float
    axial_n: float

    def __bool__(self) -> bool:
        return bool(self.moment_nm or self.torque_nm or self.axial_n)


@dataclass(frozen=True)
class Cut:
    """A section's shape. `notches` come with their place in the list, for blaming one."""

    diameter_m: float
    bore_m: float
    notches: tuple[tuple[int, Notch], ...] = ()
    shoulder_m: tuple[float, float] | None = None  # the larger diameter, and the fillet's radius

    @property
    def root_m(self) -> float:
        depths_m = (notch.depth_m for _, notch in self.notches if isinstance(notch, Groove))
        return self.diameter_m - 2 * max(depths_m, default=0.0)

    def area_and_moduli(self) -> tuple[float, float, float]:
        """A, Z and Zp."""
        bar = round_bar(self.root_m, self.bore_m)
        holes_m = sum(notch.diameter_m for _, notch in self.notches if isinstance(notch, Hole))
        lost_m3 = holes_m * self.root_m**2 / 6
        return (
            bar.area_m2 - holes_m * self.root_m,
            bar.modulus_m3 - lost_m3,
            2 * bar.modulus_m3 - lost_m3,
        )

    def fault(self) -> BadKey | None:
        """What makes the notches impossible here, if anything."""
        for index, notch in self.notches:
            if isinstance(notch, Groove) and self.diameter_m - 2 * notch.depth_m <= self.bore_m:
                return BadKey(("notches", index, "depth"), "cuts right through. Make it shallower.")
        for index, notch in self.notches:
            if isinstance(notch, Hole) and min(self.area_and_moduli()) <= 0:
                return BadKey(("notches", index, "diameter"), "leaves no shaft. Make it smaller.")
        return None

    def concentrations(self, loading: str) -> Iterator[Concentration]:
        if self.shoulder_m:
            yield notches.shoulder(loading, self.diameter_m, *self.shoulder_m)
        for _, notch in self.notches:
            if isinstance(notch, Groove):
                yield notches.groove(loading, self.diameter_m, notch.depth_m, notch.radius_m)
            elif isinstance(notch, Keyway):
                yield Concentration(notch.fatigue_notch_factor, None)
            else:
                yield Concentration(notch.stress_concentration, notch.diameter_m / 2)


def refuse_hollow_holes(cut: Cut) -> None:
    for index, notch in cut.notches:
        is_hollow = isinstance(notch, Hole) and cut.bore_m > 0
        refuse_if(is_hollow, ("notches", index, "kind"), "is only covered in a solid shaft.")


def with_strengths(given: Conditions) -> Conditions:
    """Fills in from the table those strengths that are not given."""
    if given.material:
        row = row_named("steels", given.material)
        listed = {
            "yield_strength_pa": optional(row["yield_strength_MPa"], MPA),
            "tensile_strength_pa": optional(row["tensile_strength_MPa"], MPA),
            "hardness": optional(row["hardness_HB"]),
        }
        given = given.model_copy(
            update={name: getattr(given, name) or listed[name] for name in listed}
        )
    is_upside_down = (given.yield_strength_pa or 0) > (given.tensile_strength_pa or math.inf) * (
        1 + ROUNDING
    )
    refuse_if(is_upside_down, "yield_strength", "is more than the tensile strength.")
    return given


def rate(given: Conditions, cut: Cut, states: tuple[Forces, Forces]) -> ShaftResult:
    """`states` are the forces at the loads' maxima and at their minima."""
    result = ShaftResult(
        critical_diameter_m=cut.root_m,
        bending_moment_nm=max(abs(state.moment_nm) for state in states),
        torque_nm=max(abs(state.torque_nm) for state in states),
        axial_force_n=max((state.axial_n for state in states), key=abs),
        safety_factor=math.inf,
    )
    return (_fatigue if given.criterion in FATIGUE_CRITERIA else _static)(
        given, cut, states, result
    )


def _outside(what: str, loading: str) -> tuple[str, ...]:
    return (f"A notch is outside the table of {what} ({loading}), whose end value is used.",)


def _static(
    given: Conditions, cut: Cut, states: tuple[Forces, Forces], result: ShaftResult
) -> ShaftResult:
    area_m2, modulus_m3, polar_m3 = cut.area_and_moduli()
    raised, warnings = dict.fromkeys(LOADINGS, 1.0), []
    for loading in LOADINGS if given.criterion in BRITTLE_CRITERIA else ():
        for notch in cut.concentrations(loading):
            raised[loading] *= notch.factor
            warnings += [] if notch.is_in_table else list(_outside("stress concentration", loading))
    bending_per_m3 = raised["bending"] * given.bending_shock_factor / modulus_m3
    fibres = [
        (
            raised["axial"] * state.axial_n / area_m2
            + side * bending_per_m3 * abs(state.moment_nm),
            raised["torsion"] * given.torsion_shock_factor * abs(state.torque_nm) / polar_m3,
        )
        for state in states
        for side in (1, -1)
    ]
    normal_pa, shear_pa = min(fibres, key=lambda fibre: _static_factor(given, *fibre))
    most_shear_pa = float(maximum_shear_stress_pa(normal_pa, shear_pa))
    return replace(
        result,
        von_mises_stress_pa=float(von_mises_stress_pa(normal_pa, shear_pa)),
        maximum_shear_stress_pa=most_shear_pa,
        maximum_principal_stress_pa=normal_pa / 2 + most_shear_pa,
        minimum_principal_stress_pa=normal_pa / 2 - most_shear_pa,
        safety_factor=_static_factor(given, normal_pa, shear_pa),
        warnings=tuple(warnings),
    )


def _static_factor(given: Conditions, normal_pa: float, shear_pa: float) -> float:
    most_shear_pa, purpose = float(maximum_shear_stress_pa(normal_pa, shear_pa)), given.criterion
    if given.criterion not in BRITTLE_CRITERIA:
        yield_pa = need(given.yield_strength_pa, "yield_strength", f"{purpose}, with no material,")
        if given.criterion == "maximum-shear":
            return ratio(yield_pa, 2 * most_shear_pa)
        return ratio(yield_pa, von_mises_stress_pa(normal_pa, shear_pa))
    tensile_pa = need(given.tensile_strength_pa, "tensile_strength", purpose)
    crushing_pa = need(given.compressive_strength_pa, "compressive_strength", purpose)
    pull_pa, push_pa = most_shear_pa + normal_pa / 2, most_shear_pa - normal_pa / 2
    if given.criterion == "maximum-normal":
        return ratio(1, max(pull_pa / tensile_pa, push_pa / crushing_pa))
    if given.criterion == "coulomb-mohr":
        return ratio(1, pull_pa / tensile_pa + push_pa / crushing_pa)
    return ratio(1, pull_pa / tensile_pa + max(push_pa - pull_pa, 0) / crushing_pa)


def _notch_factors(
    given: Conditions, cut: Cut, amplitudes_pa: Sequence[float], tensile_pa: float
) -> tuple[list[float], tuple[str, ...]]:
    """Kf for each of `LOADINGS`."""
    factors: list[float] = []
    warnings: tuple[str, ...] = ()
    for loading, amplitude_pa in zip(LOADINGS, amplitudes_pa, strict=True):
        factors.append(1.0)
        for notch in cut.concentrations(loading) if amplitude_pa or loading == "bending" else ():
            share, is_listed = 1.0, True
            if notch.radius_m:
                share, is_listed = notches.sensitivity(
                    loading, notch.radius_m, tensile_pa, given.hardness
                )
            factors[-1] *= 1 + share * (notch.factor - 1)
            warnings += () if notch.is_in_table else _outside("stress concentration", loading)
            warnings += () if is_listed else _outside("notch sensitivity", loading)
    return factors, warnings


def _fatigue(
    given: Conditions, cut: Cut, states: tuple[Forces, Forces], result: ShaftResult
) -> ShaftResult:
    tensile_pa = need(given.tensile_strength_pa, "tensile_strength", "fatigue, with no material,")
    is_still = need(given.rotation, "rotation", "fatigue") == "stationary"
    size = size_factor(round_bar(cut.root_m).still_diameter_m if is_still else cut.root_m)
    area_m2, modulus_m3, polar_m3 = cut.area_and_moduli()
    most, least = states

    def halves_pa(sign: int) -> list[float]:
        """The bending, axial and torsional means for +1, and amplitudes for -1."""
        return [
            abs(most.moment_nm + sign * least.moment_nm) / 2 / modulus_m3,
            abs(most.axial_n + sign * least.axial_n) / 2 / area_m2,
            abs(most.torque_nm + sign * least.torque_nm) / 2 / polar_m3,
        ]

    def combined_pa(stresses_pa: Sequence[float]) -> float:
        return float(von_mises_stress_pa(stresses_pa[0] + stresses_pa[1], stresses_pa[2]))

    means_pa, amplitudes_pa = halves_pa(1), halves_pa(-1)
    if not is_still:
        means_pa[0], amplitudes_pa[0] = 0.0, result.bending_moment_nm / modulus_m3
    amplitudes_pa[1] *= size / _AXIAL_LOAD_FACTOR
    alternating_pa, mean_pa = combined_pa(amplitudes_pa), combined_pa(means_pa)
    factors, warnings = _notch_factors(given, cut, amplitudes_pa, tensile_pa)
    notched_pa = combined_pa([k * pa for k, pa in zip(factors, amplitudes_pa, strict=True)])
    notch = notched_pa / alternating_pa if alternating_pa else factors[0]
    limit_pa = endurance_limit_pa(
        tensile_pa,
        need(given.surface, "surface", "fatigue"),
        size=size,
        reliability=need(given.reliability, "reliability", "fatigue"),
    )
    limit_pa *= (0.5 if (given.temperature_k or 0) > _HOT_K else 1.0) / notch
    strength_pa = strength_for_life_pa(
        life_line(tensile_pa, limit_pa, _LOW_CYCLE_SHARE), given.cycles
    )

    def factor(static_pa: float) -> float:
        return float(goodman_safety_factor(alternating_pa, mean_pa, strength_pa, static_pa))

    yield_pa, goodman = given.yield_strength_pa, factor(tensile_pa)
    soderberg = factor(yield_pa) if yield_pa else None
    return replace(
        result,
        alternating_stress_pa=alternating_pa,
        mean_stress_pa=mean_pa,
        size_factor=size,
        fatigue_notch_factor=notch,
        endurance_limit_pa=limit_pa,
        fatigue_strength_pa=strength_pa,
        soderberg_safety_factor=soderberg,
        goodman_safety_factor=goodman,
        yield_safety_factor=ratio(yield_pa, alternating_pa + mean_pa) if yield_pa else None,
        safety_factor=goodman
        if given.criterion == "goodman"
        else need(soderberg, "yield_strength", "soderberg"),
        warnings=warnings,
    )
