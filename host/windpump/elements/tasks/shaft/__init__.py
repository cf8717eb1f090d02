"""A solid or hollow shaft, plain or stepped, on two bearings: static strength and fatigue.

Loads and bearings act at points. Deflection and whirling are not covered.
"""

from dataclasses import replace

from windpump.elements.catalogue import rows
from windpump.elements.tasks.given import BadKey, NoSolution, need, refuse_if
from windpump.elements.tasks.result import at_least, warn_if
from windpump.elements.tasks.shaft.keys import (
    FATIGUE_CRITERIA,
    Conditions,
    ForceLoad,
    GearLoad,
    Groove,
    Hole,
    Keyway,
    PulleyLoad,
    Section,
    SectionToSize,
    Shaft,
    ShaftResult,
    Step,
)
from windpump.elements.tasks.shaft.layout import Layout, Station
from windpump.elements.tasks.shaft.section import (
    Cut,
    Forces,
    rate,
    refuse_hollow_holes,
    with_strengths,
)
from windpump.elements.tasks.solve import smallest_passing

__all__ = [
    "ForceLoad",
    "GearLoad",
    "Groove",
    "Hole",
    "Keyway",
    "PulleyLoad",
    "Section",
    "SectionToSize",
    "Shaft",
    "ShaftResult",
    "Step",
    "check",
    "check_section",
    "choose_material",
    "size",
    "size_section",
]

_DIAMETERS_M = (1e-3, 2.0)
_STRONGER = "Use a larger diameter, a stronger steel or a gentler notch."
_UNBORED = "must be less than the diameter."


def check(given: Shaft) -> ShaftResult:
    """The safety factor at the weakest section."""
    return _whole(with_strengths(given), Layout(given), diameters_m(given))


def size(given: Shaft) -> ShaftResult:
    """The smallest diameter, for the steps that give a `diameter_ratio`, that is strong enough."""
    complaint = "has no diameter_ratio, so there is nothing to size. Give one to a step."
    refuse_if(not any(step.diameter_ratio for step in given.steps), "steps", complaint)
    conditions, layout = with_strengths(given), Layout(given)
    stations = [station for station in layout.stations() if any(station.states)]

    def passes(unknown_m: float) -> bool:
        trial_m = diameters_m(given, unknown_m)
        if any(m <= step.bore_m for m, step in zip(trial_m, given.steps, strict=True)):
            return False
        for index, station in enumerate(stations):
            if not _holds(conditions, layout.cut(station, trial_m), station.states):
                stations.insert(0, stations.pop(index))  # the likeliest to fail the next trial
                return False
        return True

    if (found_m := smallest_passing(passes, *_DIAMETERS_M)) is None:
        raise NoSolution(
            "required_safety_factor",
            "no diameter up to 2 m reaches it, most likely because a fixed step caps it",
            "lower it, enlarge the fixed steps or their fillets, or use a stronger steel",
        )
    return replace(
        _whole(conditions, layout, diameters_m(given, found_m)), minimum_diameter_m=found_m
    )


def choose_material(given: Shaft) -> ShaftResult:
    """The weakest shafting steel, by yield and then tensile strength, that is strong enough."""
    for key in given.stated("material", "yield_strength", "tensile_strength", "hardness"):
        raise BadKey(key, 'is what this task finds. Remove it, or use the task "check".')
    layout, sizes_m = Layout(given), diameters_m(given)
    steels = [
        row for row in rows("steels") if row["series"] != "aisi" and row["tensile_strength_MPa"]
    ]
    steels.sort(
        key=lambda row: (float(row["yield_strength_MPa"]), float(row["tensile_strength_MPa"]))
    )
    best = 0.0
    for steel in steels:
        conditions = with_strengths(given.model_copy(update={"material": steel["material"]}))
        result = _whole(conditions, layout, sizes_m)
        if result.checks[0].passed:
            return result
        best = max(best, result.safety_factor)
    relax = "lower it, or use larger diameters or gentler notches"
    raise NoSolution("required_safety_factor", f"the best listed steel reaches {best:.3g}", relax)


def check_section(given: Section) -> ShaftResult:
    """The safety factor of one section, from the forces on it."""
    refuse_if(given.bore_m >= given.diameter_m, "bore", _UNBORED)
    return _one_section(given, given.diameter_m)


def size_section(given: SectionToSize) -> ShaftResult:
    """The smallest diameter of one section that is strong enough."""
    conditions, states = with_strengths(given), _states(given)
    found_m = smallest_passing(
        lambda m: m > given.bore_m and _holds(conditions, _cut(given, m), states), *_DIAMETERS_M
    )
    if found_m is None:
        relax = "lower it or the loads, or use a stronger steel"
        raise NoSolution("required_safety_factor", "no diameter up to 2 m reaches it", relax)
    return replace(_one_section(given, found_m), minimum_diameter_m=found_m)


def diameters_m(given: Shaft, unknown_m: float | None = None) -> list[float]:
    """Of each step. `unknown_m` is what a `diameter_ratio` multiplies."""
    found_m = []
    for index, step in enumerate(given.steps):
        if step.diameter_ratio:
            complaint = 'is for the task "size", and for a step with no diameter.'
            refuse_if(
                not unknown_m or bool(step.diameter_m),
                ("steps", index, "diameter_ratio"),
                complaint,
            )
            found_m.append(step.diameter_ratio * (unknown_m or 0))
        else:
            found_m.append(need(step.diameter_m, ("steps", index, "diameter"), "a step"))
            refuse_if(step.bore_m >= found_m[-1], ("steps", index, "bore"), _UNBORED)
    return found_m


def _holds(given: Conditions, cut: Cut, states: tuple[Forces, Forces]) -> bool:
    refuse_hollow_holes(cut)
    return (
        not cut.fault() and rate(given, cut, states).safety_factor >= given.required_safety_factor
    )


def _rated(given: Conditions, cut: Cut, states: tuple[Forces, Forces]) -> ShaftResult:
    refuse_hollow_holes(cut)
    if fault := cut.fault():
        raise fault
    return rate(given, cut, states)


def _cut(given: SectionToSize, diameter_m: float) -> Cut:
    return Cut(diameter_m, given.bore_m, tuple(enumerate(given.notches)))


def _states(given: SectionToSize) -> tuple[Forces, Forces]:
    peak = (given.bending_moment_nm, given.torque_nm, given.axial_force_n)
    refuse_if(not any(peak), "bending_moment", "is missing or zero. Add it, torque or axial_force.")
    return Forces(*peak), Forces(*(given.load_ratio * value for value in peak))


def _one_section(given: SectionToSize, diameter_m: float) -> ShaftResult:
    conditions, cut = with_strengths(given), _cut(given, diameter_m)
    result = _rated(conditions, cut, _states(given))
    return _judged(conditions, result, cut, [result])


def _whole(given: Conditions, layout: Layout, sizes_m: list[float]) -> ShaftResult:
    rated: list[tuple[ShaftResult, Station, Cut]] = []
    stations = layout.stations()
    for station in stations:
        if any(station.states):
            cut = layout.cut(station, sizes_m)
            rated.append((_rated(given, cut, station.states), station, cut))
    refuse_if(not rated, "loads", "puts no stress on the shaft. Check the forces and positions.")
    # Rounded, so that of two equal sections the left one is named, in any units.
    weakest, station, cut = min(rated, key=lambda one: float(f"{one[0].safety_factor:.9g}"))
    peak, low = layout.peak, layout.low
    reactions_n = [[float(abs(b.transverse_n)) for b in (s.left, s.right)] for s in (peak, low)]
    is_eased = any(other > at_peak * 1.001 for at_peak, other in zip(*reactions_n, strict=True))
    is_loose = layout.given.torque_end is None and layout.is_unbalanced(low)
    names = ("critical_diameter_m", "bending_moment_nm", "torque_nm", "safety_factor")
    result = replace(
        weakest,
        left_reaction_n=reactions_n[0][0],
        right_reaction_n=reactions_n[0][1],
        axial_reaction_n=abs(float(peak.axial_reaction_n)),
        end_torque_nm=abs(layout.end_torque_nm(peak)),
        maximum_bending_moment_nm=max(abs(each.states[0].moment_nm) for each in stations),
        critical_position_m=station.position_m,
        rows=tuple(
            {"position_m": at.position_m, "side": at.side}
            | {name.removeprefix("critical_"): getattr(one, name) for name in names}
            for one, at, _ in rated
        ),
    )
    return _judged(given, result, cut, [one for one, _, _ in rated]).adding(
        warnings=warn_if(is_eased, "A bearing carries more at the loads' minima than is shown.")
        + warn_if(is_loose, "At the loads' minima, unbalanced torque is taken to the right end.")
    )


def _judged(
    given: Conditions, result: ShaftResult, cut: Cut, sections: list[ShaftResult]
) -> ShaftResult:
    is_fatigue, required = given.criterion in FATIGUE_CRITERIA, given.required_safety_factor
    features = ["shoulder"] * bool(cut.shoulder_m) + [notch.kind for _, notch in cut.notches]
    subject = f"{'fatigue' if is_fatigue else 'static strength'} ({given.criterion})"
    subject += f" at the {' and '.join(dict.fromkeys(features))}" if features else ""
    checks = at_least(subject, "safety_factor", result.safety_factor, required, _STRONGER)
    if first_cycle := [one.yield_safety_factor for one in sections if one.yield_safety_factor]:
        checks += at_least(
            "first-cycle yield", "yield_safety_factor", min(first_cycle), 1, _STRONGER
        )
    if is_fatigue:
        unused = given.unused("fatigue", "bending_shock_factor", "torsion_shock_factor")
    else:
        unused = given.unused(
            "a static criterion", "surface", "reliability", "cycles", "temperature"
        )
    outside = dict.fromkeys(warning for one in sections for warning in one.warnings)
    return replace(
        result,
        material=given.material,
        yield_strength_pa=given.yield_strength_pa,
        tensile_strength_pa=given.tensile_strength_pa,
        checks=checks,
        warnings=(*outside, *unused),
    )
