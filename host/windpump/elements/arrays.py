"""What lets one formula serve a single load and a million."""

from typing import Any, TypeAlias

import numpy as np

# A float or an array of floats.
Values: TypeAlias = Any


def safety_factor(capacity: Values, demand: Values) -> Values:
    """Capacity over demand. What carries no load has no limit."""
    with np.errstate(divide="ignore", over="ignore"):
        return np.divide(capacity, np.abs(demand))
