"""The host's delivery of messages. It has threads of its own, so that it holds up nothing else."""

import math
from collections.abc import Callable

from windpump.maintenance.forecasts import mark_warned, storm_warnings
from windpump.service.delivery.briefing import HOUR_S
from windpump.service.delivery.courier import Courier
from windpump.service.delivery.planner import DEAF_FOR_S, plan
from windpump.service.worker import Worker
from windpump.store import Store, messages

_TICK_S = 1.0  # real time between looks at `clock`, which may be a simulated one
_PLAN_EVERY_S = 60
_STOP_WAIT_S = 5
# Warnings look 48 hours ahead. Waiting lets a storm's first pump take the others along.
_WARN_AHEAD_S = 36 * HOUR_S


class Delivery:
    """Any number may share a database."""

    def __init__(
        self,
        store: Store,
        clock: Callable[[], float],
        is_listening: Callable[[], bool] = lambda: True,
    ) -> None:
        self._store, self._clock, self._is_listening = store, clock, is_listening
        self._sender = Worker("delivery", self._deliver, _TICK_S)
        self._forecaster = Worker("forecast", self._warn_of_storms, _TICK_S)
        self._courier = Courier(store, self._sender.wake)
        self._planned_s = self._forecast_s = -math.inf
        self._planned_changes: set[int] = set()
        self._listening_s = clock()

    def start(self) -> None:
        self._sender.start()
        self._forecaster.start()

    def stop(self) -> None:
        """Waits briefly for sends under way, since any that is cut off will be repeated."""
        self._forecaster.stop()
        self._sender.stop()
        self._courier.wait(_STOP_WAIT_S)
        self._courier.settle(self._clock())

    def drain(self) -> None:
        """Returns when all that is due at `clock()` has been tried. It needs no `start`."""
        self._forecaster.finish()
        with self._sender.busy:
            self._planned_s = -math.inf
            self._deliver()
            while not self._courier.is_idle:
                self._courier.wait(_TICK_S)
                self._deliver()

    def _deliver(self) -> bool:
        now_s = self._clock()
        self._courier.settle(now_s)
        if self._is_listening():
            self._listening_s = now_s
        try:
            with self._store.read() as db:
                changes = {change.number for change in messages.alert_changes(db)}
            if changes - self._planned_changes or abs(now_s - self._planned_s) >= _PLAN_EVERY_S:
                self._planned_s, self._planned_changes = now_s, changes
                if not plan(self._store, now_s, is_deaf=now_s - self._listening_s >= DEAF_FOR_S):
                    self._planned_s = -math.inf
        finally:  # what is already queued must go out, even if planning fails
            self._courier.dispatch(now_s)
        return False

    def _warn_of_storms(self) -> bool:
        now_s = self._clock()
        if abs(now_s - self._forecast_s) < HOUR_S:
            return False
        self._forecast_s = now_s
        warnings = storm_warnings(self._store, now_s)
        if any(warning.storm.from_s <= now_s + _WARN_AHEAD_S for warning in warnings):
            while not plan(self._store, self._clock(), storms=warnings):
                pass  # another worker saved something, and this time that is taken into account
            for warning in warnings:
                mark_warned(self._store, warning)
            self._sender.wake()
        return False
