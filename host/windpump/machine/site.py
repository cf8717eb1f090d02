"""Where the pump stands: the lift, the air, the ground and the well."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from windpump.inputs.quantities import Density, FlowRate, KinematicViscosity, Length, Volume
from windpump.inputs.toml_file import Section
from windpump.machine.values import Size, require

Viscosity = Annotated[KinematicViscosity, Field(ge=1e-7, le=1e-3)]


class Site(Section):
    lift_m: Annotated[Length, Field(ge=0.1, le=1000)]
    hub_height_m: Size
    roughness_m: Annotated[Length, Field(ge=1e-5, le=10)] = 0.03
    air_density_kg_m3: Annotated[Density, Field(ge=0.5, le=1.7)] = 1.225
    air_viscosity_m2_s: Viscosity = 1.48e-5
    water_density_kg_m3: Annotated[Density, Field(ge=900, le=1300)] = 1000.0
    water_viscosity_m2_s: Viscosity = 1.0e-6
    well_depth_m: Size | None = None
    well_yield_m3_s: Annotated[FlowRate, Field(gt=0, le=10)] | None = None
    tank_volume_m3: Annotated[Volume, Field(gt=0, le=1e6)] | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        require(
            self.roughness_m < self.hub_height_m,
            "roughness",
            'must be less than the hub height. Open grassland has "0.03 m".',
        )
        return self
