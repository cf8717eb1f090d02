"""Each pump at a glance, as `windpump status` shows it."""

from dataclasses import dataclass
from typing import Any

from windpump.health.alerts import iso_time
from windpump.service.condition import Standing, as_alert, fleet_standings
from windpump.store import Store, changes, live, records, rollups


@dataclass(frozen=True)
class PumpOverview:
    """`litres_today` is None if nothing has been measured today."""

    standing: Standing
    litres_today: float | None
    litres_total: float
    refused: dict[str, int]
    set_aside: int
    awaits_diagnosis: bool

    @property
    def config(self) -> str | None:
        """Whether the device runs on the newest profile and settings."""
        status, newest = self.standing.live.status, self.standing.pump.config_revision
        if status is None:
            return None
        if status.health.config_revision >= newest:
            return "current"
        return "rolled-back" if status.health.config_tried >= newest else "pending"

    def to_json(self) -> dict[str, Any]:
        standing = self.standing
        pump, reading = standing.pump, standing.reading
        heard_s, status = standing.live.heard_s, standing.live.status
        return {
            "name": pump.name,
            "id": pump.id,
            "machine": pump.machine.name,
            "condition": standing.condition.value,
            "last_heard": None if heard_s is None else iso_time(heard_s),
            "measured": iso_time(reading.at_s) if reading else None,
            "wind_m_s": round(reading.wind_m_s, 2) if reading else None,
            "rpm": round(reading.rpm, 1) if reading else None,
            "flow_l_min": round(reading.flow_l_min, 2) if reading else None,
            "litres_today": None if self.litres_today is None else round(self.litres_today, 1),
            "litres_total": round(self.litres_total, 1),
            "alerts": [as_alert(alert).to_json() for alert in standing.alerts],
            "device": vars(status.health) if status else None,
            "config": self.config,
            "refused_messages": self.refused,
            "records_set_aside": self.set_aside,
            "awaits_diagnosis": self.awaits_diagnosis,
        }


@dataclass(frozen=True)
class Overview:
    """`strays` counts, by reason, the messages that were for no known pump."""

    pumps: list[PumpOverview]
    strays: dict[str, int]

    def to_json(self) -> dict[str, Any]:
        return {"pumps": [pump.to_json() for pump in self.pumps], "stray_messages": self.strays}


def fleet_overview(store: Store, now_s: float) -> Overview:
    with store.read() as db:
        refused, set_aside = live.refused(db), records.set_aside_counts(db)
        waiting, rows = set(changes.waiting_pumps(db)), []
        for standing in fleet_standings(db, now_s):
            pump = standing.pump
            today = rollups.days(db, pump, now_s, now_s + 1)
            row = PumpOverview(
                standing,
                today[0].litres if today else None,
                rollups.totals(db, pump).litres,
                refused.get(pump.id, {}),
                set_aside.get(pump.number, 0),
                pump.number in waiting,
            )
            rows.append(row)
    return Overview(rows, refused.get("", {}))
