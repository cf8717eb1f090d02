"""The service log. An entry is never deleted: one that is undone only stops counting."""

from dataclasses import dataclass
from typing import Any

from sqlalchemy import (
    BigInteger,
    Boolean,
    Column,
    Connection,
    Double,
    Index,
    Table,
    Text,
    bindparam,
    func,
    insert,
    select,
    update,
)

from windpump.store import tables
from windpump.store.pumps import Pump

services = Table(
    "services",
    tables.metadata,
    Column("number", tables.Serial, primary_key=True),
    tables.pump_column(),
    Column("part", Text, nullable=False),
    Column("action", Text, nullable=False),
    Column("at_s", Double, nullable=False),
    Column("failed", Boolean, nullable=False),
    Column("cost", Double),
    Column("note", Text, nullable=False),
    Column("logged_s", Double, nullable=False),
    Column("undone_s", Double),
    Column("restart", BigInteger),
    Column("closed_alert", BigInteger),
    Index("services_of_pump", "pump", "at_s"),
)

_LAST_DONE = (
    select(services.c.part, services.c.action, func.max(services.c.at_s))
    .where(services.c.pump == bindparam("pump"), services.c.undone_s.is_(None))
    .group_by(services.c.part, services.c.action)
)


@dataclass(frozen=True)
class Entry:
    """`restart` and `closed_alert` are the rows that undoing it must put back."""

    number: int
    pump_number: int
    part: str
    action: str
    at_s: float
    failed: bool
    cost: float | None
    note: str
    logged_s: float
    undone_s: float | None
    restart: int | None
    closed_alert: int | None


def add(db: Connection, pump: Pump, **values: Any) -> Entry:  # noqa: ANN401
    """Takes the fields of Entry, unchecked."""
    row = {"pump": pump.number, **values}
    return Entry(*db.execute(insert(services).returning(*services.c), row).one())


def mark_undone(db: Connection, entry: Entry, now_s: float) -> Entry:
    change = update(services).where(services.c.number == entry.number).values(undone_s=now_s)
    return Entry(*db.execute(change.returning(*services.c)).one())


def entries(db: Connection, pump: Pump, with_undone: bool = False) -> list[Entry]:
    """In the order that the work was done."""
    query = select(services).where(services.c.pump == pump.number)
    if not with_undone:
        query = query.where(services.c.undone_s.is_(None))
    return [Entry(*row) for row in db.execute(query.order_by(services.c.at_s, services.c.number))]


def last_done(db: Connection, pump: Pump) -> dict[tuple[str, str], float]:
    """When each (part, action) was last done."""
    rows = db.execute(_LAST_DONE, {"pump": pump.number})
    return {(part, action): at_s for part, action, at_s in rows}
