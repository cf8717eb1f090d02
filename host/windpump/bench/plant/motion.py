"""The equations of motion: rotor speed, the water in the pipe and the level in the well.

They are written once, for plain floats (one pump, step by step) and for arrays (many stretches of
time side by side). An `Arithmetic` supplies the few operations in which the two differ.
"""

import math
from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

import numpy as np

from windpump.bench.plant.arrays import Floats

RATIO_CELLS = 160
SPEED_CELLS = 512
INTAKE_HEIGHT_M = 0.3  # over the bottom of the well
GULPING_M = 0.1  # with less water than this over its intake, the pump draws air too

Number = Any  # a float, or an array with one for each stretch
Lookup = Callable[[Number], Any]


class State(NamedTuple):
    speed_rad_s: Number
    fill: Number  # the share of the pipe's height that holds water
    level_m: Number  # of the well, over its bottom


class Load(NamedTuple):
    """What the rotor drives, in one condition. Torques are at the rotor."""

    first_cell: Number = 0  # where this condition's rows start in the pump table
    drag_nm: Number = 0.0
    breakaway_nm: Number = 0.0  # on top of the rest, to move off from a standstill
    empty_nm: Number = 0.0  # to turn the pump with no water in it
    slip_nm: Number = 0.0  # the most that the pump can take
    drawdown_nm_m: Number = 0.0
    fill_per_rad: Number = 0.0
    drain_per_s: Number = 0.0
    recovery_per_s: Number = 0.0


class Gusts(NamedTuple):
    """The wind of each step, with its place in the rotor table."""

    wind_m_s: Iterable[Number]
    first_cell: Iterable[Number]
    cells_per_rad_s: Iterable[Number]


class Steps(NamedTuple):
    """Means over each step, and the level and speed at its end. Time runs down the first axis."""

    speed_rad_s: Floats
    flow_l_s: Floats
    load_nm: Floats
    level_m: Floats
    last_rad_s: Floats


class Arithmetic(NamedTuple):
    least: Callable[[Number, Number], Number]
    most: Callable[[Number, Number], Number]
    root: Callable[[Number], Number]
    whole: Callable[[Number], Number]
    exp: Callable[[Number], Number]


FLOATS = Arithmetic(
    lambda a, b: a if a < b else b, lambda a, b: a if a > b else b, math.sqrt, int, math.exp
)
ARRAYS = Arithmetic(np.minimum, np.maximum, np.sqrt, lambda a: a.astype(np.int32), np.exp)


def rows_for_floats(table: Floats) -> Lookup:
    return list(table.tolist()).__getitem__


def rows_for_arrays(table: Floats) -> Lookup:
    single = table.astype(np.float32)
    return lambda cells: single.take(cells, axis=0).T


class Motion(NamedTuple):
    """The constants of one pump. Both tables hold a straight line for each cell."""

    arithmetic: Arithmetic
    rotor_rows: Lookup
    pump_rows: Lookup
    cells_per_rad_s: float
    coasting_m_rad: float  # a rotor faster than this allows is braked as if by a wind of its own
    inertia_kg_m2: float
    rest_level_m: float
    well_l_m: float
    step_s: int

    def run(self, state: State, load: Load, gusts: Gusts) -> tuple[State, Steps]:
        """The state after these steps, and what happened in them.

        The speed takes a trapezoidal step on the linearised torques, or a Newton step where the
        rotor settles faster than that, so no step is too long to be stable.
        """
        least, most, root, whole, exp = self.arithmetic
        _, rotor_rows, pump_rows, pump_cells, coasting, inertia, rest_level, well_l_m, step_s = self
        first_pump_cell, drag, breakaway, empty, slip, per_drawdown, *_ = load
        inertia /= step_s
        filling, draining = load.fill_per_rad * step_s, load.drain_per_s * step_s
        recovery = 1 - exp(-load.recovery_per_s * step_s)
        sinking = step_s / well_l_m / most(1.0, load.recovery_per_s * step_s / most(recovery, 1e-4))
        speed, fill, level = state
        steps = []
        for wind, first_cell, ratio_cells in zip(*gusts, strict=True):
            cell = first_cell + whole(least(speed * ratio_cells, RATIO_CELLS - 1))
            standing, slope, damping = rotor_rows(cell)
            wind = most(wind, speed * coasting)
            cell = first_pump_cell + whole(least(speed * pump_cells, SPEED_CELLS - 1))
            column, friction, flow_at_rest, flow_per_rad = pump_rows(cell)
            wet = least(most((level - INTAKE_HEIGHT_M) * (1 / GULPING_M), 0.0), 1.0)
            water = fill * wet
            drawdown = rest_level - level
            pull = empty + water * (column + friction * speed + per_drawdown * drawdown)
            resisting = least(pull, slip) + drag
            net = wind * (wind * standing + slope * speed) - resisting - breakaway * (speed <= 0)
            damping = wind * damping + water * friction * (pull < slip)
            next_speed = most(speed + net / most(inertia + 0.5 * damping, damping), 0.0)
            mean = 0.5 * (speed + next_speed)
            speed = next_speed
            fill = least(most(fill + filling * mean - draining * root(fill), 0.0), 1.0)
            flow = wet * most(flow_at_rest + flow_per_rad * mean, 0.0) * (fill >= 1)
            level = level + drawdown * recovery - flow * sinking
            steps.append((mean, flow, resisting, level, speed))
        return State(speed, fill, level), Steps(*map(np.array, zip(*steps, strict=True)))
