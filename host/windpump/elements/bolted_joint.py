"""Bolts and pins: threads, classes, shear and bearing, and fatigue by detail category."""

from dataclasses import dataclass

import numpy as np

from windpump.elements.arrays import Values
from windpump.elements.catalogue import MM, MPA, UnknownName, row_named, rows_named
from windpump.elements.sections import round_bar

# EN 1993-1-9: a category is the stress range at two million cycles. The slope is 3 up to the knee,
# which is the limit for a constant amplitude, and 5 beyond.
KNEE_CYCLES = 5e6
SLOPE_BEYOND_KNEE = 5.0
_SLOPE_BEFORE_KNEE = 3.0
_CATEGORY_CYCLES = 2e6


@dataclass(frozen=True)
class Thread:
    diameter_m: float
    pitch_m: float
    stress_area_m2: float


@dataclass(frozen=True)
class BoltClass:
    proof_strength_pa: float
    yield_strength_pa: float
    tensile_strength_pa: float


def thread(name: str) -> Thread:
    """A thread such as "M8", "M8x1" or "1/4-20-UNC"."""
    row = row_named("threads", name)
    return Thread(
        float(row["diameter_mm"]) * MM,
        float(row["pitch_mm"]) * MM,
        float(row["stress_area_mm2"]) * MM**2,
    )


def bolt_class(property_class: str, diameter_m: float) -> BoltClass:
    """The strengths of a class such as "8.8" or "SAE-5", which depend on the size."""
    for row in rows_named("bolt-classes", property_class):
        least_mm, most_mm = float(row["min_diameter_mm"]), float(row["max_diameter_mm"])
        if least_mm <= round(diameter_m / MM, 6) <= most_mm:
            strengths = ("proof", "yield", "tensile")
            return BoltClass(*(float(row[f"{name}_strength_MPa"]) * MPA for name in strengths))
    raise UnknownName(property_class, f"is not made in {diameter_m / MM:g} mm. Choose another.")


def shank_shear_stress_pa(force_n: Values, diameter_m: float, shear_planes: int = 1) -> Values:
    """`shear_planes` counts every plane of every bolt or pin that shares the force."""
    return force_n / (shear_planes * round_bar(diameter_m).area_m2)


def bearing_stress_pa(
    force_n: Values, diameter_m: float, thickness_m: float, count: int = 1
) -> Values:
    """Between shanks and their holes, on the projected area."""
    return force_n / (count * diameter_m * thickness_m)


def knee_stress_range_pa(detail_category_pa: float) -> float:
    return float(detail_category_pa * (_CATEGORY_CYCLES / KNEE_CYCLES) ** (1 / _SLOPE_BEFORE_KNEE))


def detail_severity(stress_range_pa: Values, detail_category_pa: float) -> Values:
    """u, such that a cycle uses u^5 / `KNEE_CYCLES` of the life on either side of the knee.

    There is no cut-off, because a varying load lets small cycles grow a crack.
    """
    ratio = stress_range_pa / knee_stress_range_pa(detail_category_pa)
    return np.minimum(ratio, ratio ** (_SLOPE_BEFORE_KNEE / SLOPE_BEYOND_KNEE))
