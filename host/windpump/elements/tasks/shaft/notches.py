"""Stress concentration and notch sensitivity, from standard fits to Peterson's charts."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from windpump.elements.catalogue import MM, MPA, rows
from windpump.elements.tasks.solve import column, interpolate, is_within

LOADINGS = ("bending", "axial", "torsion")
_STEELS_MPA = (400, 700, 1000, 1400)
_HARD_BRINELL = 200


@dataclass(frozen=True)
class Concentration:
    """Of one notch under one loading."""

    factor: float  # Kt
    radius_m: float | None  # None if the factor holds for fatigue as it stands
    is_in_table: bool = True


def shoulder(loading: str, small_m: float, large_m: float, radius_m: float) -> Concentration:
    table = [row for row in rows("shoulder-stress-concentration") if row["loading"] == loading]
    step = large_m / small_m
    coefficient, exponent = (
        interpolate(table, "diameter_ratio", step, name) for name in ("coefficient", "exponent")
    )
    factor = max(1.0, coefficient * math.pow(radius_m / small_m, exponent))
    return Concentration(factor, radius_m, is_within(table, "diameter_ratio", step))


def groove(loading: str, diameter_m: float, depth_m: float, radius_m: float) -> Concentration:
    table = [row for row in rows("groove-stress-concentration") if row["loading"] == loading]
    sharpness = round(depth_m / radius_m, 9)
    least, most = column(table, "depth_over_radius_from"), column(table, "depth_over_radius_below")
    held = min(max(sharpness, min(least)), max(most) - 1e-9)
    factor = sum(
        (
            float(row["constant"])
            + float(row["root_coefficient"]) * math.sqrt(held)
            + float(row["linear_coefficient"]) * held
        )
        * (2 * depth_m / diameter_m) ** int(row["power"])
        for row, low, high in zip(table, least, most, strict=True)
        if low <= held < high
    )
    return Concentration(max(1.0, factor), radius_m, held == sharpness)


@lru_cache(maxsize=256)
def sensitivity(
    loading: str, radius_m: float, tensile_pa: float, hardness: float | None
) -> tuple[float, bool]:
    """q, and whether the table reaches it. An unknown hardness is taken as hard."""
    radius_mm = radius_m / MM
    if loading == "torsion":
        table = rows("notch-sensitivity-torsion")
        steel = "below" if hardness and hardness < _HARD_BRINELL else "from"
        found = interpolate(table, "notch_radius_mm", radius_mm, f"steel_{steel}_200_HB")
        return found, is_within(table, "notch_radius_mm", radius_mm)
    table, tensile_mpa = rows("notch-sensitivity-bending"), round(tensile_pa / MPA, 6)
    by_steel = [
        interpolate(table, "notch_radius_mm", radius_mm, f"steel_{s}_MPa") for s in _STEELS_MPA
    ]
    is_listed = _STEELS_MPA[0] <= tensile_mpa <= _STEELS_MPA[-1]
    found = float(np.interp(tensile_mpa, _STEELS_MPA, by_steel))
    return found, is_listed and is_within(table, "notch_radius_mm", radius_mm)
