"""Shafts and what sits on them."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from windpump.inputs.quantities import Angle, ValueProblem
from windpump.inputs.toml_file import KeyProblem, Section
from windpump.machine.parts.base import Finish, LifeClass, Lifetime, Material, Part
from windpump.machine.values import (
    YEAR_S,
    Distance,
    Factor,
    Load,
    Moment,
    Name,
    Size,
    Strength,
    Weight,
    listed_in,
    listed_row,
    require,
)

BearingType = Literal[
    "deep-groove-ball",
    "angular-ball",
    "double-row-angular-ball",
    "cylindrical-roller",
    "needle-roller",
    "thrust-ball",
    "thrust-roller",
    "plain",
]


class Mount(Section):
    """Where the rotor, a gear, a pulley, the crank or the wheel sits on a shaft."""

    position_m: Distance
    # From straight up to the mesh, or to the other pulley. Left out, the worst is taken.
    direction_rad: Annotated[Angle, Field(ge=-7, le=7)] | None = None
    apex: Literal["start", "end"] = "end"  # the end of the shaft that a bevel gear's cone points to


class ShaftSection(Section):
    position_m: Distance
    diameter_m: Size
    notch: Literal["none", "shoulder", "keyway"] = "none"
    bending_notch_factor: Factor | None = None
    torsion_notch_factor: Factor | None = None


class Shaft(Part):
    kind: Literal["shaft"]
    life_class: LifeClass = "margin"
    driven_by: Name  # "rotor", or the name of a stage of the drive
    length_m: Size
    material: Material
    finish: Finish = "machined"
    vertical: bool = False  # then positions run from the top down
    weight_n: Weight = 0.0  # counted on a vertical shaft only
    input: Mount
    output: Mount
    sections: Annotated[tuple[ShaftSection, ...], Field(min_length=1, max_length=20)]

    def section_at(self, position_m: float) -> ShaftSection | None:
        return next((s for s in self.sections if abs(s.position_m - position_m) < 1e-4), None)


class Bearing(Part):
    """Its type and ratings come from the table, by designation, unless they are given."""

    kind: Literal["bearing"]
    calendar_life_s: Lifetime | None = 10 * YEAR_S
    shaft: Name | None = None
    position_m: Distance | None = None
    takes_thrust: bool = False
    type: BearingType = "deep-groove-ball"
    bore_m: Size | None = None
    dynamic_rating_n: Load | None = None
    static_rating_n: Load | None = None
    application_factor: Factor = 1.0
    load_factors: Annotated[str, listed_in("bearing-load-factors")] | None = None

    @model_validator(mode="before")
    @classmethod
    def _look_up(cls, table: object) -> object:
        if not isinstance(table, dict) or not isinstance(table.get("designation"), str):
            return table
        try:
            row = listed_row("rolling-bearings", table["designation"])
        except ValueProblem as problem:
            if "shaft" not in table or "dynamic_rating" in table or table.get("type") == "plain":
                return table
            fix = "Or give its dynamic_rating and static_rating."
            raise KeyProblem(("designation",), f"{problem} {fix}") from None
        ratings = ("dynamic_rating", "static_rating")
        listed = {key: f"{row[f'{key}_N']} N" for key in ratings if row[f"{key}_N"]}
        return {"type": row["kind"], "bore": f"{row['bore_mm']} mm", **listed, **table}

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.shaft:
            placed = self.thrust_only or self.position_m is not None
            require(placed, "position", "is missing. Add it.")
            rated = self.type == "plain" or bool(self.dynamic_rating_n)
            require(rated, "designation", 'is missing. Add it, or the ratings, or type = "plain".')
        require(
            not (self.takes_thrust and self.type in ("cylindrical-roller", "needle-roller")),
            "takes_thrust",
            f"is more than a {self.type} bearing can do. Let another bearing take it.",
        )
        return self

    @property
    def thrust_only(self) -> bool:
        return self.type.startswith("thrust")


class Key(Part):
    kind: Literal["key"]
    life_class: LifeClass = "single-event"
    shaft: Name
    position_m: Distance
    width_m: Size
    height_m: Size
    length_m: Size
    yield_strength_pa: Strength
    keyway_depth_m: Size | None = None  # in the shaft; half the key's height if left out
    # Shear and crushing together, by von Mises, or each against its own limit.
    stresses: Literal["combined", "separate"] = "combined"


class Gear(Part):
    kind: Literal["gear"]
    shaft: Name
    position_m: Distance
    rated_torque_nm: Moment
