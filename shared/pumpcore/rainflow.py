"""Streaming rainflow counting (ASTM E1049, three-point rule) on whole-number levels."""

from pumpcore.host_only import host_only


class Rainflow:
    """Takes one level at a time and gives back each cycle as it closes.

    A cycle is `(low, high, halves)`, where `halves` is 2 for a full cycle and 1 for a half.
    The reversals kept have ever smaller ranges, so there are never more of them than levels.
    """

    def __init__(self) -> None:
        self._reversals: list[int] = []
        self._level = 0
        self._direction = 0

    def push(self, level: int) -> list[tuple[int, int, int]] | None:
        """The cycles that this level closes; None, which allocates nothing, if it is no turn."""
        previous, self._level = self._level, level
        if not self._reversals:
            self._reversals.append(level)
            return None
        if level == previous:
            return None
        direction = 1 if level > previous else -1
        turned = direction == -self._direction
        self._direction = direction
        return _close_cycles(self._reversals, previous) if turned else None

    @host_only
    def residue(self) -> list[tuple[int, int, int]]:
        """The cycles that would be counted if the signal ended now."""
        if not self._direction:
            return []
        reversals = list(self._reversals)
        cycles = _close_cycles(reversals, self._level)
        for index in range(1, len(reversals)):
            cycles.append(_cycle(reversals[index - 1], reversals[index], 1))
        return cycles


def _close_cycles(reversals: list[int], newest: int) -> list[tuple[int, int, int]]:
    cycles = []
    while len(reversals) >= 2:
        older, newer = reversals[-2], reversals[-1]
        if abs(newest - newer) < abs(newer - older):
            break
        if len(reversals) == 2:
            cycles.append(_cycle(older, newer, 1))
            reversals.pop(0)
        else:
            cycles.append(_cycle(older, newer, 2))
            reversals.pop()
            reversals.pop()
    reversals.append(newest)
    return cycles


def _cycle(one: int, other: int, halves: int) -> tuple[int, int, int]:
    return (one, other, halves) if one < other else (other, one, halves)
