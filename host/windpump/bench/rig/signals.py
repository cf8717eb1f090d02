"""The plant's contacts as a board's counters would read them, and the truth to judge them by."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from pumpcore.record import Record
from windpump.bench.plant.arrays import Floats
from windpump.bench.plant.input_stage import InputStage
from windpump.bench.plant.plant import INPUTS, Stretch
from windpump.machine import Machine

_LEAD_S = 3600  # how far the plant may run ahead
_MOST_TRACE_STEPS = 1500
_TICKS_MASK = 2**30 - 1
_COUNT_MASK = 2**16 - 1
_KEPT_S = 1200  # a board that restarts goes back by less than this
_READING = np.dtype(
    [
        *(field for name in INPUTS for field in ((name, "<u2"), (f"{name}_us", "<u4"))),
        ("now_us", "<u4"),
    ]
)
# The state at the end of a second. Pulses and litres are totals since the start.
_MOMENT = np.dtype(
    [
        *(field for name in INPUTS for field in ((name, "i8"), (f"{name}_us", "i8"))),
        ("litres", "f8"),
        ("analog", "i8", 3),
    ]
)


@dataclass(frozen=True)
class Passed:
    """What the sensors gave: pulses of wind, rotor and flow, and the litres that were metered."""

    pulses: tuple[int, ...]
    litres: float

    def since(self, earlier: "Passed") -> "Passed":
        pulses = tuple(now - then for now, then in zip(self.pulses, earlier.pulses, strict=True))
        return Passed(pulses, self.litres - earlier.litres)


def pulses_of(record: Record) -> tuple[int, ...]:
    return record.wind.pulses, record.rotor.pulses, record.flow.pulses


class Source(Protocol):
    """A simulated pump, or a recorded one."""

    elapsed_s: int

    def advance(self, seconds: int) -> Stretch: ...


class Signals:
    """Runs the plant as far as it is asked. `trace` gains the true mean wind, rpm and flow of each
    `trace_step_s`.
    """

    def __init__(self, plant: Source, machine: Machine, duration_s: int) -> None:
        sensors = machine.sensors
        self.plant = plant
        self._lead_s = _LEAD_S
        fitting_s = (s for s in (1, 10, 60) if duration_s <= s * _MOST_TRACE_STEPS)
        self.trace_step_s = next(fitting_s, 600)
        self.trace: list[tuple[float, float, float]] = []
        self.holds_s = (sensors.anemometer.hold_s, sensors.rotor.hold_s, sensors.flow.hold_s)
        self._stages = dict(zip(INPUTS, map(InputStage, self.holds_s), strict=True))
        self._edges_s = {name: np.empty(0) for name in INPUTS}
        self._moments = np.zeros(1, _MOMENT)
        self._first_s = 0

    def follow_closely(self, lead_s: int) -> None:
        """For a plant that is changed as it runs. Call it before the first reading."""
        self._lead_s = self.trace_step_s = lead_s

    def readings(self, first_s: int, last_s: int) -> bytes:
        """One for each of these seconds' ends, as `pumpcore.frames.READING` lays it out."""
        moments = self._between(first_s, last_s)
        readings = np.empty(len(moments), _READING)
        for name in INPUTS:
            readings[name] = moments[name] & _COUNT_MASK
            readings[f"{name}_us"] = moments[f"{name}_us"] & _TICKS_MASK
        readings["now_us"] = np.arange(first_s, last_s + 1) * 1_000_000 & _TICKS_MASK
        return readings.tobytes()

    def analog(self, second: int) -> list[int]:
        """Battery millivolts, then the well's and the tank's probe in microamps."""
        return [int(value) for value in self._between(second, second)["analog"][0]]

    def closures_s(self, second: int) -> list[Floats]:
        """For each input, when its counted closures fall in the second that begins then."""
        self._between(second, second + 1)
        return [
            edges_s[slice(*np.searchsorted(edges_s, [second, second + 1], side="right"))] - second
            for edges_s in self._edges_s.values()
        ]

    def passed(self, second: int) -> Passed:
        [moment] = self._between(second, second)
        return Passed(tuple(int(moment[name]) for name in INPUTS), float(moment["litres"]))

    def _between(self, first_s: int, last_s: int) -> NDArray[np.void]:
        while self.plant.elapsed_s < last_s:
            stale = max(0, min(first_s - _KEPT_S, self.plant.elapsed_s) - self._first_s)
            fresh = self._moments_of(self.plant.advance(self._lead_s))
            self._moments = np.concatenate([self._moments[stale:], fresh])
            self._first_s += stale
        return self._moments[first_s - self._first_s : last_s - self._first_s + 1]

    def _moments_of(self, stretch: Stretch) -> NDArray[np.void]:
        before, moments = self._moments[-1], np.empty(len(stretch.rpm), _MOMENT)
        ends_s = np.arange(stretch.start_s + 1, stretch.end_s + 1)
        for name, stage in self._stages.items():
            edges_s = stage.edges(stretch.transitions_s[name], stretch.end_s)
            kept_s = self._edges_s[name][self._edges_s[name] > stretch.start_s - _KEPT_S]
            self._edges_s[name] = np.concatenate([kept_s, edges_s])
            counted = np.searchsorted(edges_s, ends_s, side="right")
            edges_us = np.append(before[f"{name}_us"], (edges_s * 1e6).astype(np.int64))
            moments[name], moments[f"{name}_us"] = before[name] + counted, edges_us[counted]
        moments["litres"] = before["litres"] + np.cumsum(stretch.metered_l_min) / 60
        for column, value in enumerate((stretch.battery_v, stretch.well_ma, stretch.tank_ma)):
            moments["analog"][:, column] = 0 if value is None else np.maximum(0, 1000 * value)
        truth = np.stack([stretch.wind_m_s, stretch.rpm, stretch.flow_l_min])
        self.trace += map(tuple, truth.reshape(3, -1, self.trace_step_s).mean(axis=2).T.tolist())
        return moments
