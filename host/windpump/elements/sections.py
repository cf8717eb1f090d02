"""Cross-sections of bars, and the stress criteria that every element shares."""

import math
from dataclasses import dataclass

import numpy as np

from windpump.elements.arrays import Values

SHEAR_YIELD_SHARE = 0.577  # of the tensile yield strength, by distortion energy


@dataclass(frozen=True)
class CrossSection:
    area_m2: float
    second_moment_m4: float
    depth_m: float
    # The rotating round bar that has as much of its area near the peak stress.
    still_diameter_m: float

    @property
    def modulus_m3(self) -> float:
        return 2 * self.second_moment_m4 / self.depth_m


def round_bar(diameter_m: float, bore_m: float = 0.0) -> CrossSection:
    """Its polar modulus is twice `modulus_m3`."""
    return CrossSection(
        math.pi * (diameter_m**2 - bore_m**2) / 4,
        math.pi * (diameter_m**4 - bore_m**4) / 64,
        diameter_m,
        0.370 * diameter_m,
    )


def rectangular_bar(
    width_m: float, depth_m: float, void_width_m: float = 0.0, void_depth_m: float = 0.0
) -> CrossSection:
    """Bent across its depth. The void is central: a tube's inside, or a hole right through."""
    return CrossSection(
        width_m * depth_m - void_width_m * void_depth_m,
        (width_m * depth_m**3 - void_width_m * void_depth_m**3) / 12,
        depth_m,
        0.808 * math.sqrt(width_m * depth_m),
    )


def von_mises_stress_pa(normal_pa: Values, shear_pa: Values) -> Values:
    """The distortion energy criterion."""
    return np.sqrt(normal_pa**2 + 3 * shear_pa**2)


def maximum_shear_stress_pa(normal_pa: Values, shear_pa: Values) -> Values:
    """A ductile metal yields when this reaches half its yield strength."""
    return np.hypot(normal_pa / 2, shear_pa)
