"""The rotor: blade geometry with polars, or a torque and thrust curve."""

import csv
import math
from functools import cache
from importlib.resources import files
from itertools import groupby
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from windpump.inputs.quantities import Angle, Area, Inertia, Length, Mass
from windpump.inputs.toml_file import KeyProblem, Section
from windpump.machine.values import Size, Weight, Wind, in_mm, require, require_rising

BETZ_LIMIT = 16 / 27
_Signed = Annotated[float, Field(ge=-5, le=5)]
_PolarPoint = tuple[
    Annotated[float, Field(ge=-90, le=90)], _Signed, Annotated[float, Field(ge=0, le=5)]
]


class Station(Section):
    radius_m: Size
    chord_m: Size
    twist_rad: Annotated[Angle, Field(ge=-math.pi / 6, le=math.pi / 2)]  # from the rotor plane


class Polar(Section):
    """An airfoil at one Reynolds number. Each point is angle in degrees, lift, drag."""

    reynolds: Annotated[float, Field(ge=1e3, le=1e9)]
    points: Annotated[tuple[_PolarPoint, ...], Field(min_length=3, max_length=400)]

    @model_validator(mode="after")
    def _check(self) -> Self:
        require_rising([point[0] for point in self.points], "points", 0)
        require(self.points[-1][0] >= 8, "points", "must reach 8 degrees, and best pass the stall.")
        return self

    @property
    def angle_rad(self) -> tuple[float, ...]:
        return tuple(math.radians(point[0]) for point in self.points)

    @property
    def lift(self) -> tuple[float, ...]:
        return tuple(point[1] for point in self.points)

    @property
    def drag(self) -> tuple[float, ...]:
        return tuple(point[2] for point in self.points)


class Geometry(Section):
    """A blade from root to tip, which the model cuts into `rings` of equal width."""

    stations: Annotated[tuple[Station, ...], Field(min_length=2, max_length=100)]
    rings: Annotated[int, Field(ge=3, le=100)] = 20
    airfoil: Literal["naca23012"] | None = None
    own_polars: Annotated[tuple[Polar, ...], Field(max_length=20, alias="polars")] = ()
    max_drag: Annotated[float, Field(ge=0.5, le=2.5)] = 1.24

    @model_validator(mode="after")
    def _check(self) -> Self:
        require_rising([station.radius_m for station in self.stations], "stations", "radius")
        require_rising([polar.reynolds for polar in self.own_polars], "polars", "reynolds")
        require(
            bool(self.airfoil) != bool(self.own_polars),
            "airfoil",
            "is one way to give lift and drag, and polars are the other. Give exactly one.",
        )
        return self

    @property
    def polars(self) -> tuple[Polar, ...]:
        """By rising Reynolds number, whether shipped or written in the file."""
        return _shipped_polars(self.airfoil) if self.airfoil else self.own_polars


class CurvePoint(Section):
    """Coefficients on the full disc."""

    tip_speed_ratio: Annotated[float, Field(ge=0, le=30)]
    torque_coefficient: _Signed = Field(alias="cq")
    thrust_coefficient: _Signed = Field(alias="ct")

    @model_validator(mode="after")
    def _check(self) -> Self:
        power_coefficient = self.tip_speed_ratio * self.torque_coefficient
        require(
            power_coefficient <= BETZ_LIMIT,
            "cq",
            f"takes {power_coefficient:.0%} of the wind's power, and no rotor can pass 59%. "
            "Check that it is a torque coefficient.",
        )
        return self


class Furling(Section):
    """The rotor turns out of the wind: not at all at `starts`, and by `angle` from `complete`."""

    starts_m_s: Wind
    complete_m_s: Wind
    angle_rad: Annotated[Angle, Field(gt=0, le=math.pi / 2)] = math.radians(75)
    # Area times drag coefficient of the furled wheel and its vanes, for the load on the tower.
    drag_area_m2: Annotated[Area, Field(ge=0, le=1e4)] = 0.0

    @model_validator(mode="after")
    def _check(self) -> Self:
        require(self.complete_m_s > self.starts_m_s, "complete", "must be more than `starts`.")
        return self


class Rotor(Section):
    radius_m: Annotated[Length, Field(ge=0.1, le=50)]
    blades: Annotated[int, Field(ge=1, le=200)]
    inertia_kg_m2: Annotated[Inertia, Field(ge=1e-3, le=1e7)]  # with the drive's share
    geometry: Geometry | None = None
    curve: Annotated[tuple[CurvePoint, ...], Field(max_length=200)] = ()
    furling: Furling | None = None
    weight_n: Weight = 0.0
    blade_mass_kg: Annotated[Mass, Field(gt=0, le=1e5)] | None = None
    blade_centre_m: Size | None = None  # radius of a blade's centre of mass
    thrust_centre_m: Size | None = None  # radius at which the wind's force on a blade acts

    @model_validator(mode="after")
    def _check(self) -> Self:
        require(
            bool(self.geometry) != bool(self.curve),
            "curve",
            "is one way to describe a rotor, and [rotor.geometry] is the other. Give exactly one.",
        )
        tip = f"the rotor's radius, {in_mm(self.radius_m)}."
        for key, radius_m in (("blade", self.blade_centre_m), ("thrust", self.thrust_centre_m)):
            require((radius_m or 0) < self.radius_m, f"{key}_centre", f"must be less than {tip}")
        if not self.geometry:
            self._check_curve()
        elif not math.isclose(self.geometry.stations[-1].radius_m, self.radius_m, rel_tol=0.005):
            last = ("geometry", "stations", len(self.geometry.stations) - 1, "radius")
            raise KeyProblem(last, f"is the last station, so it must be at {tip}")
        return self

    def _check_curve(self) -> None:
        require_rising([point.tip_speed_ratio for point in self.curve], "curve", "tip_speed_ratio")
        first, last = self.curve[0], self.curve[-1]
        require(first.tip_speed_ratio == 0, "curve", "must start at a tip speed ratio of 0.")
        require(
            last.torque_coefficient <= 0 < first.torque_coefficient,
            "curve",
            "must start with cq above 0, and go on until cq has fallen to 0.",
        )


@cache
def _shipped_polars(airfoil: str) -> tuple[Polar, ...]:
    text = (files(__package__) / "airfoils" / f"{airfoil}.csv").read_text(encoding="utf-8")
    lines = [line for line in text.splitlines() if not line.startswith("#")]
    return tuple(
        Polar.model_validate({"reynolds": reynolds, "points": [row[1:] for row in rows]})
        for reynolds, rows in groupby(csv.reader(lines[1:]), key=lambda row: row[0])
    )
