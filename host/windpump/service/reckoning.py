"""Takes one pump's waiting records through the models and the diagnosis.

Records are met in time order. If one arrives late, the work starts again from a checkpoint before
it, so the outcome never depends on when or in what order the records came.
"""

from collections.abc import Iterable
from itertools import groupby
from typing import Any, Self

import numpy as np
from sqlalchemy import Connection

from windpump.health.alerts import Alert
from windpump.health.diagnosis import Diagnosis
from windpump.service.tally import Tally, figures_of, part_names
from windpump.store import Store, alerts, changes, history, progress, pumps, restarts, rollups
from windpump.store.changes import Change
from windpump.store.entry import Dating, Entry, Origin
from windpump.store.history import Item
from windpump.store.progress import Progress
from windpump.store.pumps import Pump
from windpump.store.restarts import Restart

STATE_FORMAT = 1
PAGE_RECORDS = 500
DAY_S = 86400
NOT_DIAGNOSED = ("offline", "part-due")  # these depend on the clock, not only on the records


class Reckoning:
    """Call `step` until it is False, then `save`. Nothing is written before that."""

    def __init__(self, store: Store, pump: Pump, so_far: Progress, queued: list[Change]) -> None:
        self._store, self.pump, self._changes = store, pump, queued
        self._version, self.review_s, state = so_far
        self._checkpoints: dict[int, bytes] = {}
        self._packed = b""
        self._model = pump.model
        self._parts = part_names(self._model)
        reached_s = state["through_s"] if state else 0
        from_s = min(change.from_s for change in queued)
        # Records beyond this have their own place in the queue, and are left for then.
        self._until_s = 1 + max(reached_s, *(change.until_s for change in queued))
        self.is_replay = not self._fits(state) or from_s <= reached_s
        if self.is_replay:
            with store.read() as db:
                state = progress.checkpoint_before(db, pump, from_s)
        self._resume(state if state and self._fits(state) else {})

    @classmethod
    def begin(cls, store: Store, pump_number: int) -> Self | None:
        """None if nothing waits."""
        with store.read() as db:
            # In this order, whatever another worker commits between the reads is noticed.
            so_far = progress.of_pump(db, pump_number)
            queued = changes.of_pump(db, pump_number)
            pump = pumps.by_number(db, pump_number) if queued else None
        return cls(store, pump, so_far, queued) if pump else None

    def step(self) -> bool:
        """Works through one page of records, and says whether there may be more."""
        with self._store.read() as db:
            from_s = self._through_s + 1
            entries = history.page(db, self.pump, from_s, self._until_s, PAGE_RECORDS)
            has_more = len(entries) >= PAGE_RECORDS
            until_s = entries[-1].start_s + 1 if has_more else self._until_s
            visits = restarts.between(db, self.pump, from_s, until_s)
        for visit in visits:
            self._feed([entry for entry in entries if entry.start_s < visit.at_s])
            entries = [entry for entry in entries if entry.start_s >= visit.at_s]
            self._visit(visit)
        self._feed(entries)
        self._packed = progress.packed(self._state())
        if self._through_s // DAY_S > (from_s - 1) // DAY_S:
            self._checkpoints[self._through_s] = self._packed
            kept = _thinned(self._checkpoints, self._through_s)
            self._checkpoints = {time_s: self._checkpoints[time_s] for time_s in kept}
        return has_more

    def save(self, db: Connection, now_s: float) -> bool:
        """False, with nothing written, if another worker has dealt with the pump meanwhile."""
        pump = self.pump
        if not progress.advance(db, pump, self._version, self._packed):
            return False
        changes.clear(db, self._changes)
        found = sorted(self._alerts.values(), key=lambda alert: alert.opened_s)
        if self.is_replay:
            rollups.forget(db, pump, self._resumed_hour_s)
            stored = [
                alert
                for alert in alerts.history(db, pump, self._resumed_end_s + 0.5)
                if alert.kind not in NOT_DIAGNOSED
            ]
            alerts.reconcile(db, pump, stored, found, now_s)
        else:
            for alert in found:
                alerts.save(db, pump.number, alert, now_s)
        rollups.save(db, pump, self._parts, self._tally.hours, list(self._tally.days.values()))
        if self.is_replay or self._checkpoints:
            self._save_checkpoints(db)
        return True

    def _fits(self, state: dict[str, Any] | None) -> bool:
        """A new release may count other things, and then starts from the beginning."""
        return state is not None and (state["format"], state["parts"]) == (
            STATE_FORMAT,
            self._parts,
        )

    def _resume(self, state: dict[str, Any]) -> None:
        self._diagnosis = Diagnosis(self._model, state.get("diagnosis"))
        self._tally = Tally(self.pump.timezone, len(self._parts), state.get("tally"))
        self._through_s: int = state.get("through_s", 0)
        self._end_s: int = state.get("end_s", 0)
        self._imported_from_s: int | None = state.get("imported_from_s")
        self._resumed_s, self._resumed_end_s = self._through_s, self._end_s
        self._resumed_hour_s = self._tally.hour_s
        self._alerts: dict[tuple[str, str, float], Alert] = {}
        if self.is_replay:
            self._collect(self._diagnosis.open_alerts)

    def _state(self) -> dict[str, Any]:
        """`through_s` is the latest start that has been met, and `end_s` the latest end."""
        return {
            "format": STATE_FORMAT,
            "parts": self._parts,
            "through_s": self._through_s,
            "end_s": self._end_s,
            "imported_from_s": self._imported_from_s,
            "tally": self._tally.state(),
            "diagnosis": self._diagnosis.state(),
        }

    def _feed(self, items: list[Item]) -> None:
        for is_recorded, run in groupby(items, lambda item: isinstance(item, Entry)):
            alike = list(run)
            if is_recorded:
                self._leave_imports()
            elif self._imported_from_s is None:
                self._imported_from_s = alike[0].start_s
            self._feed_alike(alike)

    def _feed_alike(self, items: list[Item]) -> None:
        intervals = history.as_intervals(self.pump, items)
        recovered = [isinstance(i, Entry) and i.origin == Origin.RECOVERED for i in items]
        estimated = [
            isinstance(item, Entry) and (is_recovered or item.dating == Dating.ESTIMATED)
            for item, is_recovered in zip(items, recovered, strict=True)
        ]
        for item, row in zip(items, figures_of(self._model, intervals, estimated), strict=True):
            self._tally.add(item.start_s, item.end_s - item.start_s, row)
        if any(recovered):  # bare means over a gap are good for totals, but are no evidence
            intervals = intervals[~np.array(recovered)]
        if len(intervals):
            self._collect(self._diagnosis.feed(intervals))
        self._through_s = items[-1].start_s
        self._end_s = max(self._end_s, *(item.end_s for item in items))

    def _leave_imports(self) -> None:
        """What a file left open ends with it. If the fault is still there, the device shows it."""
        if (from_s := self._imported_from_s) is not None:
            kinds = tuple(a.kind for a in self._diagnosis.open_alerts if a.opened_s > from_s)
            self._collect(self._diagnosis.close(kinds, self._end_s))
            self._imported_from_s = None

    def _visit(self, visit: Restart) -> None:
        if visit.part_kind == restarts.INSPECTION:
            self._collect(self._diagnosis.close(("inspect",), visit.at_s))
        else:
            self._collect(self._diagnosis.restart_baseline(visit.part_kind, visit.at_s))
        self._through_s, self._end_s = visit.at_s, max(self._end_s, visit.at_s)

    def _collect(self, changed: Iterable[Alert]) -> None:
        self._alerts |= {alert.identity: alert for alert in changed}

    def _save_checkpoints(self, db: Connection) -> None:
        stored = set(progress.checkpoint_times(db, self.pump))
        still_true = {time_s for time_s in stored if time_s <= self._resumed_s}
        kept = _thinned(still_true | self._checkpoints.keys(), self._through_s)
        progress.drop_checkpoints(db, self.pump, stored - kept)
        new = {time_s: state for time_s, state in self._checkpoints.items() if time_s in kept}
        progress.save_checkpoints(db, self.pump, new)


def _thinned(times_s: Iterable[int], newest_s: int) -> set[int]:
    """Keeps the oldest of each doubling of age, so a replay covers a few times the lateness."""
    by_octave: dict[int, int] = {}
    for time_s in sorted(times_s):
        by_octave.setdefault((newest_s // DAY_S - time_s // DAY_S).bit_length(), time_s)
    return set(by_octave.values())
