"""Gusts with the Kaimal spectrum, at the intensity and length scale of EN 1991-1-4."""

import math
from dataclasses import dataclass

import numpy as np

from windpump.bench.plant.arrays import Floats

LIGHTEST_M_S = 0.5  # eddies are taken to drift at least this fast
TINY = np.float32(1e-12)


@dataclass(frozen=True)
class Turbulence:
    """`intensity` is sd over mean in ten minutes; `length_m` is Kaimal's integral scale."""

    intensity: float
    length_m: float

    @classmethod
    def at(cls, height_m: float, roughness_m: float, intensity: float | None) -> "Turbulence":
        """For a height above flat ground in neutral air, unless the intensity is given."""
        if intensity is None:
            intensity = 1 / max(2.5, math.log(height_m / roughness_m))
        code_length_m = 300 * (height_m / 200) ** (0.67 + 0.05 * math.log(roughness_m))
        return cls(intensity, 1.7 * code_length_m)

    def sd_m_s(self, mean_m_s: Floats, row_s: int) -> Floats:
        """The usual sd within a row: a shorter row sees less of the spectrum."""
        scale_s = 6 * self.length_m / np.maximum(mean_m_s, LIGHTEST_M_S)
        share = ((1 + scale_s / 600) / (1 + scale_s / row_s)) ** (2 / 3)
        return np.asarray(self.intensity * mean_m_s * np.sqrt(share))

    def sd_of_mean_m_s(self, mean_m_s: float, row_s: int) -> float:
        """How far the slowest gusts move the mean of a row."""
        integral_s = self.length_m / max(mean_m_s, LIGHTEST_M_S)
        return self.intensity * mean_m_s * math.sqrt(min(1.0, 2 * integral_s / row_s))

    def fill(self, means: Floats, sds: Floats, row_s: int, random: np.random.Generator) -> Floats:
        """Seconds, a row of them for each sd, that keep the row's mean and sd and join up.

        `means` has one more row at each end. Wind is never negative, so a near calm whose sd is
        over half its mean keeps its mean and loses some of the sd.
        """
        mean = means[1:-1, None].astype(np.float32)
        sd = sds[:, None].astype(np.float32)
        wind = _trend(means.astype(np.float32), row_s)
        left_for_gusts = np.sqrt(np.maximum(sd**2 - _variance(wind), 0))
        gusts = self._gusts(mean, row_s, random)
        wind += gusts * (left_for_gusts / np.sqrt(_variance(gusts) + TINY))
        wind *= sd / np.sqrt(_variance(wind) + TINY)
        wind += mean
        np.maximum(wind, 0, out=wind)
        wind *= mean / (wind.mean(axis=1, keepdims=True) + TINY)
        return wind

    def _gusts(self, mean: Floats, row_s: int, random: np.random.Generator) -> Floats:
        """Random phases on each row's spectrum, with no mean, eased to zero where rows meet."""
        integral_s = self.length_m / np.maximum(mean, LIGHTEST_M_S)
        hz = np.fft.rfftfreq(row_s).astype(np.float32)
        amplitude = (1 + 6 * integral_s * hz) ** (-5 / 6)
        amplitude[:, 0] = 0
        phase = random.random(amplitude.shape, dtype=np.float32) * (2 * math.pi)
        spectrum = np.empty(amplitude.shape, np.complex64)
        spectrum.real, spectrum.imag = amplitude * np.cos(phase), amplitude * np.sin(phase)
        gusts: Floats = np.fft.irfft(spectrum, row_s)
        second = np.arange(row_s, dtype=np.float32)
        gusts -= gusts[:, :1] * np.exp(-np.minimum(second, row_s - second) / min(10, row_s / 4))
        gusts -= gusts.mean(axis=1, keepdims=True)
        return gusts


def _trend(means: Floats, row_s: int) -> Floats:
    """For each inner row, a parabola of zero mean that meets its neighbours halfway."""
    along = (np.arange(row_s, dtype=np.float32) + 0.5) / row_s
    from_start = 1 - 4 * along + 3 * along**2
    from_start -= from_start.mean()
    rise = np.diff(means)[:, None] / 2
    return np.asarray(rise[1:] * from_start[::-1] - rise[:-1] * from_start)


def _variance(rows_of_zero_mean: Floats) -> Floats:
    squares = np.einsum("ij,ij->i", rows_of_zero_mean, rows_of_zero_mean)
    return np.asarray(squares[:, None] / rows_of_zero_mean.shape[1])
