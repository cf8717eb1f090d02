"""The people who are told about pumps, and the addresses at which they are reached."""

import unicodedata
from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass
from typing import Any

from sqlalchemy import (
    JSON,
    BigInteger,
    Boolean,
    Column,
    ColumnElement,
    Connection,
    Double,
    ForeignKey,
    Index,
    Integer,
    Table,
    Text,
    delete,
    insert,
    or_,
    select,
    true,
    update,
)

from windpump.language import Locale
from windpump.store.pumps import Pump
from windpump.store.tables import metadata, pump_column

FARMER, MAINTAINER = "farmer", "maintainer"


def _person_column(primary_key: bool = False) -> Column[int]:
    owner = ForeignKey("people.number", ondelete="CASCADE")
    return Column("person", Integer, owner, primary_key=primary_key, nullable=False)


people = Table(
    "people",
    metadata,
    Column("number", Integer, primary_key=True),
    Column("name", Text, nullable=False),
    Column("folded_name", Text, nullable=False, unique=True),
    Column("role", Text, nullable=False),
    Column("phone", Text, nullable=False),
    Column("language", Text, nullable=False),
    Column("units", Text, nullable=False),
    Column("timezone", Text, nullable=False),
    Column("least_urgency", Text, nullable=False),
    Column("quiet_from_min", Integer),
    Column("quiet_until_min", Integer),
    Column("wake_if_urgent", Boolean, nullable=False),
    Column("summary_min", Integer),
    Column("has_every_pump", Boolean, nullable=False),
    sqlite_autoincrement=True,
)

person_pumps = Table(
    "person_pumps", metadata, _person_column(primary_key=True), pump_column(primary_key=True)
)

addresses = Table(
    "addresses",
    metadata,
    Column("number", Integer, primary_key=True),
    _person_column(),
    Column("url", Text, nullable=False),
    Column("masked", Text, nullable=False),
    Column("is_short", Boolean, nullable=False),
    Column("sent_s", Double),
    Column("problem", Text),
    Index("addresses_by_person", "person"),
    sqlite_autoincrement=True,
)

# What each person has been told. Of two workers with the same `version`, only one may save.
briefings = Table(
    "briefings",
    metadata,
    _person_column(primary_key=True),
    Column("version", BigInteger, nullable=False),
    Column("state", JSON, nullable=False),
)


@dataclass(frozen=True)
class Address:
    """Safe to show: the URL, which holds secrets, is not here.

    `sent_s` is its last success, and `problem` the cause if the last attempt failed.
    """

    number: int
    masked: str
    is_short: bool
    sent_s: float | None
    problem: str | None


@dataclass(frozen=True)
class Person:
    """Times of day are minutes after midnight in `timezone`. `phone` is for calls, or empty."""

    number: int
    name: str
    role: str
    phone: str
    language: str
    units: str
    timezone: str
    least_urgency: str
    quiet_from_min: int | None
    quiet_until_min: int | None
    wake_if_urgent: bool
    summary_min: int | None
    has_every_pump: bool
    pump_numbers: frozenset[int]
    addresses: tuple[Address, ...]

    @property
    def locale(self) -> Locale:
        return Locale(self.language, self.units, self.timezone)

    def has_pump(self, number: int) -> bool:
        return self.has_every_pump or number in self.pump_numbers

    def is_quiet(self, now_s: float) -> bool:
        if self.quiet_from_min is None or self.quiet_until_min is None:
            return False
        local = self.locale.local(now_s)
        since_min = (60 * local.hour + local.minute - self.quiet_from_min) % 1440
        return since_min < (self.quiet_until_min - self.quiet_from_min) % 1440


def everyone(db: Connection) -> list[Person]:
    """In order of name."""
    return _where(db, true())


def of_pump(db: Connection, pump: Pump) -> list[Person]:
    links = person_pumps.alias()
    named = select(links.c.person).where(links.c.pump == pump.number)
    return _where(db, or_(people.c.has_every_pump, people.c.number.in_(named)))


def maintainer_to_call(db: Connection, pump: Pump) -> Person | None:
    """One with a phone number; the pump's own comes before one of the whole fleet."""
    found = [each for each in of_pump(db, pump) if each.role == MAINTAINER and each.phone]
    return min(found, key=lambda each: (each.has_every_pump, each.number), default=None)


def by_numbers(db: Connection, numbers: Collection[int]) -> list[Person]:
    return _where(db, people.c.number.in_([each for each in numbers if 0 < each < 2**31]))


def by_number(db: Connection, number: int) -> Person | None:
    return next(iter(by_numbers(db, [number])), None)


def by_name(db: Connection, name: str) -> Person | None:
    """Capitals do not matter."""
    return next(iter(_where(db, people.c.folded_name == _folded(name))), None)


def create(db: Connection, values: dict[str, Any]) -> int:
    """Takes the columns, unchecked, and gives the person's number."""
    row = values | {"folded_name": _folded(values["name"])}
    number: int = db.execute(insert(people).returning(people.c.number), row).scalar_one()
    db.execute(insert(briefings), {"person": number, "version": 0, "state": {}})
    return number


def change(db: Connection, number: int, values: dict[str, Any]) -> None:
    if "name" in values:
        values = values | {"folded_name": _folded(values["name"])}
    if values:
        db.execute(update(people).where(people.c.number == number).values(values))


def remove(db: Connection, number: int) -> None:
    db.execute(delete(people).where(people.c.number == number))


def set_pumps(db: Connection, number: int, pump_numbers: Collection[int]) -> None:
    db.execute(delete(person_pumps).where(person_pumps.c.person == number))
    if pump_numbers:
        db.execute(insert(person_pumps), [{"person": number, "pump": n} for n in pump_numbers])


def add_address(db: Connection, number: int, url: str, masked: str, is_short: bool) -> None:
    """One that the person already has is not added again."""
    if url not in urls(db, number).values():
        row = {"person": number, "url": url, "masked": masked, "is_short": is_short}
        db.execute(insert(addresses), row)


def remove_address(db: Connection, address_number: int) -> None:
    db.execute(delete(addresses).where(addresses.c.number == address_number))


def urls(db: Connection, number: int) -> dict[int, str]:
    """The person's secret URLs, by address number."""
    query = select(addresses.c.number, addresses.c.url).where(addresses.c.person == number)
    return {row.number: row.url for row in db.execute(query)}


def note_attempt(db: Connection, address_number: int, problem: str | None, now_s: float) -> None:
    row = update(addresses).where(addresses.c.number == address_number)
    db.execute(row.values(problem=problem) if problem else row.values(problem=None, sent_s=now_s))


def briefing_states(db: Connection) -> dict[int, tuple[int, dict[str, Any]]]:
    """The version and state of each person's briefing."""
    return {row.person: (row.version, row.state) for row in db.execute(select(briefings))}


def save_briefing(db: Connection, number: int, read_version: int, state: dict[str, Any]) -> bool:
    """False if another worker has saved one since `read_version`, or the person is gone."""
    unchanged = update(briefings).where(
        briefings.c.person == number, briefings.c.version == read_version
    )
    return db.execute(unchanged.values(version=read_version + 1, state=state)).rowcount == 1


def _folded(name: str) -> str:
    printable = "".join(letter for letter in name if letter.isprintable())
    return unicodedata.normalize("NFKC", printable).casefold().strip()


def _where(db: Connection, condition: ColumnElement[bool]) -> list[Person]:
    columns = [column for column in people.c if column.name != "folded_name"]
    query = select(*columns).where(condition).order_by(people.c.folded_name)
    if not (rows := db.execute(query).mappings().all()):
        return []
    pumps, reached = defaultdict(set), defaultdict(list)
    for link in db.execute(select(person_pumps).join(people).where(condition)):
        pumps[link.person].add(link.pump)
    theirs = select(addresses).join(people).where(condition).order_by(addresses.c.number)
    for row in db.execute(theirs):
        address = Address(row.number, row.masked, row.is_short, row.sent_s, row.problem)
        reached[row.person].append(address)
    return [
        Person(
            **row,
            pump_numbers=frozenset(pumps[row["number"]]),
            addresses=tuple(reached[row["number"]]),
        )
        for row in rows
    ]
