"""A log from a real pump, turned back into the pulses that its sensors gave."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from windpump.bench.plant.arrays import Floats
from windpump.bench.plant.contact import Contact
from windpump.bench.plant.faults import Event
from windpump.bench.plant.plant import INPUTS, Stretch
from windpump.bench.plant.seeds import Stream, generator
from windpump.bench.plant.weather import SteadyWind
from windpump.bench.scenario import Scenario
from windpump.bench.scenario_file import LONGEST_S
from windpump.errors import InputError
from windpump.files import Log
from windpump.machine import Machine

_EARLIEST_S, _LATEST_S = 946_684_800, 4_102_444_800  # this century
_SHORTEST_GAP_S = 60  # a shorter one is bridged by the row before it
_SOUND_BATTERY = 1.1  # times the voltage that counts as low
_HALF_RANGE_MA = 12.0


@dataclass(frozen=True, kw_only=True, eq=False)
class Replay(Scenario):
    """`rows` holds the wind, rpm and flow that stand from each of `row_starts_s` to the next."""

    row_starts_s: Floats
    rows: Floats


def replay_of(log: Log, source: str, machine: Machine) -> Replay:
    """Where the log has a gap, or lacks one of the three values, the board is without power."""
    columns = {"wind_m_s": log.wind_m_s, "rpm": log.rpm, "flow_l_min": log.flow_l_min}
    if lacking := [name for name, values in columns.items() if values is None]:
        raise InputError(
            f"{source}: there is no {' or '.join(lacking)} column, so there is no pump to replay. "
            "For wind alone, name the file as the `wind` of a scenario."
        )
    rows = np.column_stack([values for values in columns.values() if values is not None])
    whole = np.isfinite(rows).all(axis=1)
    if not whole.any():
        raise InputError(f"{source}: no row has all of wind, rpm and flow. Choose another file.")
    started_s = round(log.time_s[whole][0])
    starts_s = np.rint(log.time_s[whole] - started_s)
    ends_s = starts_s + max(1, round(log.interval_s))
    if not _EARLIEST_S <= started_s < _LATEST_S or ends_s[-1] > LONGEST_S:
        raise InputError(f"{source}: it must begin in this century and span at most 30 years.")
    gaps_s = starts_s[1:] - ends_s[:-1]
    cuts = tuple(
        Event(float(ends_s[row]), "power-cut", float(gaps_s[row]))
        for row in np.flatnonzero(gaps_s >= max(_SHORTEST_GAP_S, log.interval_s / 2))
    )
    played = np.clip(rows[whole], 0, _ranges(machine))
    notes = [f"Gaps in {source} are played as power cuts: {len(cuts):,}."] * bool(cuts)
    if clipped := int((played != rows[whole]).any(axis=1).sum()):
        notes.append(f"Rows outside the sensors' ranges are played at their ends: {clipped:,}.")
    return Replay(
        name=Path(source).stem,
        description=f"A replay of {Path(source).name}.",
        machine=machine,
        wind=SteadyWind(float(played[:, 0].mean())),
        duration_s=int(ends_s[-1]),
        started_s=started_s,
        events=cuts,
        notes=tuple(notes),
        row_starts_s=starts_s,
        rows=played,
    )


def _ranges(machine: Machine) -> tuple[float, float, float]:
    sensors = machine.sensors
    return sensors.anemometer.max_speed_m_s, sensors.rotor.max_rpm, sensors.flow.max_flow_l_min


class RecordedPump:
    """Each row is played as a steady value, since a log does not say what happened within it.

    Nor does it hold a battery or levels, so any that are fitted read as sound and half full.
    """

    def __init__(self, replay: Replay) -> None:
        self.elapsed_s = 0
        self._replay = replay
        self._sensors = sensors = replay.machine.sensors
        self._contacts = [
            Contact(sensor.hold_s, generator(replay.seed, Stream.BOUNCE, number))
            for number, sensor in enumerate((sensors.anemometer, sensors.rotor, sensors.flow))
        ]

    def advance(self, seconds: int) -> Stretch:
        start_s, replay, sensors = self.elapsed_s, self._replay, self._sensors
        self.elapsed_s += seconds
        row = np.searchsorted(replay.row_starts_s, np.arange(start_s, self.elapsed_s), "right") - 1
        wind_m_s, rpm, flow_l_min = replay.rows[row].T
        rates_hz = (
            sensors.anemometer.hz(wind_m_s),
            rpm / 60 * sensors.rotor.pulses_per_turn,
            sensors.flow.hz(flow_l_min),
        )
        unknown, level_ma = np.full(seconds, np.nan), np.full(seconds, _HALF_RANGE_MA)
        battery_v = _SOUND_BATTERY * sensors.battery.low_v if sensors.battery else 0.0
        return Stretch(
            start_s=start_s,
            wind_m_s=wind_m_s,
            rpm=rpm,
            flow_l_min=flow_l_min,
            torque_nm=unknown,
            load_nm=unknown,
            thrust_n=unknown,
            loaded=flow_l_min > 0,
            well_level_m=unknown,
            tank_level_m=unknown,
            battery_v=np.full(seconds, battery_v),
            well_ma=level_ma,
            tank_ma=level_ma,
            metered_l_min=flow_l_min,
            transitions_s={
                name: contact.transitions_s(start_s, hz, wear=0.0)
                for name, contact, hz in zip(INPUTS, self._contacts, rates_hz, strict=True)
            },
        )
