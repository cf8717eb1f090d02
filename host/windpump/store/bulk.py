"""Writing many whole rows. SQLAlchemy builds the statement once, and the driver does the rest.

Its own handling of parameters costs several times what SQLite takes to store a row.
"""

from collections.abc import Sequence
from functools import cache
from typing import Any

from sqlalchemy import URL, Connection, Executable, Table, insert

from windpump.store.upsert import upsert

Rows = Sequence[tuple[Any, ...]]


def add(db: Connection, table: Table, rows: Rows, skip: int = 0) -> None:
    """Each row has the table's columns in order, after the first `skip`. JSON is text."""
    _run(db, _insert(table), table, rows, skip)


def put(db: Connection, table: Table, rows: Rows) -> None:
    """As `add`, but a row replaces the one with the same key."""
    _run(db, upsert(db, table), table, rows, 0)


def _run(db: Connection, statement: Executable, table: Table, rows: Rows, skip: int) -> None:
    if rows:
        db.exec_driver_sql(_sql(db.dialect.name, statement, table, skip), list(rows))


@cache
def _insert(table: Table) -> Executable:
    return insert(table)


@cache
def _sql(kind: str, statement: Any, table: Table, skip: int) -> str:  # noqa: ANN401
    driver, style = ("sqlite", "qmark") if kind == "sqlite" else ("postgresql+psycopg", "format")
    dialect = URL.create(driver).get_dialect()(paramstyle=style)  # type: ignore[call-arg]
    columns = table.c.keys()[skip:]
    return str(statement.compile(dialect=dialect, column_keys=columns, for_executemany=True))
