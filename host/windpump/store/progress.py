"""How far each pump has been diagnosed, and the checkpoints from which that can be done again."""

import json
import zlib
from collections.abc import Collection
from typing import Any, NamedTuple

from sqlalchemy import Connection, bindparam, delete, select, update

from windpump.store.pumps import Pump
from windpump.store.tables import checkpoints, progress
from windpump.store.upsert import upsert

State = dict[str, Any]
_OF_PUMP = select(progress.c.version, progress.c.review_s, progress.c.state).where(
    progress.c.pump == bindparam("number")
)
_REVIEW_TIME = select(progress.c.review_s).where(progress.c.pump == bindparam("number"))
_ADVANCE = update(progress).where(
    progress.c.pump == bindparam("number"), progress.c.version == bindparam("expected")
)


class Progress(NamedTuple):
    """`review_s` is when the pump's parts are next to be looked at."""

    version: int
    review_s: float
    state: State | None


def of_pump(db: Connection, pump_number: int) -> Progress:
    version, review_s, state = db.execute(_OF_PUMP, {"number": pump_number}).one()
    return Progress(version, review_s, _unpacked(state) if state else None)


def diagnosis_state(db: Connection, pump: Pump) -> State | None:
    """The newest `Diagnosis.state()`."""
    state = of_pump(db, pump.number).state
    return state["diagnosis"] if state else None


def advance(db: Connection, pump: Pump, version: int, state: bytes) -> bool:
    """False if another worker has moved on from `version`; then nothing else may be written."""
    values = {"number": pump.number, "expected": version, "version": version + 1, "state": state}
    return db.execute(_ADVANCE, values).rowcount == 1


def due_for_review(db: Connection, now_s: float, most: int) -> list[int]:
    query = select(progress.c.pump).where(progress.c.review_s <= now_s)
    return list(db.scalars(query.order_by(progress.c.review_s).limit(most)))


def review_time(db: Connection, pump_number: int) -> float:
    return float(db.execute(_REVIEW_TIME, {"number": pump_number}).scalar_one())


def claim_review(db: Connection, pump_number: int, expected_s: float, next_s: float) -> bool:
    """False if another worker has done the review that was due at `expected_s`."""
    row = update(progress).where(progress.c.pump == pump_number, progress.c.review_s == expected_s)
    return db.execute(row.values(review_s=next_s)).rowcount == 1


def checkpoint_before(db: Connection, pump: Pump, time_s: int) -> State | None:
    query = select(checkpoints.c.state).where(
        checkpoints.c.pump == pump.number, checkpoints.c.through_s < time_s
    )
    state = db.scalar(query.order_by(checkpoints.c.through_s.desc()).limit(1))
    return _unpacked(state) if state else None


def checkpoint_times(db: Connection, pump: Pump) -> list[int]:
    query = select(checkpoints.c.through_s).where(checkpoints.c.pump == pump.number)
    return list(db.scalars(query))


def save_checkpoints(db: Connection, pump: Pump, states: dict[int, bytes]) -> None:
    rows = [{"pump": pump.number, "through_s": at, "state": state} for at, state in states.items()]
    if rows:
        db.execute(upsert(db, checkpoints), rows)


def drop_checkpoints(db: Connection, pump: Pump, times_s: Collection[int]) -> None:
    mine = delete(checkpoints).where(checkpoints.c.pump == pump.number)
    db.execute(mine.where(checkpoints.c.through_s.in_(times_s)))


def packed(state: State) -> bytes:
    return zlib.compress(json.dumps(state, separators=(",", ":")).encode(), level=1)


def _unpacked(data: bytes) -> State:
    state: State = json.loads(zlib.decompress(data))
    return state
