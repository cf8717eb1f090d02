"""Measured intervals as columns in physical units, from a device's records or from a log."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, fields
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from pumpcore.record import Record, Signal
from windpump.machine import Machine
from windpump.machine.sensors import FlowMeter, LevelProbe
from windpump.models.numerics import Floats, Values


@dataclass(frozen=True, eq=False)
class _Rows:
    """Arrays, or groups of arrays, that all have one row for each interval."""

    def __getitem__(self, rows: slice | NDArray[Any]) -> Self:
        """The rows of a slice, a mask or an array of indices."""
        return type(self)(*(getattr(self, field.name)[rows] for field in fields(self)))

    @classmethod
    def joined(cls, parts: Sequence[Self]) -> Self:
        """One or more parts, end to end."""
        return cls(*(_join([getattr(part, f.name) for part in parts]) for f in fields(cls)))


@dataclass(frozen=True, eq=False)
class Histograms(_Rows):
    """`seconds[row, i]` were spent from `first + i * width` up. The rest were at a standstill."""

    first: Floats
    width: Floats
    seconds: Floats


@dataclass(frozen=True, eq=False)
class GustCycles(_Rows):
    """Rainflow cycles of the wind, a row of them for each interval. Padding counts zero."""

    low_m_s: Floats
    high_m_s: Floats
    count: Floats


@dataclass(frozen=True, eq=False)
class Intervals(_Rows):
    """NaN is unknown. Wind, speed and flow are means over the whole interval.

    Only records give the last four: `correlation`, of wind with speed, is NaN in other rows.
    """

    start_s: Floats
    seconds: Floats
    wind_m_s: Floats
    wind_sd_m_s: Floats
    gust_m_s: Floats
    rpm: Floats
    rpm_sd: Floats
    rpm_max: Floats
    flow_l_min: Floats
    flowing_share: Floats
    flags: NDArray[np.int64]
    battery_v: Floats
    well_level_m: Floats
    tank_level_m: Floats
    correlation: Floats
    wind_histogram: Histograms
    rpm_histogram: Histograms
    gusts: GustCycles

    def __len__(self) -> int:
        return len(self.start_s)

    @property
    def end_s(self) -> Floats:
        return self.start_s + self.seconds

    @property
    def litres(self) -> Floats:
        return self.flow_l_min * self.seconds / 60

    @classmethod
    def from_columns(
        cls,
        *,
        start_s: ArrayLike,
        seconds: ArrayLike,
        wind_m_s: ArrayLike,
        wind_sd_m_s: ArrayLike | None = None,
        gust_m_s: ArrayLike | None = None,
        rpm: ArrayLike | None = None,
        rpm_sd: ArrayLike | None = None,
        rpm_max: ArrayLike | None = None,
        flow_l_min: ArrayLike | None = None,
        flowing_share: ArrayLike | None = None,
        flags: ArrayLike = 0,
        battery_v: ArrayLike | None = None,
        well_level_m: ArrayLike | None = None,
        tank_level_m: ArrayLike | None = None,
    ) -> "Intervals":
        """A single number stands for every row, and None for a column that is unknown."""
        rows = np.size(start_s)

        def column(values: ArrayLike | None) -> Floats:
            return np.broadcast_to(np.asarray(np.nan if values is None else values, float), rows)

        measured = (start_s, seconds, wind_m_s, wind_sd_m_s, gust_m_s, rpm, rpm_sd, rpm_max)
        nothing = np.zeros((rows, 0))
        no_histogram = Histograms(column(0), column(0), nothing)
        names = (field.name for field in fields(cls))
        return cls(
            **dict(zip(names, map(column, measured), strict=False)),
            flow_l_min=column(flow_l_min),
            flowing_share=column(flowing_share),
            flags=column(flags).astype(np.int64),
            battery_v=column(battery_v),
            well_level_m=column(well_level_m),
            tank_level_m=column(tank_level_m),
            correlation=column(None),
            wind_histogram=no_histogram,
            rpm_histogram=no_histogram,
            gusts=GustCycles(nothing, nothing, nothing),
        )

    @classmethod
    def from_records(
        cls, machine: Machine, records: Sequence[Record], starts_s: ArrayLike
    ) -> "Intervals":
        """Raw pulses, read through the machine file's sensor constants."""
        sensors = machine.sensors
        cups, rpm_per_hz = sensors.anemometer, 60 / sensors.rotor.pulses_per_turn

        def column(value: Callable[[Record], float | None]) -> Floats:
            return np.array([value(record) for record in records], dtype=float)

        seconds = column(lambda record: record.span.seconds)
        per_s = 1 / np.maximum(seconds, 1)
        winds = _histograms([record.wind for record in records], cups.slope_m, cups.offset_m_s)
        wind_run_m = cups.slope_m * column(lambda record: record.wind.pulses)
        flowing_s = column(lambda record: record.flow.flowing_s)
        litres = _litres(
            sensors.flow,
            column(lambda record: record.flow.pulses),
            flowing_s,
            column(lambda record: record.flow.peak_mhz) / 1000,
        )
        return cls(
            start_s=np.asarray(starts_s, dtype=float),
            seconds=seconds,
            wind_m_s=(wind_run_m + cups.offset_m_s * winds.seconds.sum(axis=1)) * per_s,
            wind_sd_m_s=cups.slope_m * column(lambda record: record.wind.sd_mhz) / 1000,
            gust_m_s=cups.speed_m_s(column(lambda record: record.gust_mhz) / 1000),
            rpm=rpm_per_hz * column(lambda record: record.rotor.pulses) * per_s,
            rpm_sd=rpm_per_hz * column(lambda record: record.rotor.sd_mhz) / 1000,
            rpm_max=rpm_per_hz * column(lambda record: record.rotor.peak_mhz) / 1000,
            flow_l_min=60 * litres * per_s,
            flowing_share=np.minimum(flowing_s * per_s, 1),
            flags=np.array([record.flags & 0xFFFF for record in records], dtype=np.int64),
            battery_v=column(lambda record: record.analog.battery_mv) / 1000,
            well_level_m=_level_m(sensors.well_level, column(lambda record: record.analog.well_ua)),
            tank_level_m=_level_m(sensors.tank_level, column(lambda record: record.analog.tank_ua)),
            correlation=column(lambda record: record.correlation_pct) / 100,
            wind_histogram=winds,
            rpm_histogram=_histograms([record.rotor for record in records], rpm_per_hz, 0.0),
            gusts=_gust_cycles(records, cups.speed_m_s),
        )


def _litres(meter: FlowMeter, pulses: Floats, flowing_s: Floats, peak_hz: Floats) -> Floats:
    """A tipping bucket misses more the faster it tips, so its rate while flowing counts."""
    hz = np.clip(pulses / np.maximum(flowing_s, 1), 1e-9, np.maximum(peak_hz, 1e-9))
    return pulses * meter.flow_l_min(hz) / (60 * hz)


def _level_m(probe: LevelProbe | None, microamps: Floats) -> Floats:
    return probe.level_m(microamps / 1000) if probe else np.full_like(microamps, np.nan)


def _histograms(signals: Sequence[Signal], per_hz: float, offset: float) -> Histograms:
    histograms = [signal.histogram for signal in signals]
    width = np.array([1 << each.shift for each in histograms], dtype=float) * (per_hz / 1000)
    first = np.array([each.first_bin for each in histograms], dtype=float) * width + offset
    return Histograms(first, width, _padded(each.counts for each in histograms))


def _gust_cycles(records: Sequence[Record], speed_m_s: Callable[[Floats], Floats]) -> GustCycles:
    cycles = [record.gusts.cycles for record in records]
    step_hz = np.array([record.gusts.step_mhz for record in records], dtype=float)[:, None] / 1000
    low, high, halves = (_padded([cycle[at] for cycle in row] for row in cycles) for at in range(3))
    return GustCycles(speed_m_s(low * step_hz), speed_m_s(high * step_hz), halves / 2)


def _padded(ragged: Iterable[list[int]]) -> Floats:
    rows = list(ragged)
    width = max(map(len, rows), default=0)
    filled = [row + [0] * (width - len(row)) for row in rows]
    return np.array(filled, dtype=float).reshape(len(rows), width)


def _join(columns: list[Values]) -> Values:
    if isinstance(columns[0], _Rows):
        return type(columns[0]).joined(columns)
    if columns[0].ndim == 1:
        return np.concatenate(columns)
    width = max(column.shape[1] for column in columns)
    return np.concatenate([np.pad(each, ((0, 0), (0, width - each.shape[1]))) for each in columns])
