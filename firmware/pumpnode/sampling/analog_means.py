"""The battery and the level probes, read once a minute and averaged over a record."""

from pumpcore.profile import BATTERY, TANK_LEVEL, WELL_LEVEL
from pumpcore.record import Analog
from pumpnode.boards.board import Board

_EVERY_S = 60
_WARM_UP_S = 2  # a probe's loop draws as much as the whole monitor, so it is mostly off
_INPUTS = (BATTERY, WELL_LEVEL, TANK_LEVEL)


class AnalogMeans:
    def __init__(self, board: Board, fitted: int) -> None:
        self._board = board
        self._fitted = fitted
        self._due_in_s = _WARM_UP_S + 1
        self._sums = [0, 0, 0]
        self._readings = 0
        self.latest = Analog()

    def step(self) -> None:
        """One second."""
        self._due_in_s -= 1
        if self._due_in_s == _WARM_UP_S:
            self._board.power_probes(bool(self._fitted & (WELL_LEVEL | TANK_LEVEL)))
        elif not self._due_in_s:
            self._due_in_s = _EVERY_S
            values = self._board.read_analog()
            self._board.power_probes(False)
            self._sums = [total + value for total, value in zip(self._sums, values)]
            self._readings += 1
            self.latest = self._of_fitted(list(values))

    def take(self) -> Analog:
        """The means since the last call."""
        sums, readings = self._sums, self._readings
        self._sums, self._readings = [0, 0, 0], 0
        return self._of_fitted([total // readings for total in sums]) if readings else self.latest

    def _of_fitted(self, values: list[int]) -> Analog:
        return Analog(*[v if self._fitted & bit else None for v, bit in zip(values, _INPUTS)])
