"""What every task returns: its figures, the checks made on them, and warnings."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Self

# What a sizing returns meets its requirement exactly, give or take rounding.
ROUNDING = 1e-7
Cell = float | int | bool | str | None


@dataclass(frozen=True)
class Check:
    """One figure against its limit. `name` is the figure's, and so ends in its unit."""

    subject: str
    name: str
    actual: float
    limit: float
    advice: str
    is_ceiling: bool = False
    is_fit: bool = False  # a matter of room or range, which governs only by failing

    @property
    def margin(self) -> float:
        """1 or more passes."""
        return ratio(self.limit, self.actual) if self.is_ceiling else ratio(self.actual, self.limit)

    @property
    def passed(self) -> bool:
        return self.margin >= 1 - ROUNDING


def at_least(
    subject: str, name: str, actual: float, limit: float | None, advice: str, fit: bool = False
) -> tuple[Check, ...]:
    """The check, or none if there is no limit."""
    return () if limit is None else (Check(subject, name, actual, limit, advice, False, fit),)


def at_most(
    subject: str, name: str, actual: float, limit: float | None, advice: str, fit: bool = False
) -> tuple[Check, ...]:
    return () if limit is None else (Check(subject, name, actual, limit, advice, True, fit),)


def all_pass(checks: tuple[Check, ...]) -> bool:
    return all(check.passed for check in checks)


def verdict(checks: tuple[Check, ...]) -> bool | None:
    """None if there was nothing to judge."""
    return all_pass(checks) if checks else None


def warn_if(applies: object, warning: str) -> tuple[str, ...]:
    return (warning,) if applies else ()


def ratio(capacity: float, demand: float) -> float:
    """A safety factor. What carries no load has no limit."""
    return float(capacity / demand) if demand > 0 else math.inf


@dataclass(frozen=True, kw_only=True)
class Result:
    """A figure that the inputs do not settle is None."""

    checks: tuple[Check, ...] = ()
    warnings: tuple[str, ...] = ()
    rows: tuple[Mapping[str, Cell], ...] = ()  # the points of a sweep, or the candidates
    trusted_up_to: Mapping[str, float] = field(default_factory=dict)  # shown as "more than"

    @property
    def adequate(self) -> bool | None:
        return verdict(self.checks)

    @property
    def governing(self) -> Check | None:
        """The check with the least to spare."""
        ranked = [check for check in self.checks if not (check.is_fit and check.passed)]
        return min(ranked, key=lambda check: check.margin, default=None)

    def adding(self, checks: tuple[Check, ...] = (), warnings: tuple[str, ...] = ()) -> Self:
        return replace(self, checks=self.checks + checks, warnings=self.warnings + warnings)
