"""The parts of a machine. `kind` says which keys a part has and how it is checked."""

from windpump.machine.parts.base import PlainPart, Rope, WearingPart
from windpump.machine.parts.blades import BladeBolts, BladeRoot, BladeWood, HubBolts
from windpump.machine.parts.linkage import Coupler, CrankPin, PinJoint, RockerArm, Weld
from windpump.machine.parts.rotating import Bearing, Gear, Key, Shaft
from windpump.machine.parts.support import AnchorBolts, Tail, Tower, YawBearing

AnyPart = (
    Rope
    | WearingPart
    | Shaft
    | Bearing
    | Key
    | Gear
    | CrankPin
    | Coupler
    | RockerArm
    | Weld
    | PinJoint
    | BladeRoot
    | BladeBolts
    | BladeWood
    | HubBolts
    | Tail
    | YawBearing
    | Tower
    | AnchorBolts
    | PlainPart
)
