"""The Weibull law of a part's life, counted in multiples of the machine file's starting life."""

import math
from dataclasses import dataclass

EARLY_SHARE, LATE_SHARE = 0.1, 0.9
LN2 = math.log(2)
_LOG_SD_AT_SHAPE_1 = math.pi / math.sqrt(6)
# Before any evidence: wear-out, round a median that may be off by this much in its logarithm.
STARTING_SHAPE = 3.5
_STARTING_DOUBT = 0.35


def hazard_at(failed_share: float) -> float:
    """The cumulative hazard by which that share of parts has failed."""
    return -math.log1p(-failed_share)


@dataclass(frozen=True)
class Weibull:
    median: float
    shape: float

    @staticmethod
    def between(early: float, late: float) -> "Weibull":
        """The law that has this early and this late life."""
        shape = math.log(hazard_at(LATE_SHARE) / hazard_at(EARLY_SHARE)) / math.log(late / early)
        return Weibull(early / Weibull(1.0, shape).quantile(EARLY_SHARE), shape)

    def quantile(self, failed_share: float) -> float:
        return self.median * math.pow(hazard_at(failed_share) / LN2, 1 / self.shape)

    def widened(self, log_sd: float) -> "Weibull":
        """The law with the same median whose logarithm has this much more spread."""
        return Weibull(self.median, 1 / math.hypot(1 / self.shape, log_sd / _LOG_SD_AT_SHAPE_1))


@dataclass(frozen=True)
class LifeLaw:
    """A part fails by use or by age, whichever comes first."""

    use: Weibull
    age: Weibull
    failures: int = 0
    unfailed: int = 0  # replaced in good time, or still running


_STARTING = Weibull(1.0, STARTING_SHAPE).widened(_STARTING_DOUBT)
STARTING_LAW = LifeLaw(_STARTING, _STARTING)
