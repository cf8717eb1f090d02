"""The parts between a crank and its pistons."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from windpump.inputs.quantities import Pressure
from windpump.machine.parts.base import Finish, LifeClass, Material, Part, Profile
from windpump.machine.values import Distance, Factor, Share, Size, listed_in, require


class LinkagePart(Part):
    life_class: LifeClass = "margin"


class CrankPin(LinkagePart):
    kind: Literal["crank-pin"]
    material: Material
    finish: Finish = "machined"
    diameter_m: Size
    overhang_m: Size  # from its base to the coupler's force
    notch_factor: Factor = 1.0


class Coupler(LinkagePart):
    kind: Literal["coupler"]
    material: Material
    finish: Finish = "hot-rolled"
    section: Profile
    ends: Annotated[str, listed_in("column-end-constants")] = "rounded-rounded"
    elastic_modulus_pa: Annotated[Pressure, Field(ge=1e9, le=1e12)] = 207e9


class RockerArm(LinkagePart):
    kind: Literal["rocker"]
    material: Material
    finish: Finish = "hot-rolled"
    section: Profile
    hole_m: Distance = 0.0  # for the pivot, through the middle of the section
    notch_factor: Factor = 1.0

    @model_validator(mode="after")
    def _check(self) -> Self:
        flat_depth_m = 0 if self.section.wall_m else self.section.depth_m or 0
        fits = self.hole_m == 0 or self.hole_m < flat_depth_m
        require(fits, "hole", "needs a solid flat bar that is deeper than the hole is wide.")
        return self


class Joint(LinkagePart):
    carries: Literal["coupler", "piston"]
    share: Share = 1.0  # of that force


class Weld(Joint):
    """A fillet: two parallel lines, or a ring."""

    kind: Literal["weld"]
    leg_m: Size
    line_length_m: Size | None = None
    line_spacing_m: Distance = 0.0
    ring_radius_m: Size | None = None
    arm_m: Distance = 0.0  # of the force, in the weld's plane
    offset_m: Distance = 0.0  # of the force, out of that plane
    electrode: Annotated[str, listed_in("weld-electrodes")] = "E60xx"
    detail: Annotated[str, listed_in("weld-notch-factors")] = "parallel-fillet-end"
    size_factor: Share = 1.0

    @model_validator(mode="after")
    def _check(self) -> Self:
        require(
            bool(self.line_length_m) != bool(self.ring_radius_m),
            "line_length",
            "is for two lines, and ring_radius for a ring. Give exactly one.",
        )
        return self


class PinJoint(Joint):
    kind: Literal["pin-joint"]
    life_class: LifeClass = "wear"
    material: Material
    diameter_m: Size
    lug_thickness_m: Size
