"""One simulated pump with its sensors, advanced a stretch of seconds at a time."""

from bisect import bisect_right
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from windpump.bench.plant.arrays import Flags, Floats
from windpump.bench.plant.contact import Contact
from windpump.bench.plant.faults import Condition, Event, check_applies, timeline
from windpump.bench.plant.mechanism import Mechanism, is_loaded
from windpump.bench.plant.seeds import Stream, generator
from windpump.bench.plant.sensors import CUP_MEMORY_S, Passing, anemometer_hz, meter_hz, probe_ma
from windpump.bench.plant.setup import Setup
from windpump.bench.plant.stores import SolarBattery, WaterStore
from windpump.models.numerics import RAD_S_PER_RPM

INPUTS = ("wind", "rotor", "flow")


@dataclass(frozen=True, eq=False)
class Stretch:
    """The truth of each second from `start_s`, and what the sensors gave.

    `torque_nm` is the wind's on the rotor and `load_nm` what resists it. `loaded` says that the
    pump is coupled and has water to lift. `transitions_s` holds, for each of `INPUTS`, the times
    since the scenario's start at which its contact opens or closes.
    """

    start_s: int
    wind_m_s: Floats
    rpm: Floats
    flow_l_min: Floats
    torque_nm: Floats
    load_nm: Floats
    thrust_n: Floats
    loaded: Flags
    well_level_m: Floats
    tank_level_m: Floats
    battery_v: Floats
    well_ma: Floats | None
    tank_ma: Floats | None
    metered_l_min: Floats
    transitions_s: dict[str, Floats]

    @property
    def end_s(self) -> int:
        return self.start_s + len(self.rpm)

    @property
    def metered_litres(self) -> float:
        """What the meter passed on in the whole stretch, its error included."""
        return float(self.metered_l_min.sum() / 60)


class Plant:
    """It starts at rest with an empty pipe. How time is cut into stretches changes nothing."""

    def __init__(self, setup: Setup) -> None:
        self.hidden = setup.differences()
        self.elapsed_s = 0
        self.events: tuple[Event, ...] = ()
        self._setup = setup
        self._sensors = sensors = setup.machine.sensors
        self._weather = setup.weather()
        self._mechanism = Mechanism(setup)
        self._state = self._mechanism.at_rest
        self._tank = WaterStore(setup, self._mechanism.rated_l_min)
        self._battery = SolarBattery(setup)
        holds_s = (sensors.anemometer.hold_s, sensors.rotor.hold_s, sensors.flow.hold_s)
        self._contacts = [
            Contact(hold_s, generator(setup.seed, Stream.BOUNCE, number))
            for number, hold_s in enumerate(holds_s)
        ]
        self.inject(*setup.events)

    def inject(self, *events: Event) -> None:
        """Adds faults. Their times count from the scenario's start; the past stays as it was."""
        for event in events:
            check_applies(event, self._setup.machine)
        self.events += events
        self._conditions = timeline(self.events)
        self._changes_s = list(self._conditions)

    def mend(self) -> None:
        """Ends every fault that is present now."""
        now_s = self.elapsed_s
        self.events = tuple(
            replace(event, lasts_s=now_s - event.at_s)
            if event.at_s < now_s < event.ends_s
            else event
            for event in self.events
        )
        self.inject()

    def advance(self, seconds: int) -> Stretch:
        if seconds < 1:
            raise ValueError("the plant advances by one second or more")
        start_s = self.elapsed_s
        lead_in = self._weather.wind_m_s(start_s - CUP_MEMORY_S, CUP_MEMORY_S + seconds)
        lead_in = lead_in.astype(np.float64)
        spans = [
            self._run(condition, lead_in[first : end + CUP_MEMORY_S])
            for first, end, condition in self._spans(seconds)
        ]
        columns = [np.concatenate(parts) for parts in zip(*spans, strict=True)]
        rpm, flow_l_min, load_nm, well_m, loaded, metered_l_min, *transitions_s = columns
        wind_m_s = lead_in[CUP_MEMORY_S:]
        unix_s = np.arange(start_s, start_s + seconds, dtype=float) + self._setup.started_s
        tank_m = self._tank.level_m(unix_s, flow_l_min, step_s=1)
        torque_nm = self._mechanism.rotor.torque_nm(wind_m_s, rpm)
        # Friction gives no more than it takes to stop the rotor and to hold it still.
        stopping_nm = 2 * self._setup.machine.rotor.inertia_kg_m2 * RAD_S_PER_RPM * rpm
        return Stretch(
            start_s=start_s,
            wind_m_s=wind_m_s,
            rpm=rpm,
            flow_l_min=flow_l_min,
            torque_nm=torque_nm,
            load_nm=np.minimum(load_nm, torque_nm + stopping_nm),
            thrust_n=self._mechanism.rotor.thrust_n(wind_m_s, rpm),
            loaded=loaded > 0,
            well_level_m=well_m,
            tank_level_m=tank_m,
            battery_v=self._battery.volts(unix_s, step_s=1),
            well_ma=probe_ma(self._sensors.well_level, well_m),
            tank_ma=probe_ma(self._sensors.tank_level, tank_m),
            metered_l_min=metered_l_min,
            transitions_s=dict(zip(INPUTS, transitions_s, strict=True)),
        )

    def _spans(self, seconds: int) -> list[tuple[int, int, Condition]]:
        """The coming seconds, cut wherever the condition changes."""
        now = bisect_right(self._changes_s, self.elapsed_s) - 1
        last = bisect_right(self._changes_s, self.elapsed_s + seconds - 1)
        changes_s = self._changes_s[now:last]
        cuts = [0, *(time_s - self.elapsed_s for time_s in changes_s[1:]), seconds]
        return [
            (first, end, self._conditions[time_s])
            for (first, end), time_s in zip(pairwise(cuts), changes_s, strict=True)
        ]

    def _run(self, condition: Condition, lead_in_m_s: Floats) -> list[Floats]:
        """Moves on through a span of one condition. Gives the columns that `advance` names."""
        faults, sensors = dict(condition), self._sensors
        passing = Passing.under(faults)
        self._state, steps = self._mechanism.run(self._state, condition, lead_in_m_s[CUP_MEMORY_S:])
        rpm = steps.speed_rad_s / RAD_S_PER_RPM
        flow_l_min = steps.flow_l_s * 60 * passing.water
        rates_hz = (
            anemometer_hz(sensors.anemometer, self.hidden, lead_in_m_s) * passing.wind,
            rpm / 60 * sensors.rotor.pulses_per_turn * passing.rotor,
            meter_hz(sensors.flow, self.hidden, flow_l_min) * passing.flow,
        )
        transitions_s = [
            contact.transitions_s(self.elapsed_s, hz, faults.get("contact-bounce", 0.0))
            for contact, hz in zip(self._contacts, rates_hz, strict=True)
        ]
        self.elapsed_s += len(rpm)
        return [
            rpm,
            flow_l_min,
            steps.load_nm,
            np.maximum(steps.level_m, 0.0),
            is_loaded(steps.level_m, "rope-break" in faults),
            sensors.flow.flow_l_min(np.asarray(rates_hz[-1], np.float64)),
            *transitions_s,
        ]
