"""The oil film of a full journal bearing, from a table that solves Reynolds's equation.

The table covers lengths of 0.25 to 2 diameters and eccentricity ratios of 0.02 to 0.97.
"""

import math
from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.typing import NDArray

from windpump.elements.catalogue import row_named, rows


@dataclass(frozen=True)
class Film:
    eccentricity_ratio: float
    friction_variable: float  # (r/c) f
    flow_variable: float  # Q / (r c N l)
    side_flow_ratio: float  # Qs / Q
    pressure_ratio: float  # P / Pmax


def oil_viscosity_pa_s(oil: str, temperature_c: float) -> float:
    """The Seireg-Dandage fit for an SAE grade."""
    row = row_named("oil-viscosity", oil)
    thickening = math.exp(float(row["temperature_constant_degF"]) / (1.8 * temperature_c + 127))
    return float(row["base_viscosity_mPa_s"]) * 1e-3 * thickening


def film_at(sommerfeld_number: float, length_ratio: float) -> Film:
    """Interpolated on the logarithms of both. It holds its ends outside `sommerfeld_range`."""
    at = math.log(max(sommerfeld_number, 1e-300))
    eccentricity, log_friction, *others = (
        sum(
            share * float(np.interp(at, curve[0], curve[n])) for share, curve in _near(length_ratio)
        )
        for n in range(1, 6)
    )
    return Film(eccentricity, math.exp(log_friction), *others)


def sommerfeld_range(length_ratio: float) -> tuple[float, float]:
    logs = [curve[0] for _, curve in _near(length_ratio)]
    return math.exp(max(log[0] for log in logs)), math.exp(min(log[-1] for log in logs))


def _near(length_ratio: float) -> list[tuple[float, NDArray[np.float64]]]:
    """The one or two curves about a length ratio, each with its weight."""
    curves, length_ratio = _curves(), round(length_ratio, 9)
    low = max((listed for listed in curves if listed <= length_ratio), default=min(curves))
    high = min((listed for listed in curves if listed >= length_ratio), default=max(curves))
    if low == high:
        return [(1.0, curves[low])]
    share = math.log(length_ratio / low) / math.log(high / low)
    return [(1 - share, curves[low]), (share, curves[high])]


@cache
def _curves() -> dict[float, NDArray[np.float64]]:
    """For each length ratio: the logarithm of S, rising, and then the fields of `Film`."""
    points: dict[float, list[list[float]]] = {}
    for row in rows("journal-performance"):
        point = [float(row[name]) for name in ("sommerfeld_number", *Film.__annotations__)]
        point[0], point[2] = math.log(point[0]), math.log(point[2])
        points.setdefault(float(row["length_ratio"]), []).append(point)
    return {length_ratio: np.array(sorted(curve)).T for length_ratio, curve in points.items()}
