"""Fillet welds, treated as lines. Every stress is taken as shear on the throat."""

import math
from dataclasses import dataclass

import numpy as np

from windpump.elements.arrays import Values
from windpump.elements.catalogue import MPA, row_named
from windpump.elements.fatigue import LOAD_FACTORS, endurance_limit_pa

_THROAT_PER_LEG = 0.707


@dataclass(frozen=True)
class WeldGroup:
    throat_area_m2: float
    polar_moment_m4: float
    bending_modulus_m3: float
    # From the centroid to the worst point: along the arm of the force, and along the force.
    reach_m: tuple[float, float]


@dataclass(frozen=True)
class Electrode:
    tensile_strength_pa: float
    yield_strength_pa: float


def electrode(name: str) -> Electrode:
    row = row_named("weld-electrodes", name)
    return Electrode(
        float(row["tensile_strength_mpa"]) * MPA, float(row["yield_strength_mpa"]) * MPA
    )


def fatigue_notch_factor(detail: str) -> float:
    return float(row_named("weld-notch-factors", detail)["kfs"])


def two_lines(leg_m: float, length_m: float, spacing_m: float) -> WeldGroup:
    """Two parallel fillets, with the force across them."""
    throat_m = _THROAT_PER_LEG * leg_m
    return WeldGroup(
        2 * throat_m * length_m,
        throat_m * length_m * (3 * spacing_m**2 + length_m**2) / 6,
        throat_m * length_m * max(spacing_m, throat_m / 3),
        (length_m / 2, spacing_m / 2),
    )


def ring(leg_m: float, radius_m: float) -> WeldGroup:
    area_m2 = _THROAT_PER_LEG * leg_m * math.tau * radius_m
    return WeldGroup(area_m2, area_m2 * radius_m**2, area_m2 * radius_m / 2, (radius_m, 0.0))


def shear_stress_pa(
    group: WeldGroup, force_n: Values, arm_m: float = 0.0, offset_m: float = 0.0
) -> Values:
    """The resultant at the worst point. `arm_m` twists the group and `offset_m` bends it."""
    twist = arm_m / group.polar_moment_m4
    along = 1 / group.throat_area_m2 + twist * group.reach_m[0]
    across = twist * group.reach_m[1]
    return np.abs(force_n) * math.hypot(along, across, offset_m / group.bending_modulus_m3)


def weld_endurance_limit_pa(metal: Electrode, size: float = 1.0) -> float:
    """In shear, with an as-forged surface and 99 % survival."""
    return endurance_limit_pa(
        metal.tensile_strength_pa, "forged", size=size, load=LOAD_FACTORS["shear"]
    )
