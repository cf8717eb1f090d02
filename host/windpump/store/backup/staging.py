"""Builds a backup into an SQLite file of its own, which proves it and brings it up to date."""

import base64
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from sqlalchemy import JSON, Connection, MetaData, Table, create_engine
from sqlalchemy.exc import IntegrityError, OperationalError

from windpump.errors import InputError, RunError
from windpump.store import migrations
from windpump.store.backup import archive
from windpump.store.backup.archive import Block
from windpump.store.database import sqlite_url


def stage(backup: Path, revision: str, staged: Path) -> None:
    staged.touch(mode=0o600)
    engine = create_engine(sqlite_url(staged), hide_parameters=True)
    try:
        with engine.begin() as db:
            migrations.upgrade(db, revision)
            _fill(db, backup)
            if db.exec_driver_sql("PRAGMA foreign_key_check").first():
                raise archive.damaged(backup, "a row refers to one that is missing")
            migrations.upgrade(db)
    except InputError:
        raise
    except (IntegrityError, ValueError, TypeError, OverflowError):
        raise archive.damaged(backup, "a row does not fit its table") from None
    except OperationalError as error:
        raise RunError(
            f"{staged.parent.parent}: the backup cannot be unpacked here: {error.orig}. "
            "Nothing was changed."
        ) from None
    finally:
        engine.dispose()


def _fill(db: Connection, backup: Path) -> None:
    """The tables are as they were when the backup was made, and not as they are declared now."""
    then = MetaData()
    then.reflect(db, only=lambda name, _: name != "alembic_version")
    missing = set(then.tables)
    for block in archive.blocks(backup):
        table = then.tables.get(block.table)
        if table is None or sorted(table.c.keys()) != sorted(block.columns):
            raise archive.damaged(backup, "it has a table that no release has had")
        missing.discard(table.name)
        if block.rows:
            names = ", ".join(f'"{name}"' for name in block.columns)
            marks = ", ".join("?" * len(block.columns))
            statement = f'INSERT INTO "{table.name}" ({names}) VALUES ({marks})'
            db.exec_driver_sql(statement, _typed(table, block))
    if missing:
        raise archive.damaged(backup, f"the table {min(missing)} is missing")


def _typed(table: Table, block: Block) -> list[tuple[Any, ...]]:
    """SQLite would take anything in any column."""
    columns: list[Sequence[Any]] = []
    for name, values in zip(block.columns, zip(*block.rows, strict=True), strict=True):
        declared = table.c[name].type
        kind = str if isinstance(declared, JSON) else declared.python_type
        if kind is bytes:
            columns.append([x if x is None else base64.b64decode(x, validate=True) for x in values])
        elif set(map(type, values)) <= {kind, type(None)}:
            columns.append(values)
        else:
            raise TypeError(name)
    return list(zip(*columns, strict=True))
