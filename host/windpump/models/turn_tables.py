"""What one rotor turn does to each part, tabulated finely, for years of intervals at a time."""

from functools import lru_cache

import numpy as np

from windpump.models.duty import SCATTER_WEIGHTS
from windpump.models.numerics import Floats, cell
from windpump.models.pump_model import PumpModel
from windpump.models.structure.loads import loads_at
from windpump.models.wear import wear_parts

_SPEEDS = 2048
_GRID = 241  # winds and speeds, for the parts that feel both
_WIND_STEP_M_S = 0.25
_PROBE_WINDS_M_S = np.array([[0.0], [4], [8], [12], [20], [40]])


class TurnTables:
    """Most parts feel only the pump, so their use is tabulated by speed alone. For the others it
    is the severity, by wind and speed, since use jumps at an endurance limit.
    """

    def __init__(self, model: PumpModel, loaded: bool) -> None:
        self._parts = parts = wear_parts(model)
        self._top_rpm = 1.1 * model.machine.sensors.rotor.max_rpm
        in_calm = loads_at(model, 0.0, np.linspace(0, self._top_rpm, _SPEEDS), loaded)
        rpm = np.linspace(0, self._top_rpm, _GRID)
        probes = loads_at(model, _PROBE_WINDS_M_S, rpm, loaded)
        grid = loads_at(model, np.arange(_GRID)[:, None] * _WIND_STEP_M_S, rpm, loaded)
        self._by_speed = np.zeros((_SPEEDS, len(parts)))
        self._severities: dict[int, Floats] = {}
        for number, part in enumerate(parts):
            if np.ptp(part.severity_under(probes), axis=0).any():
                self._severities[number] = part.severity_under(grid).astype(np.float32).ravel()
            else:
                self._by_speed[:, number] = part.use(part.severity_under(in_calm))

    def use(self, wind_m_s: Floats, rpm: Floats, turns: Floats) -> Floats:
        """A row for each part and a column for each interval. Arguments are shaped as in `Duty`."""
        index, across = cell(rpm * ((_SPEEDS - 1) / self._top_rpm), _SPEEDS)
        used: Floats = np.einsum("rs,rsp->pr", turns * (1 - across), self._by_speed[index])
        used += np.einsum("rs,rsp->pr", turns * across, self._by_speed[index + 1])

        row, down = cell(wind_m_s / _WIND_STEP_M_S, _GRID)
        column, across = cell(rpm[..., None] * ((_GRID - 1) / self._top_rpm), _GRID)
        corner, down, across = row * _GRID + column, np.float32(down), np.float32(across)
        for number, table in self._severities.items():
            near, far = table.take(corner), table[_GRID:].take(corner)
            near += (table[1:].take(corner) - near) * across
            far += (table[_GRID + 1 :].take(corner) - far) * across
            each = self._parts[number].use(near + (far - near) * down) @ SCATTER_WEIGHTS
            used[number] += (turns * each).sum(axis=1)
        return used


@lru_cache(maxsize=256)
def turn_tables(model: PumpModel, loaded: bool) -> TurnTables:
    return TurnTables(model, loaded)
