"""Writing records. Each board that a pump has had keeps its own journal of sequence numbers."""

import hashlib
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from typing import Any

from sqlalchemy import Connection, bindparam, delete, select

from windpump.store import bulk
from windpump.store.among import among, listed
from windpump.store.entry import Dating, Entry, Origin
from windpump.store.records import ENTRIES, entries_of
from windpump.store.tables import journals, records, set_aside
from windpump.store.upsert import insert_if_new

_OF_PUMPS = select(journals).where(among(journals.c.pump, "pumps"))
_IN_JOURNAL = ENTRIES.where(records.c.journal == bindparam("journal"))
_OVERLAPPING = _IN_JOURNAL.where(
    records.c.first_seq.between(bindparam("earliest"), bindparam("last")),
    records.c.last_seq >= bindparam("first"),
)
_FIRM = _IN_JOURNAL.where(
    records.c.counted,
    records.c.first_seq == records.c.last_seq,
    records.c.origin == int(Origin.DEVICE),
    records.c.dating <= int(Dating.BATCH),
).limit(1)
_FIRM_BEFORE = _FIRM.where(records.c.first_seq < bindparam("seq")).order_by(
    records.c.first_seq.desc()
)
_FIRM_AFTER = _FIRM.where(records.c.first_seq > bindparam("seq")).order_by(records.c.first_seq)
_DELETE = delete(records).where(
    *(column == bindparam(column.name) for column in records.primary_key)
)


@dataclass
class Journal:
    """`id` is the device's; `number` counts the pump's journals, and is shorter to store.

    No record spans more than `widest` sequence numbers, which bounds the search for overlaps.
    """

    pump: int
    id: int
    number: int
    next_seq: int = 0
    widest: int = 1
    tail: list[int] | None = None


def of_pumps(db: Connection, pump_numbers: Collection[int]) -> dict[int, dict[int, Journal]]:
    """By pump number, then by journal id."""
    found: dict[int, dict[int, Journal]] = {number: {} for number in pump_numbers}
    if found:
        for row in db.execute(_OF_PUMPS, {"pumps": listed(found)}).all():
            found[row[0]][row[1]] = Journal(*row)
    return found


def save(db: Connection, changed: Collection[Journal]) -> None:
    # Python writes a list of whole numbers just as JSON does.
    rows = [(j.pump, j.id, j.number, j.next_seq, j.widest, j.tail and str(j.tail)) for j in changed]
    bulk.put(db, journals, rows)


def overlapping(db: Connection, journal: Journal, first_seq: int, last_seq: int) -> list[Entry]:
    """Every entry, counted or not, that holds any of these sequence numbers."""
    bounds = {"earliest": first_seq - journal.widest + 1, "first": first_seq, "last": last_seq}
    return entries_of(db.execute(_OVERLAPPING, _named(journal) | bounds))


def firm_neighbours(
    db: Connection, journal: Journal, first_seq: int, last_seq: int
) -> tuple[Entry | None, Entry | None]:
    """The nearest firmly dated, unmerged records of the device on either side of a range."""
    before = entries_of(db.execute(_FIRM_BEFORE, _named(journal) | {"seq": first_seq}))
    after = entries_of(db.execute(_FIRM_AFTER, _named(journal) | {"seq": last_seq}))
    return next(iter(before), None), next(iter(after), None)


def add_entries(db: Connection, journal: Journal, entries: Iterable[Entry]) -> None:
    rows = [
        (
            *_key(journal, entry).values(),
            entry.counted,
            int(entry.dating),
            entry.start_s,
            entry.data,
        )
        for entry in entries
    ]
    bulk.add(db, records, rows)


def remove_entries(db: Connection, journal: Journal, entries: Collection[Entry]) -> None:
    if entries:
        db.execute(_DELETE, [_key(journal, entry) for entry in entries])


def keep_aside(db: Connection, journal: Journal, data: bytes, reason: str, now_s: float) -> None:
    digest = hashlib.sha256(data).digest()[:16]
    row = {"digest": digest, "reason": reason, "received_s": now_s, "data": data}
    db.execute(insert_if_new(db, set_aside), _named(journal) | row)


def _named(journal: Journal) -> dict[str, Any]:
    return {"pump": journal.pump, "journal": journal.number}


def _key(journal: Journal, entry: Entry) -> dict[str, Any]:
    span = entry.record.span
    return {
        "pump": journal.pump,
        "journal": journal.number,
        "first_seq": span.first_seq,
        "last_seq": span.last_seq,
        "origin": int(entry.origin),
    }
