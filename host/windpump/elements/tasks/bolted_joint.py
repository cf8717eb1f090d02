"""Preloaded through-bolts that share one separating load. Shear and stripping are not covered."""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace

from windpump.elements.bolted_joint import Thread, bolt_class, thread
from windpump.elements.catalogue import MM, UnknownName, rows
from windpump.elements.fatigue import reliability_factor
from windpump.elements.fatigue_criteria import load_line_factor
from windpump.elements.sections import round_bar
from windpump.elements.tasks import bolted_joint_stiffness as stiffness
from windpump.elements.tasks.bolted_joint_keys import Joint, JointChoices, JointResult, Member
from windpump.elements.tasks.given import BadKey, NoSolution, need, refuse_if
from windpump.elements.tasks.result import (
    ROUNDING,
    Cell,
    Check,
    at_least,
    at_most,
    ratio,
    verdict,
    warn_if,
)

__all__ = ["Joint", "JointChoices", "JointResult", "Member", "check", "list_choices", "size"]

MAX_BOLTS = 100
_SMALLEST_CHOSEN_MM = 3
_SIZED_PRELOADS = (0.6, 0.9)  # of the proof load
_REUSABLE_PRELOAD = 0.75
_SPACINGS = (3, 6)
_STRONGER = "Use more, larger or stronger bolts."
_PRELOAD_KEYS = ("preload", "nut_turns", "preload_fraction")


@dataclass(frozen=True)
class _Bolt:
    """One size and class of bolt in the joint, however many there are."""

    name: str
    property_class: str
    size: Thread
    tensile_pa: float
    proof_n: float
    endurance_pa: float
    stiffness_n_m: float
    members_n_m: float

    @property
    def share(self) -> float:
        return self.stiffness_n_m / (self.stiffness_n_m + self.members_n_m)


def check(given: Joint) -> JointResult:
    """Stiffness, preload, torque and safety factors; and fatigue, given a minimum load."""
    property_class = need(given.property_class, "property_class", "a check")
    try:
        bolt = _bolt(given, need(given.thread, "thread", "a check"), property_class)
    except UnknownName as error:
        raise BadKey("property_class", error.complaint) from None
    preload_n = _stated_preload_n(given, bolt) or _REUSABLE_PRELOAD * bolt.proof_n
    return _warned(given, _joint(given, bolt, given.bolt_count, preload_n))


def size(given: Joint) -> JointResult:
    """The smallest thread, or the fewest bolts, whichever is left out; and the preload."""
    failures: list[Check] = []
    for bolt in _bolts(given, [need(given.property_class, "property_class", "a sizing")]):
        for result in _candidates(given, bolt):
            if result.adequate:
                return _warned(given, result)
            failures.extend(failed for failed in result.checks if not failed.passed)
    if not failures:
        raise NoSolution("property_class", "it is made in no size that fits", "choose another")
    subjects = Counter(failure.subject for failure in failures).most_common(3)
    raise NoSolution(
        "thread" if given.thread else "property_class",
        f"every candidate fails, most often on {', '.join(subject for subject, _ in subjects)}",
        "change thread, bolt_count, property_class or bolt_circle_diameter, or lower "
        'required_safety_factor. The task "list-choices" shows what passes',
    )


def list_choices(given: Joint) -> JointChoices:
    """Every class, thread and count that passes. Leave out those that are free to choose."""
    listed = dict.fromkeys(row["property_class"] for row in rows("bolt-classes"))
    classes = [given.property_class] if given.property_class else list(listed)
    choices: list[dict[str, Cell]] = []
    for bolt in _bolts(given, classes):
        results = _candidates(given, bolt, any_count=True)
        if fewest := next((result for result in results if result.adequate), None):
            names = ("property_class", "thread", "bolt_count", "preload_n", "tightening_torque_nm")
            choices.append({name: getattr(fewest, name) for name in (*names, "safety_factor")})
    advice = "Free the thread, class or count, or lower required_safety_factor."
    return JointChoices(
        choice_count=len(choices),
        rows=tuple(choices),
        checks=at_least("choice", "choice_count", len(choices), 1, advice),
    )


def _bolt(given: Joint, name: str, property_class: str) -> _Bolt:
    size = thread(name)
    strengths = bolt_class(property_class, size.diameter_m)
    tensile_pa = strengths.tensile_strength_pa
    plain_pa = reliability_factor(given.reliability) * (0.566 - 9.68e-11 * tensile_pa) * tensile_pa
    is_short = (given.bolt_length_m or math.inf) <= stiffness.grip_m(given)
    refuse_if(is_short, "bolt_length", "does not reach through the members. Make it longer.")
    return _Bolt(
        name,
        property_class,
        size,
        tensile_pa,
        size.stress_area_m2 * strengths.proof_strength_pa,
        given.endurance_limit_pa or plain_pa / given.thread_notch_factor,
        stiffness.bolt_stiffness_n_m(given, name),
        stiffness.member_stiffness_n_m(given, size.diameter_m),
    )


def _bolts(given: Joint, classes: list[str]) -> Iterator[_Bolt]:
    """From small to large, without the sizes that a class lacks or a sleeve cannot hold."""
    sleeves_m = [m.outer_diameter_m or math.inf for m in given.members]
    widest_mm = min(sleeves_m) / MM if given.member_model == "sleeve" else math.inf
    sizes = sorted(
        {
            (float(row["diameter_mm"]), row["thread"])
            for row in rows("threads")
            if row["series"] == given.thread_series
            and _SMALLEST_CHOSEN_MM <= float(row["diameter_mm"]) < widest_mm
        }
    )
    for property_class in classes:
        for name in [given.thread] if given.thread else [name for _, name in sizes]:
            try:
                yield _bolt(given, name, property_class)
            except UnknownName:
                continue


def _candidates(given: Joint, bolt: _Bolt, any_count: bool = False) -> Iterator[JointResult]:
    most_n = need(_loads_n(given)[0], "maximum_force", "a sizing")
    is_free = any_count or given.thread or given.bolt_circle_diameter_m
    is_counted = given.stated("bolt_count") or not is_free
    for count in [given.bolt_count] if is_counted else range(1, MAX_BOLTS + 1):
        if _gasket_area_m2(given, bolt, count) <= 0:
            return
        if stated_n := _stated_preload_n(given, bolt):
            yield _joint(given, bolt, count, stated_n)
            continue
        # A bolt that allows less than the least preload is shown failing at that preload.
        preload_n = max(
            _most_preload_n(given, bolt, count, most_n), _SIZED_PRELOADS[0] * bolt.proof_n
        )
        yield _joint(given, bolt, count, preload_n)


def _loads_n(given: Joint) -> tuple[float | None, float | None]:
    """The maximum and the minimum on the whole joint."""
    given.one_of("minimum_force", "minimum_pressure", required=False)
    minimum_keys = given.stated("minimum_force", "minimum_pressure")
    given.one_of("maximum_force", "maximum_pressure", required=bool(minimum_keys))

    def force_n(stated_n: float | None, pressure_pa: float | None) -> float | None:
        if pressure_pa is None:
            return stated_n
        circle_m = need(given.pressure_diameter_m, "pressure_diameter", "a pressure")
        return pressure_pa * round_bar(circle_m).area_m2

    most_n = force_n(given.maximum_force_n, given.maximum_pressure_pa)
    least_n = force_n(given.minimum_force_n, given.minimum_pressure_pa)
    if least_n and least_n > (most_n or 0) * (1 + ROUNDING):
        raise BadKey(minimum_keys[0], "is more than the maximum.")
    return most_n, least_n


def _stated_preload_n(given: Joint, bolt: _Bolt) -> float | None:
    given.one_of(*_PRELOAD_KEYS, required=False)
    if given.nut_turns:
        return given.nut_turns * bolt.size.pitch_m / (1 / bolt.stiffness_n_m + 1 / bolt.members_n_m)
    return given.preload_fraction * bolt.proof_n if given.preload_fraction else given.preload_n


def _swing_pa(bolt: _Bolt, count: int, most_n: float, least_n: float) -> tuple[float, float]:
    """The alternating stress, and the rise of the mean stress above the preload's."""
    per_newton = bolt.share / (2 * count * bolt.size.stress_area_m2)
    return per_newton * (most_n - least_n), per_newton * (most_n + least_n)


def _most_preload_n(given: Joint, bolt: _Bolt, count: int, most_n: float) -> float:
    required, least_n = given.required_safety_factor, _loads_n(given)[1]
    proof_n = bolt.proof_n - required * bolt.share * most_n / count
    preload_n = min(_SIZED_PRELOADS[1] * bolt.proof_n, proof_n)
    if least_n is None:
        return preload_n
    alternating_pa, rise_pa = _swing_pa(bolt, count, most_n, least_n)
    reserve = max(0.0, 1 - required * alternating_pa / bolt.endurance_pa)
    mean_pa = bolt.tensile_pa * (math.sqrt(reserve) if given.criterion == "gerber" else reserve)
    return min(preload_n, (mean_pa - required * rise_pa) * bolt.size.stress_area_m2)


def _joint(given: Joint, bolt: _Bolt, count: int, preload_n: float) -> JointResult:
    shortest_m = stiffness.grip_m(given) + given.nut_height_m
    name, advice = "minimum_bolt_length_m", "Use a longer bolt."
    result = JointResult(
        thread=bolt.name,
        property_class=bolt.property_class,
        bolt_count=count,
        stress_area_m2=bolt.size.stress_area_m2,
        proof_load_n=bolt.proof_n,
        grip_length_m=stiffness.grip_m(given),
        minimum_bolt_length_m=shortest_m,
        bolt_stiffness_n_m=bolt.stiffness_n_m,
        member_stiffness_n_m=bolt.members_n_m,
        joint_constant=bolt.share,
        preload_n=preload_n,
        preload_stress_pa=preload_n / bolt.size.stress_area_m2,
        tightening_torque_nm=given.nut_factor * preload_n * bolt.size.diameter_m,
        separation_force_n=count * preload_n / (1 - bolt.share),
        checks=at_most("tightening", "preload_n", preload_n, bolt.proof_n, "Tighten less.", True)
        + at_most("bolt length", name, shortest_m, given.bolt_length_m, advice, fit=True),
    )
    result = _sealed(given, bolt, _loaded(given, bolt, result))
    if given.bolt_circle_diameter_m is None:
        return result
    spacing = math.pi * given.bolt_circle_diameter_m / (count * bolt.size.diameter_m)
    return replace(result, spacing_ratio=spacing).adding(
        at_least("spacing", "spacing_ratio", spacing, _SPACINGS[0], "Use fewer bolts.", fit=True)
        + at_most("spacing", "spacing_ratio", spacing, _SPACINGS[1], "Use more bolts.", fit=True)
    )


def _loaded(given: Joint, bolt: _Bolt, result: JointResult) -> JointResult:
    most_n, least_n = _loads_n(given)
    if most_n is None:
        return result
    each_n, preload_n = most_n / result.bolt_count, result.preload_n
    proof = ratio(bolt.proof_n - preload_n, bolt.share * each_n)
    separation = ratio(preload_n, (1 - bolt.share) * each_n)
    required, advice = given.required_safety_factor, "Tighten more, or use more bolts."
    checks = at_least("proof load", "proof_safety_factor", proof, required, _STRONGER)
    checks += at_least("separation", "separation_safety_factor", separation, required, advice)
    alternating_pa = fatigue = None
    if least_n is not None:
        alternating_pa, rise_pa = _swing_pa(bolt, result.bolt_count, most_n, least_n)
        fatigue = load_line_factor(
            alternating_pa / bolt.endurance_pa,
            rise_pa / bolt.tensile_pa,
            result.preload_stress_pa / bolt.tensile_pa,
            given.criterion == "gerber",
        )
        checks += at_least("fatigue", "fatigue_safety_factor", fatigue, required, _STRONGER)
    return replace(
        result,
        external_force_n=most_n,
        bolt_force_n=max(preload_n + bolt.share * each_n, each_n),
        clamp_force_n=max(preload_n - (1 - bolt.share) * each_n, 0.0),
        proof_safety_factor=proof,
        separation_safety_factor=separation,
        alternating_stress_pa=alternating_pa,
        endurance_limit_pa=None if least_n is None else bolt.endurance_pa,
        fatigue_safety_factor=fatigue,
        safety_factor=min(check.actual for check in checks),
        checks=checks + result.checks,
    )


def _gasket_area_m2(given: Joint, bolt: _Bolt, count: int) -> float:
    """Infinite if there is no gasket."""
    if not given.stated("gasket_inner_diameter", "gasket_outer_diameter", "gasket_seal_pressure"):
        return math.inf
    inner_m = need(given.gasket_inner_diameter_m, "gasket_inner_diameter", "a gasket")
    outer_m = need(given.gasket_outer_diameter_m, "gasket_outer_diameter", "a gasket")
    refuse_if(outer_m <= inner_m, "gasket_outer_diameter", "must be more than the inner diameter.")
    return round_bar(outer_m, inner_m).area_m2 - count * round_bar(bolt.size.diameter_m).area_m2


def _sealed(given: Joint, bolt: _Bolt, result: JointResult) -> JointResult:
    if (area_m2 := _gasket_area_m2(given, bolt, result.bolt_count)) == math.inf:
        return result
    refuse_if(area_m2 <= 0, "gasket_outer_diameter", "leaves no gasket between the bolt holes.")
    seated_pa = result.bolt_count * result.preload_n / area_m2
    advice, working_pa = "Use more bolts, or a narrower gasket.", None
    checks = at_least(
        "seal", "gasket_pressure_pa", seated_pa, given.gasket_seal_pressure_pa, advice
    )
    if result.clamp_force_n is not None:
        working_pa = result.bolt_count * result.clamp_force_n / area_m2
        needed_pa = given.gasket_factor * (given.maximum_pressure_pa or 0) or None
        checks += at_least("seal", "working_gasket_pressure_pa", working_pa, needed_pa, advice)
    return replace(
        result,
        gasket_pressure_pa=seated_pa,
        working_gasket_pressure_pa=working_pa,
        seal_ok=verdict(checks),
    ).adding(checks)


def _warned(given: Joint, result: JointResult) -> JointResult:
    is_open = result.clamp_force_n == 0
    bottoms = stiffness.plain_shank_m(given, result.thread) > result.grip_length_m * (1 + ROUNDING)
    asbestos = any("asbestos" in (member.material or "") for member in given.members)
    return result.adding(
        warnings=warn_if(is_open, "The joint opens, so the proof and fatigue factors are too high.")
        + warn_if(bottoms, "A standard thread ends before the members: the nut cannot clamp them.")
        + warn_if(asbestos, "An asbestos gasket is listed to assess old joints: never fit one.")
        + warn_if(not 2 <= given.gasket_factor <= 4, "A gasket factor of 2 to 4 is usual.")
    )
