"""Maintainers' accounts, and the passes that let a browser or a program in."""

from dataclasses import dataclass, field
from enum import StrEnum

from sqlalchemy import (
    Column,
    ColumnElement,
    Connection,
    Double,
    ForeignKey,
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

from windpump.store.tables import metadata

accounts = Table(
    "accounts",
    metadata,
    Column("number", Integer, primary_key=True),
    Column("name", Text, nullable=False),
    Column("folded_name", Text, nullable=False, unique=True),
    Column("password_hash", Text),
    Column("language", Text, nullable=False),
    Column("units", Text, nullable=False),
    sqlite_autoincrement=True,
)

# Only the digest of a secret is kept, so a copy of the database lets nobody in.
passes = Table(
    "passes",
    metadata,
    Column("number", Integer, primary_key=True),
    Column("digest", Text, nullable=False, unique=True),
    Column("purpose", Text, nullable=False),
    Column("account", Integer, ForeignKey("accounts.number", ondelete="CASCADE")),
    Column("label", Text, nullable=False),
    Column("made_s", Double, nullable=False),
    Column("expires_s", Double),
    sqlite_autoincrement=True,
)


class Purpose(StrEnum):
    SESSION = "session"
    FIRST = "first"  # makes the first account
    INVITE = "invite"  # makes another account
    PASSWORD = "password"  # sets an account's password
    ENTER = "enter"  # signs in once
    READ = "read"
    WRITE = "write"
    CALENDAR = "calendar"


@dataclass(frozen=True)
class Account:
    number: int
    name: str
    folded_name: str
    password_hash: str | None = field(repr=False)
    language: str
    units: str


@dataclass(frozen=True)
class Pass:
    number: int
    digest: str = field(repr=False)
    purpose: str
    account: int | None
    label: str
    made_s: float
    expires_s: float | None


def all_accounts(db: Connection) -> list[Account]:
    return _accounts(db, true())


def account_by_number(db: Connection, number: int | None) -> Account | None:
    return next(iter(_accounts(db, accounts.c.number == number)), None)


def account_by_name(db: Connection, folded_name: str) -> Account | None:
    return next(iter(_accounts(db, accounts.c.folded_name == folded_name)), None)


def add_account(db: Connection, **values: str | None) -> Account:
    db.execute(insert(accounts), values)
    return _accounts(db, accounts.c.folded_name == values["folded_name"])[0]


def change_account(db: Connection, account: Account, **values: str) -> None:
    db.execute(update(accounts).where(accounts.c.number == account.number).values(values))


def remove_account(db: Connection, account: Account) -> None:
    db.execute(delete(accounts).where(accounts.c.number == account.number))


def add_pass(db: Connection, now_s: float, **values: str | float | None) -> None:
    db.execute(delete(passes).where(passes.c.expires_s <= now_s))
    db.execute(insert(passes), {**values, "made_s": now_s})


def valid_pass(db: Connection, digest: str, now_s: float) -> Pass | None:
    current = or_(passes.c.expires_s.is_(None), passes.c.expires_s > now_s)
    row = db.execute(select(passes).where(passes.c.digest == digest, current)).first()
    return Pass(*row) if row else None


def passes_for(db: Connection, *purposes: Purpose) -> list[Pass]:
    query = select(passes).where(passes.c.purpose.in_(purposes)).order_by(passes.c.number)
    return [Pass(*row) for row in db.execute(query)]


def remove_pass(db: Connection, number: int) -> bool:
    """False if it was gone already, as when two requests race for a one-time link."""
    return db.execute(delete(passes).where(passes.c.number == number)).rowcount == 1


def remove_passes(db: Connection, account_number: int | None, *purposes: Purpose) -> None:
    db.execute(
        delete(passes).where(passes.c.account == account_number, passes.c.purpose.in_(purposes))
    )


def _accounts(db: Connection, condition: ColumnElement[bool]) -> list[Account]:
    query = select(accounts).where(condition).order_by(accounts.c.folded_name)
    return [Account(*row) for row in db.execute(query)]
