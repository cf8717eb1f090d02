"""Rows of history that came from a log file, in physical units.

Rows never overlap each other. One that a device's record overlaps is kept, but is not `counted`.
"""

import math
from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple

from sqlalchemy import (
    BigInteger,
    Boolean,
    Column,
    Connection,
    Double,
    Integer,
    Table,
    bindparam,
    delete,
    exists,
    func,
    select,
    update,
)

from pumpcore.record import span_of
from windpump.store import bulk
from windpump.store.among import among, listed
from windpump.store.tables import metadata, pump_column, pumps, records

_DAY_S = 86400
LONGEST_ROW_S = 32 * _DAY_S

imported = Table(
    "imported",
    metadata,
    pump_column(primary_key=True),
    Column("start_s", BigInteger, primary_key=True, autoincrement=False),
    Column("seconds", Integer, nullable=False),
    Column("wind_m_s", Double),
    Column("wind_sd_m_s", Double),
    Column("gust_m_s", Double),
    Column("rpm", Double),
    Column("rpm_max", Double),
    Column("flow_l_min", Double),
    Column("counted", Boolean, nullable=False),
    sqlite_with_rowid=False,
)


class Row(NamedTuple):
    """None is unknown."""

    start_s: int
    seconds: int
    wind_m_s: float | None
    wind_sd_m_s: float | None
    gust_m_s: float | None
    rpm: float | None
    rpm_max: float | None
    flow_l_min: float | None

    @property
    def end_s(self) -> int:
        return self.start_s + self.seconds


Stretch = tuple[int, int]

_END_S = imported.c.start_s + imported.c.seconds
_MINE = imported.c.pump == bindparam("number")
_BEFORE = imported.c.start_s < bindparam("until_s")
_COUNTED = (
    select(*(imported.c[name] for name in Row._fields))
    .where(_MINE, imported.c.counted, imported.c.start_s >= bindparam("from_s"), _BEFORE)
    .order_by(imported.c.start_s)
)
_PAGE = _COUNTED.limit(bindparam("most"))
_RECENT = imported.c.start_s > bindparam("earliest_s")
_REACHING = bindparam("from_s") < _END_S
_ACROSS = (
    select(imported.c.start_s, _END_S, imported.c.counted)
    .where(_MINE, _RECENT, _BEFORE, _REACHING)
    .order_by(imported.c.start_s)
)
_REACHED_PUMPS = select(pumps.c.number).where(
    among(pumps.c.number, "pumps"),
    exists().where(imported.c.pump == pumps.c.number, _RECENT, _REACHING),
)
_ONE = (_MINE, imported.c.start_s == bindparam("at_s"))
_RECORDS = select(records.c.start_s, records.c.data).where(
    records.c.pump == bindparam("number"), records.c.counted
)


def between(
    db: Connection, pump_number: int, from_s: float, until_s: float, most: int | None = None
) -> list[Row]:
    """The counted rows that start from `from_s` and before `until_s`, in time order."""
    period = {"number": pump_number, "from_s": math.ceil(from_s), "until_s": math.ceil(until_s)}
    found = db.execute(_PAGE, period | {"most": most}) if most else db.execute(_COUNTED, period)
    return [Row(*row) for row in found]


def add(db: Connection, pump_number: int, rows: Sequence[Row]) -> list[Row]:
    """Stores those of the rows, which are in order, whose time is still free, and gives them."""
    from_s, until_s = rows[0].start_s, rows[-1].end_s
    taken = [(start_s, end_s) for start_s, end_s, _ in _across(db, pump_number, from_s, until_s)]
    taken += _recorded(db, pump_number, from_s, until_s)
    clashes = _overlapped([(row.start_s, row.end_s) for row in rows], taken)
    new = [row for row, clash in zip(rows, clashes, strict=True) if not clash]
    bulk.add(db, imported, [(pump_number, *row, True) for row in new])
    return new


def remove(db: Connection, pump_number: int, rows: Sequence[Row]) -> list[Row]:
    """Removes the stored rows that have the times of these, and gives them."""
    stored = {(a, b) for a, b, _ in _across(db, pump_number, rows[0].start_s, rows[-1].end_s)}
    found = [row for row in rows if (row.start_s, row.end_s) in stored]
    if found:
        keys = [{"number": pump_number, "at_s": row.start_s} for row in found]
        db.execute(delete(imported).where(*_ONE), keys)
    return found


def give_way(db: Connection, changed: Mapping[int, Stretch]) -> dict[int, Stretch]:
    """Settles which rows count where pumps' records have changed, and widens those stretches."""
    widened = dict(changed)
    if not changed:
        return widened
    earliest_s = min(from_s for from_s, _ in changed.values())
    wanted = {"pumps": listed(changed), **_reaching(earliest_s)}
    for number in db.scalars(_REACHED_PUMPS, wanted).all():
        from_s, until_s = changed[number]
        # The last of the records may be a merged one, and reach far beyond its start.
        ends_s = [end_s for _, end_s in _recorded(db, number, until_s, until_s + 1)]
        rows = _across(db, number, from_s, max([until_s + _DAY_S, *ends_s]))
        if not rows:
            continue
        recorded = _recorded(db, number, rows[0][0], rows[-1][1])
        clashes = _overlapped([(start_s, end_s) for start_s, end_s, _ in rows], recorded)
        flips = [
            {"number": number, "at_s": start_s, "counted": not clash}
            for (start_s, _, counted), clash in zip(rows, clashes, strict=True)
            if counted == clash
        ]
        if flips:
            db.execute(update(imported).where(*_ONE), flips)
            widened[number] = min(from_s, flips[0]["at_s"]), max(until_s, flips[-1]["at_s"])
    return widened


def beyond_the_device(db: Connection, pump_numbers: Collection[int]) -> dict[int, int]:
    """For the pumps whose history ends with imported rows, the start of those rows."""
    newest = select(func.max(records.c.start_s)).where(records.c.pump == pumps.c.number)
    device_s = func.coalesce(newest.correlate(pumps).scalar_subquery(), 0)
    first = select(func.min(imported.c.start_s)).where(
        imported.c.pump == pumps.c.number, imported.c.start_s > device_s, imported.c.counted
    )
    query = select(pumps.c.number, first.scalar_subquery()).where(among(pumps.c.number, "pumps"))
    found = db.execute(query, {"pumps": listed(pump_numbers)}) if pump_numbers else ()
    return {number: start_s for number, start_s in found if start_s is not None}


def _reaching(from_s: int) -> dict[str, int]:
    return {"from_s": from_s, "earliest_s": from_s - LONGEST_ROW_S}


def _across(db: Connection, number: int, from_s: int, until_s: int) -> list[tuple[int, int, bool]]:
    period = {"number": number, "until_s": until_s, **_reaching(from_s)}
    return [(start_s, end_s, counted) for start_s, end_s, counted in db.execute(_ACROSS, period)]


def _recorded(db: Connection, number: int, from_s: int, until_s: int) -> list[Stretch]:
    start_s = records.c.start_s
    before = _RECORDS.where(start_s < from_s).order_by(start_s.desc()).limit(1)
    within = _RECORDS.where(start_s >= from_s, start_s < until_s)
    return [
        (at_s, at_s + span_of(data).seconds)
        for query in (before, within)
        for at_s, data in db.execute(query, {"number": number})
    ]


def _overlapped(stretches: Sequence[Stretch], others: list[Stretch]) -> list[bool]:
    """For each of the stretches, which are in order, whether any of the others overlaps it."""
    waiting, reach_s, found = sorted(others, reverse=True), 0, []
    for start_s, end_s in stretches:
        while waiting and waiting[-1][0] < end_s:
            reach_s = max(reach_s, waiting.pop()[1])
        found.append(reach_s > start_s)
    return found
