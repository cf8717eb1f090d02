"""The one statement that SQLite and PostgreSQL spell alike but SQLAlchemy builds apart."""

from functools import cache

from sqlalchemy import Connection, Executable, Table
from sqlalchemy.dialects import sqlite


def upsert(db: Connection, table: Table, add: str | None = None) -> Executable:
    """An insert that replaces the row with the same key, or only adds to its column `add`."""
    return _statement(db.dialect.name, table, add, keep=False)


def insert_if_new(db: Connection, table: Table) -> Executable:
    return _statement(db.dialect.name, table, None, keep=True)


@cache
def _statement(dialect: str, table: Table, add: str | None, keep: bool) -> Executable:
    if dialect == "sqlite":
        insert = sqlite.insert(table)
    else:
        from sqlalchemy.dialects import postgresql

        insert = postgresql.insert(table)  # type: ignore[assignment]
    if keep:
        return insert.on_conflict_do_nothing()
    new = insert.excluded
    values = {column.name: new[column.name] for column in table.c if not column.primary_key}
    return insert.on_conflict_do_update(
        index_elements=list(table.primary_key),
        set_={add: table.c[add] + new[add]} if add else values,
    )
