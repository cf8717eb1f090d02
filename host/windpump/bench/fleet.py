"""Fleet mode: the ten-minute log of a simulated pump, with the truth beside it, made quickly.

The weather, equations and sensors are the plant's. There are no single pulses and no firmware,
the steps are longer, and a fault holds from the first interval that starts under it.
"""

from dataclasses import dataclass

import numpy as np

from windpump.bench.plant.arrays import Flags, Floats, Indices
from windpump.bench.plant.faults import Condition, Event, timeline
from windpump.bench.plant.hidden import Hidden
from windpump.bench.plant.lanes import Lanes
from windpump.bench.plant.mechanism import Mechanism
from windpump.bench.plant.sensors import Passing
from windpump.bench.plant.setup import Setup
from windpump.bench.plant.stores import SolarBattery, WaterStore
from windpump.bench.plant.tally import INTERVAL_S, STEP_S, Tally
from windpump.files import LogColumns
from windpump.files.log import MEASUREMENTS
from windpump.models.intervals import Intervals
from windpump.models.pump_model import PumpModel

ROWS_AT_ONCE = 366 * 144  # a longer run takes no more memory for its wind


@dataclass(frozen=True, eq=False)
class Truth:
    """What really happened in each interval.

    `turning` and `pumping` are shares of the interval; pumping is water past the meter.
    `output_share` is the steady flow in a fair wind under the interval's faults, over the healthy
    one. `model` is the healthy machine with its hidden differences.
    """

    model: PumpModel
    hidden: Hidden
    events: tuple[Event, ...]
    wind_m_s: Floats
    rpm: Floats
    flow_l_min: Floats
    turning: Floats
    pumping: Floats
    output_share: Floats

    @property
    def can_start(self) -> Flags:
        """Whether the mean wind would start the healthy machine from rest."""
        return self.wind_m_s >= self.model.start_wind_m_s


@dataclass(frozen=True, eq=False)
class SimulatedLog:
    """`measured` and `truth` have a row for every interval. A power cut leaves it not `logged`."""

    measured: Intervals
    logged: Flags
    truth: Truth

    @property
    def intervals(self) -> Intervals:
        """What the monitor would have recorded."""
        return self.measured[self.logged]

    @property
    def log(self) -> LogColumns:
        """The same as a log file holds it."""
        rows = self.intervals
        return LogColumns(rows.start_s, *(getattr(rows, name).round(3) for name in MEASUREMENTS))


def simulate_log(setup: Setup) -> SimulatedLog:
    """Every ten minutes that start within the duration."""
    since_s = np.arange(0, setup.duration_s, INTERVAL_S)
    conditions, condition_of = _conditions(setup.events, since_s)
    faults = [dict(condition) for condition in conditions]
    passing = Passing(*np.array([Passing.under(each) for each in faults])[condition_of].T)
    mechanism, weather = Mechanism(setup), setup.weather()
    tally = Tally(setup.machine.sensors, setup.differences(), passing, len(since_s))

    state = mechanism.at_rest
    for first in range(0, len(since_s), ROWS_AT_ONCE):
        held = condition_of[first : first + ROWS_AT_ONCE]
        wind_m_s = tally.take_wind(weather, first, len(held))
        state = Lanes(mechanism, conditions, held, wind_m_s, STEP_S).run(state, tally.keeper(first))

    start_s = since_s + float(setup.started_s)
    middle_s = start_s + INTERVAL_S / 2
    tank = WaterStore(setup, mechanism.rated_l_min)
    measured = tally.measured(
        start_s,
        battery_v=SolarBattery(setup).volts(middle_s, INTERVAL_S),
        tank_level_m=tank.level_m(middle_s, tally.true["flow_l_min"], INTERVAL_S),
    )
    outputs = np.array([mechanism.loads.output_share(each) for each in faults])
    truth = Truth(
        mechanism.model,
        setup.differences(),
        setup.events,
        output_share=outputs[condition_of] * passing.water,
        **tally.true,
    )
    powered = np.array(["power-cut" not in each for each in faults])
    return SimulatedLog(measured, powered[condition_of], truth)


def _conditions(events: tuple[Event, ...], since_s: Indices) -> tuple[list[Condition], Indices]:
    """The different conditions that hold at these times, and which of them holds at each."""
    changes = timeline(events)
    change_of = np.searchsorted(list(changes), since_s, side="right") - 1
    in_order = list(changes.values())
    numbers: dict[Condition, int] = {}
    number_of = np.zeros(len(changes), np.intp)
    for change in np.unique(change_of).tolist():
        number_of[change] = numbers.setdefault(in_order[change], len(numbers))
    return list(numbers), number_of[change_of]
