"""The monitor's sensors. A preset fills in the values, and each can be overridden."""

import math
import tomllib
from functools import cache
from importlib.resources import files
from typing import Annotated, Any, ClassVar, Self, TypeVar

import numpy as np
from numpy.typing import NDArray
from pydantic import Field, model_validator

from windpump.inputs.quantities import (
    AngularSpeed,
    Duration,
    FlowRate,
    Length,
    Speed,
    Voltage,
    Volume,
)
from windpump.inputs.text import near_spelling
from windpump.inputs.toml_file import KeyProblem, Section
from windpump.machine.values import Size, Wind, require

Reading = TypeVar("Reading", float, NDArray[np.float64])
_L_MIN_PER_M3_S = 60_000
_LEAST_FILLING_SHARE = 0.05


@cache
def presets() -> dict[str, dict[str, dict[str, Any]]]:
    """The keys of each preset, by sensor and name."""
    return tomllib.loads((files(__package__) / "sensor-presets.toml").read_text(encoding="utf-8"))


class _PulseSensor(Section):
    family: ClassVar[str]
    preset: str | None = None
    # Debounce: a level counts once it has held this long.
    hold_s: Annotated[Duration, Field(ge=0, le=1)] = 0.001

    @model_validator(mode="before")
    @classmethod
    def _apply_preset(cls, table: object) -> object:
        if not isinstance(table, dict) or not isinstance(name := table.get("preset"), str):
            return table
        known = presets()[cls.family]
        if name.lower() not in known:
            near = near_spelling(name, known)
            hint = f'Did you mean "{near}"?' if near else f"Choose from {', '.join(known)}."
            raise KeyProblem(("preset",), f"is not a known preset. {hint}")
        return known[name.lower()] | table

    def _require_time_to_hold(self, max_hz: float) -> None:
        require(
            2 * self.hold_s * max_hz < 1,
            "hold",
            f"would hide the pulses at the top of the sensor's range, {max_hz:.3g} a second. "
            f"Make it less than {500 / max_hz:.3g} ms, or narrow the range.",
        )


class Anemometer(_PulseSensor):
    family = "anemometer"
    slope_m: Annotated[Length, Field(ge=0.01, le=100)]  # m/s for each Hz
    offset_m_s: Annotated[Speed, Field(ge=0, le=3)] = 0.0
    max_speed_m_s: Annotated[Wind, Field(ge=5)] = 50.0

    @model_validator(mode="after")
    def _check(self) -> Self:
        self._require_time_to_hold(self.hz(self.max_speed_m_s))
        return self

    def speed_m_s(self, hz: Reading) -> Reading:
        return self.slope_m * hz + self.offset_m_s * (hz > 0)

    def hz(self, speed_m_s: Reading) -> Reading:
        turning_m_s = speed_m_s - self.offset_m_s
        return (turning_m_s + abs(turning_m_s)) / (2 * self.slope_m)


class RotorPickup(_PulseSensor):
    family = "rotor"
    pulses_per_turn: Annotated[float, Field(ge=0.05, le=100)] = 1.0  # of the rotor itself
    max_speed_rad_s: Annotated[AngularSpeed, Field(ge=1, le=1000)] = 50 * math.pi

    @model_validator(mode="after")
    def _check(self) -> Self:
        self._require_time_to_hold(self.max_rpm / 60 * self.pulses_per_turn)
        return self

    @property
    def max_rpm(self) -> float:
        return round(self.max_speed_rad_s * 30 / math.pi, 9)


class FlowMeter(_PulseSensor):
    family = "flow"
    volume_m3: Annotated[Volume, Field(ge=1e-7, le=10)]  # that passes for `pulses` pulses
    pulses: Annotated[float, Field(ge=0.01, le=1e6)] = 1.0
    tip_time_s: Annotated[Duration, Field(ge=0, le=10)] = 0.0  # a tipping bucket misses this long
    min_flow_m3_s: Annotated[FlowRate, Field(ge=0)] = 0.0
    max_flow_m3_s: Annotated[FlowRate, Field(ge=1e-6, le=1)]

    @model_validator(mode="after")
    def _check(self) -> Self:
        require(self.min_flow_m3_s < self.max_flow_m3_s, "min_flow", "must be less than max_flow.")
        self._require_time_to_hold(self.hz(self.max_flow_l_min))
        return self

    @property
    def litres_per_pulse(self) -> float:
        return self.volume_m3 * 1000 / self.pulses

    @property
    def min_flow_l_min(self) -> float:
        return round(self.min_flow_m3_s * _L_MIN_PER_M3_S, 9)

    @property
    def max_flow_l_min(self) -> float:
        return round(self.max_flow_m3_s * _L_MIN_PER_M3_S, 9)

    def flow_l_min(self, hz: Reading) -> Reading:
        """f V / (1 - f t), kept finite at rates that no bucket could reach."""
        spare = 1 - hz * self.tip_time_s - _LEAST_FILLING_SHARE
        filling_share = _LEAST_FILLING_SHARE + (spare + abs(spare)) / 2
        return 60 * hz * self.litres_per_pulse / filling_share

    def hz(self, flow_l_min: Reading) -> Reading:
        return flow_l_min / (60 * self.litres_per_pulse + flow_l_min * self.tip_time_s)


class Battery(Section):
    low_v: Annotated[Voltage, Field(gt=0, le=60)]


class LevelProbe(Section):
    """A 4-20 mA pressure probe, hung `offset` above the bottom."""

    range_m: Size
    offset_m: Annotated[Length, Field(ge=-1000, le=1000)] = 0.0

    def level_m(self, milliamps: Reading) -> Reading:
        return self.offset_m + self.range_m * (milliamps - 4) / 16


class Sensors(Section):
    anemometer: Anemometer
    rotor: RotorPickup
    flow: FlowMeter
    battery: Battery | None = None
    well_level: LevelProbe | None = None
    tank_level: LevelProbe | None = None
