"""A flat ring of lining, or a sector of one: a clutch plate or a brake pad."""

import math
from typing import Literal

Theory = Literal["uniform-wear", "uniform-pressure"]


def face_force_n(
    theory: Theory, outer_m: float, inner_m: float, pressure_pa: float, arc_rad: float = math.tau
) -> float:
    """From the two diameters and the peak pressure, which a worn face has at its inner edge."""
    if theory == "uniform-wear":
        return arc_rad * pressure_pa * inner_m * (outer_m - inner_m) / 4
    return arc_rad * pressure_pa * (outer_m**2 - inner_m**2) / 8


def friction_radius_m(theory: Theory, outer_m: float, inner_m: float) -> float:
    if theory == "uniform-wear":
        return (outer_m + inner_m) / 4
    return (outer_m**3 - inner_m**3) / (3 * (outer_m**2 - inner_m**2))
