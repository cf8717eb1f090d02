"""How finely a device sees flow and gusts."""

from functools import lru_cache

import numpy as np

from windpump.machine.sensors import Anemometer, FlowMeter
from windpump.models.pump_model import PumpModel

_GUST_STEP_M_S = 0.25
LONGEST_GAP_S = 60  # between the pulses of a signal that still counts as moving


def gust_step_mhz(cups: Anemometer) -> int:
    """The grid on which gusts are counted, as a pulse rate."""
    return round(1000 * _GUST_STEP_M_S / cups.slope_m)


def least_flow_l_min(meter: FlowMeter) -> float:
    """Below this, a device takes the water to have stopped."""
    slowest_l_min = meter.flow_l_min(1 / LONGEST_GAP_S)
    return max(meter.min_flow_l_min, meter.max_flow_l_min / 50, slowest_l_min)


@lru_cache(maxsize=256)
def delivery_rpm(model: PumpModel) -> float:
    """The speed from which a healthy pump surely shows a flow. Slower, the rotor only creeps."""
    sensors = model.machine.sensors
    rpm = np.linspace(0, sensors.rotor.max_rpm, 2001)
    well_in_range = model.flow_l_min(rpm) >= 2 * least_flow_l_min(sensors.flow)
    return float(rpm[well_in_range & (rpm >= 2 * model.priming_rpm)].min(initial=rpm[-1]))
