"""Small JSON values that maintenance keeps by topic, for the fleet and for each pump."""

from typing import Any

from sqlalchemy import JSON, Column, Connection, Table, Text, bindparam, delete, select

from windpump.store import tables
from windpump.store.pumps import Pump
from windpump.store.upsert import upsert

fleet_notes = Table(
    "fleet_notes",
    tables.metadata,
    Column("topic", Text, primary_key=True),
    Column("value", JSON, nullable=False),
)
pump_notes = Table(
    "pump_notes",
    tables.metadata,
    tables.pump_column(primary_key=True),
    Column("topic", Text, primary_key=True),
    Column("value", JSON, nullable=False),
)

Note = dict[str, Any]
_OF_FLEET = select(fleet_notes.c.value).where(fleet_notes.c.topic == bindparam("topic"))
_OF_PUMP = select(pump_notes.c.value).where(
    pump_notes.c.pump == bindparam("pump"), pump_notes.c.topic == bindparam("topic")
)


def of_fleet(db: Connection, topic: str) -> Note:
    return db.scalar(_OF_FLEET, {"topic": topic}) or {}


def of_pump(db: Connection, pump: Pump, topic: str) -> Note:
    return db.scalar(_OF_PUMP, {"pump": pump.number, "topic": topic}) or {}


def keep_for_fleet(db: Connection, topic: str, value: Note) -> None:
    db.execute(upsert(db, fleet_notes), {"topic": topic, "value": value})


def keep_for_pump(db: Connection, pump: Pump, topic: str, value: Note) -> None:
    db.execute(upsert(db, pump_notes), {"pump": pump.number, "topic": topic, "value": value})


def forget(db: Connection, topic: str) -> None:
    for table in (fleet_notes, pump_notes):
        db.execute(delete(table).where(table.c.topic == topic))
