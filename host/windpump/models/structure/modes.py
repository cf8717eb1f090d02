"""The ways in which a part can fail. Each sets a demand against a capacity."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from windpump.elements import fatigue, sections
from windpump.elements.arrays import Values, safety_factor
from windpump.machine.parts.base import Profile, Strengths

Unit = Literal["Pa", "N", "N m"]


@dataclass(frozen=True, eq=False)
class Overload:
    """Fails the first time that the demand reaches the capacity."""

    name: str
    demand: Values
    capacity: float
    unit: Unit = "Pa"

    @property
    def safety_factor(self) -> Values:
        return safety_factor(self.capacity, self.demand)


@dataclass(frozen=True, eq=False)
class Cycle:
    """A stress that comes back every turn. Notch factors are already in it."""

    name: str
    alternating_pa: Values
    mean_pa: Values
    endurance_pa: float
    tensile_pa: float

    @property
    def safety_factor(self) -> Values:
        return fatigue.goodman_safety_factor(
            self.alternating_pa, self.mean_pa, self.endurance_pa, self.tensile_pa
        )

    @property
    def severity(self) -> Values:
        """The equivalent reversed stress over the endurance limit. Above 1 it does damage."""
        reversed_pa = fatigue.reversed_stress_pa(self.alternating_pa, self.mean_pa, self.tensile_pa)
        return reversed_pa / self.endurance_pa

    @property
    def life_line(self) -> fatigue.LifeLine:
        return fatigue.life_line(self.tensile_pa, self.endurance_pa)


@dataclass(frozen=True, eq=False)
class DetailCycle:
    """A stress range set against a detail category, on which the mean stress has no effect."""

    name: str
    range_pa: Values
    knee_pa: float

    @property
    def safety_factor(self) -> Values:
        return safety_factor(self.knee_pa, self.range_pa)


Mode = Overload | Cycle | DetailCycle


def cross_section(profile: Profile, turned: bool = False) -> sections.CrossSection:
    """`turned` bends a flat or square bar across its width."""
    wall_m = profile.wall_m
    if profile.diameter_m:
        bore_m = profile.diameter_m - 2 * wall_m if wall_m else 0.0
        return sections.round_bar(profile.diameter_m, bore_m)
    assert profile.width_m and profile.depth_m
    sides_m = (profile.depth_m, profile.width_m) if turned else (profile.width_m, profile.depth_m)
    void_m = [side_m - 2 * wall_m if wall_m else 0.0 for side_m in sides_m]
    return sections.rectangular_bar(*sides_m, *void_m)


def weaker_section(profile: Profile) -> sections.CrossSection:
    both = cross_section(profile), cross_section(profile, turned=True)
    return min(both, key=lambda section: section.second_moment_m4)


def bending_endurance_pa(material: Strengths, finish: str, diameter_m: float) -> float:
    """At 99 % survival, with Mischke's size factor."""
    size = fatigue.size_factor(diameter_m, "mischke")
    return fatigue.endurance_limit_pa(material.ultimate_pa, finish, size=size)


def worst(values: Values) -> Values:
    """The largest over the last axis, along which the layouts of a shaft lie."""
    return np.max(values, axis=-1)
