"""Refuses a machine whose pieces are each sound but cannot be put together."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from windpump.inputs.text import near_spelling
from windpump.inputs.toml_file import KeyProblem
from windpump.machine.drive import BevelGears, Crank, SpurGears
from windpump.machine.parts import AnyPart
from windpump.machine.parts.base import Rope
from windpump.machine.parts.blades import BladeBolts, BladePart, BladeRoot, HubBolts
from windpump.machine.parts.linkage import LinkagePart, RockerArm
from windpump.machine.parts.rotating import Bearing, Gear, Key, Shaft
from windpump.machine.pump import PistonPumpSpec
from windpump.machine.values import in_mm

if TYPE_CHECKING:
    from windpump.machine.schema import Machine

Problems = Iterator[tuple[tuple[str | int, ...], str]]
_STROKE_TOLERANCE = 0.15
_FIT_M = 1e-4


def check_assembly(machine: "Machine") -> None:
    for path, complaint in _machine_problems(machine):
        raise KeyProblem(path, complaint)
    # A shaft's bearings are judged first, so that a misplaced one is blamed and not its shaft.
    for index, part in sorted(enumerate(machine.parts), key=lambda row: row[1].kind == "shaft"):
        for path, complaint in _part_problems(machine, part):
            raise KeyProblem(("parts", index, *path), complaint)


def _machine_problems(machine: "Machine") -> Problems:
    pump, crank = machine.pump, machine.drive.crank
    if machine.site.hub_height_m <= machine.rotor.radius_m:
        yield ("site", "hub_height"), "lets the blades hit the ground. Check it and rotor.radius."
    if not isinstance(pump, PistonPumpSpec):
        if crank:
            yield ("pump", "kind"), "cannot be driven by a crank. Remove that stage of the drive."
    elif not crank:
        yield ("pump", "kind"), 'needs a last [[drive.stages]] with kind = "crank". Add it.'
    else:
        stroke_m = 2 * crank.radius_m * crank.lever_ratio
        if abs(pump.stroke_m / stroke_m - 1) > _STROKE_TOLERANCE:
            yield ("pump", "stroke"), f"does not match the crank, which gives {in_mm(stroke_m)}."
        if pump.suction_lift_m > machine.site.lift_m:
            yield ("pump", "suction_lift"), "must be at most site.lift, of which it is a part."
    names = [part.name.casefold() for part in machine.parts]
    for index, name in enumerate(names):
        if name in names[:index]:
            yield ("parts", index, "name"), "is the name of an earlier part. Choose another."


def _part_problems(machine: "Machine", part: AnyPart) -> Problems:
    crank = machine.drive.crank
    if isinstance(part, Shaft):
        yield from _shaft_problems(machine, part)
        yield from _support_problems(machine, part)
    elif isinstance(part, Bearing | Key | Gear):
        yield from _seat_problems(machine, part)
    elif isinstance(part, BladePart):
        yield from _blade_problems(machine, part)
    elif isinstance(part, Rope) and crank:
        yield ("kind",), "belongs to a rope pump. Remove this part."
    elif isinstance(part, LinkagePart) and not crank:
        yield ("kind",), "belongs to a drive with a crank. Remove this part."
    elif isinstance(part, RockerArm) and crank and not crank.rocker:
        yield ("kind",), "needs the rocker's arms. Add `rocker` to the drive's crank."


def _unknown(what: str, name: str, known: list[str]) -> str:
    near = near_spelling(name, known)
    hint = f'Did you mean "{near}"?' if near else f"This file has: {', '.join(known) or 'none'}."
    return f"is not the name of {what}. {hint}"


def _off(shaft: Shaft) -> str:
    return f"is off the {shaft.name}, which is {in_mm(shaft.length_m)} long."


def _shaft_problems(machine: "Machine", shaft: Shaft) -> Problems:
    stages = machine.drive.stages
    passed = machine.drive.stages_up_to(shaft.driven_by)
    if passed is None:
        names = ["rotor", *(stage.name for stage in stages if stage.name)]
        yield ("driven_by",), _unknown("a stage of the drive", shaft.driven_by, names)
        return
    if passed and isinstance(stages[passed - 1], Crank):
        yield ("driven_by",), "is a crank, which turns no shaft. Name the stage before it."
    if next(s for s in machine.parts_of(Shaft) if s.driven_by == shaft.driven_by) is not shaft:
        yield ("driven_by",), "already drives another shaft. A drive is a single chain."
    for stage in stages[max(passed - 1, 0) : passed + 1]:
        if isinstance(stage, SpurGears | BevelGears) and not stage.module_m:
            yield (), f"needs the size of its {stage.kind} gears. Give that stage a `module`."
    for key, mount in (("input", shaft.input), ("output", shaft.output)):
        if mount.position_m > shaft.length_m:
            yield (key, "position"), _off(shaft)
    for index, section in enumerate(shaft.sections):
        if section.position_m > shaft.length_m:
            yield ("sections", index, "position"), _off(shaft)


def _support_problems(machine: "Machine", shaft: Shaft) -> Problems:
    bearings = [bearing for bearing in machine.parts_of(Bearing) if bearing.shaft == shaft.name]
    places_m = [bearing.position_m or 0 for bearing in bearings if not bearing.thrust_only]
    if len(places_m) != 2:
        yield ("name",), f"needs exactly two radial bearings, and the parts list {len(places_m)}."
    elif abs(places_m[0] - places_m[1]) < 10 * _FIT_M:
        yield ("name",), "has both its radial bearings in one place. Move one."
    if sum(bearing.thrust_only or bearing.takes_thrust for bearing in bearings) != 1:
        fix = "Add a thrust bearing, or write takes_thrust = true on just one."
        yield ("name",), f"needs exactly one bearing to hold it endwise. {fix}"


def _seat_problems(machine: "Machine", part: Bearing | Key | Gear) -> Problems:
    shafts = {shaft.name: shaft for shaft in machine.parts_of(Shaft)}
    if part.shaft is not None and part.shaft not in shafts:
        yield ("shaft",), _unknown("a shaft", part.shaft, list(shafts))
    if part.shaft not in shafts or part.position_m is None:
        return
    shaft = shafts[part.shaft]
    section = shaft.section_at(part.position_m)
    if part.position_m > shaft.length_m:
        yield ("position",), _off(shaft)
    elif isinstance(part, Bearing):
        if section and part.bore_m and abs(part.bore_m - section.diameter_m) > _FIT_M:
            sizes = f"{in_mm(part.bore_m)}, but the {shaft.name} is {in_mm(section.diameter_m)}"
            yield ("designation",), f"has a bore of {sizes} there. Choose one that fits."
    else:
        yield from _hub_problems(shaft, part)


def _hub_problems(shaft: Shaft, part: Key | Gear) -> Problems:
    ends_m = (shaft.input.position_m, shaft.output.position_m)
    section = shaft.section_at(part.position_m)
    if all(abs(part.position_m - end_m) > _FIT_M for end_m in ends_m):
        places = " or ".join(map(in_mm, ends_m))
        yield ("position",), f"must be at the {shaft.name}'s input or output: {places}."
    elif isinstance(part, Key):
        if not section:
            yield ("position",), f"needs a diameter. Add a section of the {shaft.name} there."
        elif max(part.width_m, part.height_m) > section.diameter_m / 2:
            yield (), f"is too large a key for a shaft of {in_mm(section.diameter_m)}."
        elif (part.keyway_depth_m or 0) >= part.height_m:
            yield ("keyway_depth",), "must be less than the key's height."


def _blade_problems(machine: "Machine", part: BladePart) -> Problems:
    rotor = machine.rotor
    if not (rotor.blade_mass_kg and rotor.blade_centre_m and rotor.thrust_centre_m):
        yield ("kind",), "needs blade_mass, blade_centre and thrust_centre in [rotor]. Add them."
        return
    outside = "must be less than the rotor's blade_centre and thrust_centre."
    limit_m = min(rotor.blade_centre_m, rotor.thrust_centre_m)
    if isinstance(part, BladeRoot) and part.radius_m >= limit_m:
        yield ("radius",), outside
    if isinstance(part, HubBolts) and part.outer_row_radius_m >= limit_m:
        yield ("outer_row_radius",), outside
    if isinstance(part, BladeBolts) and part.count * part.diameter_m >= part.plate_width_m:
        yield ("count",), "leaves nothing of the plate between the holes. Widen the plate."
