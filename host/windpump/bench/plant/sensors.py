"""What real sensors make of the truth: lag, thresholds, gain, range and failure."""

from typing import NamedTuple

import numpy as np

from windpump.bench.plant.arrays import Floats
from windpump.bench.plant.hidden import Hidden
from windpump.machine.sensors import Anemometer, FlowMeter, LevelProbe

CUP_DISTANCE_M = 3.0  # of air that passes while the cups make up 63 % of a change (assumed)
CUP_THRESHOLD_M_S = 0.7  # assumed
CUP_MEMORY_S = 6
METER_OVERLOAD = 1.05  # a meter sticks this far past its stated range (assumed)
LEAST_MA, MOST_MA = 4.0, 20.5


class Passing(NamedTuple):
    """The share of the water that reaches the meter, and of each signal that reaches the board."""

    water: Floats | float = 1.0
    wind: Floats | float = 1.0
    rotor: Floats | float = 1.0
    flow: Floats | float = 1.0

    @classmethod
    def under(cls, faults: dict[str, float]) -> "Passing":
        names = ("delivery-leak", "dead-anemometer", "dead-rpm-sensor", "dead-flow-meter")
        return cls(*(1 - faults.get(name, 0.0) for name in names))


def anemometer_hz(anemometer: Anemometer, hidden: Hidden, wind_m_s: Floats) -> Floats:
    """The pulse rate in each second but the first `CUP_MEMORY_S`, which set the cups going.

    Cups speed up in a gust sooner than they slow in a lull, so they read a little high.
    """
    lag = np.exp(np.maximum(wind_m_s, CUP_THRESHOLD_M_S) * (-1 / CUP_DISTANCE_M))
    driven = wind_m_s * (1 - lag)
    cups_m_s = wind_m_s
    for age in range(1, CUP_MEMORY_S + 1):
        cups_m_s = driven[age:] + lag[age:] * cups_m_s[:-1]
    shown_m_s = cups_m_s * hidden.wind_gain * (cups_m_s >= CUP_THRESHOLD_M_S)
    return anemometer.hz(np.minimum(shown_m_s, anemometer.max_speed_m_s))


def meter_hz(meter: FlowMeter, hidden: Hidden, flow_l_min: Floats) -> Floats:
    """Below its range a meter stands still, and above it goes no faster."""
    shown_l_min = flow_l_min * hidden.flow_gain * (flow_l_min >= meter.min_flow_l_min)
    return meter.hz(np.minimum(shown_l_min, METER_OVERLOAD * meter.max_flow_l_min))


def probe_ma(probe: LevelProbe | None, level_m: Floats) -> Floats | None:
    """The loop current of a level probe, if one is fitted."""
    if probe is None:
        return None
    milliamps = LEAST_MA + 16 * (level_m - probe.offset_m) / probe.range_m
    return np.asarray(np.clip(milliamps, LEAST_MA, MOST_MA))
