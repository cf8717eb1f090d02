"""Work done on a pump, as diagnosis meets it among the records."""

import math
from typing import NamedTuple

from sqlalchemy import Connection, bindparam, delete, insert, select

from windpump.store import changes
from windpump.store.pumps import Pump
from windpump.store.tables import restarts

INSPECTION = "inspection"  # in place of a kind of part, where nothing was replaced
_BETWEEN = (
    select(restarts.c.at_s, restarts.c.part_kind)
    .where(restarts.c.pump == bindparam("pump"))
    .where(restarts.c.at_s >= bindparam("from_s"), restarts.c.at_s < bindparam("until_s"))
    .order_by(restarts.c.at_s, restarts.c.number)
)


class Restart(NamedTuple):
    at_s: int
    part_kind: str | None


def add(db: Connection, pump: Pump, at_s: float, part_kind: str | None) -> int:
    """Has the host call `Diagnosis.restart_baseline` at that point of the pump's history."""
    second = math.floor(at_s)
    changes.note(db, {pump.number: (second, second)})
    row = {"pump": pump.number, "at_s": second, "part_kind": part_kind}
    return int(db.execute(insert(restarts).returning(restarts.c.number), row).scalar_one())


def remove(db: Connection, pump: Pump, number: int) -> None:
    """Undoes `add`. The alerts that it closed open again."""
    mine = delete(restarts).where(restarts.c.pump == pump.number, restarts.c.number == number)
    for at_s in db.scalars(mine.returning(restarts.c.at_s)).all():
        changes.recompute(db, pump.number, at_s)


def between(db: Connection, pump: Pump, from_s: int, until_s: int) -> list[Restart]:
    period = {"pump": pump.number, "from_s": from_s, "until_s": until_s}
    return [Restart(*row) for row in db.execute(_BETWEEN, period)]
