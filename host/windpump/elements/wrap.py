"""A belt or rope wrapped round a wheel."""

import math

import numpy as np

from windpump.elements.arrays import Values


def strand_tensions_n(pull_n: Values, tension_ratio: float) -> tuple[Values, Values]:
    """The tight and slack sides that differ by `pull_n`."""
    slack_n = pull_n / (tension_ratio - 1)
    return slack_n + pull_n, slack_n


def wheel_load_n(tight_n: Values, slack_n: Values, wrap_rad: float = math.pi) -> Values:
    """The resultant of both strands on the wheel's shaft."""
    return np.sqrt((tight_n - slack_n) ** 2 + 2 * tight_n * slack_n * (1 - math.cos(wrap_rad)))
