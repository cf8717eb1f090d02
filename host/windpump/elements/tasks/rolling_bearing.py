"""Rating life and static safety of rolling bearings, and choosing one by its bore.

Lubrication and dirt are not counted, and in the field they usually decide.
"""

import math
from collections.abc import Iterable
from dataclasses import replace

from windpump.elements import rolling_bearing as rating
from windpump.elements.catalogue import MM, Row, optional, row_named, rows
from windpump.elements.tasks.given import BadKey, NoSolution, need, refuse_if
from windpump.elements.tasks.result import at_least, ratio, warn_if
from windpump.elements.tasks.rolling_bearing_keys import (
    Bearing,
    BearingResult,
    BearingSet,
    BearingToSelect,
    BearingToSize,
    Duty,
    Service,
    SetResult,
)
from windpump.elements.tasks.solve import column

__all__ = [
    "Bearing",
    "BearingResult",
    "BearingSet",
    "BearingToSelect",
    "BearingToSize",
    "Duty",
    "SetResult",
    "check",
    "select",
    "set_life",
    "size",
]

STRONGER = "Use a larger bore, more bearings or another kind."
_UNLISTED = ("taper-roller", "spherical-roller", "self-aligning-ball", "four-point-ball")
_SAME_BORE = 0.005


def check(given: Bearing) -> BearingResult:
    """The life of a bearing that is named, or described by its kind and ratings."""
    given.one_of("designation", "dynamic_rating")
    if given.designation:
        row = row_named("rolling-bearings", given.designation)
        refuse_if(given.kind not in (None, row["kind"]), "kind", f"is not so: it is {row['kind']}.")
        return _listed(given, row, given.static_rating_n)
    kind = need(given.kind, "kind", "a bearing with no designation")
    dynamic_n = need(given.dynamic_rating_n, "dynamic_rating", "a check")
    return _rated(given, kind, dynamic_n, given.static_rating_n)


def size(given: BearingToSize) -> BearingResult:
    """The ratings that reach the required life and static safety."""
    return _demand(given, need(given.kind, "kind", "a sizing"), given.static_rating_n)


def select(given: BearingToSelect) -> BearingResult:
    """The weakest listed bearing of this bore that is adequate; failing that, the strongest."""
    listed = {row["designation"]: row for row in reversed(rows("rolling-bearings"))}
    if given.kind:
        _check_kind(given, given.kind)
    able = [
        row
        for row in reversed(listed.values())
        if (row["kind"] == given.kind if given.kind else not _objection(given, row["kind"]))
    ]
    bore_mm = given.bore_m / MM
    fitting = [r for r in able if math.isclose(float(r["bore_mm"]), bore_mm, rel_tol=_SAME_BORE)]
    if not fitting:
        bores = ", ".join(f"{mm:g}" for mm in sorted(set(column(able, "bore_mm"))))
        relax = f"take a listed bore ({bores} mm) or another kind" if able else "change kind"
        raise NoSolution("bore", "no listed bearing fits", f"{relax}, or add your own rows")
    fitting.sort(key=lambda row: float(row["dynamic_rating_N"]))
    results = [_listed(given, row) for row in fitting]
    names = (
        "designation",
        "kind",
        "dynamic_rating_n",
        "life_s",
        "static_safety_factor",
        "adequate",
    )
    table = tuple({name: getattr(result, name) for name in names} for result in results)
    return replace(next((result for result in results if result.adequate), results[-1]), rows=table)


def set_life(given: BearingSet) -> SetResult:
    """The life of several bearings together (Harris), which is less than the shortest."""
    return SetResult(set_life_s=life_together_s(given.lives_s))


def life_together_s(lives_s: Iterable[float]) -> float:
    return math.pow(ratio(1, sum(math.pow(life_s, -10 / 9) for life_s in lives_s)), 9 / 10)


def _duties(given: Service) -> list[tuple[float, float, float]]:
    """Each part of the duty: its share of the mean speed, and its two loads on one bearing."""
    if given.duty:
        for key in ("speed", "radial_load", "axial_load"):
            given.one_of("duty", key)
        total = sum(row.time_fraction for row in given.duty)
        complaint = f"has time fractions that add up to {total:g}. Make that 1."
        refuse_if(abs(total - 1) > 0.011, "duty", complaint)
        parts = [
            (r.time_fraction * r.speed_rad_s, r.radial_load_n, r.axial_load_n) for r in given.duty
        ]
        refuse_if(not any(part[0] for part in parts), "duty", "never turns. Give it a speed.")
    else:
        speed_rad_s = need(given.speed_rad_s, "speed", "a bearing with no duty")
        parts = [(speed_rad_s, given.radial_load_n, given.axial_load_n)]
    if not any(radial_n or axial_n for _, radial_n, axial_n in parts):
        raise BadKey("radial_load", "is missing or zero. Add it, or axial_load.")
    return [(speed, radial / given.count, axial / given.count) for speed, radial, axial in parts]


def _objection(given: Service, kind: str) -> BadKey | None:
    _, has_radial, has_axial = (any(values) for values in zip(*_duties(given), strict=True))
    if given.stated("radial_factor", "axial_factor"):
        return None
    if kind in _UNLISTED:
        return BadKey(
            "radial_factor", f"is missing. Add the maker's, and axial_factor, for {kind}."
        )
    if kind in rating.RADIAL_ONLY and has_axial:
        return BadKey(
            "duty" if given.duty else "axial_load", f"is a thrust, which {kind} cannot take."
        )
    if kind.startswith("thrust") and has_radial:
        return BadKey(
            "duty" if given.duty else "radial_load", f"is radial, which {kind} cannot take."
        )
    return None


def _check_kind(given: Service, kind: str) -> None:
    if objection := _objection(given, kind):
        raise objection


def _loads_n(
    given: Service, kind: str, radial_n: float, axial_n: float, static_n: float | None
) -> tuple[float, float]:
    """P, without the application factor, and P0."""
    if not given.stated("radial_factor", "axial_factor"):
        dynamic_n = rating.equivalent_load_n(kind, radial_n, axial_n, static_n)
        return float(dynamic_n), float(rating.static_equivalent_load_n(kind, radial_n, axial_n))
    combined_n = need(given.radial_factor, "radial_factor", "axial_factor") * radial_n
    combined_n += need(given.axial_factor, "axial_factor", "radial_factor") * axial_n
    dynamic_n = max(radial_n, combined_n) if axial_n else radial_n
    if kind in _UNLISTED:
        return dynamic_n, dynamic_n
    return dynamic_n, float(rating.static_equivalent_load_n(kind, radial_n, axial_n))


def _demand(given: Service, kind: str, static_n: float | None) -> BearingResult:
    _check_kind(given, kind)
    duties, exponent = _duties(given), rating.life_exponent(kind)
    speed_rad_s = sum(speed for speed, _, _ in duties)
    loads = [(speed, *_loads_n(given, kind, fr, fa, static_n)) for speed, fr, fa in duties]
    mean = sum(speed * load_n**exponent for speed, load_n, _ in loads) / speed_rad_s
    load_n = given.application_factor * math.pow(mean, 1 / exponent)
    peak_n = max(static_load_n for _, _, static_load_n in loads)
    lives = (given.required_life_s or 0) * speed_rad_s / math.tau / rating.RATING_TURNS
    has_thrust = any(axial_n for _, _, axial_n in duties)
    is_guessed = kind == "deep-groove-ball" and has_thrust and not (static_n or given.axial_factor)
    is_floored = given.stated("radial_factor") and any(
        axial_n and load[1] == radial_n
        for (_, radial_n, axial_n), load in zip(duties, loads, strict=True)
    )
    return BearingResult(
        kind=kind,
        mean_speed_rad_s=speed_rad_s,
        equivalent_load_n=load_n,
        static_equivalent_load_n=peak_n,
        required_dynamic_rating_n=load_n * math.pow(lives, 1 / exponent) if lives else None,
        required_static_rating_n=given.required_static_safety_factor * peak_n,
        warnings=warn_if(is_guessed, "Without static_rating, the thrust counts at its worst.")
        + warn_if(is_floored, "X Fr + Y Fa is no more than Fr, so Fr is used, as makers do.")
        + warn_if(kind in _UNLISTED, "The static load is estimated from the two factors given."),
    )


def _rated(given: Service, kind: str, dynamic_n: float, static_n: float | None) -> BearingResult:
    result = _demand(given, kind, static_n)
    load_n = result.equivalent_load_n
    turns = rating.life_turns(kind, dynamic_n, load_n) if load_n else math.inf
    life_s = turns * math.tau / result.mean_speed_rad_s
    checks, factor = at_least("life", "life_s", life_s, given.required_life_s, STRONGER), None
    if static_n:
        factor = ratio(static_n, result.static_equivalent_load_n)
        required = given.required_static_safety_factor
        checks += at_least("static load", "static_safety_factor", factor, required, STRONGER)
    return replace(
        result,
        dynamic_rating_n=dynamic_n,
        static_rating_n=static_n,
        life_s=life_s,
        set_life_s=life_together_s([life_s] * given.count),
        static_safety_factor=factor,
    ).adding(
        checks,
        warn_if(not static_n, "The static rating is unknown, so only the life is judged.")
        + warn_if(load_n > dynamic_n / 2, "The life formula is unreliable above half of C."),
    )


def _listed(given: Service, row: Row, static_n: float | None = None) -> BearingResult:
    static_n = static_n or optional(row["static_rating_N"])
    result = _rated(given, row["kind"], float(row["dynamic_rating_N"]), static_n)
    fastest_rad_s = given.speed_rad_s or max(part.speed_rad_s for part in given.duty)
    limit_rad_s = optional(row["limit_speed_rpm"], math.tau / 60) or math.inf
    return replace(result, designation=row["designation"]).adding(
        warnings=warn_if(fastest_rad_s > limit_rad_s, "It runs above its listed limiting speed.")
    )
