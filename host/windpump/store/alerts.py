"""Alerts, and the outbox that records each opening and closing for delivery."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Protocol

from sqlalchemy import ColumnElement, Connection, insert, or_, select, update

from windpump.store.pumps import Pump
from windpump.store.tables import alerts, outbox


class AlertLike(Protocol):
    @property
    def kind(self) -> str: ...
    @property
    def subject(self) -> str: ...
    @property
    def opened_s(self) -> float: ...
    @property
    def closed_s(self) -> float | None: ...
    @property
    def causes(self) -> Sequence[str]: ...
    @property
    def evidence(self) -> Mapping[str, float]: ...


@dataclass(frozen=True)
class StoredAlert:
    """`number` stays the same when late records move the alert's times."""

    number: int
    pump_number: int
    kind: str
    subject: str
    opened_s: float
    closed_s: float | None
    causes: tuple[str, ...]
    evidence: dict[str, float]
    withdrawn: bool

    def fields(self) -> dict[str, Any]:
        """The arguments of `health.alerts.Alert`."""
        return _fields(self) | {"causes": self.causes}


def open_alerts(db: Connection, pump: Pump | None = None) -> list[StoredAlert]:
    """Of one pump or of the fleet, oldest first."""
    mine = [] if pump is None else [alerts.c.pump == pump.number]
    return _where(db, alerts.c.closed_s.is_(None), *mine)


def open_of_kind(db: Connection, kind: str) -> list[StoredAlert]:
    return _where(db, alerts.c.closed_s.is_(None), alerts.c.kind == kind)


def history(
    db: Connection, pump: Pump, from_s: float = 0, until_s: float = math.inf
) -> list[StoredAlert]:
    """Those that were open at some time in the period, oldest first."""
    not_over = or_(alerts.c.closed_s.is_(None), alerts.c.closed_s >= from_s)
    begun = alerts.c.opened_s < until_s
    return _where(db, alerts.c.pump == pump.number, not_over, begun, ~alerts.c.withdrawn)


def by_number(db: Connection, number: int) -> StoredAlert | None:
    return next(iter(_where(db, alerts.c.number == number)), None)


def save(db: Connection, pump_number: int, alert: AlertLike, now_s: float) -> None:
    """Adds the alert, or updates the one of the same kind, subject and opening time."""
    same = _where(
        db,
        alerts.c.pump == pump_number,
        alerts.c.kind == alert.kind,
        alerts.c.subject == alert.subject,
        alerts.c.opened_s == alert.opened_s,
    )
    if same:
        _update(db, same[0], alert, now_s)
        return
    row = _fields(alert) | {"pump": pump_number, "withdrawn": False}
    number = db.execute(insert(alerts).returning(alerts.c.number), row).scalar_one()
    _post(db, number, "opened", now_s)
    if alert.closed_s is not None:
        _post(db, number, "closed", now_s)


def reconcile(
    db: Connection,
    pump: Pump,
    stored: Iterable[StoredAlert],
    found: Iterable[AlertLike],
    now_s: float,
) -> None:
    """Makes the `stored` alerts of a period match those `found` on going through it again.

    One that has only moved keeps its row, so that nobody is told twice of one fault. One that
    the fuller history does not bear out is withdrawn.
    """
    unmatched = {_identity(old): old for old in stored}
    paired = [(unmatched.pop(_identity(alert), None), alert) for alert in found]
    for same, alert in paired:
        moved = None if same else next((o for o in unmatched.values() if _overlap(o, alert)), None)
        if moved:
            del unmatched[_identity(moved)]
            _drop_withdrawn_twin(db, pump, alert)
        if old := same or moved:
            _update(db, old, alert, now_s)
        else:
            save(db, pump.number, alert, now_s)
    for old in unmatched.values():
        closed_s = old.opened_s if old.closed_s is None else old.closed_s
        row = update(alerts).where(alerts.c.number == old.number)
        db.execute(row.values(withdrawn=True, closed_s=closed_s))
        _post(db, old.number, "withdrawn", now_s)


def _drop_withdrawn_twin(db: Connection, pump: Pump, alert: AlertLike) -> None:
    db.execute(
        alerts.delete().where(
            alerts.c.pump == pump.number,
            alerts.c.kind == alert.kind,
            alerts.c.subject == alert.subject,
            alerts.c.opened_s == alert.opened_s,
            alerts.c.withdrawn,
        )
    )


def _update(db: Connection, old: StoredAlert, alert: AlertLike, now_s: float) -> None:
    values = _fields(alert)
    if values == _fields(old) and not old.withdrawn:
        return
    row = update(alerts).where(alerts.c.number == old.number)
    db.execute(row.values(withdrawn=False, **values))
    if (old.closed_s is None) != (alert.closed_s is None):
        _post(db, old.number, "opened" if alert.closed_s is None else "closed", now_s)
    elif alert.closed_s is None and tuple(alert.causes[:1]) != old.causes[:1]:
        _post(db, old.number, "new-cause", now_s)


def _post(db: Connection, number: int, change: str, now_s: float) -> None:
    db.execute(insert(outbox), {"alert": number, "change": change, "at_s": now_s})


def _identity(alert: AlertLike) -> tuple[str, str, float]:
    return alert.kind, alert.subject, alert.opened_s


def _overlap(one: AlertLike, other: AlertLike) -> bool:
    ends_s = [math.inf if alert.closed_s is None else alert.closed_s for alert in (one, other)]
    alike = (one.kind, one.subject) == (other.kind, other.subject)
    return alike and max(one.opened_s, other.opened_s) <= min(ends_s)


def _fields(alert: AlertLike) -> dict[str, Any]:
    # JSON has no NaN, and PostgreSQL holds to that.
    evidence = {key: float(value) for key, value in alert.evidence.items() if math.isfinite(value)}
    return {
        "kind": alert.kind,
        "subject": alert.subject,
        "opened_s": float(alert.opened_s),
        "closed_s": None if alert.closed_s is None else float(alert.closed_s),
        "causes": list(alert.causes),
        "evidence": evidence,
    }


def _where(db: Connection, *conditions: ColumnElement[bool]) -> list[StoredAlert]:
    query = select(alerts).where(*conditions).order_by(alerts.c.opened_s, alerts.c.number)
    return [
        StoredAlert(*row[:6], tuple(row.causes), row.evidence, row.withdrawn)  # type: ignore[call-arg]
        for row in db.execute(query)
    ]
