"""The share of each part's life that was used, and the energy and water that were to be had.

Results are arrays with one entry for each interval or second. An interval in which neither wind
nor speed is known counts as nothing.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from pumpcore.rainflow import Rainflow
from windpump.machine.sensors import Anemometer
from windpump.models.duty import SCATTER_WEIGHTS, Duty, duty_of, runs_away, with_speeds
from windpump.models.intervals import Intervals
from windpump.models.metering import delivery_rpm, gust_step_mhz
from windpump.models.numerics import Floats, Mask
from windpump.models.pump_model import PumpModel
from windpump.models.structure.loads import loads_at
from windpump.models.turn_tables import turn_tables
from windpump.models.wear import WearPart, wear_parts

_SAMPLE_S = 10  # rows no longer than this are samples, with no spread of their own
_CHUNK_ROWS = 512
_CHUNK_SECONDS = 1 << 15


class Outcome(NamedTuple):
    """`use` is by part name. `energy_wh` is what the rotor took from the wind. `expected_litres`
    is what a healthy pump delivers at the speeds that were measured, or else modelled.
    """

    use: dict[str, Floats]
    energy_wh: Floats
    expected_litres: Floats


def outcome_of(model: PumpModel, intervals: Intervals) -> Outcome:
    """Each row stands alone, unless its speed is unknown or it is a mere sample."""
    if _are_samples(intervals):
        return _outcome_of_samples(model, intervals)
    parts = wear_parts(model)
    used = np.zeros((len(parts), len(intervals)))
    joules, litres = np.zeros((2, len(intervals)))
    for rows, duty in _duties(model, intervals):
        used[:, rows] = _use_in(model, parts, duty)
        power_w = model.rotor_map.power_w(duty.wind_m_s, duty.rpm[..., None]) @ SCATTER_WEIGHTS
        joules[rows] = (power_w * duty.seconds).sum(axis=1)
        litres[rows] = (model.flow_l_min(duty.rpm) * duty.seconds).sum(axis=1) / 60
    use = {part.name: row for part, row in zip(parts, used, strict=True)}
    return Outcome(use, np.maximum(joules, 0) / 3600, litres)


def use_by_interval(model: PumpModel, intervals: Intervals) -> dict[str, Floats]:
    """The `use` of `outcome_of`, without the cost of the rest."""
    if _are_samples(intervals):
        return _outcome_of_samples(model, intervals).use
    parts = wear_parts(model)
    used = np.zeros((len(parts), len(intervals)))
    for rows, duty in _duties(model, intervals):
        used[:, rows] = _use_in(model, parts, duty)
    return {part.name: row for part, row in zip(parts, used, strict=True)}


def energy_wh(model: PumpModel, intervals: Intervals) -> Floats:
    return outcome_of(model, intervals).energy_wh


def expected_litres(model: PumpModel, intervals: Intervals) -> Floats:
    return outcome_of(model, intervals).expected_litres


def use_by_second(
    model: PumpModel, wind_m_s: Floats, rpm: Floats, loaded: Mask, step_s: float | Floats = 1.0
) -> dict[str, Floats]:
    """From unbroken series, with no table between.

    Gusts are counted on the device's grid. Each counts in the second that closes it,
    if the rotor is then up to speed.
    """
    parts = wear_parts(model)
    used = np.zeros((len(parts), len(rpm)))
    turns = rpm * step_s / 60
    closed, low_m_s, high_m_s, cycles = _rainflow(model.machine.sensors.anemometer, wind_m_s)
    for state in (False, True):
        within = (rpm > 0) & (loaded == state)
        seconds = np.flatnonzero(within)
        for first in range(0, len(seconds), _CHUNK_SECONDS):
            at = seconds[first : first + _CHUNK_SECONDS]
            loads = loads_at(model, wind_m_s[at], rpm[at], state)
            for row, part in zip(used, parts, strict=True):
                row[at] += turns[at] * part.use(part.severity_under(loads))
        felt = within[closed] & (rpm[closed] >= delivery_rpm(model))
        for row, part in zip(used, parts, strict=True):
            if part.gust_severity:
                each = part.use(part.gust_severity(low_m_s[felt], high_m_s[felt], state))
                np.add.at(row, closed[felt], cycles[felt] * each)
    return {part.name: row for part, row in zip(parts, used, strict=True)}


def _outcome_of_samples(model: PumpModel, samples: Intervals) -> Outcome:
    wind_m_s, rpm = with_speeds(model, samples)
    loaded = (samples.flow_l_min > 0) | ~runs_away(model, wind_m_s, rpm, samples.flow_l_min)
    return Outcome(
        use_by_second(model, wind_m_s, rpm, loaded, samples.seconds),
        model.rotor_map.power_w(wind_m_s, rpm) * samples.seconds / 3600,
        model.flow_l_min(rpm) * samples.seconds / 60,
    )


def _are_samples(intervals: Intervals) -> bool:
    short = intervals.seconds.max(initial=0) <= _SAMPLE_S
    return bool(short and np.isnan(intervals.correlation).all())


def _duties(model: PumpModel, intervals: Intervals) -> Iterator[tuple[np.ndarray, Duty]]:
    """The intervals in which the rotor turned, a few at a time to keep memory flat."""
    wind_m_s, rpm = with_speeds(model, intervals)
    turned = np.flatnonzero(rpm > 0)
    for first in range(0, len(turned), _CHUNK_ROWS):
        rows = turned[first : first + _CHUNK_ROWS]
        yield rows, duty_of(model, intervals[rows], wind_m_s[rows], rpm[rows])


def _use_in(model: PumpModel, parts: list[WearPart], duty: Duty) -> Floats:
    """A row for each part, and a column for each interval."""
    used = np.zeros((len(parts), len(duty.rpm)))
    gusts = duty.gusts
    for loaded, seconds in ((False, duty.unloaded_s), (True, duty.loaded_s)):
        if not (rows := np.flatnonzero(seconds.any(axis=1))).size:
            continue
        rpm = duty.rpm[rows]
        turns = seconds[rows] * rpm / 60
        used[:, rows] += turn_tables(model, loaded).use(duty.wind_m_s[rows], rpm, turns)
        share = (seconds[rows] * (rpm >= delivery_rpm(model))).sum(axis=1) / duty.length_s[rows]
        for number, part in enumerate(parts):
            if part.gust_severity:
                each = part.use(
                    part.gust_severity(gusts.low_m_s[rows], gusts.high_m_s[rows], loaded)
                )
                used[number, rows] += share * (gusts.count[rows] * each).sum(axis=1)
    return used


def _rainflow(cups: Anemometer, wind_m_s: Floats) -> tuple[np.ndarray, Floats, Floats, Floats]:
    """For each cycle: the second that closes it, its low and high wind, and 1 or a half."""
    push, step_hz = Rainflow().push, gust_step_mhz(cups) / 1000
    levels = np.rint(cups.hz(wind_m_s) / step_hz).astype(int).tolist()
    found = [(at, *cycle) for at, level in enumerate(levels) for cycle in push(level) or ()]
    closed, low, high, halves = np.array(found, dtype=int).reshape(-1, 4).T
    return closed, cups.speed_m_s(low * step_hz), cups.speed_m_s(high * step_hz), halves / 2
