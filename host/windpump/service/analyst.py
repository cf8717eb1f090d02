"""Works through the pumps that wait to be diagnosed, and reviews their parts."""

import logging
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from itertools import islice

from windpump import maintenance
from windpump.health.alerts import Alert
from windpump.service.reckoning import DAY_S, Reckoning
from windpump.store import Store, alerts, changes, progress, pumps
from windpump.store.database import is_outage
from windpump.store.pumps import Pump

REVIEW_EVERY_S = 3600
_ROUND_PUMPS = 32  # whose results share one commit
_MOST_LONG_JOBS = 4  # replays, which hold their results in memory until they end
_REST_AFTER_FAILURE_S = 3600
_log = logging.getLogger(__name__)


class Analyst:
    """For one thread. Any number may share a database: a pump's result is saved only once."""

    def __init__(self, store: Store, clock: Callable[[], float]) -> None:
        self._store, self._clock = store, clock
        self._waiting: dict[int, None] = {}
        self._running: dict[int, Reckoning] = {}
        self._unreviewed: set[int] = set()
        self._resting_until_s: dict[int, float] = {}

    def want(self, pump_numbers: Iterable[int]) -> None:
        now_s = self._clock()
        for number in pump_numbers:
            if self._resting_until_s.get(number, now_s) <= now_s:
                self._waiting[number] = None

    def sweep(self) -> None:
        """Finds the work that other processes have stored, or have left undone."""
        with self._store.read() as db:
            waiting = changes.waiting_pumps(db)
        self.want(number for number in waiting if number not in self._running)

    def work(self) -> bool:
        """One short round. False when there was nothing to do."""
        if not (self._waiting or self._running):
            return False
        running, self._running = self._running, {}
        finished: list[Reckoning] = []
        for number, reckoning in running.items():
            self._step(number, reckoning, finished)
        free = (number for number in self._waiting if number not in running)
        for number in list(islice(free, _ROUND_PUMPS)):
            if len(self._running) >= _MOST_LONG_JOBS:
                break
            del self._waiting[number]
            self._step(number, None, finished)
        self._save(finished)
        return True

    def review_silent_pumps(self) -> bool:
        """Parts age by the calendar too. False when none was left to review."""
        with self._store.read() as db:
            numbers = progress.due_for_review(db, self._clock() - DAY_S, _ROUND_PUMPS)
            due = pumps.by_numbers(db, numbers) if numbers else []
        for pump in due:
            self._review(pump)
        return bool(due)

    def finish(self) -> None:
        """Returns when everything stored so far is diagnosed and reviewed."""
        self.sweep()
        while self.work():
            pass
        for number in list(self._unreviewed):
            with self._store.read() as db:
                [pump] = pumps.by_numbers(db, [number])
            self._review(pump)
        while self.review_silent_pumps():
            pass

    def _step(self, number: int, reckoning: Reckoning | None, finished: list[Reckoning]) -> None:
        with self._apart(number):
            reckoning = reckoning or Reckoning.begin(self._store, number)
            if reckoning and reckoning.step():
                self._running[number] = reckoning
            elif reckoning:
                finished.append(reckoning)

    def _save(self, finished: list[Reckoning]) -> None:
        if not finished:
            return
        now_s = self._clock()
        finished.sort(key=lambda reckoning: reckoning.pump.number)  # one order of locks for all
        try:
            with self._store.write() as db:
                saved = [reckoning.save(db, now_s) for reckoning in finished]
        except Exception as error:
            if len(finished) == 1 or is_outage(error):
                with self._apart(finished[0].pump.number):
                    raise
            else:
                for reckoning in finished:
                    self._save([reckoning])
            return
        for reckoning, was_saved in zip(finished, saved, strict=True):
            pump = reckoning.pump
            if not was_saved:
                self._waiting[pump.number] = None
            elif reckoning.is_replay or now_s >= reckoning.review_s:
                self._review(pump)
            else:
                self._unreviewed.add(pump.number)

    def _review(self, pump: Pump) -> None:
        now_s, changed = self._clock(), []
        with self._store.read() as db:
            review_s = progress.review_time(db, pump.number)
            stored = alerts.open_alerts(db, pump)
        with self._apart(pump.number):
            open_alerts = [Alert(**alert.fields()) for alert in stored]
            changed = maintenance.due_alerts(self._store, pump, open_alerts, now_s)
        # Never the same as before, so that of two workers only one can claim the review.
        next_s = now_s + REVIEW_EVERY_S
        next_s += 0.001 if next_s == review_s else 0
        with self._store.write() as db:
            if progress.claim_review(db, pump.number, review_s, next_s):
                for alert in changed:
                    alerts.save(db, pump.number, alert, now_s)
        self._unreviewed.discard(pump.number)

    @contextmanager
    def _apart(self, number: int) -> Iterator[None]:
        """One pump that cannot be worked out must not hold up the others."""
        try:
            yield
        except Exception as error:
            if is_outage(error):
                raise
            _log.exception("Pump number %d could not be diagnosed. Its records are kept.", number)
            self._resting_until_s[number] = self._clock() + _REST_AFTER_FAILURE_S


def catch_up(store: Store, now_s: float, pump_number: int | None = None) -> None:
    """Does what a running host would do, for one pump or for all. Safe beside one."""
    analyst = Analyst(store, lambda: now_s)
    if pump_number is None:
        analyst.finish()
        return
    analyst.want([pump_number])
    while analyst.work():
        pass
