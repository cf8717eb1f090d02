"""The pump: a rope with pistons in a riser, or pistons in cylinders."""

import math
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from windpump.inputs.quantities import Angle, Length
from windpump.inputs.toml_file import Section
from windpump.machine.values import (
    Coefficient,
    Distance,
    Factor,
    Load,
    Share,
    Size,
    Weight,
    in_mm,
    require,
)

Bore = Annotated[Length, Field(ge=1e-3, le=1)]  # so that "46 m" is not taken for a bore


class RopePumpSpec(Section):
    kind: Literal["rope"]
    wheel_diameter_m: Size
    pipe_bore_m: Bore
    rope_diameter_m: Size
    piston_diameter_m: Size
    piston_spacing_m: Size
    slack_tension_n: Load = 70.0
    wheel_friction: Annotated[float, Field(ge=0.05, le=3)] = 0.55
    wrap_rad: Annotated[Angle, Field(ge=0.5, le=4 * math.pi)] = math.pi
    guide_friction_n: Weight = 5.0
    discharge_coefficient: Share = 0.7  # of the gap round a piston
    entry_exit_loss: Coefficient = 1.5  # in velocity heads
    wheel_weight_n: Weight = 0.0

    @model_validator(mode="after")
    def _check(self) -> Self:
        require(
            self.piston_diameter_m < self.pipe_bore_m,
            "piston_diameter",
            f"does not fit the pipe. Make it less than pipe_bore, {in_mm(self.pipe_bore_m)}.",
        )
        require(
            self.rope_diameter_m < self.piston_diameter_m,
            "rope_diameter",
            f"must be less than piston_diameter, {in_mm(self.piston_diameter_m)}.",
        )
        require(
            self.piston_spacing_m > self.piston_diameter_m,
            "piston_spacing",
            "is less than a piston's own width. Check its unit.",
        )
        return self


class PistonPumpSpec(Section):
    """Single-acting cylinders. Two of them work in opposite phase."""

    kind: Literal["piston"]
    bore_m: Bore
    stroke_m: Size
    cylinders: Annotated[int, Field(ge=1, le=2)] = 1
    volumetric_efficiency: Share = 0.9
    pressure_factor: Factor = 1.5  # piston pressure over static head: valves, pipes and seals
    loaded_on_both_strokes: bool = False
    rod_weight_n: Weight = 0.0  # the part that nothing balances
    suction_lift_m: Distance = 0.0
    pipe_bore_m: Bore | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        require(
            self.suction_lift_m < 10,
            "suction_lift",
            "is more than the air can push water up. Put the cylinder within 7 m of the water.",
        )
        return self
