"""The steady wind at which each part reaches its limit, and the rotor's safe speed.

A limit is a safety factor of 1 against failing at once. Fatigue is kept apart, since it takes time.
"""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from windpump.machine.parts.base import Part
from windpump.machine.parts.blades import BladePart
from windpump.models.numerics import Values
from windpump.models.pump_model import PumpModel
from windpump.models.structure.loads import State, steady_loads
from windpump.models.structure.modes import Overload
from windpump.models.structure.parts import modes_of

STRONGEST_WIND_M_S = 60.0
WINDS_M_S = np.linspace(0, STRONGEST_WIND_M_S, 241)


@dataclass(frozen=True)
class Limit:
    part: str
    mode: str
    wind_m_s: float
    rpm: float
    fatigue: bool  # the wind from which each turn does damage, and not a failure at once


@lru_cache(maxsize=1024)
def limits(model: PumpModel, state: State) -> tuple[Limit, ...]:
    """Those reached below `STRONGEST_WIND_M_S`, by rising wind."""
    return _limits_of(model, state, model.machine.parts)


def first_limit(model: PumpModel, state: State) -> Limit | None:
    return next((limit for limit in limits(model, state) if not limit.fatigue), None)


def safe_wind_m_s(model: PumpModel, loaded: bool) -> float:
    """The hub wind of the first structural limit, or `math.inf` if the file shows none."""
    limit = first_limit(model, "pumping" if loaded else "unloaded")
    return limit.wind_m_s if limit else math.inf


@lru_cache(maxsize=256)
def speed_limit(model: PumpModel) -> Limit | None:
    """The slowest rotor, pumping or unloaded, whose blade joints reach a limit.

    Furling is left out, since an overspeed alarm matters most when the furling has stuck.
    """
    machine = model.machine
    if machine.rotor.furling:
        rotor = machine.rotor.model_copy(update={"furling": None})
        model = PumpModel(machine.model_copy(update={"rotor": rotor}), model.calibration)
    joints = tuple(machine.parts_of(BladePart))
    found = _limits_of(model, "pumping", joints) + _limits_of(model, "unloaded", joints)
    turning = [limit for limit in found if limit.rpm > 0 and not limit.fatigue]
    return min(turning, key=lambda limit: limit.rpm, default=None)


def safe_rpm(model: PumpModel) -> float:
    """The overspeed alarm. With no blade joint to set it, it is the top of the sensor's range."""
    limit = speed_limit(model)
    return limit.rpm if limit else model.machine.sensors.rotor.max_rpm


def wind_reaching(safety_factors: Values) -> float | None:
    """Where a factor, given at each of `WINDS_M_S`, first falls to 1."""
    with np.errstate(divide="ignore"):
        used = np.broadcast_to(1 / safety_factors, WINDS_M_S.shape)
    after = int(np.argmax(used >= 1))
    if used[after] < 1:
        return None
    around = slice(max(after - 1, 0), after + 1)
    return float(np.interp(1.0, used[around], WINDS_M_S[around]))


def _limits_of(model: PumpModel, state: State, parts: tuple[Part, ...]) -> tuple[Limit, ...]:
    loads, found = steady_loads(model, WINDS_M_S, state), []
    for part in parts:
        for mode in modes_of(model.machine, part, loads):
            fatigue = not isinstance(mode, Overload)
            # What stands still sees no cycles.
            factors = np.where(fatigue & (loads.rpm <= 0), math.inf, mode.safety_factor)
            if (wind_m_s := wind_reaching(factors)) is not None:
                rpm = float(np.interp(wind_m_s, WINDS_M_S, loads.rpm))
                found.append(Limit(part.name, mode.name, wind_m_s, rpm, fatigue))
    return tuple(sorted(found, key=lambda limit: limit.wind_m_s))
