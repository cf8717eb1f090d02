"""Everything that decides how one simulated pump behaves."""

from dataclasses import dataclass, field
from typing import Annotated

from pydantic import Field

from windpump.bench.plant.faults import Event
from windpump.bench.plant.gusts import Turbulence
from windpump.bench.plant.hidden import Hidden
from windpump.bench.plant.weather import Weather, Wind
from windpump.inputs.quantities import FlowRate, Length, Power, Volume, in_unit
from windpump.inputs.toml_file import Section
from windpump.machine import Machine
from windpump.machine.values import Ratio

DEFAULT_START_S = 1_748_736_000  # 2025-06-01T00:00:00Z


class Well(Section):
    """Left out, diameter and yield are sized to the pump, so that a healthy well keeps up."""

    lift_m: Length | None = Field(default=None, gt=0, le=1000)
    submergence_m: Length = Field(default=1.5, ge=0.1, le=1000)
    diameter_m: Length | None = Field(default=None, ge=0.05, le=100)
    yield_m3_s: FlowRate | None = Field(default=None, gt=0, le=100)


class Tank(Section):
    """Left out, volume and demand are sized to the pump, and the height to the level probe."""

    volume_m3: Volume | None = Field(default=None, ge=0.001)
    height_m: Length | None = Field(default=None, gt=0)
    demand_m3_s: FlowRate | None = Field(default=None, ge=0)
    filled: Ratio = Field(default=0.5, ge=0, le=1)


class Battery(Section):
    capacity_j: Annotated[float, in_unit("J", "80 W*h")] = Field(
        default=80 * 3600, alias="capacity", ge=1
    )
    panel_w: Power = Field(default=20.0, ge=0)
    load_w: Power = Field(default=0.4, ge=0)
    charge: Ratio = Field(default=0.9, ge=0, le=1)


@dataclass(frozen=True, kw_only=True, eq=False)
class Setup:
    """`hidden` is True for differences drawn from the seed, False for none, or the differences."""

    machine: Machine
    wind: Wind
    duration_s: int
    seed: int = 1
    started_s: int = DEFAULT_START_S
    events: tuple[Event, ...] = ()
    hidden: bool | Hidden = True
    well: Well = field(default_factory=Well)
    tank: Tank = field(default_factory=Tank)
    battery: Battery = field(default_factory=Battery)

    def differences(self) -> Hidden:
        if isinstance(self.hidden, Hidden):
            return self.hidden
        return Hidden.drawn(self.seed) if self.hidden else Hidden()

    def weather(self) -> Weather:
        hub_m, roughness_m = self.machine.site.hub_height_m, self.machine.site.roughness_m
        turbulence = Turbulence.at(hub_m, roughness_m, self.wind.turbulence)
        return Weather(self.wind, turbulence, self.seed, self.duration_s)
