"""The failure modes of any part, by its kind."""

from collections.abc import Callable
from typing import Any

from windpump.machine import Machine
from windpump.machine.parts.base import Part, Rope
from windpump.machine.parts.blades import BladeBolts, BladeRoot, BladeWood, HubBolts
from windpump.machine.parts.linkage import Coupler, CrankPin, PinJoint, RockerArm, Weld
from windpump.machine.parts.rotating import Bearing, Gear, Key, Shaft
from windpump.machine.parts.support import AnchorBolts, Tower, YawBearing
from windpump.models.structure import blades, linkage, rotating, support
from windpump.models.structure.loads import Loads
from windpump.models.structure.modes import Mode

_MODES: dict[type[Part], Callable[[Machine, Any, Loads], list[Mode]]] = {
    Rope: linkage.rope_modes,
    Shaft: rotating.shaft_modes,
    Bearing: rotating.bearing_modes,
    Key: rotating.key_modes,
    Gear: rotating.gear_modes,
    CrankPin: linkage.crank_pin_modes,
    Coupler: linkage.coupler_modes,
    RockerArm: linkage.rocker_modes,
    Weld: linkage.weld_modes,
    PinJoint: linkage.pin_joint_modes,
    BladeRoot: blades.root_modes,
    BladeBolts: blades.blade_bolt_modes,
    BladeWood: blades.blade_wood_modes,
    HubBolts: blades.hub_bolt_modes,
    YawBearing: support.yaw_bearing_modes,
    Tower: support.tower_modes,
    AnchorBolts: support.anchor_bolt_modes,
}


def modes_of(machine: Machine, part: Part, loads: Loads) -> list[Mode]:
    """Empty for a part whose strength the machine file does not give."""
    find = _MODES.get(type(part))
    return find(machine, part, loads) if find else []
