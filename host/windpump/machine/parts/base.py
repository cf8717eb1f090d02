"""What every part has, whether or not its strength can be worked out."""

from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from windpump.inputs.quantities import Duration, Length
from windpump.inputs.toml_file import Section
from windpump.machine.values import (
    YEAR_S,
    Load,
    Name,
    Ratio,
    Size,
    Strength,
    listed_row,
    require,
)

LifeClass = Literal["counted", "margin", "single-event", "wear", "calendar"]
Finish = Literal["polished", "ground", "machined", "cold-drawn", "hot-rolled", "forged"]
Lifetime = Annotated[Duration, Field(ge=3600, le=100 * YEAR_S)]
Travel = Annotated[Length, Field(ge=1, le=1e12)]


class Part(Section):
    name: Name
    life_class: LifeClass = "calendar"
    calendar_life_s: Lifetime | None = None
    life_used: Annotated[Ratio, Field(ge=0, le=10)] = 0.0  # when the monitor was installed
    designation: Name | None = None
    price: Annotated[float, Field(ge=0, le=1e9)] | None = None
    lead_time_s: Annotated[Duration, Field(ge=0, le=2 * YEAR_S)] = 14 * 86400.0


class PlainPart(Part):
    """Maintained by the calendar and by its symptoms."""

    kind: Literal["other"]


class WearingPart(Part):
    """Rubs or flexes, and may last a known travel of the rope or the piston."""

    kind: Literal["pistons", "seals", "valves", "pipe", "guide", "wheel", "belt"]
    life_class: LifeClass = "wear"
    travel_life_m: Travel | None = None


class Rope(Part):
    kind: Literal["rope"]
    life_class: LifeClass = "wear"
    travel_life_m: Travel | None = None
    knot_strength_n: Load | None = None
    working_load_n: Load | None = None


class Strengths(Section):
    yield_strength_pa: Strength
    tensile_strength_pa: Strength | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        enough = self.ultimate_pa >= self.yield_strength_pa
        require(enough, "tensile_strength", "must be at least the yield strength.")
        return self

    @property
    def ultimate_pa(self) -> float:
        """The tensile strength, or the yield strength as a safe stand-in."""
        return self.tensile_strength_pa or self.yield_strength_pa


def _strengths_of(material: object) -> object:
    if not isinstance(material, str):
        return material
    row = listed_row("steels", material)
    keys = ("yield_strength", "tensile_strength")
    return {key: f"{row[f'{key}_MPa']} MPa" for key in keys if row[f"{key}_MPa"]}


Material = Annotated[Strengths, BeforeValidator(_strengths_of)]


class Profile(Section):
    """A bar's cross-section: solid, or a tube if it has a `wall`."""

    diameter_m: Size | None = None
    width_m: Size | None = None
    depth_m: Size | None = None  # in the direction of bending
    wall_m: Size | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        given = [bool(size) for size in (self.diameter_m, self.width_m, self.depth_m)]
        require(
            given in ([True, False, False], [False, True, True]),
            "diameter",
            "is for a round bar, and width with depth for a flat or square one. Give one of these.",
        )
        least_m = min(size for size in (self.diameter_m, self.width_m, self.depth_m) if size)
        require(
            2 * (self.wall_m or 0) < least_m, "wall", "leaves no hole. Omit it for a solid bar."
        )
        return self
