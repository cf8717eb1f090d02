"""A made-up fleet: which machine, wind and fault each pump gets, and the files that say so."""

import json
from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass, replace
from datetime import UTC, datetime
from os.path import lexists
from pathlib import Path

import numpy as np

from windpump.bench.fleet import simulate_log
from windpump.bench.plant.faults import FAULTS, Event, applies
from windpump.bench.plant.seeds import Stream, generator
from windpump.bench.plant.setup import Setup
from windpump.bench.plant.tally import INTERVAL_S
from windpump.bench.plant.weather import Climate, MeasuredWind, Wind
from windpump.errors import InputError
from windpump.files import write_log
from windpump.machine import Machine

TRUTH_FORMAT = 1
TRUTH_FILE = "truth.json"
SITE_MEANS_M_S = (5.0, 8.0)
BEGINS = (0.3, 0.7)  # of the run, which leaves time to learn the pump before and to notice after
ONSETS = (0.05, 0.25)  # of the run
GRADUAL = ("piston-wear", "drag")
# The faults that a log can show, each with the range of its severity.
SEVERITIES = {
    "rope-break": (1.0, 1.0),
    "dry-well": (0.995, 1.0),
    "rope-slip": (0.6, 0.72),
    "piston-wear": (0.25, 0.45),
    "pipe-leak": (0.25, 0.45),
    "drag": (0.25, 0.5),
    "seized": (1.0, 1.0),
    "dead-anemometer": (1.0, 1.0),
    "dead-rpm-sensor": (1.0, 1.0),
    "dead-flow-meter": (1.0, 1.0),
}


@dataclass(frozen=True)
class FleetPlan:
    """Pumps take `machines` in turn. Without a `wind`, each site has a climate of its own."""

    machines: Sequence[tuple[str, Machine]]
    pumps: int
    duration_s: int
    seed: int = 1
    faulty_share: float = 0.5
    wind: Wind | None = None

    def setup(self, number: int) -> Setup:
        """The pump of this number, from 0. It is the same in a fleet of any size."""
        random = generator(self.seed, Stream.FLEET_FAULTS, number)
        _, machine = self.machines[number % len(self.machines)]
        is_faulty = random.random() < self.faulty_share
        return Setup(
            machine=machine,
            duration_s=self.duration_s,
            seed=int(random.integers(2**31)),
            wind=self._site(random),
            events=(self._fault(machine, random),) if is_faulty else (),
        )

    def _site(self, random: np.random.Generator) -> Wind:
        """Pumps that share a wind file each join it at a different place."""
        wind = self.wind or Climate(round(random.uniform(*SITE_MEANS_M_S), 1))
        if not isinstance(wind, MeasuredWind):
            return wind
        rows = int(random.integers(len(wind.mean_m_s)))
        sd_m_s = None if wind.sd_m_s is None else np.roll(wind.sd_m_s, rows)
        return replace(wind, mean_m_s=np.roll(wind.mean_m_s, rows), sd_m_s=sd_m_s)

    def _fault(self, machine: Machine, random: np.random.Generator) -> Event:
        def part_of_run_s(shares: tuple[float, float]) -> int:
            return int(random.uniform(*shares) * self.duration_s // INTERVAL_S * INTERVAL_S)

        fault = str(random.choice([name for name in SEVERITIES if applies(name, machine)]))
        return Event(
            at_s=part_of_run_s(BEGINS),
            fault=fault,
            severity=round(random.uniform(*SEVERITIES[fault]), 3),
            onset_s=part_of_run_s(ONSETS) if fault in GRADUAL else 0,
        )


def write_fleet(plan: FleetPlan, folder: Path) -> Iterator[dict[str, object]]:
    """Writes each pump's log and gives its truth. The truth file comes last, once all are done."""
    names = [f"pump-{number + 1:03d}.csv" for number in range(plan.pumps)]
    _prepare(folder, [*names, TRUTH_FILE])
    pumps = []
    for number, name in enumerate(names):
        setup = plan.setup(number)
        simulated = simulate_log(setup)
        write_log(folder / name, simulated.log)
        truth = simulated.truth
        pumps.append(
            {
                "file": name,
                "machine": plan.machines[number % len(plan.machines)][0],
                "seed": setup.seed,
                "rows": int(simulated.logged.sum()),
                "mean_wind_m_s": round(float(truth.wind_m_s.mean()), 3),
                "water_m3": round(float(truth.flow_l_min.sum()) * INTERVAL_S / 60_000, 3),
                "hidden": {key: round(by, 4) for key, by in asdict(truth.hidden).items()},
                "faults": [_fault_json(event, setup.started_s) for event in setup.events],
            }
        )
        yield pumps[-1]
    try:
        text = json.dumps({"format": TRUTH_FORMAT, "pumps": pumps}, indent=2)
        (folder / TRUTH_FILE).write_text(text + "\n", encoding="utf-8")
    except OSError as error:
        raise _unwritable(folder, error) from None


def _prepare(folder: Path, names: list[str]) -> None:
    if taken := [name for name in names if lexists(folder / name)]:
        raise InputError(f"{folder / taken[0]}: is there already. Choose another folder.")
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise _unwritable(folder, error) from None


def _unwritable(folder: Path, error: OSError) -> InputError:
    return InputError(f"{folder}: cannot be written ({error.strerror}). Choose another folder.")


def _fault_json(event: Event, started_s: int) -> dict[str, object]:
    def moment(since_s: float) -> str:
        return f"{datetime.fromtimestamp(started_s + since_s, UTC):%Y-%m-%dT%H:%M:%SZ}"

    return {
        "fault": event.fault,
        "alert": FAULTS[event.fault].alert,
        "severity": event.full_severity,
        "begins": moment(event.at_s),
        "full": moment(event.at_s + event.onset_s),
    }
