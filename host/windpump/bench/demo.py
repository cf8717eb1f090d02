"""The demo: a small fleet on real firmware, broker and host, with a clock that runs fast."""

import time
from collections.abc import Iterator
from contextlib import ExitStack
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Self

from pumpcore.record import INTERVAL_S
from windpump.bench.demo_fleet import BREAK_AT_S, HISTORY_S, WARM_UP_S, DemoPump, demo_pumps
from windpump.bench.history import store_history
from windpump.bench.plant.plant import Plant
from windpump.bench.plant.weather import MeasuredWind
from windpump.bench.rig.rig import Rig
from windpump.bench.rig.site import Site
from windpump.bench.rig.virtual_board import VirtualBoard
from windpump.maintenance import log_service
from windpump.maintenance.actions import INSPECT, REPLACE, WHOLE_PUMP
from windpump.service.condition import Condition, pump_standing
from windpump.service.delivery.people import Details, add_person
from windpump.service.pumps import add_pump
from windpump.store import alerts, service_log

FAST = 60  # times real time, until the alert has opened, and again while a repair takes effect
_STEP_REAL_S = 0.25
_WARM_UP_STEP_S = 100
_PLANT_LEAD_S = 60
_PHONE = "+447700900123"  # from a range kept for fiction


class Demo:
    """Everything lives in a temporary folder. `rigs[0]` is the pump whose rope breaks."""

    def __init__(self, wind: MeasuredWind | None = None) -> None:
        # So that the simulated clock reads about the true time when the alert opens.
        self._started_s = int(time.time() - BREAK_AT_S) // INTERVAL_S * INTERVAL_S - INTERVAL_S
        self._pumps = demo_pumps(self._started_s, wind)
        self._running = ExitStack()
        self.rigs: list[Rig] = []

    def __enter__(self) -> Self:
        with ExitStack() as running:
            folder = TemporaryDirectory(prefix="windpump-demo-", ignore_cleanup_errors=True)
            self._folder = Path(running.enter_context(folder))
            self.site = running.enter_context(Site(self._folder / "host", self._started_s))
            self._running = running.pop_all()
        return self

    def __exit__(self, *_: object) -> None:
        self._running.close()

    def prepare(self) -> None:
        """Two months of history for each pump, then half an hour through its firmware."""
        for pump in self._pumps:
            self._add(pump)
        self.rigs[0].signals.follow_closely(_PLANT_LEAD_S)
        add_person(self.site.store, Details("the maintainer", phone=_PHONE))
        self.site.drain()
        for rig in self.rigs:  # which closes what the storms of a measured wind have left open
            log_service(self.site.store, rig.pump, WHOLE_PUMP, INSPECT, self._started_s)
        self._advance_to(1)
        self._advance_to(3)  # the boards share a clock, so they fetch the time in step
        for second in range(_WARM_UP_STEP_S, WARM_UP_S + 1, _WARM_UP_STEP_S):
            self._advance_to(second)
        self.site.drain()

    def _add(self, pump: DemoPump) -> None:
        store, added_s = self.site.store, self._started_s - HISTORY_S
        stored = add_pump(store, pump.name, pump.past.machine, added_s, position=pump.position)
        store_history(store, stored, pump.past)
        rig = Rig(pump.present, VirtualBoard(self._folder / stored.id), self.site, stored)
        self._running.callback(rig.power_off)
        rig.provision()
        self.rigs.append(rig)

    def news(self) -> Iterator[str]:
        """Runs until it is interrupted, and tells of the break, the alert and the repair."""
        name = self.rigs[0].pump.name
        while self.rigs[0].second < BREAK_AT_S:
            self._tick(FAST)
        yield f"The rope of {name} has broken."
        while not (opened_s := self._no_water_opened_s()):
            self._tick(FAST)
        minutes = (opened_s - self._started_s - BREAK_AT_S) / 60
        yield f"Alert: no water from {name}, {minutes:.0f} minutes later. Now at real speed."
        yield f'To mend it, open {name} from the second link and choose "Log a service".'
        while not self._has_new_rope():
            self._tick(1)
        plant = self.rigs[0].signals.plant
        assert isinstance(plant, Plant)
        plant.mend()
        while not self._is_pumping():
            self._tick(FAST)
        yield f"{name} has a new rope, and is pumping again."
        while True:
            self._tick(1)

    def _tick(self, speed: int) -> None:
        seconds = max(1, round(speed * _STEP_REAL_S))
        ends = time.monotonic() + seconds / speed
        self._advance_to(self.rigs[0].second + seconds)
        time.sleep(max(0, ends - time.monotonic()))

    def _advance_to(self, second: int) -> None:
        for rig in self.rigs:
            rig.advance_to(second)
        self.site.clock.set(self._started_s + second)

    def _no_water_opened_s(self) -> float | None:
        with self.site.store.read() as db:
            open_alerts = alerts.open_alerts(db, self.rigs[0].pump)
        return next((alert.opened_s for alert in open_alerts if alert.kind == "no-water"), None)

    def _has_new_rope(self) -> bool:
        with self.site.store.read() as db:
            done = service_log.last_done(db, self.rigs[0].pump)
        return done.get(("rope", REPLACE), 0.0) >= self._started_s + BREAK_AT_S

    def _is_pumping(self) -> bool:
        with self.site.store.read() as db:
            standing = pump_standing(db, self.rigs[0].pump, self.site.clock())
        return standing.condition is Condition.PUMPING
