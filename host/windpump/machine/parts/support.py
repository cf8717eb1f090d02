"""What holds the rotor up and into the wind."""

import math
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from windpump.elements.bolted_joint import bolt_class, thread
from windpump.elements.catalogue import UnknownName
from windpump.inputs.quantities import Angle
from windpump.inputs.toml_file import KeyProblem, Section
from windpump.machine.parts.base import LifeClass, Lifetime, Material, Part, Profile
from windpump.machine.parts.blades import Thread
from windpump.machine.values import (
    YEAR_S,
    Coefficient,
    Count,
    Load,
    Moment,
    Share,
    Size,
    Strength,
    Surface,
    listed_in,
)


class Tail(Part):
    """Its coefficients refer to the vane's area as the wind sees it."""

    kind: Literal["tail"]
    area_m2: Surface
    arm_m: Size
    angle_rad: Annotated[Angle, Field(ge=0, le=math.pi / 2)]  # to the rotor's axis
    drag_coefficient: Coefficient
    lift_coefficient: Coefficient
    wake_speed: Share = 0.7  # of the free wind


class YawBearing(Part):
    kind: Literal["yaw-bearing"]
    calendar_life_s: Lifetime | None = 10 * YEAR_S
    carried_weight_n: Load
    static_rating_n: Load


class KnownStress(Section):
    """A frame's peak stress under one base moment, from a separate analysis."""

    stress_pa: Strength
    base_moment_nm: Moment


class Tower(Part):
    """One pole, or four legs on a square base. It is as high as the hub."""

    kind: Literal["tower"]
    life_class: LifeClass = "single-event"
    material: Material
    section: Profile  # of the pole, or of one leg
    base_width_m: Size | None = None
    panel_length_m: Size | None = None  # of a leg, between its braces
    drag_area_m2: Surface | None = None
    drag_coefficient: Coefficient = 1.2
    known: KnownStress | None = None


class AnchorBolts(Part):
    """The bolts of four feet on a square."""

    kind: Literal["anchor-bolts"]
    life_class: LifeClass = "single-event"
    thread: Thread
    property_class: Annotated[str, listed_in("bolt-classes")]
    per_foot: Count
    base_width_m: Size

    @model_validator(mode="after")
    def _check(self) -> Self:
        try:
            bolt_class(self.property_class, thread(self.thread).diameter_m)
        except UnknownName as unknown:
            raise KeyProblem(("property_class",), unknown.complaint) from None
        return self
