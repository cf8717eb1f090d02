"""Runs a scenario through the whole chain: plant, firmware, broker, host and store."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import closing, contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from windpump.bench.checks import Check, judge
from windpump.bench.outcome import Outcome
from windpump.bench.rig.board import BenchBoard, BoardLost
from windpump.bench.rig.real_time import RealTimeRig
from windpump.bench.rig.rig import Rig
from windpump.bench.rig.serial_board import SerialBoard
from windpump.bench.rig.site import Broker, Site
from windpump.bench.rig.timetable import Timetable
from windpump.bench.rig.virtual_board import VirtualBoard
from windpump.bench.rig.wired_board import WiredBoard
from windpump.bench.scenario import Scenario
from windpump.errors import InputError
from windpump.health.alerts import iso_time
from windpump.service.pumps import add_pump

BoardMaker = Callable[[Path], BenchBoard]


@dataclass(frozen=True, eq=False)
class Result:
    outcome: Outcome
    checks: list[Check]

    @classmethod
    def of(cls, outcome: Outcome) -> "Result":
        return cls(outcome, judge(outcome))

    @property
    def failures(self) -> list[Check]:
        return [check for check in self.checks if check.passed is False]

    @property
    def passed(self) -> bool:
        return not self.failures

    def to_json(self) -> dict[str, object]:
        outcome = self.outcome
        return {
            "scenario": outcome.scenario.name,
            "passed": self.passed,
            "runtime": outcome.runtime,
            "rig": outcome.rig,
            "stopped_by": outcome.stopped_by,
            "played_s": outcome.played_s,
            "started": iso_time(outcome.scenario.started_s),
            "records_made": outcome.records_made,
            "records_stored": outcome.counts.stored,
            "simulated_litres": round(outcome.simulated_litres, 3),
            "stored_litres": round(outcome.stored_litres, 3),
            "alerts": [alert.to_json() for alert in outcome.alerts],
            "checks": [vars(check) for check in self.checks],
        }


class Interrupted(KeyboardInterrupt):
    """Ctrl-C, with the result as far as the run had got."""

    def __init__(self, result: Result) -> None:
        super().__init__()
        self.result = result


def board_maker(
    port: str | None = None, stimulus_port: str | None = None, firmware: Path | None = None
) -> BoardMaker:
    """Of the virtual rig, the serial one with a `port`, or the electrical one with both."""
    if port is None:
        if stimulus_port is not None:
            raise InputError("--stimulus-port needs --port too, for the board under test.")
        return partial(VirtualBoard, firmware=firmware)
    if stimulus_port is None:
        return lambda _folder: SerialBoard(port, firmware)
    return lambda _folder: WiredBoard(port, stimulus_port, firmware)


@contextmanager
def open_rig(
    scenario: Scenario,
    new_board: BoardMaker = VirtualBoard,
    broker: Broker | None = None,
    settings: Mapping[str, object] | None = None,
) -> Iterator[Rig]:
    """A provisioned board and a running host. The pump, its key and its store are made for this
    run and removed after it, so bench data cannot mix with real history.
    """
    killable = Timetable(scenario.events).ever("host-restart")
    with (
        TemporaryDirectory(prefix="windpump-bench-", ignore_cleanup_errors=True) as folder,
        closing(new_board(Path(folder, "board"))) as board,
        Site(Path(folder, "host"), scenario.started_s, killable, broker) as site,
    ):
        pump = add_pump(site.store, "bench", scenario.machine, scenario.started_s)
        rig = (
            RealTimeRig(scenario, board, site, pump)
            if isinstance(board, WiredBoard)
            else Rig(scenario, board, site, pump)
        )
        try:
            rig.provision(settings)
            yield rig
        finally:
            rig.power_off()


def play(rig: Rig, progress: Callable[[int], object] = lambda second: None) -> Result:
    """From wherever the rig is to the scenario's end.

    A lost board gives a partial result. So does Ctrl-C, by raising `Interrupted`.
    """
    duration_s = rig.scenario.duration_s
    try:
        while rig.second < duration_s:
            rig.advance_to(min(duration_s, rig.second + rig.progress_step_s))
            progress(rig.second)
        rig.finish()
        return Result.of(Outcome.of(rig, duration_s, status=rig.final_status()))
    except BoardLost as error:
        rig.power_off()
        return _partial(rig, error.explained())
    except KeyboardInterrupt:
        rig.power_off()
        raise Interrupted(_partial(rig, "Stopped by Ctrl-C.")) from None


def _partial(rig: Rig, stopped_by: str) -> Result:
    rig.site.drain()
    return Result.of(Outcome.of(rig, min(rig.second, rig.scenario.duration_s), stopped_by))


def run_scenario(
    scenario: Scenario,
    new_board: BoardMaker = VirtualBoard,
    progress: Callable[[int], object] = lambda second: None,
) -> Result:
    with open_rig(scenario, new_board) as rig:
        return play(rig, progress)
