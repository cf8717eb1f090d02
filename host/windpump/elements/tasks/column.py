"""Buckling of a straight bar or tube under a central load."""

import math
from dataclasses import dataclass
from typing import Annotated

from windpump.elements.catalogue import MPA, row_named
from windpump.elements.column import buckling_load_n, end_constant
from windpump.elements.sections import CrossSection, rectangular_bar, round_bar
from windpump.elements.tasks.given import (
    Force,
    Given,
    Length,
    LengthOrZero,
    NoSolution,
    Number,
    Pressure,
    Steel,
    name_in,
    need,
    refuse_if,
)
from windpump.elements.tasks.result import Result, at_least, warn_if
from windpump.elements.tasks.solve import smallest_passing

_DIAMETERS_M = (1e-3, 2.0)
_MOST_USUAL_SLENDERNESS = 200
Ends = Annotated[str, name_in("column-end-constants")]


class ColumnToSize(Given):
    load_n: Annotated[Force, "F, in compression"]
    length_m: Annotated[Length, "L, between supports"]
    ends: Annotated[Ends, "from the table column-end-constants"] = "rounded-rounded"
    wall_thickness_m: Annotated[Length | None, "of a tube"] = None
    material: Annotated[Steel | None, "from the table steels; or give yield_strength"] = None
    yield_strength_pa: Annotated[Pressure | None, "Sy"] = None
    elastic_modulus_pa: Annotated[Pressure, "E"] = 207e9
    required_safety_factor: Annotated[Number, "on the load"] = 1.0


class Column(ColumnToSize):
    diameter_m: Annotated[Length | None, "of a round bar or tube; or give width and depth"] = None
    bore_m: Annotated[LengthOrZero, "in place of wall_thickness"] = 0.0
    width_m: Annotated[Length | None, "of a rectangle"] = None
    depth_m: Annotated[Length | None, "of a rectangle"] = None


@dataclass(frozen=True, kw_only=True)
class ColumnResult(Result):
    diameter_m: Annotated[float | None, "outside"]
    area_m2: Annotated[float, "A"]
    second_moment_m4: Annotated[float, "I, about the weaker axis"]
    slenderness: Annotated[float, "L / sqrt(I/A)"]
    end_constant: Annotated[float, "C, which allows for no end being truly fixed"]
    formula: Annotated[str, "johnson where Euler's load would pass Sy A / 2"]
    buckling_load_n: Annotated[float, "Pe = C pi^2 E I / L^2, or Sy A (1 - Sy A / (4 Pe))"]
    compressive_stress_pa: Annotated[float, "F / A"]
    safety_factor: Annotated[float, "buckling load / F"]


def check(given: Column) -> ColumnResult:
    """The buckling load of a round or rectangular bar or tube, by Euler or Johnson."""
    given.one_of("diameter", "width")
    given.one_of("bore", "wall_thickness", required=False)
    wall_m, too_thick = given.wall_thickness_m, "is more than half way across. Make it thinner."
    if diameter_m := given.diameter_m:
        refuse_if(given.bore_m >= diameter_m, "bore", "must be less than diameter.")
        refuse_if(2 * (wall_m or 0) > diameter_m, "wall_thickness", too_thick)
        section = round_bar(diameter_m, diameter_m - 2 * wall_m if wall_m else given.bore_m)
        return _loaded(given, section, diameter_m).adding((), given.unused("a round bar", "depth"))
    thin_m, wide_m = sorted(
        (need(given.width_m, "width", "a rectangle"), need(given.depth_m, "depth", "a rectangle"))
    )
    refuse_if(given.bore_m > 0, "bore", "is for a round tube. Give wall_thickness.")
    refuse_if(2 * (wall_m or 0) > thin_m, "wall_thickness", too_thick)
    void_m = (wide_m - 2 * wall_m, thin_m - 2 * wall_m) if wall_m else (0.0, 0.0)
    return _loaded(given, rectangular_bar(wide_m, thin_m, *void_m), None)


def size(given: ColumnToSize) -> ColumnResult:
    """The smallest round bar, or tube of the given wall, that reaches the safety factor."""

    def with_diameter(diameter_m: float) -> ColumnResult:
        bore_m = diameter_m - 2 * given.wall_thickness_m if given.wall_thickness_m else 0.0
        return _loaded(given, round_bar(diameter_m, bore_m), diameter_m)

    least_m = max(_DIAMETERS_M[0], 2 * (given.wall_thickness_m or 0))
    found_m = smallest_passing(lambda m: bool(with_diameter(m).adequate), least_m, _DIAMETERS_M[1])
    if found_m is None:
        relax = "lower load or length, or raise wall_thickness"
        raise NoSolution("load", "every diameter up to 2 m buckles", relax)
    return with_diameter(found_m)


def _loaded(given: ColumnToSize, section: CrossSection, diameter_m: float | None) -> ColumnResult:
    given.one_of("material", "yield_strength")
    yield_pa = given.yield_strength_pa or MPA * float(
        row_named("steels", given.material or "")["yield_strength_MPa"]
    )
    load_n = buckling_load_n(
        section, given.length_m, given.elastic_modulus_pa, yield_pa, given.ends
    )
    slenderness = given.length_m / math.sqrt(section.second_moment_m4 / section.area_m2)
    factor, advice = load_n / given.load_n, "Use a wider section, or brace the middle."
    return ColumnResult(
        diameter_m=diameter_m,
        area_m2=section.area_m2,
        second_moment_m4=section.second_moment_m4,
        slenderness=slenderness,
        end_constant=end_constant(given.ends),
        formula="johnson" if load_n > yield_pa * section.area_m2 / 2 else "euler",
        buckling_load_n=load_n,
        compressive_stress_pa=given.load_n / section.area_m2,
        safety_factor=factor,
        checks=at_least("buckling", "safety_factor", factor, given.required_safety_factor, advice),
        warnings=warn_if(
            slenderness > _MOST_USUAL_SLENDERNESS,
            "With a slenderness over 200, a slight bend or an off-centre load matters greatly.",
        ),
    )
