"""The smallest change to a marginal part that meets every criterion.

Each kind of part offers its changes from the smallest up, and the first that passes is taken.
"""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from windpump.elements import bolted_joint
from windpump.elements.catalogue import MM, MPA, UnknownName, rows
from windpump.machine.parts.base import Part, Rope
from windpump.machine.parts.blades import BladeBolts, BladeRoot, BladeWood, HubBolts
from windpump.machine.parts.linkage import Coupler, CrankPin, PinJoint, RockerArm, Weld
from windpump.machine.parts.rotating import Bearing, Gear, Key, Shaft
from windpump.machine.parts.support import AnchorBolts, Tower
from windpump.machine.values import in_mm
from windpump.models.design_check.criteria import Criteria

# DIN 6885.
_KEY_LENGTHS_MM = (6, 8, 10, 12, 14, 16, 18, 20, 22, 25, 28, 32, 36, 40, 45, 50, 56, 63, 70, 80, 90)
_STOCKED_CLASSES = ("4.6", "5.8", "8.8", "10.9", "12.9")
_THREADS = ("M4", "M5", "M6", "M8", "M10", "M12", "M14", "M16", "M20", "M24", "M30", "M36")
_MOST_GROWTH = 3
_MOST_STEPS = 60


@dataclass(frozen=True)
class Fix:
    """`keys` are to be written into the part's table in the machine file, and give `part`."""

    change: str
    keys: Mapping[str, Any]
    part: Part


def smallest_fix(criteria: Criteria, part: Part) -> Fix | None:
    if isinstance(part, Shaft):
        return _thicker_sections(criteria, part)
    offers = _OFFERS[type(part)](part) if type(part) in _OFFERS else ()
    return next((fix for fix in offers if not criteria.shortfalls(fix.part)), None)


def _sizes_m(now_m: float) -> list[float]:
    """Whole millimetres above a size, in coarser steps for a large one."""
    first, last = math.floor(now_m / MM + 1e-6) + 1, math.ceil(_MOST_GROWTH * now_m / MM)
    return [size * MM for size in range(first, last + 1, 1 + (last - first) // _MOST_STEPS)]


def _resized(part: Part, key: str, sizes_m: list[float]) -> Iterator[Fix]:
    now_m = getattr(part, f"{key}_m")
    for size_m in sizes_m:
        change = f"a {key} of {in_mm(size_m)} in place of {in_mm(now_m)}"
        yield Fix(change, {key: in_mm(size_m)}, part.model_copy(update={f"{key}_m": size_m}))


def _larger(key: str) -> Callable[[Part], Iterator[Fix]]:
    return lambda part: _resized(part, key, _sizes_m(getattr(part, f"{key}_m")))


def _longer_key(key: Key) -> Iterator[Fix]:
    """A key of more than about eight widths no longer bears evenly."""
    lengths_m = [mm * MM for mm in _KEY_LENGTHS_MM if key.length_m < mm * MM <= 8 * key.width_m]
    return _resized(key, "length", lengths_m)


def _stronger(key: str, suffix: str, unit: str) -> Callable[[Part], Iterator[Fix]]:
    def offers(part: Part) -> Iterator[Fix]:
        now = getattr(part, f"{key}_{suffix}")
        for step in range(1, 2 * _MOST_STEPS):
            rating = float(f"{now * 1.02**step:.3g}")
            change = f"a {key.replace('_', ' ')} of {rating:g} {unit.replace('*', ' ')} or more"
            stronger = part.model_copy(update={f"{key}_{suffix}": rating})
            yield Fix(change, {key: f"{rating:g} {unit}"}, stronger)

    return offers


def _better_bearing(bearing: Bearing) -> Iterator[Fix]:
    """From the table, of the same type: first those of the same bore, then larger ones."""
    listed = [
        (float(row["bore_mm"]) * MM, float(row["dynamic_rating_N"]), row)
        for row in rows("rolling-bearings")
        if row["kind"] == bearing.type and row["dynamic_rating_N"] and row["static_rating_N"]
    ]
    now_m = bearing.bore_m or 0.0
    for bore_m, dynamic_n, row in sorted(listed, key=lambda entry: entry[:2]):
        if bore_m > now_m - 1e-6:
            name, static_n = row["designation"], float(row["static_rating_N"])
            seat = "the same" if abs(bore_m - now_m) < 1e-6 else "a"
            change = f"bearing {name} (C {dynamic_n / 1000:g} kN), on {seat} {in_mm(bore_m)} seat"
            ratings = {"dynamic_rating_n": dynamic_n, "static_rating_n": static_n}
            yield Fix(change, {"designation": name}, bearing.model_copy(update=ratings))


def _better_bolts(bolts: BladeBolts | HubBolts | AnchorBolts) -> Iterator[Fix]:
    """A higher class needs no drilling, so every class is tried before a larger thread."""
    now_m = bolted_joint.thread(bolts.thread).diameter_m
    larger = [name for name in _THREADS if bolted_joint.thread(name).diameter_m > now_m]
    for thread in (bolts.thread.upper(), *larger):
        diameter_m = bolted_joint.thread(thread).diameter_m
        if isinstance(bolts, BladeBolts) and bolts.count * diameter_m >= bolts.plate_width_m:
            return
        for name in _STOCKED_CLASSES:
            try:
                yield_pa = bolted_joint.bolt_class(name, diameter_m).yield_strength_pa
            except UnknownName:
                continue
            keys = {"thread": thread, "property_class": name}
            update: Mapping[str, Any] = keys
            if not isinstance(bolts, AnchorBolts):
                keys = {"thread": thread, "yield_strength": f"{yield_pa / MPA:g} MPa"}
                update = {"thread": thread, "yield_strength_pa": yield_pa}
            yield Fix(f"{thread} bolts of class {name}", keys, bolts.model_copy(update=update))


def _larger_section(part: BladeRoot | Coupler | RockerArm | Tower) -> Iterator[Fix]:
    """A flat bar grows in depth and a tube all round. A frame's known stress cannot be scaled."""
    if isinstance(part, Tower) and part.known:
        return
    now = part.section
    main_m = now.diameter_m or now.depth_m or 0.0
    for size_m in _sizes_m(main_m):
        sizes = {"diameter_m" if now.diameter_m else "depth_m": size_m}
        if now.wall_m and now.width_m:
            sizes["width_m"] = now.width_m + size_m - main_m
        section = now.model_copy(update=sizes)
        keys = {key[:-2]: in_mm(value) for key, value in vars(section).items() if value}
        change = "a section of " + ", ".join(f"{key} {value}" for key, value in keys.items())
        yield Fix(change, {"section": keys}, part.model_copy(update={"section": section}))


def _thicker_sections(criteria: Criteria, shaft: Shaft) -> Fix | None:
    """A diameter changes no moment, so each section is sized by itself."""
    sections, changes = [], dict[str, str]()
    for section in shaft.sections:
        for diameter_m in (section.diameter_m, *_sizes_m(section.diameter_m)):
            resized = section.model_copy(update={"diameter_m": diameter_m})
            if not criteria.shortfalls(shaft.model_copy(update={"sections": (resized,)})):
                break
        else:
            return None
        sections.append(resized)
        if resized != section:
            changes[in_mm(section.position_m)] = in_mm(diameter_m)
    change = " and ".join(f"{diameter} at {position}" for position, diameter in changes.items())
    keys = {"sections": [{"position": at, "diameter": size} for at, size in changes.items()]}
    thicker = shaft.model_copy(update={"sections": tuple(sections)})
    return Fix(f"a diameter of {change}, with bores to suit", keys, thicker)


_OFFERS: dict[type[Part], Callable[[Any], Iterator[Fix]]] = {
    Key: _longer_key,
    Bearing: _better_bearing,
    Gear: _stronger("rated_torque", "nm", "N*m"),
    Rope: _stronger("knot_strength", "n", "N"),
    CrankPin: _larger("diameter"),
    PinJoint: _larger("diameter"),
    Weld: _larger("leg"),
    BladeWood: _larger("thickness"),
    **dict.fromkeys((BladeBolts, HubBolts, AnchorBolts), _better_bolts),
    **dict.fromkeys((BladeRoot, Coupler, RockerArm, Tower), _larger_section),
}
