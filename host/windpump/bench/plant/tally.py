"""Sums up fleet mode's steps into intervals, both as they were and as the sensors saw them."""

import numpy as np

from windpump.bench.plant.arrays import Floats, Indices
from windpump.bench.plant.hidden import Hidden
from windpump.bench.plant.lanes import Keep
from windpump.bench.plant.motion import Steps
from windpump.bench.plant.sensors import CUP_MEMORY_S, Passing, anemometer_hz, meter_hz, probe_ma
from windpump.bench.plant.weather import BLOCK_S, Weather
from windpump.machine.sensors import LevelProbe, Sensors
from windpump.models.intervals import Intervals
from windpump.models.numerics import RAD_S_PER_RPM

INTERVAL_S = 600
STEP_S = 3
BLOCK_ROWS = BLOCK_S // INTERVAL_S
TURNING_RPM = 1.0
FLOWING_L_MIN = 0.05
_TRUE = ("wind_m_s", "rpm", "flow_l_min", "turning", "pumping")
_SEEN = ("wind_hz", "wind_sd_hz", "gust_hz", "rpm_sd", "rpm_max", "flow_hz", "flowing", "level_m")


class Tally:
    """`passing` holds an array for each share, with a value for each interval."""

    def __init__(self, sensors: Sensors, hidden: Hidden, passing: Passing, rows: int) -> None:
        self._sensors, self._hidden, self._passing = sensors, hidden, passing
        self.true = {name: np.zeros(rows) for name in _TRUE}
        self._seen = {name: np.zeros(rows) for name in _SEEN}

    def take_wind(self, weather: Weather, first: int, count: int) -> Floats:
        """Notes the wind of these intervals, and gives a row of steps for each."""
        steps_m_s = np.empty((count, INTERVAL_S // STEP_S), np.float32)
        for done in range(0, count, BLOCK_ROWS):
            size = min(BLOCK_ROWS, count - done)
            rows = slice(first + done, first + done + size)
            start_s = rows.start * INTERVAL_S
            lead_in = weather.wind_m_s(start_s - CUP_MEMORY_S, CUP_MEMORY_S + size * INTERVAL_S)
            wind_m_s = lead_in[CUP_MEMORY_S:].reshape(size, -1)
            self.true["wind_m_s"][rows] = wind_m_s.mean(axis=1)
            # Torque goes with the square of the wind, so a step gets the root of its mean square.
            squares = sum(wind_m_s[:, second::STEP_S] ** 2 for second in range(STEP_S))
            steps_m_s[done : done + size] = np.sqrt(squares / STEP_S)
            hz = anemometer_hz(self._sensors.anemometer, self._hidden, lead_in).reshape(size, -1)
            self._seen["wind_hz"][rows] = hz.mean(axis=1)
            self._seen["wind_sd_hz"][rows] = hz.std(axis=1)
            self._seen["gust_hz"][rows] = (hz[:, 2:] + hz[:, 1:-1] + hz[:, :-2]).max(axis=1) / 3
        return steps_m_s

    def keeper(self, first: int) -> Keep:
        """For steps whose rows count from the interval `first`."""
        return lambda rows, steps: self._keep(first + rows, steps)

    def _keep(self, rows: Indices, steps: Steps) -> None:
        true, seen = self.true, self._seen
        rpm = steps.speed_rad_s * (1 / RAD_S_PER_RPM)
        flow_l_min = steps.flow_l_s * (60 * np.take(self._passing.water, rows)).astype(np.float32)
        flow_hz = meter_hz(self._sensors.flow, self._hidden, flow_l_min)
        true["rpm"][rows] = rpm.mean(axis=0)
        true["flow_l_min"][rows] = flow_l_min.mean(axis=0)
        true["turning"][rows] = np.count_nonzero(rpm > TURNING_RPM, axis=0) / len(rpm)
        true["pumping"][rows] = np.count_nonzero(flow_l_min > FLOWING_L_MIN, axis=0) / len(rpm)
        seen["rpm_sd"][rows] = rpm.std(axis=0)
        seen["rpm_max"][rows] = steps.last_rad_s.max(axis=0) / RAD_S_PER_RPM
        seen["flow_hz"][rows] = flow_hz.mean(axis=0)
        seen["flowing"][rows] = np.count_nonzero(flow_hz > 1 / INTERVAL_S, axis=0) / len(rpm)
        seen["level_m"][rows] = np.maximum(steps.level_m[-1], 0)

    def measured(self, start_s: Floats, battery_v: Floats, tank_level_m: Floats) -> Intervals:
        """Means come from whole pulses, and only the sensors that are fitted give a reading."""
        sensors, seen, passing = self._sensors, self._seen, self._passing
        hz_per_rpm = sensors.rotor.pulses_per_turn / 60
        wind_hz = _counted_hz(seen["wind_hz"] * passing.wind)
        rpm = _counted_hz(self.true["rpm"] * hz_per_rpm * passing.rotor) / hz_per_rpm
        flow_hz = _counted_hz(seen["flow_hz"] * passing.flow)
        gust_hz = np.maximum(seen["gust_hz"] * passing.wind, wind_hz) * (wind_hz > 0)
        return Intervals.from_columns(
            start_s=start_s,
            seconds=INTERVAL_S,
            wind_m_s=sensors.anemometer.speed_m_s(wind_hz),
            wind_sd_m_s=sensors.anemometer.slope_m * seen["wind_sd_hz"] * passing.wind,
            gust_m_s=sensors.anemometer.speed_m_s(np.asarray(gust_hz, np.float64)),
            rpm=rpm,
            rpm_sd=seen["rpm_sd"] * passing.rotor * (rpm > 0),
            rpm_max=np.maximum(seen["rpm_max"] * passing.rotor, rpm) * (rpm > 0),
            flow_l_min=sensors.flow.flow_l_min(flow_hz),
            flowing_share=seen["flowing"] * (flow_hz > 0),
            battery_v=battery_v if sensors.battery else None,
            well_level_m=_probed_m(sensors.well_level, seen["level_m"]),
            tank_level_m=_probed_m(sensors.tank_level, tank_level_m),
        )


def _counted_hz(hz: Floats) -> Floats:
    """The rate that whole pulses give. The part of a pulse left over goes to the next interval."""
    return np.asarray(np.diff(np.round(np.cumsum(hz * INTERVAL_S)), prepend=0) / INTERVAL_S)


def _probed_m(probe: LevelProbe | None, level_m: Floats) -> Floats | None:
    return probe.level_m(np.asarray(probe_ma(probe, level_m), np.float64)) if probe else None
