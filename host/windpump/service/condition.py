"""A pump's condition in one word, as pages, the API and Home Assistant all give it."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum

from sqlalchemy import Connection

from pumpcore.record import INTERVAL_S
from windpump.health.alerts import KINDS, NEARLY_ALL, Alert, Urgency
from windpump.store import alerts, live, pumps, records
from windpump.store.alerts import StoredAlert
from windpump.store.live import Live, Reading
from windpump.store.pumps import Pump

GRACE_S = 25 * 60  # past the device's normal silence: two missed records and a retry
NOT_FAULTS = ("part-due", "offline")  # silence is judged by the age of the data
_STOPPING_KINDS = ("no-water", "rotor-stuck")
_WORRYING_STATES = ("no-water", "stuck", "overspeed")


class Condition(StrEnum):
    """The most pressing first."""

    STOPPED = "stopped"
    ATTENTION = "attention"
    SILENT = "silent"
    WAITING = "waiting"
    RESTING = "resting"
    PUMPING = "pumping"


def as_alert(stored: StoredAlert) -> Alert:
    return Alert(**stored.fields())


def pressing_first(stored: StoredAlert) -> tuple[int, int, float]:
    kind = KINDS.index(stored.kind) if stored.kind in KINDS else len(KINDS)
    return list(Urgency).index(as_alert(stored).urgency), kind, stored.opened_s


def judge(
    reading: Reading | None, open_alerts: Sequence[Alert], now_s: float, fresh_for_s: float
) -> Condition:
    """Old data says nothing about now, whatever it showed. A part that is due still pumps."""
    if reading is None:
        return Condition.WAITING
    if now_s - reading.at_s > fresh_for_s:
        return Condition.SILENT
    if any(_stops_the_water(alert) for alert in open_alerts):
        return Condition.STOPPED
    faults = [alert for alert in open_alerts if alert.kind not in NOT_FAULTS]
    if faults or reading.state in _WORRYING_STATES:
        return Condition.ATTENTION
    if reading.state == "resting":
        return Condition.RESTING
    if reading.state == "pumping" or reading.flow_l_min > 0:
        return Condition.PUMPING
    return Condition.WAITING


@dataclass(frozen=True)
class Standing:
    """A pump at `now_s`. Its open `alerts` are in order, the most pressing first."""

    pump: Pump
    live: Live
    reading: Reading | None
    alerts: list[StoredAlert]
    condition: Condition
    now_s: float

    @property
    def age_s(self) -> float | None:
        return max(0.0, self.now_s - self.reading.at_s) if self.reading else None

    @property
    def current(self) -> Reading | None:
        """The reading, unless it is too old to speak for now."""
        return None if self.condition is Condition.SILENT else self.reading


def pump_standing(db: Connection, pump: Pump, now_s: float) -> Standing:
    return _standing(db, pump, live.of_pump(db, pump), alerts.open_alerts(db, pump), now_s)


def fleet_standings(db: Connection, now_s: float) -> list[Standing]:
    """In order of name."""
    fleet, heard, open_alerts = pumps.all_pumps(db), live.of_fleet(db), defaultdict(list)
    for alert in alerts.open_alerts(db):
        open_alerts[alert.pump_number].append(alert)
    return [
        _standing(db, pump, heard[pump.number], open_alerts[pump.number], now_s) for pump in fleet
    ]


def _standing(
    db: Connection, pump: Pump, heard: Live, stored: list[StoredAlert], now_s: float
) -> Standing:
    reading, status = records.latest_reading(db, pump), heard.status
    fresh_for_s = max(INTERVAL_S, status.health.upload_every_s if status else 0) + GRACE_S
    condition = judge(reading, [as_alert(alert) for alert in stored], now_s, fresh_for_s)
    return Standing(pump, heard, reading, sorted(stored, key=pressing_first), condition, now_s)


def _stops_the_water(alert: Alert) -> bool:
    return alert.kind in _STOPPING_KINDS or alert.evidence.get("lost_share", 0.0) >= NEARLY_ALL
