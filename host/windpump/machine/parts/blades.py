"""The parts that hold a blade on."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from windpump.elements.bolted_joint import thread
from windpump.inputs.quantities import Mass, Pressure
from windpump.machine.parts.base import Finish, LifeClass, Material, Part, Profile
from windpump.machine.values import (
    Count,
    Distance,
    Factor,
    Ratio,
    Size,
    Strength,
    Surface,
    listed_in,
    require,
)

Thread = Annotated[str, listed_in("threads")]
Swing = Annotated[Ratio, Field(ge=0, le=1)]


class BladePart(Part):
    life_class: LifeClass = "single-event"


class BladeRoot(BladePart):
    """A plate, rod or spar that carries one blade. The section's depth lies along the wind."""

    kind: Literal["blade-root"]
    material: Material
    finish: Finish = "hot-rolled"
    radius_m: Distance
    section: Profile
    edgewise: bool = True  # whether torque and the blade's weight bend it too
    notch_factor: Factor = 1.0
    swing: Swing = 0.0  # of the blade's thrust each turn, either way
    holes_m: Distance = 0.0  # the part of a flat bar's width that one row of holes takes

    @model_validator(mode="after")
    def _check(self) -> Self:
        flat_width_m = 0 if self.section.wall_m else self.section.width_m or 0
        fits = self.holes_m == 0 or self.holes_m < flat_width_m
        require(fits, "holes", "need a solid flat bar that is wider than they are together.")
        return self


class Bolted(BladePart):
    thread: Thread

    @property
    def diameter_m(self) -> float:
        return thread(self.thread).diameter_m


class BladeBolts(Bolted):
    """One row of bolts in double shear, through a plate set into the blade."""

    kind: Literal["blade-bolts"]
    count: Count
    yield_strength_pa: Strength
    plate_width_m: Size
    plate_thickness_m: Size
    plate_material: Material


class BladeWood(Bolted):
    """The wood round the blade bolts."""

    kind: Literal["blade-wood"]
    count: Count
    thickness_m: Size
    crushing_strength_pa: Strength
    net_area_m2: Surface
    tensile_strength_pa: Strength


class HubBolts(Bolted):
    """Two rows of bolts, one further out than the other, that hold a blade to the hub."""

    kind: Literal["hub-bolts"]
    life_class: LifeClass = "margin"
    per_row: Count
    outer_row_radius_m: Size
    row_spacing_m: Size
    yield_strength_pa: Strength
    plate_thickness_m: Size
    plate_mass_kg: Annotated[Mass, Field(ge=0, le=1e4)] = 0.0
    plate_centre_m: Distance = 0.0
    swing: Swing = 0.1
    load_share: Swing = 1.0  # of the swing that reaches a bolt: about 20 % if it is preloaded
    detail_category_pa: Annotated[Pressure, Field(ge=1e7, le=2e8)] = 50e6

    @model_validator(mode="after")
    def _check(self) -> Self:
        inside = self.row_spacing_m <= self.outer_row_radius_m
        require(inside, "row_spacing", "puts the inner row past the rotor's axis. Shorten it.")
        return self
