"""Learning a kind of part's life from those that failed and those that did not.

Use and age are competing Weibull risks, with the starting life as the prior's median. The law that
comes out is the posterior's prediction, so it is wide where the evidence is thin: parts that are
replaced in good time fix the early end of a life well, and the late end poorly.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from windpump.maintenance.weibull import (
    EARLY_SHARE,
    LATE_SHARE,
    LN2,
    STARTING_LAW,
    STARTING_SHAPE,
    LifeLaw,
    Weibull,
)
from windpump.models.numerics import Floats, Mask

# A point is the logarithms of the medians by use and by age, and then of the two shapes.
_PRIOR_MEAN = np.array([0.0, 0.0, math.log(STARTING_SHAPE), math.log(STARTING_SHAPE)])
# Wider than the starting law, so that a true life of half or twice the guess is soon believed.
_PRIOR_SD = np.array([0.5, 0.5, 0.2, 0.2])
_PRIOR_TAILS = 12  # of Student's t: a starting life may be far out
_SAMPLE_TAILS = 5
_LOWEST, _HIGHEST = np.array([-6.0, -6.0, 0.0, 0.0]), np.array([6.0, 6.0, 2.3, 2.3])
_LOG_SHAPES = np.linspace(_LOWEST[2], _HIGHEST[2], 24)
# Failures that are not wear, allowed for over the lives watched and ten more. Without them one bad
# knot would flatten a small fleet's law.
_ACCIDENTS, _MORE_LIVES = 0.3, 10.0
# With no failure, the starting law stands until it would have expected this many.
_LEAST_EXPECTED = 0.5
_SAMPLES = 2000
_AT_ONCE = 128  # failures, to bound the memory
_TINY = 1e-12


class Spell(NamedTuple):
    """One part's time on a pump, as fractions of its starting lives. 0 is "not counted"."""

    use: float
    age: float
    failed: bool
    used_before: float = 0.0  # nothing is learnt from the life that passed unwatched


def learn(spells: Sequence[Spell]) -> LifeLaw:
    table = np.array(spells, dtype=float).reshape(-1, 4).T
    end = np.maximum(table[:2], _TINY)
    start = np.clip(table[3], _TINY, end)
    watched = (end - start).max(axis=0) > _TINY
    start, end, failed = start[:, watched], end[:, watched], table[2, watched] > 0
    failures = int(failed.sum())
    counted = replace(STARTING_LAW, failures=failures, unfailed=len(failed) - failures)
    expected = LN2 * (end**STARTING_SHAPE - start**STARTING_SHAPE).sum()
    if not failures and expected < _LEAST_EXPECTED:
        return counted
    points, weights = _sample(_Posterior(start, end, failed))
    use, age = (
        _predicted(points[:, clock], np.exp(points[:, clock + 2]), weights)
        if (end - start)[clock].any()
        else STARTING_LAW.use
        for clock in (0, 1)
    )
    return replace(counted, use=use, age=age)


class _Posterior:
    """Row 0 of `start` and `end` is use, and row 1 is age."""

    def __init__(self, start: Floats, end: Floats, failed: Mask) -> None:
        from scipy.interpolate import CubicSpline

        # What all parts survived depends on the shape alone, so it is summed only once.
        survived = [(end**shape - start**shape).sum(axis=1) for shape in np.exp(_LOG_SHAPES)]
        logs = np.log(np.maximum(survived, 1e-300))
        self._log_survived = [CubicSpline(_LOG_SHAPES, logs[:, clock]) for clock in (0, 1)]
        self._log_end = np.log(end[:, failed])
        # Each clock is taken to have run at its mean pace when the part failed.
        run = (end - start)[:, failed]
        self._pace = run / end[:, failed]
        lives = (end - start).max(axis=0).sum() + _MORE_LIVES
        self._accidents = _ACCIDENTS / lives * run.max(axis=0)

    def surprise(self, points: Floats) -> Floats:
        """The negative log posterior at each row of `points`."""
        log_median, shape = points[:, :2, None], np.exp(points[:, 2:, None])
        off_prior = (points - _PRIOR_MEAN) / _PRIOR_SD
        total = _student_surprise(off_prior, _PRIOR_TAILS)
        for clock, log_survived in enumerate(self._log_survived):
            scale = (shape * log_median)[:, clock, 0]
            total += LN2 * np.exp(log_survived(points[:, clock + 2]) - scale)
        for first in range(0, len(self._accidents), _AT_ONCE):
            some = slice(first, first + _AT_ONCE)
            hazard = LN2 * np.exp(shape * (self._log_end[:, some] - log_median))
            rate = (shape * hazard * self._pace[:, some]).sum(axis=1) + self._accidents[some]
            total -= np.log(rate).sum(axis=1)
        return total

    def slope(self, point: Floats) -> Floats:
        steps = 1e-5 * np.eye(4)
        return (self.surprise(point + steps) - self.surprise(point - steps)) / 2e-5


def _student_surprise(points: Floats, tails: int) -> Floats:
    return np.asarray((tails + 1) / 2 * np.log1p(points**2 / tails).sum(axis=1))


def _sample(posterior: _Posterior) -> tuple[Floats, Floats]:
    """Seeded importance sampling, from a wide cloud round the posterior's peak."""
    from scipy.optimize import approx_fprime, minimize

    peak = minimize(
        lambda point: posterior.surprise(point[None])[0],
        _PRIOR_MEAN,
        jac=posterior.slope,
        method="L-BFGS-B",
        bounds=list(zip(_LOWEST, _HIGHEST, strict=True)),
    ).x
    sharpness, directions = np.linalg.eigh(approx_fprime(peak, posterior.slope, 1e-3))
    widths = 1.3 / np.sqrt(np.maximum(sharpness, 4.0))

    random = np.random.default_rng(0)
    draws = random.standard_t(_SAMPLE_TAILS, (_SAMPLES // 2, 4))
    draws = np.concatenate((draws, -draws))
    points = peak + draws * widths @ directions.T
    within = np.clip(points, _LOWEST, _HIGHEST)
    logs = _student_surprise(draws, _SAMPLE_TAILS) - posterior.surprise(within)
    logs -= 1e3 * np.abs(points - within).sum(axis=1)
    weights = np.exp(logs - logs.max())
    return within, weights / weights.sum()


def _predicted(log_medians: Floats, shapes: Floats, weights: Floats) -> Weibull:
    """The Weibull law with the same early and late lives as the mixture of all samples."""
    from scipy.optimize import brentq

    def beyond(log_life: float, share: float) -> float:
        hazards = LN2 * np.exp(shapes * (log_life - log_medians))
        return float(weights @ -np.expm1(-hazards)) - share

    ends = (math.exp(brentq(beyond, -12, 12, (share,))) for share in (EARLY_SHARE, LATE_SHARE))
    return Weibull.between(*ends)
