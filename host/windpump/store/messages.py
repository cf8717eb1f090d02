"""Messages that wait to be sent, one row for each address. A row goes once it is delivered."""

from collections.abc import Collection
from dataclasses import dataclass

from sqlalchemy import (
    JSON,
    Boolean,
    Column,
    Connection,
    Double,
    ForeignKey,
    Index,
    Integer,
    Table,
    Text,
    bindparam,
    delete,
    insert,
    select,
    update,
)

from windpump.store.people import addresses
from windpump.store.tables import Serial, metadata, outbox

messages = Table(
    "messages",
    metadata,
    Column("number", Serial, primary_key=True),
    Column("address", Integer, ForeignKey("addresses.number", ondelete="CASCADE"), nullable=False),
    Column("title", Text, nullable=False),
    Column("body", Text, nullable=False),
    Column("tone", Text, nullable=False),
    Column("topics", JSON, nullable=False),
    Column("wakes", Boolean, nullable=False),
    Column("expires_s", Double),
    Column("due_s", Double, nullable=False),
    Column("attempts", Integer, nullable=False),
    Column("is_leased", Boolean, nullable=False),
    Index("messages_by_address", "address"),
    sqlite_autoincrement=True,
)


@dataclass(frozen=True)
class Message:
    """Plain text. It is worth sending until `expires_s`, or while a fault in `topics` lasts.

    `tone` is info, success, warning or failure. One that `wakes` is sent in quiet hours too.
    """

    title: str
    body: str
    tone: str = "info"
    topics: tuple[str, ...] = ()
    wakes: bool = False
    expires_s: float | None = None


@dataclass(frozen=True)
class Queued:
    """While it `is_leased`, a worker is sending it, and `due_s` is the end of that lease."""

    number: int
    person_number: int
    address_number: int
    message: Message
    due_s: float
    attempts: int
    is_leased: bool


@dataclass(frozen=True)
class AlertChange:
    number: int
    alert_number: int
    at_s: float


def add(db: Connection, address_number: int, message: Message, now_s: float) -> None:
    row = {"address": address_number, "due_s": now_s, "attempts": 0, "is_leased": False}
    db.execute(insert(messages), vars(message) | row)


def queued(db: Connection) -> list[Queued]:
    """Oldest first."""
    query = select(messages, addresses.c.person).join(addresses).order_by(messages.c.number)
    return [
        Queued(
            row.number,
            row.person,
            row.address,
            Message(row.title, row.body, row.tone, tuple(row.topics), row.wakes, row.expires_s),
            row.due_s,
            row.attempts,
            row.is_leased,
        )
        for row in db.execute(query)
    ]


def claim(db: Connection, seen: Queued, until_s: float) -> bool:
    """Takes the lease, unless another worker has touched the message since it was `seen`."""
    untouched = update(messages).where(
        messages.c.number == seen.number,
        messages.c.attempts == seen.attempts,
        messages.c.due_s == seen.due_s,
    )
    leased = untouched.values(attempts=seen.attempts + 1, due_s=until_s, is_leased=True)
    return db.execute(leased).rowcount == 1


def put_off(db: Connection, claimed: Queued, until_s: float, is_leased: bool) -> None:
    """Lengthens the lease or gives it up, if no other worker has taken it over."""
    still_held = update(messages).where(
        messages.c.number == claimed.number,
        messages.c.attempts == claimed.attempts + 1,
        messages.c.is_leased,
    )
    db.execute(still_held.values(due_s=until_s, is_leased=is_leased))


def hasten(db: Connection, address_number: int, now_s: float) -> None:
    """Ends the back-off of an address that has been seen to work."""
    waiting = update(messages).where(messages.c.address == address_number, ~messages.c.is_leased)
    db.execute(waiting.values(due_s=now_s))


def hush(db: Connection, number: int) -> None:
    db.execute(update(messages).where(messages.c.number == number).values(wakes=False))


def remove(db: Connection, numbers: Collection[int]) -> None:
    if numbers:
        db.execute(delete(messages).where(messages.c.number == bindparam("wanted")), _each(numbers))


def alert_changes(db: Connection) -> list[AlertChange]:
    query = select(outbox.c.number, outbox.c.alert, outbox.c.at_s)
    return [AlertChange(*row) for row in db.execute(query)]


def remove_alert_changes(db: Connection, numbers: Collection[int]) -> None:
    if numbers:
        db.execute(delete(outbox).where(outbox.c.number == bindparam("wanted")), _each(numbers))


def _each(numbers: Collection[int]) -> list[dict[str, int]]:
    """In one order for all workers, so that they cannot deadlock."""
    return [{"wanted": number} for number in sorted(numbers)]
