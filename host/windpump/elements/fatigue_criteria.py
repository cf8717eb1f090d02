"""Gerber's parabola, Goodman's line from a preload, and strength for a finite life."""

import math

from windpump.elements.fatigue import ENDURANCE_CYCLES, LifeLine

SHEAR_RUPTURE_SHARE = 0.67  # of the tensile strength


def load_line_factor(alternating: float, mean: float, preload: float, is_gerber: bool) -> float:
    """The x that solves x alternating + (preload + x mean)^q = 1, q being 2 for Gerber, else 1.

    `alternating` is a share of the fatigue strength; the others, of the tensile strength.
    """
    if preload >= 1:
        return 0.0
    if is_gerber:
        reserve, slope = 1 - preload**2, alternating + 2 * preload * mean
        demand = (slope + math.sqrt(slope**2 + 4 * mean**2 * reserve)) / 2
    else:
        reserve, demand = 1 - preload, alternating + mean
    return reserve / demand if demand > 0 else math.inf


def strength_for_life_pa(line: LifeLine, cycles: float | None) -> float:
    """The amplitude that lasts this many cycles. None is for ever."""
    if cycles is None or cycles >= ENDURANCE_CYCLES:
        return line.endurance_limit_pa
    return line.endurance_limit_pa * math.pow(ENDURANCE_CYCLES / cycles, 1 / line.exponent)
