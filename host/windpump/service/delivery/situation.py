"""The fleet's faults at one moment, as far as they are settled enough to tell people about."""

import math
from collections.abc import Collection
from dataclasses import dataclass, field

from sqlalchemy import Connection

from windpump.health.alerts import Alert
from windpump.store import alert_marks, alerts, changes, imported, live, messages, pumps, records
from windpump.store.alert_marks import Mark
from windpump.store.alerts import StoredAlert
from windpump.store.messages import AlertChange

_FRESH_S = 1800
_LONGEST_HOLD_S = 3600
_FADING_S = 3600
_RAISED_BY_TIMER = ("offline", "part-due")


@dataclass(frozen=True)
class Fault:
    """A stored alert, with what people have said about it."""

    number: int
    pump_number: int
    alert: Alert
    mark: Mark | None = None
    is_withdrawn: bool = False

    @property
    def topic(self) -> str:
        """The same for each return of one fault."""
        return f"{self.pump_number}/{self.alert.kind}/{self.alert.subject}"


@dataclass(frozen=True)
class Situation:
    """`open` is by topic and `ended` by alert number. Of `unsettled` topics nothing may be said.

    `fading` pumps have fallen silent, but are not yet `offline`.
    """

    now_s: float
    open: dict[str, Fault] = field(default_factory=dict)
    ended: dict[int, Fault] = field(default_factory=dict)
    unsettled: frozenset[str] = frozenset()
    fading: frozenset[int] = frozenset()


def read_situation(
    db: Connection, told_alerts: Collection[int], now_s: float
) -> tuple[Situation, list[int]]:
    """Also gives the rows of the alerts' outbox that it has taken into account."""
    marks = alert_marks.of_open_alerts(db)
    known = {each.number: _fault(each, marks.get(each.number)) for each in alerts.open_alerts(db)}
    # Read after the alerts, so that none can be seen without its change.
    posted = messages.alert_changes(db)
    # What only an imported file shows is history, and no reason to wake anyone.
    imported_s = imported.beyond_the_device(db, {fault.pump_number for fault in known.values()})
    open_faults = {
        fault.topic: fault
        for fault in known.values()
        if fault.alert.kind == "offline"
        or fault.alert.opened_s <= imported_s.get(fault.pump_number, math.inf)
    }
    for number in {*told_alerts, *(change.alert_number for change in posted)} - known.keys():
        if stored := alerts.by_number(db, number):
            known[number] = _fault(stored, None)
    held = [c for c in posted if _awaits_records(db, c, known.get(c.alert_number), now_s)]
    offline = {each.pump_number for each in open_faults.values() if each.alert.kind == "offline"}
    silent = live.silent_since(db, now_s - _FADING_S) if offline else {}
    situation = Situation(
        now_s,
        open_faults,
        {number: fault for number, fault in known.items() if not fault.alert.is_open},
        frozenset(known[change.alert_number].topic for change in held),
        frozenset(silent.keys() - offline),
    )
    return situation, [change.number for change in set(posted) - set(held)]


def _fault(stored: StoredAlert, mark: Mark | None) -> Fault:
    alert = Alert(**stored.fields())
    return Fault(stored.number, stored.pump_number, alert, mark, stored.withdrawn)


def _awaits_records(db: Connection, change: AlertChange, fault: Fault | None, now_s: float) -> bool:
    """While a device sends its backlog, last week's faults open and close again within minutes."""
    if fault is None or fault.alert.kind in _RAISED_BY_TIMER:
        return False
    happened_s = fault.alert.closed_s or fault.alert.opened_s
    if now_s - happened_s <= _FRESH_S or abs(now_s - change.at_s) >= _LONGEST_HOLD_S:
        return False
    pump = pumps.by_number(db, fault.pump_number)
    newest = records.newest(db, pump) if pump else None
    if newest is None:
        return False
    if now_s - newest.end_s > _FRESH_S or changes.of_pump(db, fault.pump_number):
        return True
    # The last of the backlog may have been diagnosed since the alert was read.
    stored = alerts.by_number(db, fault.number)
    return stored is None or stored.closed_s != fault.alert.closed_s
