"""A group of fillet welds under one force. Every stress is taken as shear on the throat."""

from dataclasses import dataclass
from typing import Annotated, Literal

from windpump.elements import weld
from windpump.elements.fatigue import goodman_safety_factor
from windpump.elements.fatigue_criteria import SHEAR_RUPTURE_SHARE
from windpump.elements.sections import SHEAR_YIELD_SHARE
from windpump.elements.tasks.given import (
    Force,
    Given,
    Length,
    LengthOrZero,
    LoadRatio,
    NoSolution,
    Number,
    Share,
    name_in,
    need,
)
from windpump.elements.tasks.result import Result, at_least, warn_if
from windpump.elements.tasks.solve import smallest_passing

_ONLY_THE_WELD = ("Only the weld metal is checked. The steel beside it may be weaker.",)
_LEGS_M = (1e-3, 50e-3)
_LEAST_USUAL_LEG_M = 3e-3
Electrode = Annotated[str, name_in("weld-electrodes")]
Detail = Annotated[str, name_in("weld-notch-factors")]


class WeldToSize(Given):
    pattern: Annotated[Literal["two-lines", "ring"], "two parallel fillets, or one round a bar"]
    length_m: Annotated[Length | None, "of each line; the force acts across the lines"] = None
    spacing_m: Annotated[LengthOrZero | None, "between the lines"] = None
    radius_m: Annotated[Length | None, "of the ring"] = None
    force_n: Annotated[Force, "F, at its peak, parallel to the welded face"]
    arm_m: Annotated[LengthOrZero, "a, from the centroid along the face: it twists"] = 0.0
    offset_m: Annotated[LengthOrZero, "e, out from the face: it bends"] = 0.0
    load_ratio: Annotated[LoadRatio, "R, minimum over maximum: 1 steady, -1 reversed"] = -1.0
    electrode: Annotated[Electrode, "from the table weld-electrodes; E6013 is E60xx"]
    detail: Annotated[Detail, "from the table weld-notch-factors"] = "parallel-fillet-end"
    size_factor: Annotated[Share, "kb"] = 1.0
    required_safety_factor: Annotated[Number, "on yield and fatigue"] = 1.0


class Weld(WeldToSize):
    leg_m: Annotated[Length, "h"]


@dataclass(frozen=True, kw_only=True)
class WeldResult(Result):
    leg_m: Annotated[float, "h"]
    throat_area_m2: Annotated[float, "A = 0.707 h x the length of all the weld"]
    polar_moment_m4: Annotated[float, "J, of the throat taken as lines"]
    shear_stress_pa: Annotated[float, "tau, the resultant of F/A, F a r/J and F e/Z"]
    static_safety_factor: Annotated[float, "0.577 Sy / tau"]
    fatigue_notch_factor: Annotated[float, "Kfs"]
    alternating_stress_pa: Annotated[float, "ta = Kfs tau (1 - R)/2"]
    mean_stress_pa: Annotated[float, "tm = Kfs tau (1 + R)/2"]
    endurance_limit_pa: Annotated[float, "Se = ka kb x 0.59 x 0.814 x Su/2, as forged, 99 %"]
    fatigue_safety_factor: Annotated[float | None, "1 / (ta/Se + tm/(0.67 Su))"]
    safety_factor: Annotated[float, "the lesser factor"]


def check(given: Weld) -> WeldResult:
    """Yield and fatigue of the weld metal. The parts that it joins are not checked."""
    return _welded(given, given.leg_m)


def size(given: WeldToSize) -> WeldResult:
    """The shortest leg, from 1 to 50 mm, that reaches the safety factor."""
    leg_m = smallest_passing(lambda leg_m: bool(_welded(given, leg_m).adequate), *_LEGS_M)
    if leg_m is None:
        relax = "lengthen the weld, or lower arm, offset or required_safety_factor"
        raise NoSolution("force", "it needs a leg of over 50 mm", relax)
    return _welded(given, leg_m)


def _group(given: WeldToSize, leg_m: float) -> tuple[weld.WeldGroup, tuple[str, ...]]:
    if given.pattern == "ring":
        group = weld.ring(leg_m, need(given.radius_m, "radius", "a ring"))
        return group, given.unused("a ring", "length", "spacing")
    length_m = need(given.length_m, "length", "a pair of lines")
    group = weld.two_lines(leg_m, length_m, need(given.spacing_m, "spacing", "a pair of lines"))
    return group, given.unused("two lines", "radius")


def _welded(given: WeldToSize, leg_m: float) -> WeldResult:
    group, unused = _group(given, leg_m)
    metal, notch = weld.electrode(given.electrode), weld.fatigue_notch_factor(given.detail)
    shear_pa = float(weld.shear_stress_pa(group, given.force_n, given.arm_m, given.offset_m))
    alternating_pa = notch * shear_pa * (1 - given.load_ratio) / 2
    mean_pa = notch * shear_pa * (1 + given.load_ratio) / 2
    limit_pa = weld.weld_endurance_limit_pa(metal, given.size_factor)
    static, fatigue = SHEAR_YIELD_SHARE * metal.yield_strength_pa / shear_pa, None
    required, advice = given.required_safety_factor, "Use a larger leg or a longer weld."
    checks = at_least("yield of the throat", "static_safety_factor", static, required, advice)
    if alternating_pa:
        rupture_pa = SHEAR_RUPTURE_SHARE * metal.tensile_strength_pa
        fatigue = float(goodman_safety_factor(alternating_pa, mean_pa, limit_pa, rupture_pa))
        checks += at_least("fatigue", "fatigue_safety_factor", fatigue, required, advice)
    is_small = round(leg_m, 9) < _LEAST_USUAL_LEG_M
    return WeldResult(
        leg_m=leg_m,
        throat_area_m2=group.throat_area_m2,
        polar_moment_m4=group.polar_moment_m4,
        shear_stress_pa=shear_pa,
        static_safety_factor=static,
        fatigue_notch_factor=notch,
        alternating_stress_pa=alternating_pa,
        mean_stress_pa=mean_pa,
        endurance_limit_pa=limit_pa,
        fatigue_safety_factor=fatigue,
        safety_factor=min(check.actual for check in checks),
        checks=checks,
        warnings=_ONLY_THE_WELD
        + warn_if(is_small, "A leg under 3 mm (1/8 in) is hard to lay soundly.")
        + unused,
    )
