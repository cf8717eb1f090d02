"""The inputs and results of one rolling bearing, or of several that share a load."""

from dataclasses import dataclass
from typing import Annotated, Literal

from pydantic import Field

from windpump.elements.tasks.given import (
    FEW_ROWS,
    NOT_NEGATIVE,
    SOME_ROWS,
    AngularSpeed,
    Count,
    Duration,
    Force,
    ForceOrZero,
    Given,
    Length,
    Number,
    NumberOrZero,
    name_in,
)
from windpump.elements.tasks.result import Result
from windpump.inputs import quantities

Designation = Annotated[str, name_in("rolling-bearings")]
AngularSpeedOrZero = Annotated[quantities.AngularSpeed, NOT_NEGATIVE]
Kind = Literal[
    "deep-groove-ball",
    "angular-ball",
    "double-row-angular-ball",
    "thrust-ball",
    "cylindrical-roller",
    "needle-roller",
    "taper-roller",
    "spherical-roller",
    "self-aligning-ball",
    "four-point-ball",
    "thrust-roller",
]


class Duty(Given):
    time_fraction: Annotated[float, Field(ge=0, le=1), "f; they add up to 1"]
    speed_rad_s: Annotated[AngularSpeedOrZero, "n"]
    radial_load_n: Annotated[ForceOrZero, "Fr"] = 0.0
    axial_load_n: Annotated[ForceOrZero, "Fa"] = 0.0


class Service(Given):
    kind: Annotated[Kind | None, "the last five need the maker's two factors"] = None
    radial_load_n: Annotated[ForceOrZero, "Fr"] = 0.0
    axial_load_n: Annotated[ForceOrZero, "Fa"] = 0.0
    speed_rad_s: Annotated[AngularSpeed | None, "n; or give duty"] = None
    duty: Annotated[tuple[Duty, ...], FEW_ROWS, "in place of one load and speed"] = ()
    count: Annotated[Count, "bearings that share the load equally"] = 1
    required_life_s: Annotated[Duration | None, "L"] = None
    application_factor: Annotated[Number, "see bearing-application-factors"] = 1.0
    required_static_safety_factor: Annotated[Number, "see bearing-static-factors"] = 1.0
    radial_factor: Annotated[NumberOrZero | None, "X, the maker's"] = None
    axial_factor: Annotated[NumberOrZero | None, "Y, the maker's"] = None


class Bearing(Service):
    designation: Annotated[Designation | None, "from the table rolling-bearings"] = None
    dynamic_rating_n: Annotated[Force | None, "C, with kind, in place of a designation"] = None
    static_rating_n: Annotated[Force | None, "C0"] = None


class BearingToSize(Service):
    required_life_s: Annotated[Duration, "L"]
    static_rating_n: Annotated[Force | None, "C0, a trial for a deep groove under thrust"] = None


class BearingToSelect(Service):
    required_life_s: Annotated[Duration, "L"]
    bore_m: Annotated[Length, "the shaft's diameter"]


class BearingSet(Given):
    lives_s: Annotated[tuple[Duration, ...], SOME_ROWS, "L, of each bearing"]


@dataclass(frozen=True, kw_only=True)
class BearingResult(Result):
    designation: Annotated[str | None, "in the table"] = None
    kind: Annotated[str, "p is 3 for balls and 10/3 for rollers"]
    dynamic_rating_n: Annotated[float | None, "C"] = None
    static_rating_n: Annotated[float | None, "C0"] = None
    mean_speed_rad_s: Annotated[float, "n, the mean over time"]
    equivalent_load_n: Annotated[float, "P = application factor x (X Fr + Y Fa), on each"]
    static_equivalent_load_n: Annotated[float, "P0 = max(Fr, X0 Fr + Y0 Fa)"]
    required_dynamic_rating_n: Annotated[float | None, "P (n L / 10^6 turns)^(1/p)"]
    required_static_rating_n: Annotated[float, "P0 x the required static safety factor"]
    life_s: Annotated[float | None, "10^6 (C/P)^p turns, which 90 % survive"] = None
    set_life_s: Annotated[float | None, "until the first of them fails"] = None
    static_safety_factor: Annotated[float | None, "C0 / P0"] = None


@dataclass(frozen=True, kw_only=True)
class SetResult(Result):
    set_life_s: Annotated[float, "(the sum of L^(-10/9))^(-9/10)"]
