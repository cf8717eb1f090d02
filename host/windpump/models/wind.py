"""Wind with height, air with altitude, and synthetic series for sites known only by their mean."""

import math

import numpy as np

from windpump.models.numerics import Floats

STEP_S = 600.0
_STEP_CORRELATION = 0.985  # of each wind component over ten minutes (assumed)
_GAS_CONSTANT_J_KG_K = 287.05
_SEA_LEVEL_K = 288.15
_LAPSE_K_M = 0.0065


def height_factor(from_height_m: float, to_height_m: float, roughness_m: float) -> float:
    """Wind at one height over wind at another: the logarithmic profile, valid well above z0."""
    return math.log(to_height_m / roughness_m) / math.log(from_height_m / roughness_m)


def air_density_kg_m3(altitude_m: float, temperature_k: float | None = None) -> float:
    """Dry air at the standard atmosphere's pressure, and its temperature unless one is given."""
    standard_k = _SEA_LEVEL_K - _LAPSE_K_M * altitude_m
    pressure_pa = 101_325 * math.pow(standard_k / _SEA_LEVEL_K, 5.25588)
    return pressure_pa / _GAS_CONSTANT_J_KG_K / (temperature_k or standard_k)


def synthetic_strength(steps: int) -> Floats:
    """How windy each ten minutes is, on no particular scale. The same on every call.

    The speed of two autoregressive components gives the order of calms and blows, which decides
    how long a pump stands waiting to start.
    """
    memory = _STEP_CORRELATION ** np.arange(1000)
    noise = np.random.default_rng(0).standard_normal((2, steps + len(memory) - 1))
    east, north = (np.convolve(component, memory, "valid") for component in noise)
    return np.hypot(east, north)


def weibull_winds_m_s(strength: Floats, mean_m_s: float, shape: float) -> Floats:
    """Winds of exactly this Weibull distribution, in the order of `strength`."""
    calmer = np.empty(len(strength))
    calmer[np.argsort(strength)] = (np.arange(len(strength)) + 0.5) / len(strength)
    return np.asarray(mean_m_s / math.gamma(1 + 1 / shape) * (-np.log1p(-calmer)) ** (1 / shape))
