"""What a part must meet so as not to be called marginal."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from windpump.machine.parts.base import Part
from windpump.machine.parts.blades import BladePart
from windpump.machine.parts.rotating import Bearing
from windpump.machine.values import YEAR_S
from windpump.models.design_check.lives import life_years
from windpump.models.pump_model import PumpModel
from windpump.models.structure.loads import Loads, design_loads, steady_loads
from windpump.models.structure.modes import Mode, Overload
from windpump.models.structure.parts import modes_of
from windpump.models.wear import wear_of

USUAL_TARGET = 1.5
USUAL_MEAN_WIND_M_S = 5.0


@dataclass(frozen=True)
class Criteria:
    model: PumpModel
    target: float = USUAL_TARGET
    mean_wind_m_s: float = USUAL_MEAN_WIND_M_S

    @cached_property
    def loads(self) -> Loads:
        return design_loads(self.model)[0]

    @cached_property
    def blade_loads(self) -> Loads:
        return design_loads(self.model)[1]

    @property
    def wind_m_s(self) -> float:
        return float(self.loads.wind_m_s)

    @property
    def extreme(self) -> bool:
        """Whether the design load is met only once, so that fatigue does not count at it."""
        design = self.model.machine.design
        return design is not None and design.load == "extreme"

    def design_modes(self, part: Part) -> list[Mode]:
        """Those that the design case loads, weakest first."""
        loads = self.blade_loads if isinstance(part, BladePart) else self.loads
        modes = modes_of(self.model.machine, part, loads)
        return _weakest_first([m for m in modes if isinstance(m, Overload) or not self.extreme])

    def safety_factor(self, part: Part) -> float:
        return min((float(m.safety_factor) for m in self.design_modes(part)), default=math.inf)

    def shortfalls(self, part: Part) -> list[str]:
        """A phrase for each criterion that the part misses."""
        machine, found = self.model.machine, []
        wind = f"at {self.wind_m_s:.3g} m/s"
        pumping = modes_of(machine, part, self._pumping) if self.extreme else []
        runaway = [m for m in modes_of(machine, part, self._unloaded) if isinstance(m, Overload)]
        for modes, least, when in (
            (self.design_modes(part), self.target, "at the design load"),
            (pumping, 1.0, f"pumping {wind}"),
            (runaway, 1.0, f"unloaded {wind}"),
        ):
            for mode in _weakest_first(modes)[:1]:
                if mode.safety_factor < least:
                    found.append(f"factor {mode.safety_factor:.2f} {when} ({mode.name})")
        wanted_s = part.calendar_life_s if isinstance(part, Bearing) else None
        if wanted_s and (years := self.life_years(part)) < wanted_s / YEAR_S:
            found.append(f"rating life {years:.2g} years, where {wanted_s / YEAR_S:.3g} are wanted")
        return found

    def life_years(self, part: Part) -> float:
        wear = wear_of(self.model, part)
        return life_years(wear, self.mean_wind_m_s) if wear else math.inf

    @cached_property
    def _pumping(self) -> Loads:
        return steady_loads(self.model, self.wind_m_s, "pumping")

    @cached_property
    def _unloaded(self) -> Loads:
        return steady_loads(self.model, self.wind_m_s, "unloaded")


def _weakest_first(modes: Sequence[Mode]) -> list[Mode]:
    loaded = (mode for mode in modes if math.isfinite(mode.safety_factor))
    return sorted(loaded, key=lambda mode: float(mode.safety_factor))
