"""Gives a simulated pump a past, as the records of an earlier board."""

import numpy as np

from pumpcore.histogram import Histogram
from pumpcore.messages import MOST_BATCH_RECORDS, Batch
from pumpcore.record import (
    INTERVAL_S,
    PUMPING,
    RESTING,
    Analog,
    Flow,
    Gusts,
    Record,
    Signal,
    Span,
)
from windpump.bench.fleet import simulate_log
from windpump.bench.plant.arrays import Floats
from windpump.bench.plant.setup import Setup
from windpump.machine.sensors import Sensors
from windpump.models.intervals import Intervals
from windpump.service.ingest import ingest_batches
from windpump.store import Store
from windpump.store.pumps import Pump

_EARLIER_JOURNAL = 1


def store_history(store: Store, pump: Pump, setup: Setup) -> None:
    """Fleet mode makes it, so it has no histograms and has not been through the firmware."""
    records = _records_of(simulate_log(setup).intervals, setup.machine.sensors)
    batches = []
    for first in range(0, len(records), MOST_BATCH_RECORDS):
        encoded = [record.encode() for record in records[first : first + MOST_BATCH_RECORDS]]
        last = first + len(encoded) - 1
        batches.append(Batch(_EARLIER_JOURNAL, first, last, 0, setup.started_s, encoded))
    ingest_batches(store, pump, batches, setup.started_s + setup.duration_s)


def _records_of(rows: Intervals, sensors: Sensors) -> list[Record]:
    cups, turns_hz = sensors.anemometer, sensors.rotor.pulses_per_turn / 60
    winds = _signals(
        cups.hz(rows.wind_m_s), rows.wind_sd_m_s / cups.slope_m, cups.hz(rows.gust_m_s)
    )
    rotors = _signals(turns_hz * rows.rpm, turns_hz * rows.rpm_sd, turns_hz * rows.rpm_max)
    flow_hz = sensors.flow.hz(rows.flow_l_min)
    flows = _signals(flow_hz, 0 * flow_hz, flow_hz / np.maximum(rows.flowing_share, 0.1))
    records = []
    for seq, (wind, rotor, flow) in enumerate(zip(winds, rotors, flows, strict=True)):
        flowing_s, battery_v = round(INTERVAL_S * rows.flowing_share[seq]), rows.battery_v[seq]
        records.append(
            Record(
                Span(seq, seq, 0, seq * INTERVAL_S, round(rows.start_s[seq]), INTERVAL_S),
                0,
                PUMPING if flow.pulses else RESTING,
                wind,
                rotor,
                Flow(flow.pulses, flow.total, flow.peak_mhz, flowing_s),
                wind.peak_mhz,
                0,
                Gusts(0, []),
                Analog(None if np.isnan(battery_v) else round(1000 * battery_v)),
            )
        )
    return records


def _signals(mean_hz: Floats, sd_hz: Floats, peak_hz: Floats) -> list[Signal]:
    totals = np.floor(np.cumsum(mean_hz * INTERVAL_S))
    columns = np.rint([np.diff(totals, prepend=0), totals, 1000 * sd_hz, 1000 * peak_hz])
    return [
        Signal(pulses, total, sd_mhz, peak_mhz, Histogram(0, 0, []))
        for pulses, total, sd_mhz, peak_mhz in columns.astype(int).T.tolist()
    ]
