"""The drive: the stages between rotor and pump. The shafts between them are parts."""

import math
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from windpump.inputs.quantities import Angle, Torque
from windpump.inputs.toml_file import KeyProblem, Section
from windpump.machine.values import Name, Share, Size, require

Teeth = Annotated[int, Field(ge=6, le=1000)]
MAX_RATIO = 1000


class _Gears(Section):
    name: Name | None = None
    driving_teeth: Teeth
    driven_teeth: Teeth
    efficiency: Share = 0.95
    module_m: Size | None = None
    pressure_angle_rad: Annotated[Angle, Field(ge=0.1, le=0.7)] = math.radians(20)

    @property
    def ratio(self) -> float:
        return self.driven_teeth / self.driving_teeth


class SpurGears(_Gears):
    kind: Literal["spur"]


class BevelGears(_Gears):
    """A pair on shafts at right angles."""

    kind: Literal["bevel"]
    face_width_m: Size | None = None
    spiral_angle_rad: Annotated[Angle, Field(ge=0, le=math.pi / 4)] = 0.0
    # Whether the spiral pushes the driving gear out of mesh or pulls it in.
    spiral_thrust: Literal["unknown", "out", "in"] = "unknown"

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.module_m and self.face_width_m:
            cone_m = self.module_m * math.hypot(self.driving_teeth, self.driven_teeth) / 2
            require(self.face_width_m < cone_m, "face_width", "is longer than the gears' cone.")
        require(
            bool(self.face_width_m or not self.spiral_angle_rad),
            "face_width",
            "is missing. Spiral teeth need it.",
        )
        return self


class Belt(Section):
    kind: Literal["belt"]
    name: Name | None = None
    driving_diameter_m: Size
    driven_diameter_m: Size
    efficiency: Share = 0.95
    tension_ratio: Annotated[float, Field(ge=1.1, le=100)] = 5.0  # tight side over slack side

    @property
    def ratio(self) -> float:
        return self.driven_diameter_m / self.driving_diameter_m


class Rocker(Section):
    coupler_arm_m: Size
    piston_arm_m: Size


class Crank(Section):
    """Turns rotation into strokes through a coupler, and through a rocker if there is one."""

    kind: Literal["crank"]
    name: Name | None = None
    radius_m: Size
    coupler_length_m: Size
    rocker: Rocker | None = None
    efficiency: Share = 1.0

    @model_validator(mode="after")
    def _check(self) -> Self:
        too_short = "must be longer than the crank's radius, or the crank cannot go round."
        require(self.coupler_length_m > self.radius_m, "coupler_length", too_short)
        if self.rocker and self.rocker.coupler_arm_m <= self.radius_m:
            raise KeyProblem(("rocker", "coupler_arm"), too_short)
        return self

    @property
    def ratio(self) -> float:
        return 1.0

    @property
    def lever_ratio(self) -> float:
        """Coupler force over piston force, and piston travel over coupler travel."""
        return self.rocker.piston_arm_m / self.rocker.coupler_arm_m if self.rocker else 1.0


Stage = SpurGears | BevelGears | Belt | Crank


class Drive(Section):
    drag_torque_nm: Annotated[Torque, Field(ge=0, le=1e6)] = 0.0  # seals and bearings, at the rotor
    stages: Annotated[
        tuple[Annotated[Stage, Field(discriminator="kind")], ...], Field(max_length=8)
    ] = ()

    @model_validator(mode="after")
    def _check(self) -> Self:
        taken: set[str | None] = {"rotor"}
        for index, stage in enumerate(self.stages):
            if isinstance(stage, Crank) and index < len(self.stages) - 1:
                raise KeyProblem(("stages", index, "kind"), "must be the last stage. Move it.")
            if stage.name and stage.name in taken:
                raise KeyProblem(("stages", index, "name"), "is taken. Choose another.")
            taken.add(stage.name)
        require(
            1 / MAX_RATIO <= self.ratio <= MAX_RATIO,
            "stages",
            f"change the speed more than {MAX_RATIO} times. Check the teeth and diameters.",
        )
        return self

    @property
    def ratio(self) -> float:
        """Rotor turns for one turn of the pump's wheel or crank."""
        return math.prod((stage.ratio for stage in self.stages), start=1.0)

    @property
    def efficiency(self) -> float:
        return math.prod((stage.efficiency for stage in self.stages), start=1.0)

    @property
    def crank(self) -> Crank | None:
        return next((stage for stage in self.stages if isinstance(stage, Crank)), None)

    def stages_up_to(self, name: str) -> int | None:
        """How many stages the power has passed on leaving the named one. "rotor" gives 0."""
        names = ["rotor", *(stage.name for stage in self.stages)]
        return names.index(name) if name in names else None
