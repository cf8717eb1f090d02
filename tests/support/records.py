"""A device without firmware: it makes the records, batches and statuses that a real one would."""

import random

from pumpcore.histogram import RECORD_BINS, Histogram
from pumpcore.messages import MOST_BATCH_RECORDS, Batch, Health, Status
from pumpcore.record import (
    INTERVAL_S,
    NO_WATER,
    PUMPING,
    RESTING,
    Analog,
    Flow,
    Gusts,
    Record,
    Signal,
    Span,
)
from windpump.machine import load_machine
from windpump.models.pump_model import pump_model
from windpump.service import catch_up
from windpump.service.ingest import ingest_batches

START_S = 1_748_736_000  # 2025-06-01T00:00Z
_SHAPE = (5, 15, 35, 60, 85, 100, 100, 85, 60, 35, 15, 5)
_SPREAD = 0.25


class Recorder:
    """Each record carries on from the last. `now_s` is the true time at the end of that."""

    def __init__(self, model=None, start_s=START_S, journal=7):
        self.model = model or pump_model(load_machine("rope-pump"))
        self.journal, self.now_s = journal, int(start_s)
        self.seq = self.boot = self.run_s = 0
        self.totals = [0, 0, 0]
        self._points = {}

    def restart(self, off_s):
        self.boot += 1
        self.now_s += off_s

    def record(self, wind_m_s=8.0, broken=False, dated=True):
        """Ten minutes of a healthy pump, or of one whose rope is `broken`."""
        rates_hz = self._rates_hz(wind_m_s, broken)
        pulses = [round(rate_hz * INTERVAL_S) for rate_hz in rates_hz]
        self.totals = [total + count for total, count in zip(self.totals, pulses, strict=True)]
        wind, rotor = (_signal(pulses[at], self.totals[at]) for at in (0, 1))
        flow_peak_mhz = round(1000 * rates_hz[2] * (1 + _SPREAD))
        flow = Flow(pulses[2], self.totals[2], flow_peak_mhz, INTERVAL_S if pulses[2] else 0)
        state = PUMPING if pulses[2] else NO_WATER if pulses[1] else RESTING
        start_unix = self.now_s if dated else 0
        span = Span(self.seq, self.seq, self.boot, self.run_s, start_unix, INTERVAL_S)
        gusts = Gusts(max(1, wind.peak_mhz // 40), [(26 + at, 38 - at, 2) for at in range(4)])
        self.seq += 1
        self.run_s += INTERVAL_S
        self.now_s += INTERVAL_S
        return Record(span, 0, state, wind, rotor, flow, wind.peak_mhz, 80, gusts, Analog(3900))

    def records(self, count, **how):
        return [self.record(**how) for _ in range(count)]

    def batch(self, records, knows_time=True):
        first_seq = min(record.span.first_seq for record in records)
        last_seq = max(record.span.last_seq for record in records)
        offset_s = self.now_s - self.run_s if knows_time else 0
        encoded = [record.encode() for record in records]
        return Batch(self.journal, first_seq, last_seq, self.boot, offset_s, encoded)

    def batches(self, records, size=MOST_BATCH_RECORDS):
        return [self.batch(records[at : at + size]) for at in range(0, len(records), size)]

    def status(self, revision=1, tried=None, wear=(), upload_every_s=600, backlog=0):
        tried = revision if tried is None else tried
        health = Health("1.0", "power-on", 60_000, backlog, 0, upload_every_s, revision, tried)
        return Status(b"12345678", self.now_s, health, 0, 0, list(wear))

    def _rates_hz(self, wind_m_s, broken):
        if (wind_m_s, broken) not in self._points:
            model, sensors = self.model, self.model.machine.sensors
            rpm = float((model.unloaded_rpm if broken else model.running_rpm)(wind_m_s))
            self._points[wind_m_s, broken] = (
                sensors.anemometer.hz(wind_m_s),
                rpm / 60 * sensors.rotor.pulses_per_turn,
                0 if broken else sensors.flow.hz(float(model.flow_l_min(rpm))),
            )
        return self._points[wind_m_s, broken]


def _signal(pulses, total):
    mean_mhz = 1000 * pulses // INTERVAL_S
    if not mean_mhz:
        return Signal(pulses, total, 0, 0, Histogram(0, 0, []))
    low_mhz, high_mhz = round(mean_mhz * (1 - _SPREAD)), round(mean_mhz * (1 + _SPREAD))
    histogram = Histogram.spanning(low_mhz, high_mhz, RECORD_BINS)
    for at, seconds in enumerate(_SHAPE):
        histogram.add(low_mhz + (high_mhz - low_mhz) * at // (len(_SHAPE) - 1), seconds)
    return Signal(pulses, total, mean_mhz // 10, high_mhz, histogram)


def fill_history(store, pump, start_s, hours, broken_hours=0, seed=1):
    """Stores and diagnoses healthy hours and then some with a broken rope. Gives the Recorder."""
    recorder, winds = Recorder(pump.model, start_s), random.Random(seed)
    made = [recorder.record(winds.choice((1.0, 7.0, 8.0, 9.0))) for _ in range(round(6 * hours))]
    made += recorder.records(round(6 * broken_hours), wind_m_s=6.0, broken=True)
    ingest_batches(store, pump, recorder.batches(made), recorder.now_s)
    catch_up(store, recorder.now_s)
    return recorder


def in_flash(record, size=120):
    """The record, lengthened to the most that one may average. A reader ignores the padding."""
    data = record.encode().ljust(size, b"\0")
    record.encode = lambda: data
    return record
