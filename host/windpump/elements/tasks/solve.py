"""Finding roots and smallest sizes, and reading between the rows of a table."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from windpump.elements.catalogue import Row

_SCAN_STEP = 1.02
_PRECISION = 1e-10


def root(function: Callable[[float], float], low: float, high: float) -> float:
    """Between two points at which the function's signs differ."""
    from scipy.optimize import brentq  # slow to import, and most tasks do without

    return float(brentq(function, low, high, xtol=1e-13 * (high - low), maxiter=500))


def rising_root(function: Callable[[float], float], low: float, high: float) -> float:
    """Of a function that rises through zero. The range grows until it holds the root."""
    for _ in range(100):
        width = high - low
        if function(low) > 0:
            low, high = low - 4 * width, low
        elif function(high) < 0:
            low, high = high, high + 4 * width
        else:
            return root(function, low, high)
    raise OverflowError("no root within reach")


def smallest_passing(passes: Callable[[float], bool], low: float, high: float) -> float | None:
    """Scans upwards and then halves the last step, so a larger size may well fail again."""
    failing = size = low
    while not passes(size):
        if size >= high:
            return None
        failing, size = size, min(high, size * _SCAN_STEP)
    while size - failing > _PRECISION * size:
        middle = (failing + size) / 2
        failing, size = (failing, middle) if passes(middle) else (middle, size)
    return size


def round_up(value: float) -> int:
    """To a whole number, without being tipped over by a conversion of units."""
    return math.ceil(round(value, 7))


def column(table: Sequence[Row], name: str) -> list[float]:
    return [float(row[name]) for row in table]


def interpolate(table: Sequence[Row], x_column: str, x: float, y_column: str) -> float:
    """Linear, and holding the end values. The rows may come in any order."""
    xs, ys = np.array(column(table, x_column)), np.array(column(table, y_column))
    order = np.argsort(xs)
    return float(np.interp(x, xs[order], ys[order]))


def is_within(table: Sequence[Row], x_column: str, x: float) -> bool:
    xs = column(table, x_column)
    return min(xs) <= round(x, 6) <= max(xs)
