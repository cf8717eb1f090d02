"""Plays one scenario to one board. The board sets the pace, by asking for what comes next."""

import random
import time
from collections.abc import Mapping
from dataclasses import dataclass

from pumpcore import frames
from pumpcore.codec import Reader
from pumpcore.frames import Chunk, Report
from pumpcore.messages import Status
from pumpcore.record import Record
from windpump.bench.plant.plant import Plant
from windpump.bench.replay import RecordedPump, Replay
from windpump.bench.rig.board import BenchBoard, BoardLost
from windpump.bench.rig.signals import Passed, Signals
from windpump.bench.rig.site import Site
from windpump.bench.rig.timetable import Timetable
from windpump.bench.scenario import Scenario
from windpump.device.identity import identity_files
from windpump.service import device_config
from windpump.store import live
from windpump.store.pumps import Pump

_DRAIN_EVERY_S = 1800
_RESET_S = 2
_PATIENCE_MS = 20_000
_PATIENCE_WHILE_DOWN_MS = 100
_WRITES_OF_A_RECORD = 8  # flash operations, about; a cut falls in one of them or just after
_STATUS_WAIT_S = 20  # of real time
_LOOK_EVERY_S = 0.01


@dataclass(frozen=True)
class Made:
    """A record that the firmware closed at second `end_s`, with what its sensors truly gave."""

    end_s: int
    journal: int
    record: Record
    truth: Passed


class Rig:
    """`second` counts from the scenario's start, and is how far the board has been fed.

    `slack_s` is how far the rig's idea of the board's time may be out.
    """

    slack_s = 0
    progress_step_s = 600
    finishing_step_s = 10
    longest_finish_s = 1800

    def __init__(self, scenario: Scenario, board: BenchBoard, site: Site, pump: Pump) -> None:
        self.scenario, self.board, self.site, self.pump = scenario, board, site, pump
        plant = RecordedPump(scenario) if isinstance(scenario, Replay) else Plant(scenario)
        self.signals = Signals(plant, scenario.machine, scenario.duration_s)
        self.timetable = Timetable(scenario.events)
        self.second = self.starts = 0
        self.made: list[Made] = []
        self.reports: list[tuple[int, Report]] = []
        self.writes_cut = 0
        self._random = random.Random(scenario.seed)
        self._is_on = self._is_finishing = self._button = False
        self._counted_from = self.signals.passed(0)
        self._drained_s = 0

    def provision(self, settings: Mapping[str, object] | None = None) -> None:
        values = {
            "wifi_ssid": "bench",
            "broker_host": "127.0.0.1",
            "broker_port": self.site.broker.port,
            "battery_mode": self.scenario.battery_mode,
            **(settings or {}),
        }
        revision, profile = device_config(self.site.store, self.pump)
        self.power_off()
        self.board.broker_port = self.site.broker.port
        self.board.provision(identity_files(self.pump, revision, profile, values, self._unix_s))

    def press_button(self) -> None:
        self._button = True

    def power_off(self) -> None:
        """Unless a power cut is under way, the board starts again at once."""
        self._is_on = False
        self.board.power_off()

    def advance_to(self, until_s: int) -> None:
        while self.second < until_s:
            faults = self.timetable.faults_at(self.second)
            self.site.clock.set(self._unix_s)
            self.site.arrange("broker-restart" not in faults, "host-restart" not in faults)
            end_s = int(min(until_s, self.timetable.next_change_s(self.second)))
            if "power-cut" in faults:
                self.power_off()
                self._drain_if_due()
                self.second = min(end_s, self.second + _DRAIN_EVERY_S)
            else:
                flags = 0 if "link-down" in faults else frames.LINK_UP
                self._feed(min(end_s, self.second + self.board.chunk_s), flags)

    def finish(self) -> None:
        """Ends the measuring, mends the link, and lets the board send what it still holds."""
        self.site.clock.set(self._unix_s)
        self.site.drain()
        self.site.arrange(broker_up=True, host_up=True)
        self._is_finishing = True
        give_up_s = self.second + self.longest_finish_s
        while self.second < give_up_s:
            self._feed(self.second + self.finishing_step_s, frames.LINK_UP | frames.FINISHING)
            if not self.reports[-1][1].unconfirmed:
                break
        self.site.drain()

    def final_status(self) -> Status | None:
        """After `finish`. A board tells its totals when it starts, so it is started once more.

        That is no part of the scenario, and `starts` and `reports` leave it out.
        """
        before, starts, reports = self._status(), self.starts, len(self.reports)
        self.power_off()
        self._switched_on(frames.LINK_UP | frames.FINISHING)
        status, give_up_s = None, time.monotonic() + _STATUS_WAIT_S
        while not status and time.monotonic() < give_up_s:
            self._feed(self.second + 1, frames.LINK_UP | frames.FINISHING)
            time.sleep(_LOOK_EVERY_S)
            heard = self._status()
            status = None if heard and before and heard.nonce == before.nonce else heard
        self.starts, self.reports = starts, self.reports[:reports]
        return status

    def _status(self) -> Status | None:
        with self.site.store.read() as db:
            return live.of_pump(db, self.pump).status

    @property
    def _unix_s(self) -> int:
        return self.scenario.started_s + self.second

    def _switched_on(self, flags: int) -> int:
        """Starts the board if need be, and gives the flags of its next chunk."""
        if not self._is_on:
            self._start(flags)
        pressed, self._button = self._button, False
        return flags | frames.BUTTON * pressed

    def _feed(self, last_s: int, flags: int) -> None:
        flags = self._switched_on(flags)
        cut_at_write = 0
        if not self._is_finishing and "power-cut" in self.timetable.faults_at(last_s):
            cut_at_write = self._random.randint(1, _WRITES_OF_A_RECORD)
        jump_s = self.timetable.jumps_s.pop(self.second, 0)
        chunk = self._chunk(self.second + 1, last_s, flags)
        chunk.cut_at_write, chunk.clock_jump_s = cut_at_write, jump_s
        self.board.answer(chunk.encode())
        self._drain_if_due()
        self.second = last_s
        self._serve_until_next(flags)

    def _chunk(self, first_s: int, last_s: int, flags: int) -> Chunk:
        patience_ms = _PATIENCE_MS if self.site.is_answering else _PATIENCE_WHILE_DOWN_MS
        readings = self.signals.readings(first_s, last_s)
        return Chunk(last_s, flags, patience_ms, 0, 0, self.signals.analog(last_s), readings)

    def _start(self, flags: int) -> None:
        self.board.start()
        self._is_on = True
        self.starts += 1
        self._counted_from = self.signals.passed(self.second)
        if self.board.question()[0] != frames.START:
            raise BoardLost("The board did not start afresh.")
        self.board.answer(self._chunk(self.second, self.second, flags).encode())
        self._serve_until_next(flags)

    def _serve_until_next(self, flags: int) -> None:
        """Returns with the board waiting for its next chunk, or without power."""
        while True:
            kind, body = self.board.question()
            reader = Reader(body)
            if kind == frames.NEXT:
                self.reports.append((self.second, Report.decode(body)))
                return None
            if kind == frames.CUT:
                self.writes_cut += 1
                return self.power_off()
            if kind == frames.RESET:
                self.power_off()
                self.second = min(self.second, reader.number() + _RESET_S)
                return self._start(flags & frames.LINK_UP | frames.WAS_RESET)
            if kind == frames.AT:
                self.site.clock.set(self.scenario.started_s + reader.number())
            elif kind == frames.MADE:
                self._note_record(reader.number(), reader.number(), Record.decode(reader.blob()))
            elif kind == frames.START:
                raise BoardLost("The board restarted by itself.")
            self.board.answer(self.board.serve(kind, body))

    def _note_record(self, end_s: int, journal: int, record: Record) -> None:
        end_s, passed = self._ending(end_s, record)
        self.made.append(Made(end_s, journal, record, passed.since(self._counted_from)))
        self._counted_from = passed

    def _ending(self, end_s: int, record: Record) -> tuple[int, Passed]:
        """When a record truly ended, and what the sensors had given by then."""
        return end_s, self.signals.passed(end_s)

    def _drain_if_due(self) -> None:
        """Keeps the host's timers from falling behind a clock that outruns them."""
        if self.second - self._drained_s >= _DRAIN_EVERY_S:
            self._drained_s = self.second
            self.site.drain()
