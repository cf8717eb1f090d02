"""Array types and the few numerical tools that the models share."""

from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Mask: TypeAlias = NDArray[np.bool_]
# A plain float or an array of floats: a function gives back the kind that it was given.
Values: TypeAlias = Any

RAD_S_PER_RPM = np.pi / 30
L_MIN_PER_M3_S = 60_000.0
GRAVITY_M_S2 = 9.81

_HALVINGS = 7
_MAX_STEPS = 60


def larger(a: Values, b: Values) -> Values:
    """`np.maximum` that leaves plain floats plain, and so quick in a time-stepping loop."""
    if isinstance(a, float) and isinstance(b, float):
        return b if a < b else a
    return np.maximum(a, b)


def smaller(a: Values, b: Values) -> Values:
    """`np.minimum` that leaves plain floats plain."""
    if isinstance(a, float) and isinstance(b, float):
        return b if b < a else a
    return np.minimum(a, b)


def choose(condition: Values, if_true: Values, if_false: Values) -> Values:
    """`np.where` that leaves plain floats plain."""
    if isinstance(condition, bool | np.bool_):
        return if_true if condition else if_false
    return np.where(condition, if_true, if_false)


def rising_root(
    function: Callable[[Floats], Floats], low: Values, high: Values, tolerance: float
) -> Floats:
    """A root in each bracket, for a function that is negative at `low` and positive at `high`.

    A few halvings, then false position with the Illinois rule. No step leaves the bracket, so
    the search cannot diverge. Where the sign does not change, the result is one of the ends.
    """
    low, high = (np.array(end, dtype=float) for end in np.broadcast_arrays(low, high))
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        below = function(middle) < 0
        low, high = np.where(below, middle, low), np.where(below, high, middle)
    at_low, at_high = np.minimum(function(low), 0), np.maximum(function(high), 0)
    root: Floats = low
    moved_low = moved_high = np.zeros(low.shape, dtype=bool)
    for step in range(_MAX_STEPS):
        previous = root
        root = low + (high - low) * at_low / np.minimum(at_low - at_high, -1e-300)
        if step and not np.any(np.abs(root - previous) > tolerance):
            break
        value = function(root)
        below = value < 0
        at_low = np.where(below, value, np.where(moved_high, at_low / 2, at_low))
        at_high = np.where(below, np.where(moved_low, at_high / 2, at_high), value)
        low, high = np.where(below, root, low), np.where(below, high, root)
        moved_low, moved_high = below, ~below
    return root


def cell(position: Values, points: int) -> tuple[Values, Values]:
    """The index of the table cell that holds a position, and how far across the cell it lies.

    Positions count table points from 0. Those off the table are held at its ends.
    """
    if isinstance(position, float):
        held = 0.0 if position < 0 else min(position, points - 1.0)
        index = int(min(points - 2, held))
        return index, held - index
    positions = np.clip(position, 0, points - 1)
    indices = np.fmin(positions, points - 2).astype(np.intp)
    return indices, positions - indices


def bilinear(table: Floats, row: Values, column: Values) -> Values:
    """Interpolate a table of at least two rows and columns at fractional indices."""
    rows, columns = table.shape
    i, down = cell(row, rows)
    j, across = cell(column, columns)
    corner = i * columns + j
    at: Callable[[Values], Values] = table.item if isinstance(corner, int) else table.take
    top, bottom = at(corner), at(corner + columns)
    top = top + (at(corner + 1) - top) * across
    bottom = bottom + (at(corner + columns + 1) - bottom) * across
    return top + (bottom - top) * down
