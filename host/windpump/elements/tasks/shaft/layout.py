"""From a shaft's steps and loads to the forces and the shape at each section worth examining."""

import cmath
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import accumulate

from windpump.elements.arrays import Values
from windpump.elements.shaft.statics import ShaftLoad, SupportedShaft, mesh_load, support
from windpump.elements.tasks.given import BadKey, need, refuse_if
from windpump.elements.tasks.result import ROUNDING
from windpump.elements.tasks.shaft.keys import (
    BRITTLE_CRITERIA,
    FATIGUE_CRITERIA,
    End,
    ForceLoad,
    GearLoad,
    Load,
    Shaft,
)
from windpump.elements.tasks.shaft.section import Cut, Forces
from windpump.inputs.toml_layout import KeyPath

_BALANCE = 0.005  # of the largest torque: what typing rounded figures may leave
_NOISE = 1e-9  # of the largest load


def _place_m(position_m: float) -> float:
    """So that a position and a sum of lengths meet, whatever their units."""
    return round(position_m, 9)


@dataclass(frozen=True)
class Station:
    """Just to one side of a shoulder, bearing, load or notch."""

    position_m: float
    side: End
    step: int
    states: tuple[Forces, Forces]  # at the loads' maxima, and at their minima


class Layout:
    def __init__(self, given: Shaft) -> None:
        self.given = given
        self.ends_m = [_place_m(m) for m in accumulate(step.length_m for step in given.steps)]
        self._left_m = self._on_shaft_m(given.left_bearing_position_m, "left_bearing_position")
        self._right_m = self._on_shaft_m(given.right_bearing_position_m, "right_bearing_position")
        complaint = "must be more than left_bearing_position."
        refuse_if(self._right_m <= self._left_m, "right_bearing_position", complaint)
        self._notches_m = [
            self._on_shaft_m(notch.position_m, ("notches", index, "position"))
            for index, notch in enumerate(given.notches)
        ]
        peaks = [
            (force, load.load_ratio)
            for index, load in enumerate(given.loads)
            for force in self._point_loads(load, index)
        ]
        lows = [
            replace(force, transverse_n=share * force.transverse_n, axial_n=share * force.axial_n)
            for force, share in peaks
        ]
        self.peak = support([force for force, _ in peaks], self._left_m, self._right_m)
        self.low = support(lows, self._left_m, self._right_m)
        self._noise_n = _NOISE * max(abs(f.transverse_n) + abs(f.axial_n) for f in self.peak.loads)
        if given.torque_end is None and self.is_unbalanced(self.peak):
            raise BadKey(
                "torque_end", 'is missing, and the torques do not balance. Add "left" or "right".'
            )

    def is_unbalanced(self, state: SupportedShaft) -> bool:
        largest_nm = max(abs(load.torque_nm) for load in self.peak.loads)
        return bool(abs(self.end_torque_nm(state)) > _BALANCE * largest_nm)

    def end_torque_nm(self, state: SupportedShaft) -> float:
        return float(self._quiet(-sum(load.torque_nm for load in state.loads)))

    def stations(self, points: int = 0) -> list[Station]:
        """From left to right. `points` more are spread evenly, for drawing."""
        places_m = {0.0, self._left_m, self._right_m, *self.ends_m, *self._notches_m}
        places_m |= {load.position_m for load in self.peak.loads}
        places_m |= {_place_m(self.ends_m[-1] * n / points) for n in range(points)}
        found = []
        for place_m in sorted(places_m):
            steps: dict[End, int] = {
                "left": sum(end_m < place_m for end_m in self.ends_m) if place_m else -1,
                "right": sum(end_m <= place_m for end_m in self.ends_m),
            }
            for side, step in steps.items():
                if 0 <= step < len(self.ends_m):
                    states = (
                        self._forces(self.peak, place_m, side),
                        self._forces(self.low, place_m, side),
                    )
                    found.append(Station(place_m, side, step, states))
        return found

    def cut(self, station: Station, diameters_m: Sequence[float]) -> Cut:
        here = zip(enumerate(self.given.notches), self._notches_m, strict=True)
        notches = tuple(notch for notch, place_m in here if place_m == station.position_m)
        cut = Cut(diameters_m[station.step], self.given.steps[station.step].bore_m, notches)
        is_notch_felt = self.given.criterion in FATIGUE_CRITERIA + BRITTLE_CRITERIA
        if not is_notch_felt or station.position_m not in self.ends_m[:-1]:
            return cut
        before = self.ends_m.index(station.position_m)
        larger_m = max(diameters_m[before : before + 2])
        if larger_m <= cut.diameter_m * (1 + ROUNDING) or not any(station.states):
            return cut
        path = ("steps", before, "fillet_radius")
        fillet_m = need(self.given.steps[before].fillet_radius_m, path, "the shoulder")
        return replace(cut, shoulder_m=(larger_m, fillet_m))

    def _on_shaft_m(self, position_m: float | None, path: str | KeyPath) -> float:
        place_m = _place_m(need(position_m, path, "a whole shaft"))
        refuse_if(
            place_m > self.ends_m[-1], path, "is beyond the shaft's end. Check it and the steps."
        )
        return place_m

    def _quiet(self, value: Values) -> Values:
        """An unloaded section must come out as exactly that."""
        return value if abs(value) > self._noise_n * self.ends_m[-1] else 0.0

    def _forces(self, state: SupportedShaft, place_m: float, side: End) -> Forces:
        def is_passed(position_m: float) -> bool:
            return position_m < place_m or (side == "right" and position_m == place_m)

        passed = [load for load in state.loads if is_passed(load.position_m)]
        torque_nm = sum(load.torque_nm for load in passed)
        if self.given.torque_end == "left":
            torque_nm += self.end_torque_nm(state)
        axial_n = sum(load.axial_n for load in passed)
        if is_passed(self._left_m if self.given.thrust_bearing == "left" else self._right_m):
            axial_n += state.axial_reaction_n
        moment_nm = complex(self._quiet(state.moment_nm(place_m, side)))
        return Forces(moment_nm, float(self._quiet(torque_nm)), float(self._quiet(-axial_n)))

    def _point_loads(self, load: Load, index: int) -> list[ShaftLoad]:
        place_m = self._on_shaft_m(load.position_m, ("loads", index, "position"))
        outwards = cmath.exp(1j * load.angle_rad)
        if isinstance(load, ForceLoad):
            across_n = complex(load.vertical_force_n, load.horizontal_force_n)
            return [ShaftLoad(place_m, across_n, load.axial_force_n, load.radius_m * outwards)]
        rotation = need(self.given.rotation, "rotation", "a gear or pulley")
        refuse_if(
            rotation == "stationary", "rotation", "must be a direction, for a gear or pulley."
        )
        sign = 1 if (rotation == "counterclockwise") == (load.role == "driven") else -1
        radius_m = load.pitch_diameter_m / 2
        if isinstance(load, GearLoad):
            return [_gear_load(load, index, place_m, sign)]
        is_swapped = load.slack_tension_n > load.tight_tension_n
        refuse_if(is_swapped, ("loads", index, "slack_tension"), "is more than tight_tension.")
        tight_m = -1j * sign * radius_m * outwards
        return [
            ShaftLoad(place_m, load.tight_tension_n * outwards, 0.0, tight_m),
            ShaftLoad(place_m, load.slack_tension_n * outwards, 0.0, -tight_m),
        ]


def _gear_load(load: GearLoad, index: int, place_m: float, sign: int) -> ShaftLoad:
    radius_m, helix_rad, path = load.pitch_diameter_m / 2, load.helix_angle_rad, ("loads", index)
    is_twice = bool(load.torque_nm and load.tangential_force_n)
    refuse_if(is_twice, (*path, "torque"), "cannot be given together with tangential_force.")
    force_n = load.tangential_force_n or (
        need(load.torque_nm, (*path, "torque"), "a gear with no tangential_force") / radius_m
    )
    hand = need(load.hand, (*path, "hand"), "a helical gear") if helix_rad else "right"
    axial_n = (-sign if hand == "right" else sign) * force_n * math.tan(helix_rad)
    separating_n = force_n * math.tan(load.pressure_angle_rad) / math.cos(helix_rad)
    return mesh_load(place_m, radius_m, load.angle_rad, sign * force_n, separating_n, axial_n)
