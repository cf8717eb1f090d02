"""Wind at the hub, one value a second: rows of means, filled with seeded gusts on demand."""

import math
from dataclasses import dataclass
from itertools import accumulate

import numpy as np

from windpump.bench.plant.arrays import Floats
from windpump.bench.plant.gusts import Turbulence
from windpump.bench.plant.seeds import Stream, generator

ROW_S = 600
BLOCK_S = 86_400
STEP_CORRELATION = 0.985  # of each wind component from one ten minutes to the next (assumed)
GUSTINESS_SCATTER = 0.15  # of the logarithm of a row's standard deviation


@dataclass(frozen=True)
class SteadyWind:
    """Gusts about one mean. `turbulence` is sd over mean; by default it follows the site."""

    mean_m_s: float
    turbulence: float | None = None


@dataclass(frozen=True)
class Climate:
    """Ten-minute means that wander through a Weibull distribution, with calms and storms."""

    mean_m_s: float
    shape: float = 2.0
    turbulence: float | None = None


@dataclass(frozen=True, eq=False)
class MeasuredWind:
    """Evenly spaced rows of hub wind, which repeat when they run out. An unknown sd is NaN."""

    mean_m_s: Floats
    sd_m_s: Floats | None = None
    row_s: int = ROW_S
    turbulence: float | None = None


Wind = SteadyWind | Climate | MeasuredWind


class Weather:
    """The wind of any second depends on the seed alone, not on what was asked for before."""

    def __init__(self, wind: Wind, turbulence: Turbulence, seed: int, duration_s: float) -> None:
        self._turbulence = turbulence
        self._seed = seed
        self._row_s = wind.row_s if isinstance(wind, MeasuredWind) else ROW_S
        self._block_rows = max(1, BLOCK_S // self._row_s)
        self._blocks: dict[int, Floats] = {}
        rows = math.ceil((duration_s + 2 * BLOCK_S) / ROW_S)
        self._means = _row_means(wind, turbulence, seed, rows)
        self._sds = wind.sd_m_s if isinstance(wind, MeasuredWind) else None

    def wind_m_s(self, start_s: int, seconds: int) -> Floats:
        """The mean wind of each second, in single precision. Before time 0 it is the first's."""
        if start_s < 0:
            known = self.wind_m_s(0, max(1, start_s + seconds))
            return np.pad(known, (-start_s, 0), mode="edge")[:seconds]
        size = self._block_rows * self._row_s
        pieces = [
            self._block(block)[max(0, start_s - block * size) : start_s + seconds - block * size]
            for block in range(start_s // size, (start_s + max(seconds, 1) - 1) // size + 1)
        ]
        return np.concatenate(pieces)

    def _block(self, block: int) -> Floats:
        if block not in self._blocks:
            self._blocks = {n: kept for n, kept in self._blocks.items() if abs(n - block) == 1}
            self._blocks[block] = self._make_block(block)
        return self._blocks[block]

    def _make_block(self, block: int) -> Floats:
        rows = np.arange(block * self._block_rows - 1, (block + 1) * self._block_rows + 1)
        means = self._means[np.maximum(rows, 0) % len(self._means)]
        if self._row_s == 1:
            return np.asarray(means[1:-1], np.float32)
        scatter = generator(self._seed, Stream.GUSTINESS, block).normal(size=self._block_rows)
        sds = self._turbulence.sd_m_s(means[1:-1], self._row_s)
        sds *= np.exp(GUSTINESS_SCATTER * scatter - GUSTINESS_SCATTER**2)
        if self._sds is not None:
            measured = self._sds[rows[1:-1] % len(self._sds)]
            sds = np.where(np.isnan(measured), sds, measured)
        random = generator(self._seed, Stream.GUSTS, block)
        return self._turbulence.fill(means, sds, self._row_s, random).ravel()


def _row_means(wind: Wind, turbulence: Turbulence, seed: int, rows: int) -> Floats:
    if isinstance(wind, MeasuredWind):
        return np.asarray(wind.mean_m_s, dtype=np.float64)
    random = generator(seed, Stream.CLIMATE)
    if isinstance(wind, SteadyWind):
        spread_m_s = turbulence.sd_of_mean_m_s(wind.mean_m_s, ROW_S)
        return np.maximum(0.0, random.normal(wind.mean_m_s, spread_m_s, rows))
    return _weibull_means(wind, random, rows)


def _weibull_means(climate: Climate, random: np.random.Generator, rows: int) -> Floats:
    """Two autoregressive components; their squared length is exponential, so its root Weibull."""
    shocks = random.normal(size=(rows, 2)) @ np.array([1, 1j])
    shocks[1:] *= math.sqrt(1 - STEP_CORRELATION**2)
    steps = accumulate(shocks.tolist(), lambda last, shock: STEP_CORRELATION * last + shock)
    exponential = np.abs(np.fromiter(steps, complex, rows)) ** 2 / 2
    scale_m_s = climate.mean_m_s / math.gamma(1 + 1 / climate.shape)
    return np.asarray(scale_m_s * exponential ** (1 / climate.shape))
