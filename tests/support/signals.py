"""A simulated pump's pulses as the one-second rates, records and totals that a device makes."""

from dataclasses import dataclass

import numpy as np

from pumpcore.light import LightModels, Totals
from pumpcore.profile import Profile
from pumpcore.record import INTERVAL_S, Analog, Span
from pumpcore.summary import Summary
from windpump.bench.plant.input_stage import InputStage
from windpump.bench.plant.plant import INPUTS, Plant, Stretch
from windpump.models.intervals import Intervals
from windpump.models.profile import compile_profile
from windpump.models.pump_model import pump_model


@dataclass
class Measured:
    """`wind_m_s`, `rpm` and `loaded` are each second's readings. `totals` are the light models'."""

    truth: Stretch
    wind_m_s: np.ndarray
    rpm: np.ndarray
    loaded: np.ndarray
    totals: Totals
    records: list
    intervals: Intervals


def measure(setup):
    """Plays a whole number of ten-minute intervals."""
    machine, seconds = setup.machine, setup.duration_s
    profile = Profile.decode(compile_profile(pump_model(machine)).encode())
    truth = Plant(setup).advance(seconds)
    sensors = (profile.wind, profile.rotor, profile.flow)
    counted = [
        _counted(truth.transitions_s[name], sensor, seconds)
        for name, sensor in zip(INPUTS, sensors, strict=True)
    ]
    pulses, rates_mhz = (np.column_stack(each) for each in zip(*counted, strict=True))

    light, summary, totals, records = LightModels(profile), Summary(), Totals(0, 0, {}), []
    for number, start_s in enumerate(range(0, seconds, INTERVAL_S)):
        within = slice(start_s, start_s + INTERVAL_S)
        summary.add_pulses(*pulses[within].sum(axis=0).tolist())
        for wind_mhz, rotor_mhz, flow_mhz in rates_mhz[within].tolist():
            summary.add_second(wind_mhz, rotor_mhz, flow_mhz)
            for cycle in light.step(wind_mhz, rotor_mhz, flow_mhz > 0) or ():
                summary.add_gust(cycle)
        span = Span(number, number, 1, start_s, 0, INTERVAL_S)
        records.append(summary.close(span, 0, profile.gust_step_mhz, Analog()))
        light.settle(totals)
    starts_s = setup.started_s + INTERVAL_S * np.arange(len(records))
    return Measured(
        truth,
        machine.sensors.anemometer.speed_m_s(rates_mhz[:, 0] / 1000),
        rates_mhz[:, 1] * 0.06 / machine.sensors.rotor.pulses_per_turn,
        rates_mhz[:, 2] > 0,
        totals,
        records,
        Intervals.from_records(machine, records, starts_s),
    )


def _counted(transitions_s, sensor, seconds):
    """Each second's pulses, and its rate from the times between them."""
    edges_s = InputStage(sensor.hold_us / 1e6).edges(transitions_s, seconds)
    ticks_s = np.arange(seconds + 1)
    pulses = np.diff(np.searchsorted(edges_s, ticks_s))
    if not len(edges_s):
        return pulses, pulses
    turned = np.cumsum(np.diff(edges_s, prepend=-np.inf) < sensor.timeout_ms / 1000)
    rates_mhz = np.rint(1000 * np.diff(np.interp(ticks_s, edges_s, turned))).astype(int)
    return pulses, np.minimum(rates_mhz, sensor.limit_mhz)
