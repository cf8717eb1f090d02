"""Months of motion at once: stretches of time run side by side, and are then joined up.

Each lane starts from a guess. A pump soon forgets how it started, so only the first few rows of a
lane are wrong. Any row that did not start as the one before it ended is run again until all do.
"""

from collections.abc import Callable, Sequence

import numpy as np

from windpump.bench.plant.arrays import Floats, Indices
from windpump.bench.plant.faults import Condition
from windpump.bench.plant.mechanism import Mechanism
from windpump.bench.plant.motion import (
    ARRAYS,
    FLOATS,
    SPEED_CELLS,
    Gusts,
    Load,
    State,
    Steps,
    rows_for_arrays,
    rows_for_floats,
)
from windpump.models.numerics import RAD_S_PER_RPM

MOST_LANES = 4096  # their arrays stay in the processor's cache
LEAST_LANE_ROWS = 6
FEWEST_SIDE_BY_SIDE = 24  # fewer rows than this are quicker one by one, in plain floats
TOLERANCE = np.array(State(speed_rad_s=0.05, fill=0.02, level_m=0.002))

Keep = Callable[[Indices, Steps], None]
"""Takes the steps of some rows, a column for each. A row may come again, corrected."""


class Lanes:
    """`wind_m_s` has a row of steps for each interval, whose condition `condition_of` indexes."""

    def __init__(
        self,
        mechanism: Mechanism,
        conditions: Sequence[Condition],
        condition_of: Indices,
        wind_m_s: Floats,
        step_s: int,
    ) -> None:
        self._mechanism, self._condition_of, self._wind_m_s = mechanism, condition_of, wind_m_s
        loads, tables = zip(*(mechanism.loads.under(dict(c)) for c in conditions), strict=True)
        self._loads = [load._replace(first_cell=n * SPEED_CELLS) for n, load in enumerate(loads)]
        self._load_columns = np.array(self._loads, np.float32).T
        rotor, pump = mechanism.rotor_table, np.concatenate(tables)
        self._many = mechanism.motion(ARRAYS, rows_for_arrays(rotor), rows_for_arrays(pump), step_s)
        self._one = mechanism.motion(FLOATS, rows_for_floats(rotor), rows_for_floats(pump), step_s)
        self._starts = np.full((len(wind_m_s), 3), np.inf, np.float32)  # as each row was last run
        self._ends = np.zeros((len(wind_m_s) + 1, 3), np.float32)  # of the row before each

    def run(self, state: State, keep: Keep) -> State:
        """Plays every row from this state, and gives the state after the last."""
        count = len(self._wind_m_s)
        lane_rows = max(LEAST_LANE_ROWS, -(-count // MOST_LANES))
        firsts = np.arange(0, count, lane_rows)
        self._ends[firsts] = self._guess(firsts)
        self._ends[0] = state
        if len(firsts) >= FEWEST_SIDE_BY_SIDE:
            for offset in range(lane_rows):
                self._run_together(np.arange(offset, count, lane_rows), keep)

        # A large, slow well forgets nothing. Then side by side gains nothing, so it is given up.
        allowance = 2 * count
        while FEWEST_SIDE_BY_SIDE <= len(rows := self._unjoined(0, count)) <= allowance:
            self._run_together(rows, keep)
            allowance -= len(rows)
        for row in rows.tolist():
            while row < count and len(self._unjoined(row, row + 1)):
                self._run_alone(row, keep)
                row += 1
        return State(*self._ends[-1].tolist())

    def _guess(self, rows: Indices) -> Floats:
        wind_m_s = self._wind_m_s[rows].mean(axis=1, dtype=float)
        speed = self._mechanism.model.running_rpm(0.8 * wind_m_s) * RAD_S_PER_RPM
        _, fill, level_m = self._mechanism.at_rest
        return np.column_stack([speed, np.where(speed > 0, 1.0, fill), np.full(len(rows), level_m)])

    def _unjoined(self, first: int, end: int) -> Indices:
        apart = np.abs(self._starts[first:end] - self._ends[first:end]) > TOLERANCE
        return first + np.flatnonzero(apart.any(axis=1))

    def _run_together(self, rows: Indices, keep: Keep) -> None:
        self._starts[rows] = start = self._ends[rows]
        first_cell, *rest = self._load_columns.take(self._condition_of[rows], axis=1)
        load = Load(first_cell.astype(np.int32), *rest)
        gusts = Gusts(*self._mechanism.gusts(np.ascontiguousarray(self._wind_m_s[rows].T)))
        end, steps = self._many.run(State(*start.T), load, gusts)
        self._ends[rows + 1] = np.column_stack(end)
        keep(rows, steps)

    def _run_alone(self, row: int, keep: Keep) -> None:
        self._starts[row] = start = self._ends[row]
        gusts = Gusts(*(each.tolist() for each in self._mechanism.gusts(self._wind_m_s[row])))
        load = self._loads[self._condition_of[row]]
        self._ends[row + 1], steps = self._one.run(State(*start.tolist()), load, gusts)
        keep(np.array([row]), Steps(*(each[:, None] for each in steps)))
