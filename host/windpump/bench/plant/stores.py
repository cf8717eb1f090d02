"""The two things that fill and empty without acting back on the pump: the tank and the battery."""

import math
from itertools import accumulate

import numpy as np

from windpump.bench.plant.arrays import Floats
from windpump.bench.plant.seeds import Stream, generator
from windpump.bench.plant.setup import Setup

DAY_S = 86_400
TANK_MINUTES = 720  # of the pump's rated flow
TANK_HEIGHT_M = 2.0
DEMAND_SHARE = 0.25  # of the rated flow, as a mean over the day
LEAD_ACID_LOW_V = 11.8
CLOUD_DAYS = 1009
CHARGING_EFFICIENCY = 0.7
# Resting voltage over the machine file's low voltage, against the share of full charge (assumed).
CHARGES, VOLTAGE_RATIOS = (0.0, 0.2, 0.9, 1.0), (0.92, 1.0, 1.08, 1.11)


def daylight(unix_s: Floats) -> Floats:
    """A half sine from 06:00 to 18:00 UTC, 1 at noon."""
    return np.asarray(np.maximum(0.0, -np.cos(unix_s % DAY_S * (math.tau / DAY_S))))


def _between_empty_and_full(share: float, changes: Floats) -> Floats:
    def change(share: float, by: float) -> float:
        share += by
        return 0.0 if share < 0 else 1.0 if share > 1 else share

    return np.fromiter(accumulate(changes.tolist(), change, initial=share), float)[1:]


class WaterStore:
    """A tank that overflows when full, and is drawn on by day."""

    def __init__(self, setup: Setup, rated_l_min: float) -> None:
        tank, probe = setup.tank, setup.machine.sensors.tank_level
        volume_m3 = tank.volume_m3 or setup.machine.site.tank_volume_m3
        self._volume_l = 1000 * volume_m3 if volume_m3 else rated_l_min * TANK_MINUTES
        usual_l_s = rated_l_min / 60 * DEMAND_SHARE
        self._demand_l_s = usual_l_s if tank.demand_m3_s is None else 1000 * tank.demand_m3_s
        self._height_m = tank.height_m or (0.9 * probe.range_m if probe else TANK_HEIGHT_M)
        self._share = tank.filled

    def level_m(self, unix_s: Floats, inflow_l_min: Floats, step_s: int) -> Floats:
        """The level after each of the next steps."""
        net_l_s = inflow_l_min / 60 - self._demand_l_s * math.pi * daylight(unix_s)
        shares = _between_empty_and_full(self._share, net_l_s * step_s / self._volume_l)
        self._share = float(shares[-1])
        return shares * self._height_m


class SolarBattery:
    """A steady load, and a panel under a sky whose clearness is drawn for each day."""

    def __init__(self, setup: Setup) -> None:
        self._battery, fitted = setup.battery, setup.machine.sensors.battery
        self._low_v = fitted.low_v if fitted else LEAD_ACID_LOW_V
        self._clearness = generator(setup.seed, Stream.CLOUDS).uniform(0.15, 1.0, CLOUD_DAYS)
        self._share = setup.battery.charge

    def volts(self, unix_s: Floats, step_s: int) -> Floats:
        """The voltage after each of the next steps."""
        sun = daylight(unix_s) * self._clearness[(unix_s // DAY_S).astype(int) % CLOUD_DAYS]
        net_w = self._battery.panel_w * CHARGING_EFFICIENCY * sun - self._battery.load_w
        shares = _between_empty_and_full(self._share, net_w * step_s / self._battery.capacity_j)
        self._share = float(shares[-1])
        return np.interp(shares, CHARGES, VOLTAGE_RATIOS) * self._low_v
