"""The daily summary: when it is due, and its figures."""

from datetime import timedelta

from sqlalchemy import Connection

from windpump.health.alerts import Urgency
from windpump.service.condition import as_alert, pressing_first
from windpump.service.delivery.briefing import DAY_S, HOUR_S
from windpump.service.delivery.texts import PumpDay
from windpump.store import alerts, rollups
from windpump.store.people import Person
from windpump.store.pumps import Pump


def last_due_s(person: Person, now_s: float) -> float | None:
    """The latest time at which the person's clock showed the hour that they chose."""
    if person.summary_min is None:
        return None
    hour, minute = divmod(person.summary_min, 60)
    today = person.locale.local(now_s).replace(
        hour=hour, minute=minute, second=0, microsecond=0, fold=0
    )
    return (today if today.timestamp() <= now_s else today - timedelta(days=1)).timestamp()


def pump_day(db: Connection, pump: Pump, now_s: float) -> PumpDay:
    until_s = now_s // HOUR_S * HOUR_S
    hours = rollups.hours(db, pump, until_s - DAY_S, until_s)
    found = sorted(alerts.history(db, pump, now_s - DAY_S), key=pressing_first)
    lasting = [as_alert(alert) for alert in found if alert.closed_s is None]
    ended = [as_alert(alert) for alert in found if alert.closed_s is not None]
    return PumpDay(pump, sum(hour.litres for hour in hours) if hours else None, lasting, ended)


def trouble_first(day: PumpDay) -> tuple[int, float]:
    """Orders pumps by their most urgent alert, and then by how little water they gave."""
    urgencies = [list(Urgency).index(alert.urgency) for alert in day.open_alerts]
    return min(urgencies, default=len(Urgency)), day.litres or 0.0
