"""The seeded fleet that the diagnosis is scored on, and what it must achieve for each fault."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from windpump.bench.plant.faults import Event
from windpump.bench.plant.hidden import Hidden
from windpump.bench.plant.loads import Rated
from windpump.bench.plant.setup import Setup
from windpump.bench.plant.weather import Climate, MeasuredWind, Wind
from windpump.machine import Machine
from windpump.models.pump_model import Calibration, pump_model

HOUR_S = 3600
DAY_S = 86_400
YEAR_S = 365 * DAY_S
HEALTHY_SHARE = 0.4  # of the fleet's years are pumps with no fault at all
FAULTY_S = 90 * DAY_S
EPISODES, EPISODE_S = 5, 8 * DAY_S
MOST_FALSE_ALERTS_A_YEAR = 0.5

Clock = Literal["turning", "start-wind", "pumping", "output"]


@dataclass(frozen=True)
class Target:
    """`share` of trials must have the right alert within `limit` on `clock`.

    The limit is in hours, or for the `output` clock the share of the output that has gone.
    """

    name: str
    fault: str
    share: float
    clock: Clock
    limit: float


TARGETS = (
    Target("broken rope", "rope-break", 0.99, "turning", 0.5),
    Target("dry well", "dry-well", 0.99, "turning", 0.5),
    Target("stuck rotor", "seized", 0.95, "start-wind", 3),
    Target("dead anemometer", "dead-anemometer", 0.95, "start-wind", 3),
    Target("dead rpm sensor", "dead-rpm-sensor", 0.95, "start-wind", 3),
    Target("dead flow meter", "dead-flow-meter", 0.95, "start-wind", 3),
    Target("slipping rope", "rope-slip", 0.95, "pumping", 12),
    Target("worn pistons", "piston-wear", 0.95, "output", 0.2),
    Target("pipe leak", "pipe-leak", 0.95, "output", 0.2),
    Target("added drag", "drag", 0.90, "pumping", 72),
)
_SLOW = {"piston-wear": (40, 65), "pipe-leak": (15, 50)}  # days to grow to its full size
_LASTING = (*_SLOW, "drag")


@dataclass(frozen=True)
class Case:
    """One pump. `target` is None for a healthy one."""

    setup: Setup
    target: Target | None
    wind_source: str


def fleet(
    machines: Sequence[Machine], winds: dict[str, MeasuredWind], years: float, seed: int
) -> Iterator[Case]:
    """At least `years` pump-years. Each pump's seed, and so its differences, follow from `seed`."""
    random = np.random.default_rng([seed, 6])
    healthy_s = HEALTHY_SHARE * years * YEAR_S
    healthy = max(len(machines), int(np.ceil(healthy_s / YEAR_S)))
    each_s = min(YEAR_S, max(int(healthy_s / healthy), FAULTY_S))
    plans: list[tuple[Target | None, int]] = [(None, number) for number in range(healthy)]
    # A lasting fault is one trial a pump, where the others are several, so it gets more pumps.
    turns = [t for t in TARGETS for _ in range(3 if t.fault in _LASTING else 1)]
    rounds = max(1, int(np.ceil((years * YEAR_S - healthy * each_s) / FAULTY_S / len(turns))))
    plans += [(t, number) for t in TARGETS for number in range(rounds * turns.count(t))]
    for target, number in plans:
        ropes_only = target is not None and target.fault == "rope-slip"
        fitting = [each for each in machines if each.pump.kind == "rope" or not ropes_only]
        if not fitting:
            continue
        machine, turn = fitting[number % len(fitting)], number // len(fitting)
        source, wind = _wind(winds, turn, random)
        pump_seed = int(random.integers(2**31))
        setup = Setup(
            machine=machine,
            wind=wind,
            duration_s=FAULTY_S if target else each_s,
            seed=pump_seed,
            events=_events(target.fault, machine, pump_seed, random) if target else (),
        )
        yield Case(setup, target, source)


def _wind(
    winds: dict[str, MeasuredWind], turn: int, random: np.random.Generator
) -> tuple[str, Wind]:
    """With measured winds at hand, every second pump plays one, from a day drawn at random."""
    if winds and turn % 2:
        name = list(winds)[turn // 2 % len(winds)]
        wind = winds[name]
        shift = -int(random.integers(len(wind.mean_m_s)))
        sds = None if wind.sd_m_s is None else np.roll(wind.sd_m_s, shift)
        return name, MeasuredWind(np.roll(wind.mean_m_s, shift), sds, wind.row_s)
    mean_m_s, shape, turbulence = random.uniform((4.5, 1.8, 0.1), (7.0, 2.6, 0.22)).tolist()
    return "synthetic", Climate(mean_m_s, shape, turbulence)


def _events(
    fault: str, machine: Machine, seed: int, random: np.random.Generator
) -> tuple[Event, ...]:
    def days(least: float, most: float) -> float:
        return 600 * round(random.uniform(least, most) * DAY_S / 600)

    if fault in _SLOW:
        return (Event(days(10, 25), fault, severity=0.3, onset_s=days(*_SLOW[fault])),)
    if fault == "drag":
        return (Event(days(15, 40), fault, severity=_quarter_more_torque(machine, seed)),)
    # The first episode may come within hours of fitting, before anything has been learned.
    slot_s = FAULTY_S // EPISODES
    return tuple(
        Event(
            number * slot_s + days(0.1, 6),
            fault,
            lasts_s=EPISODE_S,
            severity=random.uniform(0.57, 0.72) if fault == "rope-slip" else None,
        )
        for number in range(EPISODES)
    )


def _quarter_more_torque(machine: Machine, seed: int) -> float:
    hidden = Hidden.drawn(seed)
    true = Calibration(hidden.rotor_torque, hidden.drive_efficiency, hidden.leakage, hidden.lift)
    rated = Rated.of(pump_model(machine, true))
    return min(0.25 * rated.load_nm / max(rated.spare_nm, 1e-9), 10.0)
