"""Reactions and bending moments in two planes.

x runs from left to right, y is up, and z = x cross y. Angles turn from +y towards +z.
Transverse vectors are complex numbers, y + iz, so that one sum serves both planes.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from windpump.elements.arrays import Values


@dataclass(frozen=True)
class ShaftLoad:
    position_m: float
    transverse_n: Values = 0j
    axial_n: Values = 0.0
    offset_m: Values = 0j  # from the axis to where the force acts

    @property
    def torque_nm(self) -> Values:
        """Counterclockwise, seen from the right end."""
        return np.imag(np.conj(self.offset_m) * self.transverse_n)

    def moment_nm(self, position_m: Values) -> Values:
        return self.transverse_n * (position_m - self.position_m) + self.axial_n * self.offset_m


def mesh_load(
    position_m: float,
    radius_m: float,
    angle_rad: Values,
    tangential_n: Values,
    separating_n: Values,
    axial_n: Values = 0.0,
) -> ShaftLoad:
    """A gear that meshes at `angle_rad`. A positive tangential force is counterclockwise."""
    outwards = np.exp(1j * angle_rad)
    transverse_n = (1j * tangential_n - separating_n) * outwards
    return ShaftLoad(position_m, transverse_n, axial_n, radius_m * outwards)


@dataclass(frozen=True)
class SupportedShaft:
    loads: Sequence[ShaftLoad]
    left: ShaftLoad  # what each bearing puts on the shaft
    right: ShaftLoad

    @property
    def axial_reaction_n(self) -> Values:
        return -sum(load.axial_n for load in self.loads)

    def moment_nm(self, position_m: float, side: Literal["left", "right"]) -> Values:
        """The moment in both planes, just to one side of a position."""
        total: Values = 0j
        for load in (*self.loads, self.left, self.right):
            if load.position_m < position_m or (side == "right" and load.position_m == position_m):
                total = total + load.moment_nm(position_m)
        return total

    def bending_moment_nm(self, position_m: float) -> Values:
        """The resultant, on the worse side: an axial force off the axis makes a step."""
        left, right = self.moment_nm(position_m, "left"), self.moment_nm(position_m, "right")
        return np.maximum(np.abs(left), np.abs(right))


def support(
    loads: Sequence[ShaftLoad], left_bearing_m: float, right_bearing_m: float
) -> SupportedShaft:
    span_m = right_bearing_m - left_bearing_m
    left_n = -sum(load.moment_nm(right_bearing_m) for load in loads) / span_m
    right_n = -sum(load.transverse_n for load in loads) - left_n
    return SupportedShaft(
        loads, ShaftLoad(left_bearing_m, left_n), ShaftLoad(right_bearing_m, right_n)
    )
