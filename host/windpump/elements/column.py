"""Buckling of a straight bar under a central load."""

import math

from windpump.elements.catalogue import row_named
from windpump.elements.sections import CrossSection


def end_constant(ends: str) -> float:
    """The recommended value, which allows for no end being truly fixed."""
    return float(row_named("column-end-constants", ends)["c_recommended"])


def buckling_load_n(
    section: CrossSection,
    length_m: float,
    elastic_modulus_pa: float,
    yield_strength_pa: float,
    ends: str = "rounded-rounded",
) -> float:
    """Euler's load, or Johnson's parabola where Euler's would pass half the yield load."""
    stiffness_nm2 = end_constant(ends) * elastic_modulus_pa * section.second_moment_m4
    euler_n = math.pi**2 * stiffness_nm2 / length_m**2
    yield_n = yield_strength_pa * section.area_m2
    return euler_n if euler_n <= yield_n / 2 else yield_n * (1 - yield_n / (4 * euler_n))
