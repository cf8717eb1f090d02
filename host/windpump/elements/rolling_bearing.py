"""Basic rating life (ISO 281, 90 % survive) and static safety of a rolling bearing.

Lubrication and dirt are not counted, and in the field they usually decide.
"""

from functools import cache

import numpy as np
from numpy.typing import NDArray

from windpump.elements.arrays import Values
from windpump.elements.catalogue import rows_named

RATING_TURNS = 1e6
RADIAL_ONLY = ("cylindrical-roller", "needle-roller")


def life_exponent(kind: str) -> float:
    return 10 / 3 if "roller" in kind else 3.0


def life_turns(kind: str, dynamic_rating_n: float, equivalent_n: Values) -> Values:
    return RATING_TURNS * (dynamic_rating_n / equivalent_n) ** life_exponent(kind)


def equivalent_load_n(
    kind: str,
    radial_n: Values,
    axial_n: Values = 0.0,
    static_rating_n: float | None = None,
    application_factor: float = 1.0,
) -> Values:
    """P. `kind` is a thrust or radial-only kind, or one in the table of bearing load factors.

    A deep groove bearing's factors depend on its static rating. Without it the worst are taken.
    """
    if kind.startswith("thrust"):
        return application_factor * axial_n
    if kind in RADIAL_ONLY or not np.any(axial_n):
        return application_factor * radial_n
    table = _load_factors(kind)
    share = axial_n / static_rating_n if static_rating_n else 0.0

    def factor(column: str) -> Values:
        values = table[column]
        if np.ptp(values) == 0:
            return values[0]
        return np.interp(share, table["axial_over_static_rating"], values)

    below = factor("radial_factor_below") * radial_n + factor("axial_factor_below") * axial_n
    above = factor("radial_factor_above") * radial_n + factor("axial_factor_above") * axial_n
    return application_factor * np.where(axial_n > factor("limit_ratio") * radial_n, above, below)


def static_equivalent_load_n(kind: str, radial_n: Values, axial_n: Values = 0.0) -> Values:
    """P0, to set against the static rating."""
    if kind.startswith("thrust"):
        return axial_n
    if kind in RADIAL_ONLY:
        return radial_n
    table = _load_factors(kind)
    radial, axial = table["static_radial_factor"][0], table["static_axial_factor"][0]
    return np.maximum(radial_n, radial * radial_n + axial * axial_n)


@cache
def _load_factors(kind: str) -> dict[str, NDArray[np.float64]]:
    found = rows_named("bearing-load-factors", kind)
    columns = list(found[0])[1:]
    return {name: np.array([float(row[name] or 0) for row in found]) for name in columns}
