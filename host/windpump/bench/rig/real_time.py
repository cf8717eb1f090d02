"""Plays a scenario in real time, by the pulse generator's clock."""

import numpy as np

from pumpcore.frames import Chunk
from pumpcore.record import Record
from windpump.bench.rig.rig import Rig
from windpump.bench.rig.signals import Passed, pulses_of
from windpump.bench.rig.site import Site
from windpump.bench.rig.wired_board import WiredBoard
from windpump.bench.scenario import Scenario
from windpump.store.pumps import Pump

_LEAD_S = 20  # of pulses in the generator's hands, to ride out a restart of the host


class RealTimeRig(Rig):
    """A power cut is not waited out, since nothing could be measured in it."""

    slack_s = 3
    progress_step_s = finishing_step_s = 1
    longest_finish_s = 300

    def __init__(self, scenario: Scenario, board: WiredBoard, site: Site, pump: Pump) -> None:
        super().__init__(scenario, board, site, pump)
        assert board.generator
        self._generator = board.generator
        self._began_s = self._queued_s = self._now_s = 0

    @property
    def _unix_s(self) -> int:
        return self.scenario.started_s + max(self.second, self._now_s)

    def _start(self, flags: int) -> None:
        """The first pulse comes only once the board is counting."""
        self._generator.prepare(self.signals.holds_s)
        self._began_s = self._queued_s = self._now_s = self.second
        super()._start(flags)
        self._keep_playing()

    def _feed(self, last_s: int, flags: int) -> None:
        flags = self._switched_on(flags)
        jump_s = self.timetable.jumps_s.pop(self.second, 0)
        while True:
            self.board.answer(Chunk(self._now_s, flags, 0, 0, jump_s, [], b"").encode())
            self._serve_until_next(flags)
            self._keep_playing()
            jump_s = 0
            if self._now_s >= last_s:
                break
        self.second = last_s
        self._drain_if_due()

    def _chunk(self, first_s: int, last_s: int, flags: int) -> Chunk:
        return Chunk(last_s, flags, 0, 0, 0, [], b"")

    def _keep_playing(self) -> None:
        self._now_s = self._began_s + self._generator.played_s()
        self.site.clock.set(self._unix_s)
        while self._queued_s < self._now_s + _LEAD_S:
            is_over = self._queued_s >= self.scenario.duration_s
            closures_s = [np.empty(0)] if is_over else self.signals.closures_s(self._queued_s)
            self._generator.add_second(closures_s)
            self._queued_s += 1

    def _ending(self, end_s: int, record: Record) -> tuple[int, Passed]:
        """The moment is known only to within the slack, so the board's counts are believed if they
        fall inside it. What one record gains by that the next must lose, and the last has none.
        """
        self._keep_playing()
        slack_s = 0 if self._is_finishing else self.slack_s
        least, nominal, most = (
            self.signals.passed(min(max(self._began_s, second), self.scenario.duration_s))
            for second in (self._now_s - slack_s, self._now_s, self._now_s + slack_s)
        )
        counted = np.add(self._counted_from.pulses, pulses_of(record))
        pulses = tuple(np.clip(counted, least.pulses, most.pulses).tolist())
        per_pulse = self.scenario.machine.sensors.flow.litres_per_pulse
        litres = nominal.litres + per_pulse * (pulses[-1] - nominal.pulses[-1])
        return self._now_s, Passed(pulses, litres)
