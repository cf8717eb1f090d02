"""The demo's three pumps: one healthy, one wearing, and one whose rope is about to break."""

from dataclasses import dataclass, replace

import numpy as np

from windpump.bench.plant.faults import Event
from windpump.bench.plant.weather import Climate, MeasuredWind, SteadyWind, Wind
from windpump.bench.scenario import Scenario, with_life_used
from windpump.machine import load_machine

DAY_S = 86_400
HISTORY_S = 62 * DAY_S
WARM_UP_S = 1800  # played through the firmware before the pages open
BREAK_AT_S = WARM_UP_S + 1200
_SHOWN_S = 7200
_PAST_WIND = Climate(6.3, shape=6.0, turbulence=0.12)  # a trade wind, with no storms
_PAST_SEED = 3  # neighbours share their weather
_PRESENT_WIND = SteadyWind(8.5, turbulence=0.12)


@dataclass(frozen=True)
class DemoPump:
    name: str
    position: tuple[float, float]
    past: Scenario
    present: Scenario


def demo_pumps(started_s: int, measured: MeasuredWind | None) -> list[DemoPump]:
    """The one that breaks comes first. At `started_s` the firmware takes over."""
    past_wind: Wind = _PAST_WIND
    present_wind: Wind = _PRESENT_WIND
    if measured:
        good_wind_s = _good_wind_s(measured)
        past_wind = _from(measured, good_wind_s - HISTORY_S)
        present_wind = _from(measured, good_wind_s)

    def pump(name: str, position: tuple[float, float], present: Scenario, *past: Event) -> DemoPump:
        before = replace(
            present, wind=past_wind, started_s=started_s - HISTORY_S, duration_s=HISTORY_S
        )
        return DemoPump(name, position, replace(before, events=past, seed=_PAST_SEED), present)

    rope_pump = load_machine("rope-pump")
    healthy = Scenario(
        machine=load_machine("piston-pump"),
        wind=present_wind,
        started_s=started_s,
        duration_s=30 * DAY_S,
        hidden=False,
    )
    breaking = replace(healthy, machine=rope_pump, events=(Event(BREAK_AT_S, "rope-break"),))
    worn = Event(0, "piston-wear", severity=0.2)
    wearing = replace(
        healthy,
        machine=with_life_used(rope_pump, {"pump shaft bearing B": 0.95}),
        events=(worn,),
        seed=2,
    )
    return [
        pump("North field", (31.27, 34.80), breaking),
        pump(
            "Cattle trough",
            (31.25, 34.84),
            wearing,
            replace(worn, at_s=44 * DAY_S, onset_s=18 * DAY_S),
        ),
        pump("School well", (31.22, 34.78), replace(healthy, seed=3)),
    ]


def _good_wind_s(wind: MeasuredWind) -> int:
    """Where two hours come nearest to a good pumping wind, so that there is something to watch."""
    rows = min(len(wind.mean_m_s), max(1, _SHOWN_S // wind.row_s))
    misses = np.cumsum(np.append(0, np.abs(wind.mean_m_s - _PRESENT_WIND.mean_m_s - 1)))
    return int(np.argmin(misses[rows:] - misses[:-rows])) * wind.row_s


def _from(wind: MeasuredWind, start_s: int) -> MeasuredWind:
    rows = -(start_s // wind.row_s)
    sds = None if wind.sd_m_s is None else np.roll(wind.sd_m_s, rows)
    return replace(wind, mean_m_s=np.roll(wind.mean_m_s, rows), sd_m_s=sds)
