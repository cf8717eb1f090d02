"""The totals of the device's light models, beside what the full models make of its records.

Wear is left out. The host corrects the device's, and judges the load differently on purpose.
"""

from dataclasses import dataclass

import numpy as np

from pumpcore.record import INTERVAL_S
from windpump.bench.outcome import Outcome
from windpump.bench.plant.arrays import Floats
from windpump.models.damage import energy_wh, expected_litres
from windpump.models.intervals import Intervals
from windpump.models.pump_model import pump_model

WATER_TOLERANCE = 0.03
ENERGY_TOLERANCE = 0.10
# In each record, besides: a rotor that barely turns falls between the bins of its histogram.
_SHARE_OF_METER_RANGE = 0.002
_ENERGY_FLOOR_WH = 1.0


@dataclass(frozen=True)
class Total:
    name: str
    unit: str
    light: float
    full: float
    agrees: bool


def light_totals(outcome: Outcome) -> list[Total]:
    """Only those that can soundly be compared in this run."""
    status, machine = outcome.status, outcome.scenario.machine
    if not status or not outcome.made or status.health.config_revision > 1:
        return []
    records = [made.record for made in outcome.made if made.journal == outcome.made[-1].journal]
    intervals = Intervals.from_records(machine, records, np.zeros(len(records)))
    model = pump_model(machine)

    def total(
        name: str, unit: str, light: float, full: Floats, share: float, floor: float
    ) -> Total:
        allowed = share * full.sum() + floor * len(full)
        # A cut can fall between saving a record and saving the totals.
        unsaved = np.sort(full)[::-1][: outcome.starts - 1].sum()
        agrees = bool(-allowed - unsaved <= light - full.sum() <= allowed)
        return Total(name, unit, light, float(full.sum()), agrees)

    litres = expected_litres(model, intervals)
    floor_l = _SHARE_OF_METER_RANGE * 10 * machine.sensors.flow.max_flow_l_min
    totals = [total("water", "L", status.expected_ml / 1000, litres, WATER_TOLERANCE, floor_l)]
    if _energy_can_be_told(outcome, intervals):
        light_wh, full_wh = status.energy_j / 3600, energy_wh(model, intervals)
        totals.append(total("energy", "Wh", light_wh, full_wh, ENERGY_TOLERANCE, _ENERGY_FLOOR_WH))
    return totals


def _energy_can_be_told(outcome: Outcome, intervals: Intervals) -> bool:
    """The full models make up for a false signal, which the light ones cannot. And a record holds
    too little to follow the power of a rotor that is furling, or only just speeding up.
    """
    faults = {event.fault for event in outcome.scenario.events}
    furling = outcome.scenario.machine.rotor.furling
    return not (
        faults & {"dead-anemometer", "dead-rpm-sensor", "contact-bounce"}
        or intervals.flags.any()
        or ((intervals.rpm > 0) & (intervals.wind_m_s == 0)).any()
        or (furling and (intervals.wind_m_s > furling.starts_m_s).any())
        or intervals.seconds.sum() < INTERVAL_S
    )
