"""Stress-life fatigue of steel: Marin's factors, Goodman's line and the log-log life line.

Valid from a thousand cycles up, at ambient temperature, and without corrosion.
"""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from windpump.elements.arrays import Values, safety_factor
from windpump.elements.catalogue import MM, MPA, row_named, rows

SizeConvention = Literal["mischke", "shigley-mitchell"]
LOAD_FACTORS = {"bending": 1.0, "axial": 0.85, "shear": 0.59}
ENDURANCE_CYCLES = 1e6
_LOW_CYCLES = 1e3
_MOST_SPECIMEN_LIMIT_PA = 700 * MPA
_LEAST_GOODMAN_RESERVE = 0.01


def surface_factor(surface: str, tensile_strength_pa: float) -> float:
    """ka, for a finish in the table of surface factors."""
    row = row_named("surface-factors", surface)
    factor = math.pow(tensile_strength_pa / MPA, float(row["exponent"]))
    return min(1.0, float(row["coefficient_for_MPa"]) * factor)


def size_factor(diameter_m: float, convention: SizeConvention = "shigley-mitchell") -> float:
    """kb of a rotating round bar. For any other, pass its section's `still_diameter_m`.

    "shigley-mitchell" is 1.189 d^-0.097, and 1 up to 8 mm. "mischke" is (d/7.62)^-0.107 from
    2.79 to 51 mm, then 1.51 d^-0.157 up to 254 mm.
    """
    diameter_mm = diameter_m / MM
    if convention == "shigley-mitchell":
        return 1.0 if diameter_mm <= 8 else 1.189 * math.pow(diameter_mm, -0.097)
    if diameter_mm <= 51:
        return math.pow(max(diameter_mm, 2.79) / 7.62, -0.107)
    return 1.51 * math.pow(diameter_mm, -0.157)


def reliability_factor(reliability: float) -> float:
    """For survival from 0.5 to 0.999999, interpolated on the logarithm of the failures."""
    table = rows("reliability-factors")
    nines = [-math.log1p(-float(row["reliability"])) for row in table]
    factors = [float(row["factor"]) for row in table]
    return float(np.interp(-math.log1p(-reliability), nines, factors))


def endurance_limit_pa(
    tensile_strength_pa: float,
    surface: str,
    *,
    size: float = 1.0,
    load: float = 1.0,
    reliability: float = 0.99,
) -> float:
    """Se of an unnotched part. `size` is a `size_factor`, and `load` one of `LOAD_FACTORS`."""
    specimen_pa = min(tensile_strength_pa / 2, _MOST_SPECIMEN_LIMIT_PA)
    finish = surface_factor(surface, tensile_strength_pa)
    return finish * size * load * reliability_factor(reliability) * specimen_pa


def goodman_safety_factor(
    alternating_pa: Values, mean_pa: Values, fatigue_strength_pa: float, tensile_strength_pa: float
) -> Values:
    """With the yield strength in place of the tensile strength, this is Soderberg's factor."""
    return safety_factor(1.0, alternating_pa / fatigue_strength_pa + mean_pa / tensile_strength_pa)


def reversed_stress_pa(
    alternating_pa: Values, mean_pa: Values, tensile_strength_pa: float
) -> Values:
    """The fully reversed amplitude that does the same damage, by Goodman's line."""
    return alternating_pa / np.maximum(1 - mean_pa / tensile_strength_pa, _LEAST_GOODMAN_RESERVE)


def low_cycle_fraction(tensile_strength_pa: float) -> float:
    """The strength at a thousand cycles, as a share of the tensile strength: 0.9 to 0.78."""
    strength_mpa = min(tensile_strength_pa / MPA, 1400)
    return min(0.9, 1.06 - 4.1e-4 * strength_mpa + 1.5e-7 * strength_mpa**2)


@dataclass(frozen=True)
class LifeLine:
    """A straight log-log line from a thousand cycles to a million, and no damage below it."""

    low_cycle_strength_pa: float
    endurance_limit_pa: float

    @property
    def exponent(self) -> float:
        """Damage grows with this power of the stress."""
        strengths = self.low_cycle_strength_pa / self.endurance_limit_pa
        return math.log(ENDURANCE_CYCLES / _LOW_CYCLES) / math.log(strengths)

    def cycles(self, reversed_pa: Values) -> Values:
        ratio = np.maximum(reversed_pa / self.endurance_limit_pa, 1.0)
        return np.where(ratio > 1, ENDURANCE_CYCLES * ratio**-self.exponent, np.inf)


def life_line(
    tensile_strength_pa: float, endurance_pa: float, fraction: float | None = None
) -> LifeLine:
    """`fraction` fixes the share at a thousand cycles (0.8 is one convention)."""
    fraction = fraction or low_cycle_fraction(tensile_strength_pa)
    return LifeLine(fraction * tensile_strength_pa, endurance_pa)
