"""Keeping Home Assistant up to date with the fleet. Only the present is sent, never backlog."""

from collections.abc import Callable
from typing import Self

from windpump.language.locale import DAY_S
from windpump.link.client import BrokerAddress
from windpump.link.home_assistant import HomeAssistantLink, discovery
from windpump.maintenance import pump_lives
from windpump.service.condition import Standing, fleet_standings
from windpump.service.worker import Worker
from windpump.store import Store, rollups

EVERY_S = 60


class HomeAssistant:
    def __init__(
        self, store: Store, broker_url: str, clock: Callable[[], float], base_url: str | None = None
    ) -> None:
        self._store, self._clock, self._base_url = store, clock, base_url
        self._worker = Worker("home assistant", self._publish_fleet, EVERY_S)
        self._link = HomeAssistantLink(BrokerAddress.parse(broker_url), self._worker.wake)

    def __enter__(self) -> Self:
        self._link.start()
        self._worker.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._worker.stop()
        self._link.stop()

    def _publish_fleet(self) -> bool:
        if not self._link.is_connected:
            return False
        with self._store.read() as db:
            fleet = fleet_standings(db, self._clock())
        for standing in fleet:
            pump = standing.pump
            # The maintainer's page: whoever can read the broker must not get the farmer's link.
            page_url = self._base_url and f"{self._base_url}/pumps/{pump.id}"
            config = discovery(pump.id, pump.name, pump.machine.name, page_url)
            self._link.publish(pump.id, config, self._state(standing))
        return False

    def _state(self, standing: Standing) -> dict[str, object]:
        now, kinds = standing.current, {alert.kind for alert in standing.alerts}
        with self._store.read() as db:
            litres = rollups.totals(db, standing.pump).litres
        lives = pump_lives(self._store, standing.pump, standing.now_s)
        left_s = [life.replace_s - standing.now_s for life in lives if life.replace_s is not None]
        return {
            "condition": standing.condition.value,
            "wind_m_s": round(now.wind_m_s, 1) if now else None,
            "rpm": round(now.rpm) if now else None,
            "flow_l_min": round(now.flow_l_min, 1) if now else None,
            "total_l": round(litres),
            "service_days": max(0, round(min(left_s) / DAY_S)) if left_s else None,
            "fault": bool(kinds - {"part-due"}),
            "service_due": "part-due" in kinds,
        }
