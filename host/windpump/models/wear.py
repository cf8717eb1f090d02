"""How much of each part's life one rotor turn, or one gust, uses.

Bearings follow ISO 281, steel follows its life line with Miner's sum, and ropes and seals are
counted by their travel. A part's `life_class` says what may be made of the count.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from windpump.elements import bolted_joint, fatigue, rolling_bearing
from windpump.machine import Machine
from windpump.machine.parts.base import LifeClass, Part, Rope, WearingPart
from windpump.machine.parts.blades import BladeRoot, HubBolts
from windpump.machine.parts.linkage import LinkagePart
from windpump.machine.parts.rotating import Bearing, Shaft
from windpump.machine.pump import RopePumpSpec
from windpump.models.numerics import Floats, Values
from windpump.models.pump_model import PumpModel
from windpump.models.structure import blades, rotating
from windpump.models.structure.loads import Loads, loads_at, steady_loads
from windpump.models.structure.modes import Cycle, Mode
from windpump.models.structure.parts import modes_of
from windpump.models.structure.shaft_forces import layouts_of, shaft_named, turns_per_rotor_turn

Severity = Callable[[Values, Values, bool], Values]
# Where a shaft's layout is open, the one that is worst at this wind is kept for every wind.
_LAYOUT_WIND_M_S = 10.0
_GUST_WINDS_M_S = np.linspace(0, 60, 241)


@dataclass(frozen=True, eq=False)
class WearPart:
    """A turn or a gust at severity `u` uses `use(u)` of the life.

    `severity_under` takes loads that several parts can share. `gust_severity` takes a cycle's
    low and high wind, and whether the pump is loaded.
    """

    model: PumpModel
    name: str
    life_class: LifeClass
    scale: float
    exponent: float
    threshold: float
    cap: float
    severity_under: Callable[[Loads], Values]
    gust_severity: Severity | None = None

    def severity(self, wind_m_s: Values, rpm: Values, loaded: bool) -> Values:
        return self.severity_under(loads_at(self.model, wind_m_s, rpm, loaded))

    def use(self, severity: Values) -> Values:
        used = self.scale * np.minimum(severity, self.cap) ** self.exponent
        return np.where(severity > self.threshold, used, 0.0)


def wear_parts(model: PumpModel) -> list[WearPart]:
    """In the order of the machine file."""
    return list(_wear_parts(model))


@lru_cache(maxsize=256)
def _wear_parts(model: PumpModel) -> tuple[WearPart, ...]:
    found = (wear_of(model, part) for part in model.machine.parts)
    return tuple(wear for wear in found if wear)


def wear_of(model: PumpModel, part: Part) -> WearPart | None:
    """None for a part whose wear cannot be worked out."""
    machine = model.machine
    if isinstance(part, Rope | WearingPart) and part.travel_life_m:
        scale = travel_per_turn_m(machine) / part.travel_life_m
        return WearPart(model, part.name, part.life_class, scale, 1.0, 0.0, 1.0, _always_one)
    if isinstance(part, Bearing) and rotating.is_rated(part):
        return _bearing(model, part)
    if isinstance(part, Shaft):
        return _shaft(model, part)
    if isinstance(part, HubBolts):
        return _hub_bolts(model, part)
    if isinstance(part, BladeRoot):
        return _blade_root(model, part)
    if isinstance(part, LinkagePart):
        return _steel(model, part, 1 / model.ratio, lambda loads: modes_of(machine, part, loads))
    return None


def travel_per_turn_m(machine: Machine) -> float:
    """Of the wheel's rim or of a piston. A rope that slips or runs dry wears no less."""
    pump = machine.pump
    cycle_m = (
        math.pi * pump.wheel_diameter_m if isinstance(pump, RopePumpSpec) else 2 * pump.stroke_m
    )
    return cycle_m / machine.drive.ratio


def _always_one(loads: Loads) -> Floats:
    return np.ones(np.shape(loads.rpm))


def _bearing(model: PumpModel, bearing: Bearing) -> WearPart:
    machine, rating_n = model.machine, bearing.dynamic_rating_n
    shaft = shaft_named(machine, bearing.shaft)
    radial_and_axial_n = rotating.loads_by_layout_n(machine, bearing, _reference(model))
    layouts = layouts_of(machine, shaft).only(*(int(np.argmax(n)) for n in radial_and_axial_n))

    def severity(loads: Loads) -> Values:
        return rotating.equivalent_load_n(machine, bearing, loads, layouts) / rating_n

    scale = turns_per_rotor_turn(machine, shaft) / rolling_bearing.RATING_TURNS
    exponent = rolling_bearing.life_exponent(bearing.type)
    return WearPart(model, bearing.name, bearing.life_class, scale, exponent, 0.0, 1.0, severity)


def _shaft(model: PumpModel, shaft: Shaft) -> WearPart | None:
    machine, reference = model.machine, _reference(model)
    layouts = layouts_of(machine, shaft)
    layout = layouts.only(rotating.worst_layout(machine, shaft, reference, layouts))
    turns = turns_per_rotor_turn(machine, shaft)
    return _steel(
        model, shaft, turns, lambda loads: rotating.shaft_modes(machine, shaft, loads, layout)
    )


def _steel(
    model: PumpModel, part: Part, cycles_per_turn: float, modes: Callable[[Loads], list[Mode]]
) -> WearPart | None:
    """The worst section counts. The others are put on its life line, to share one exponent."""

    def cycles(loads: Loads) -> list[Cycle]:
        return [mode for mode in modes(loads) if isinstance(mode, Cycle)]

    if not (at_reference := cycles(_reference(model))):
        return None
    line = max(at_reference, key=lambda cycle: float(cycle.severity)).life_line
    powers = [cycle.life_line.exponent / line.exponent for cycle in at_reference]

    def severity(loads: Loads) -> Values:
        each = [cycle.severity**power for cycle, power in zip(cycles(loads), powers, strict=True)]
        return np.max(each, axis=0)

    scale = cycles_per_turn / fatigue.ENDURANCE_CYCLES
    cap = line.low_cycle_strength_pa / line.endurance_limit_pa
    return WearPart(model, part.name, part.life_class, scale, line.exponent, 1.0, cap, severity)


def _blade_root(model: PumpModel, root: BladeRoot) -> WearPart | None:
    def stresses_pa(loads: Loads) -> tuple[Values, Values]:
        return blades.root_stresses_pa(model.machine, root, loads)

    steady_pa = _through_gusts(model, lambda loads: stresses_pa(loads)[0])

    def gust_severity(low_m_s: Values, high_m_s: Values, loaded: bool) -> Values:
        low_pa, high_pa = steady_pa(low_m_s, loaded), steady_pa(high_m_s, loaded)
        return blades.root_cycle(root, (high_pa + low_pa) / 2, (high_pa - low_pa) / 2).severity

    wear = _steel(model, root, 1.0, lambda loads: [blades.root_cycle(root, *stresses_pa(loads))])
    return wear and replace(wear, gust_severity=gust_severity)


def _hub_bolts(model: PumpModel, bolts: HubBolts) -> WearPart:
    category_pa = bolts.detail_category_pa

    def felt_pa(loads: Loads) -> Values:
        return bolts.load_share * blades.hub_bolt_tension_pa(model.machine, bolts, loads)

    def severity(loads: Loads) -> Values:
        return bolted_joint.detail_severity(2 * bolts.swing * felt_pa(loads), category_pa)

    steady_pa = _through_gusts(model, felt_pa)

    def gust_severity(low_m_s: Values, high_m_s: Values, loaded: bool) -> Values:
        range_pa = steady_pa(high_m_s, loaded) - steady_pa(low_m_s, loaded)
        return bolted_joint.detail_severity(np.abs(range_pa), category_pa)

    scale, slope = 1 / bolted_joint.KNEE_CYCLES, bolted_joint.SLOPE_BEYOND_KNEE
    cap = float(bolted_joint.detail_severity(2 * bolts.yield_strength_pa, category_pa))
    law = scale, slope, 0.0, cap
    return WearPart(model, bolts.name, bolts.life_class, *law, severity, gust_severity)


def _through_gusts(
    model: PumpModel, stress_pa: Callable[[Loads], Values]
) -> Callable[[Values, bool], Values]:
    """A stress at the ends of a gust, as a function of the wind and of whether water flows.

    The rotor is taken to follow the gust, and to coast through a lull at the tip speed ratio
    that it had just above the stall. A furling rotor reaches its peak on the way to any
    stronger wind, so the stress never falls with the wind.
    """
    winds_m_s = _GUST_WINDS_M_S
    tables = {}
    for loaded, settled_rpm in ((True, model.running_rpm), (False, model.unloaded_rpm)):
        rpm = np.array(settled_rpm(winds_m_s))
        if first := int(np.argmax(rpm > 0)):
            rpm[:first] = rpm[first] * winds_m_s[:first] / winds_m_s[first]
        tables[loaded] = np.maximum.accumulate(stress_pa(loads_at(model, winds_m_s, rpm, loaded)))
    return lambda wind_m_s, loaded: np.interp(wind_m_s, winds_m_s, tables[bool(loaded)])


def _reference(model: PumpModel) -> Loads:
    return steady_loads(model, _LAYOUT_WIND_M_S, "pumping")
