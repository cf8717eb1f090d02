"""Cleans intervals, and pools short ones, so that the rules see about ten minutes at a time."""

import math
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from windpump.models.intervals import Intervals
from windpump.models.numerics import Floats

LEAST_WINDOW_S = 540.0
_GAP_S = 300.0
_MOST_WIND_M_S = 120.0
_MOST_OF_ANYTHING = 1e6


class Columns(NamedTuple):
    """A row for each window. NaN is unknown."""

    end_s: Floats
    seconds: Floats
    flags: Floats
    wind_sd_m_s: Floats
    gust_m_s: Floats
    rpm_max: Floats
    wind_m_s: Floats
    rpm: Floats
    flow_l_min: Floats
    battery_v: Floats
    well_level_m: Floats
    tank_level_m: Floats


_END, _SECONDS, _FLAGS, _SD, _GUST, _PEAK, _WIND = range(7)
_MEANS = range(_WIND, len(Columns._fields))
_LEAST = np.array([0, 0, 0, 0, 0, 0, 0, -1e3, -1e3], dtype=float)[:, None]
_MOST = np.array([_MOST_WIND_M_S, _MOST_WIND_M_S, _MOST_OF_ANYTHING, _MOST_WIND_M_S])
_MOST = np.append(_MOST, [_MOST_OF_ANYTHING] * 5)[:, None]


@dataclass
class Pool:
    """`sums` is the window being filled: time-weighted sums, and None for what is unknown."""

    newest_s: float | None = None
    sums: list[float | None] = field(default_factory=list)

    def windows(self, intervals: Intervals) -> Columns:
        """Intervals that end no later than one before them are passed over."""
        table = np.array([getattr(intervals, name) for name in Columns._fields], dtype=float)
        measured = table[_SD:]
        measured[(measured < _LEAST) | (measured > _MOST)] = np.nan
        table = table[:, (table[_SECONDS] > 0) & np.isfinite(table[_END])]
        before_s = -math.inf if self.newest_s is None else self.newest_s
        newest_s = np.maximum.accumulate(np.append(before_s, table[_END]))
        table = table[:, table[_END] > newest_s[:-1]]
        if table.size:
            self.newest_s = float(newest_s[-1])
        if self.sums or (table[_SECONDS] < LEAST_WINDOW_S).any():
            table = np.array(self._pooled(table.T.tolist())).reshape(-1, len(table)).T
        return Columns(*table)

    def _pooled(self, rows: list[list[float]]) -> list[list[float]]:
        sums = [math.nan if value is None else value for value in self.sums]
        windows = []
        for row in rows:
            is_long = row[_SECONDS] >= LEAST_WINDOW_S
            if sums and (is_long or row[_END] - row[_SECONDS] - sums[_END] > _GAP_S):
                windows.append(_window(sums))
                sums = []
            if is_long:
                windows.append(row)
                continue
            sums = _add(sums or [0.0] * len(row), row)
            if sums[_SECONDS] >= LEAST_WINDOW_S + row[_SECONDS] / 2:
                windows.append(_window(sums))
                sums = []
        self.sums = [None if math.isnan(value) else value for value in sums]
        return windows


def _add(sums: list[float], row: list[float]) -> list[float]:
    seconds, wind_m_s, sd_m_s = row[_SECONDS], row[_WIND], row[_SD]
    sums[_END] = row[_END]
    sums[_SECONDS] += seconds
    sums[_FLAGS] = int(sums[_FLAGS]) | int(row[_FLAGS])
    sums[_SD] += seconds * (wind_m_s * wind_m_s + sd_m_s * sd_m_s)
    for peak in (_GUST, _PEAK):
        if row[peak] > sums[peak]:
            sums[peak] = row[peak]
    for mean in _MEANS:
        sums[mean] += seconds * row[mean]
    return sums


def _window(sums: list[float]) -> list[float]:
    seconds = sums[_SECONDS]
    means = [sums[mean] / seconds for mean in _MEANS]
    variance = sums[_SD] / seconds - means[0] ** 2
    sd_m_s = 0.0 if variance < 0 else math.sqrt(variance)
    peaks = [sums[_GUST] or math.nan, sums[_PEAK] or math.nan]
    return [sums[_END], seconds, sums[_FLAGS], sd_m_s, *peaks, *means]
