"""What is normal for one pump: a residual's mean in each bin of wind or speed, and how sure it is.

Gaussian-process regression over the bins. With nothing learned it gives the machine file, with a
wide doubt; a bin that has not been visited borrows from its neighbours and stays doubtful.
"""

from dataclasses import dataclass, field
from functools import lru_cache

import numpy as np

from windpump.health.curves import BINS
from windpump.models.numerics import Floats

LEARNING_H = 36.0  # of usable running. After that the level is fixed, so wear is not learned
BIN_FULL_H = 6.0
BLOCK_H = 1.0  # samples are judged a block at a time before any is learned
_SCATTER_WINDOWS = 50
_SD_PER_STEP = 0.886  # for a normal variable, from the mean size of the difference of two
_NEIGHBOURS = 2.5  # bins, over which a misfit of the curve's shape stays alike


@dataclass(frozen=True)
class Prior:
    """Standard deviations: of the whole level, of each bin's share in one more unknown, of the
    curve's shape, and of an hour's mean."""

    level: float
    pattern: tuple[float, ...]
    shape: float
    hourly: float


@lru_cache(maxsize=512)
def _covariance(prior: Prior) -> Floats:
    apart = np.subtract.outer(np.arange(BINS), np.arange(BINS)) / _NEIGHBOURS
    shape = prior.shape**2 * np.exp(-0.5 * apart**2)
    return np.asarray(prior.level**2 + np.outer(prior.pattern, prior.pattern) + shape)


@dataclass
class Baseline:
    hours: list[float] = field(default_factory=lambda: [0.0] * BINS)
    sums: list[float] = field(default_factory=lambda: [0.0] * BINS)
    block: list[list[float]] = field(default_factory=list)  # bin, hours, residual
    block_h: float = 0.0
    renewed: bool = False
    scatter: float = 0.02  # of one window's residual: a noisy sensor widens every margin

    def fit(self, prior: Prior) -> None:
        """Sets `normal` and `doubt`, each by bin."""
        self._prior = prior
        covariance, hours = _covariance(prior), np.array(self.hours) + 1e-9
        gain = np.linalg.solve(covariance + np.diag(prior.hourly**2 / hours), covariance)
        self.normal: list[float] = (np.array(self.sums) / hours @ gain).tolist()
        variance = covariance.diagonal() - (covariance * gain).sum(axis=0)
        self.doubt: list[float] = np.sqrt(np.maximum(variance, 0)).tolist()
        self.learning = sum(self.hours) < LEARNING_H

    def offer(self, bin_: int, hours: float, residual: float, level: float, slack: float) -> bool:
        """Learns a residual, unless its block falls below normal by more than doubt and `slack`.

        `level` is the present shift from normal. A bin first met after the learning period is
        learned net of it. True if this began a new normal, which makes that level meaningless.
        """
        if not (self.learning or self.renewed):
            if self.hours[bin_] >= BIN_FULL_H or abs(level) > slack:
                return False
            residual -= level
        elif level < -slack - self.doubt[bin_] and any(self.hours):
            return False
        self.block.append([bin_, hours, residual])
        self.block_h += hours
        return self.block_h >= BLOCK_H and self._judge_block(slack)

    def _judge_block(self, slack: float) -> bool:
        block, self.block, self.block_h = self.block, [], 0.0
        untaught = not any(self.hours)
        doubts = 3 if untaught else 2
        margin = sum(
            hours * (residual - self.normal[int(at)] + doubts * self.doubt[int(at)] + slack)
            for at, hours, residual in block
        )
        if margin < 0:
            return False
        is_new = untaught or self.renewed
        if is_new:
            self.hours, self.sums, self.renewed = [0.0] * BINS, [0.0] * BINS, False
        for at, hours, residual in block:
            self.hours[int(at)] += hours
            self.sums[int(at)] += hours * residual
        self.fit(self._prior)
        return is_new

    def note_step(self, step: float) -> None:
        """Takes the change of the residual between two windows as a sample of its scatter."""
        sample = min(_SD_PER_STEP * abs(step), 3 * self.scatter + 0.002)
        self.scatter += (sample - self.scatter) / _SCATTER_WINDOWS

    def renew(self) -> None:
        """Learns afresh from the first block that is no worse than the old normal allows."""
        self.block, self.block_h, self.renewed = [], 0.0, True

    def forget(self) -> None:
        self.hours, self.sums = [0.0] * BINS, [0.0] * BINS
        self.block, self.block_h, self.renewed = [], 0.0, False
        self.fit(self._prior)
