"""Reading a pump's records. Every pulse is in exactly one of those given out."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from sqlalchemy import Connection, bindparam, func, select

from pumpcore.messages import State
from pumpcore.record import Record
from windpump.store import live
from windpump.store.entry import Dating, Entry, Origin
from windpump.store.pumps import Pump
from windpump.store.tables import records, set_aside

if TYPE_CHECKING:
    from windpump.models.intervals import Intervals

END_OF_TIME_S = 2**62
ENTRIES = select(
    records.c.data, records.c.origin, records.c.counted, records.c.dating, records.c.start_s
).where(records.c.pump == bindparam("pump"))
_TIME_ORDER = (records.c.start_s, records.c.journal, records.c.first_seq)
_COUNTED = ENTRIES.where(records.c.counted)
_BETWEEN = _COUNTED.where(
    records.c.start_s >= bindparam("from_s"), records.c.start_s < bindparam("until_s")
).order_by(*_TIME_ORDER)
_PAGE = _BETWEEN.limit(bindparam("most"))
_NEWEST = _COUNTED.order_by(records.c.start_s.desc()).limit(1)


@dataclass(frozen=True)
class Counts:
    """Sequence numbers that are `stored`, of which some have `estimated` dates, or `recovered`
    from running totals; and records that were `set_aside`."""

    stored: int
    estimated: int
    recovered: int
    set_aside: int


def entries_of(rows: Iterable[Sequence[Any]]) -> list[Entry]:
    return [
        Entry(Record.decode(data), data, Origin(origin), counted, Dating(dating), start_s)
        for data, origin, counted, dating, start_s in rows
    ]


def entries(
    db: Connection, pump: Pump, from_s: float = 0, until_s: float = END_OF_TIME_S
) -> list[Entry]:
    """Those that start from `from_s` and before `until_s`, in time order."""
    period = {"pump": pump.number, "from_s": math.ceil(from_s), "until_s": math.ceil(until_s)}
    return entries_of(db.execute(_BETWEEN, period))


def page(db: Connection, pump: Pump, from_s: int, until_s: int, about: int) -> list[Entry]:
    """The first of `entries`. It never parts records that start in the same second."""
    period = {"pump": pump.number, "from_s": from_s, "until_s": until_s}
    found = entries_of(db.execute(_PAGE, period | {"most": about}))
    if len(found) < about:
        return found
    last_s = found[-1].start_s
    earlier = [entry for entry in found if entry.start_s < last_s]
    return earlier + entries(db, pump, last_s, last_s + 1)


def intervals(
    db: Connection, pump: Pump, from_s: float = 0, until_s: float = END_OF_TIME_S
) -> "Intervals":
    return as_intervals(pump, entries(db, pump, from_s, until_s))


def as_intervals(pump: Pump, found: Sequence[Entry]) -> "Intervals":
    from windpump.models.intervals import Intervals

    starts_s = [entry.start_s for entry in found]
    return Intervals.from_records(pump.machine, [entry.record for entry in found], starts_s)


def newest(db: Connection, pump: Pump) -> Entry | None:
    return next(iter(entries_of(db.execute(_NEWEST, {"pump": pump.number}))), None)


def latest_reading(db: Connection, pump: Pump) -> live.Reading | None:
    """From the last change of state or the last record's means, whichever is newer."""
    state, entry = live.of_pump(db, pump).state, newest(db, pump)
    if entry and (state is None or entry.end_s > state.unix):
        record = entry.record
        signals = (record.wind, record.rotor, record.flow)
        rates_mhz = [1000 * signal.pulses // record.span.seconds for signal in signals]
        state = State(entry.end_s, record.state, *rates_mhz)
    return live.Reading.of(pump, state) if state else None


def counts(db: Connection, pump: Pump) -> Counts:
    """Reads the pump's whole history."""
    width = func.sum(records.c.last_seq - records.c.first_seq + 1)
    groups = db.execute(
        select(records.c.origin, records.c.dating, width)
        .where(records.c.pump == pump.number, records.c.counted)
        .group_by(records.c.origin, records.c.dating)
    ).all()
    held = [(dating, int(count)) for origin, dating, count in groups if origin != Origin.RECOVERED]
    return Counts(
        sum(count for _, count in held),
        sum(count for dating, count in held if dating == Dating.ESTIMATED),
        sum(int(count) for origin, _, count in groups if origin == Origin.RECOVERED),
        set_aside_counts(db).get(pump.number, 0),
    )


def set_aside_counts(db: Connection) -> dict[int, int]:
    """By pump number."""
    query = select(set_aside.c.pump, func.count()).group_by(set_aside.c.pump)
    return {number: count for number, count in db.execute(query)}  # noqa: C416
