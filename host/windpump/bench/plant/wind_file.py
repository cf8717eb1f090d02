"""A measured log as hub wind for the plant: evenly spaced, and with no gaps."""

import math
from dataclasses import replace

import numpy as np

from windpump.bench.plant.arrays import Floats, Indices
from windpump.bench.plant.weather import MeasuredWind
from windpump.errors import InputError
from windpump.files import Log
from windpump.machine import Machine
from windpump.models.wind import height_factor

LONGEST_GAP_ROWS = 6
LONGEST_GAP_S = 600  # bridged even if that is more rows
SHORTEST_FILLED_ROW_S = 10  # shorter rows hold their own gusts, and are only interpolated
LONGEST_ROW_S = 86_400
MOST_ROWS = 40_000_000


def measured_wind(
    log: Log, source: str, from_s: float = 0.0, duration_s: float | None = None
) -> tuple[MeasuredWind, list[str]]:
    """The wind from `from_s` into the file, and notes for the user on what was made up for.

    Short gaps are bridged by a straight line. Long ones are cut out, since invented wind would
    pass for measured. A file that is shorter than the duration is played again.
    """
    interval_s = max(1, round(log.interval_s))
    if interval_s > LONGEST_ROW_S:
        raise InputError(f"{source} has less than a row a day. Choose a finer file.")
    row_s = interval_s if interval_s >= SHORTEST_FILLED_ROW_S else 1
    row = np.floor((log.time_s - log.time_s[0]) / row_s + (0.5 if row_s > 1 else 1e-3))
    row = row.astype(np.intp) - int(from_s // row_s)
    known, means = _row_means(row, log.wind_m_s)
    if not len(known):
        fix = "Make wind_from less." if from_s else "Choose another column or file."
        raise InputError(f"{source} has no wind values from {_hours(from_s)} on. {fix}")

    steps = np.diff(known)
    is_long = (steps - 1) * row_s > max(LONGEST_GAP_ROWS * interval_s, LONGEST_GAP_S)
    places = np.concatenate([[0], np.cumsum(np.where(is_long, 1, steps))])
    rows = int(places[-1]) + interval_s // row_s
    needed = rows if duration_s is None else math.ceil(duration_s / row_s)
    if min(rows, needed) > MOST_ROWS:
        raise InputError(f"{source} would give over {MOST_ROWS:,} rows. Shorten the duration.")
    played = np.arange(min(rows, needed))

    notes = []
    if len(cut := steps[is_long & (places[1:] < needed)]):
        missing = _hours(float((cut - 1).sum()) * row_s)
        notes.append(f"{source} has no wind for {missing} in all. Those gaps are left out.")
    if rows < needed:
        notes.append(f"{source} holds {_hours(rows * row_s)} of wind, which is played again.")
    sds = None
    if log.wind_sd_m_s is not None and row_s > 1:
        with_sd, values = _row_means(row, np.where(np.isnan(log.wind_m_s), np.nan, log.wind_sd_m_s))
        sds = np.full(rows, np.nan)
        sds[places[np.searchsorted(known, with_sd)]] = values
        sds = sds[played]
    return MeasuredWind(np.interp(played, places, means), sds, row_s), notes


def at_hub(wind: MeasuredWind, height_m: float, machine: Machine) -> MeasuredWind:
    """Wind measured at another height. Near the ground the mean changes, but not the sd."""
    factor = height_factor(height_m, machine.site.hub_height_m, machine.site.roughness_m)
    return replace(wind, mean_m_s=wind.mean_m_s * factor)


def _row_means(row: Indices, values: Floats) -> tuple[Indices, Floats]:
    """The rows from 0 on that have any value, and the mean of each."""
    present = ~np.isnan(values) & (row >= 0)
    known, place = np.unique(row[present], return_inverse=True)
    return known, np.bincount(place, values[present]) / np.bincount(place)


def _hours(seconds: float) -> str:
    return f"{seconds / 3600:.5g} h"
