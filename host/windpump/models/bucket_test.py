"""A flow meter's constant from water caught in a container of known volume."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from windpump.errors import InputError
from windpump.machine import Machine, parse_machine
from windpump.machine.sensors import FlowMeter

LEAST_PULSES = 10
_DISTINCT_FLOWS = 1.5  # trials must differ by this much in flow to show a bucket's tip time


@dataclass(frozen=True)
class Trial:
    litres: float
    pulses: float
    seconds: float | None = None


@dataclass(frozen=True)
class MeterConstant:
    """`precision` is the relative error that one pulse, miscounted in each trial, would make."""

    litres_per_pulse: float
    tip_time_s: float
    precision: float


def meter_constant(meter: FlowMeter, trials: Sequence[Trial]) -> MeterConstant:
    """A tipping bucket misses what flows while it tips: seconds a tip = volume / flow + tip time.

    Trials at distinct flows give both its volume and its tip time. Otherwise the time is kept.
    """
    litres, pulses = np.array([(trial.litres, trial.pulses) for trial in trials]).T
    if pulses.min() < LEAST_PULSES:
        raise InputError(
            f"A trial has {pulses.min():g} pulses, too few to be precise. Catch enough water for "
            f"{LEAST_PULSES} at least; 50 give 2%."
        )
    precision = float(len(trials) / pulses.sum())
    if not meter.tip_time_s:
        return MeterConstant(float(litres.sum() / pulses.sum()), 0.0, precision)
    if not all(trial.seconds for trial in trials):
        raise InputError(
            "A tipping bucket's count depends on the flow. Give --seconds for each trial."
        )
    seconds = np.array([trial.seconds for trial in trials], dtype=float)
    flow_l_s, tip_time_s = litres / seconds, meter.tip_time_s
    if flow_l_s.max() >= _DISTINCT_FLOWS * flow_l_s.min():
        tip_time_s = float(np.polyfit(1 / flow_l_s, seconds / pulses, 1)[1])
    filling = 1 - tip_time_s * pulses / seconds
    if tip_time_s < 0 or filling.min() <= 0:
        raise InputError(
            f"These trials fit no tipping bucket (its tip time would be {tip_time_s:.2g} s). "
            "Check the litres, the pulses and the seconds, or repeat the trials."
        )
    return MeterConstant(float((litres * filling).sum() / pulses.sum()), tip_time_s, precision)


def with_meter_constant(machine: Machine, constant: MeterConstant) -> Machine:
    """The machine file with its meter corrected, and all else as it was written."""
    import tomlkit

    document = tomlkit.parse(machine.text)
    meter = document["sensors"]["flow"]
    meter["volume"] = f"{constant.litres_per_pulse * machine.sensors.flow.pulses:.6g} L"
    if constant.tip_time_s != machine.sensors.flow.tip_time_s:
        meter["tip_time"] = f"{constant.tip_time_s:.4g} s"
    return parse_machine(tomlkit.dumps(document), "the corrected machine file")
