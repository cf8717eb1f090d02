"""Learning a kind of part's life from those that failed and those that did not.

Use and age are competing Weibull risks. The fit is the mode of the posterior, with the starting
life as the prior's median; the curvature there says how far to widen the law for what is unknown.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from windpump.maintenance.weibull import LN2, STARTING_DOUBT, STARTING_SHAPE, LifeLaw, Weibull
from windpump.models.numerics import Floats

# The logarithms of median and shape, for use and then for age.
_PRIOR_MEAN = np.array([0.0, math.log(STARTING_SHAPE)] * 2)
_PRIOR_SD = np.array([STARTING_DOUBT, 0.2] * 2)
_BOUNDS = [(-6.0, 6.0), (0.0, math.log(10))] * 2
# Failures per starting life that are not wear. Without them one bad knot would flatten the law.
_ACCIDENTS = 0.005
_TINY = 1e-12


class Spell(NamedTuple):
    """One part's time on a pump, as fractions of its starting lives. 0 is "not counted"."""

    use: float
    age: float
    failed: bool
    used_before: float = 0.0  # nothing is learnt from the life that passed unwatched


def learn(spells: Sequence[Spell]) -> LifeLaw:
    from scipy.optimize import approx_fprime, minimize

    table = np.array(spells, dtype=float).reshape(-1, 4).T
    end = np.maximum(table[:2], _TINY)
    start = np.clip(table[3], _TINY, end)
    watched = (end - start).max(axis=0) > _TINY
    evidence = start[:, watched], end[:, watched], table[2, watched] > 0

    best = minimize(_surprise, _PRIOR_MEAN, evidence, "L-BFGS-B", jac=True, bounds=_BOUNDS).x
    curvature = approx_fprime(best, lambda at: _surprise(at, *evidence)[1], 1e-5)
    variance = np.diag(np.linalg.pinv(curvature))
    doubt = np.sqrt(np.where(variance > 0, np.minimum(variance, _PRIOR_SD**2), _PRIOR_SD**2))
    use, age = (
        Weibull(math.exp(best[at]), math.exp(best[at + 1])).widened(float(doubt[at]))
        for at in (0, 2)
    )
    failures = int(evidence[2].sum())
    return LifeLaw(use, age, failures, int(watched.sum()) - failures)


def _surprise(at: Floats, start: Floats, end: Floats, failed: np.ndarray) -> tuple[float, Floats]:
    """The negative log posterior and its gradient. Row 0 of each array is use, row 1 age."""
    log_median, shape = at[0::2, None], np.exp(at[1::2, None])
    power_start, power_end = (shape * (np.log(clock) - log_median) for clock in (start, end))
    hazard_start, hazard_end = LN2 * np.exp(power_start), LN2 * np.exp(power_end)
    survived = hazard_end - hazard_start

    # Rates at the moment of failure, taking each clock to have run at its mean pace.
    run = (end - start)[:, failed]
    rates = shape * hazard_end[:, failed] / end[:, failed] * run
    rate = rates.sum(axis=0) + _ACCIDENTS * run.max(axis=0)
    blame = rates / rate

    off_prior = (at - _PRIOR_MEAN) / _PRIOR_SD
    gradient = off_prior / _PRIOR_SD
    gradient[0::2] += shape[:, 0] * (blame.sum(axis=1) - survived.sum(axis=1))
    gradient[1::2] += (hazard_end * power_end - hazard_start * power_start).sum(axis=1)
    gradient[1::2] -= (blame * (1 + power_end[:, failed])).sum(axis=1)
    return float(survived.sum() - np.log(rate).sum() + off_prior @ off_prior / 2), gradient
