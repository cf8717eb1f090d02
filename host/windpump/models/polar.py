"""Lift and drag of an airfoil at any angle of attack and Reynolds number."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from windpump.models.numerics import Floats, bilinear

_STEP_RAD = np.radians(0.1)
_ANGLES_RAD = np.linspace(-np.pi, np.pi, 3601)
_LEAST_DRAG = 1e-4  # the momentum balance has a root only while there is some drag


@dataclass(frozen=True)
class PolarCurve:
    """Coefficients at one Reynolds number, by rising angle of attack."""

    reynolds: float
    angle_rad: Sequence[float]
    lift: Sequence[float]
    drag: Sequence[float]


class Polar:
    """Linear in angle and in log Re, and held at the ends of the range of Re.

    Above the last angle given, the Viterna method leads to a flat plate's `max_drag` at 90 deg.
    Below the first, the end values are held.
    """

    def __init__(self, curves: Sequence[PolarCurve], max_drag: float) -> None:
        curves = sorted(curves, key=lambda curve: curve.reynolds)
        self.reynolds_range = (curves[0].reynolds, curves[-1].reynolds)
        self.angle_range_rad = (
            max(curve.angle_rad[0] for curve in curves),
            min(curve.angle_rad[-1] for curve in curves),
        )
        self._log_reynolds = np.log([curve.reynolds for curve in curves])
        rows = [_all_round(curve, max_drag) for curve in curves]
        # A spare last row lets a single curve be interpolated like several.
        self._lift, self._drag = (np.array(table) for table in zip(*rows, rows[-1], strict=True))

    def row(self, reynolds: Floats) -> Floats:
        """Where each Reynolds number lies among the curves, for `coefficients`."""
        rows = np.arange(len(self._log_reynolds), dtype=float)
        return np.asarray(np.interp(np.log(np.maximum(reynolds, 1)), self._log_reynolds, rows))

    def coefficients(self, angle_rad: Floats, row: Floats) -> tuple[Floats, Floats]:
        """Lift and drag."""
        column = (angle_rad + np.pi) / _STEP_RAD
        return bilinear(self._lift, row, column), bilinear(self._drag, row, column)


def _all_round(curve: PolarCurve, max_drag: float) -> tuple[Floats, Floats]:
    lift = np.interp(_ANGLES_RAD, curve.angle_rad, curve.lift)
    drag = np.interp(_ANGLES_RAD, curve.angle_rad, curve.drag)
    beyond = np.flatnonzero(curve.angle_rad[-1] + 1e-9 < _ANGLES_RAD)
    lift[beyond], drag[beyond] = _viterna(_ANGLES_RAD[beyond], curve, max_drag)
    return lift, np.maximum(drag, _LEAST_DRAG)


def _viterna(angle_rad: Floats, curve: PolarCurve, max_drag: float) -> tuple[Floats, Floats]:
    """A flat plate, plus terms that meet the curve's last point and fade out by 90 deg."""
    sin, cos = np.sin(angle_rad), np.cos(angle_rad)
    lift, drag = max_drag * sin * cos, max_drag * sin**2
    end_sin, end_cos = np.sin(curve.angle_rad[-1]), np.cos(curve.angle_rad[-1])
    fading = cos > 1e-9
    share = cos[fading] / end_cos
    extra_lift = curve.lift[-1] - max_drag * end_sin * end_cos
    lift[fading] += extra_lift * share**2 * end_sin / sin[fading]
    drag[fading] += (curve.drag[-1] - max_drag * end_sin**2) * share
    return lift, drag
