"""The lives of one stored pump's parts, and the alerts that they call for."""

from collections.abc import Iterable, Mapping

from sqlalchemy import Connection

from windpump.health.alerts import Alert
from windpump.health.symptoms import trends_of
from windpump.maintenance.due import due_changes
from windpump.maintenance.laws import learned_laws
from windpump.maintenance.life import PartLife, part_lives
from windpump.maintenance.usage import Usage, measured_wear
from windpump.maintenance.weibull import LifeLaw
from windpump.store import Store, progress
from windpump.store.pumps import Pump


def pump_lives(store: Store, pump: Pump, now_s: float) -> list[PartLife]:
    """Every part, in the machine file's order."""
    with store.read() as db:
        return lives_of(db, pump, Usage(db, pump, now_s), learned_laws(db), now_s)


def lives_of(
    db: Connection, pump: Pump, usage: Usage, laws: Mapping[str, LifeLaw], now_s: float
) -> list[PartLife]:
    machine = pump.machine
    in_use = {part.name: usage.fitted(part) for part in machine.parts}
    trends = trends_of(progress.diagnosis_state(db, pump))
    return part_lives(machine, now_s, in_use, usage.pace, laws, trends)


def due_alerts(store: Store, pump: Pump, open_alerts: Iterable[Alert], now_s: float) -> list[Alert]:
    """The `part-due` alerts that open or close, for the caller to store."""
    return due_changes(pump.machine, pump_lives(store, pump, now_s), open_alerts, now_s)


def part_wear(store: Store, pump: Pump) -> dict[str, float]:
    """The measured use of each part since it was last replaced: what a device should hold."""
    with store.read() as db:
        return measured_wear(db, pump)
