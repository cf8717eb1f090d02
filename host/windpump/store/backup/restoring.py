"""Puts a backup in the place of a database, in one step, once it has been proved."""

import os
import sqlite3
import tempfile
from contextlib import closing
from dataclasses import dataclass
from itertools import count
from pathlib import Path

from sqlalchemy import Connection, func, select, text

from windpump.errors import InputError
from windpump.store import Store, bulk, tables
from windpump.store.backup import archive
from windpump.store.backup.archive import Contents
from windpump.store.backup.saving import blocks_of, every_table
from windpump.store.backup.staging import stage
from windpump.store.database import DamagedDatabase, sqlite_path, unusable_folder

_OTHER_HOSTS = text(
    "SELECT count(*) FROM pg_stat_activity WHERE datname = current_database() "
    "AND application_name = 'windpump' AND pid <> pg_backend_pid()"
)


@dataclass(frozen=True)
class Restored:
    """`former` is where the SQLite file that was replaced now lies."""

    contents: Contents
    database: str
    former: Path | None = None


def restore(backup: Path, folder: Path, database_url: str | None, replace: bool) -> Restored:
    """Unless told to `replace` it, the database must hold nothing."""
    contents, target = archive.verify(backup), sqlite_path(folder, database_url)
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        near = target.parent if target else folder
        with tempfile.TemporaryDirectory(prefix=".restore-", dir=near) as scratch:
            staged = Path(scratch, "windpump.sqlite")
            stage(backup, contents.revision, staged)
            if target:
                former = _make_way(folder, database_url, target, replace)
                staged.replace(target)
                Store.open(folder, database_url).close()
                return Restored(contents, str(target), former)
            with Store.open(scratch) as source, Store.open(folder, database_url) as store:
                _copy(source, store, replace)
                return Restored(contents, store.name)
    except OSError as error:
        raise unusable_folder(error) from None


def _make_way(folder: Path, url: str | None, target: Path, replace: bool) -> Path | None:
    """Keeps what is there under another name. The file is never missing, unless it is damaged."""
    sides = [f"{target.name}{ending}" for ending in ("-wal", "-shm", "-journal")]
    names = (f"{target.name}.before-restore-{number}" for number in count(1))
    former = next(target.with_name(name) for name in names if not target.with_name(name).exists())
    is_kept = target.exists()
    if is_kept:
        try:
            with Store.open(folder, url) as store, store.read() as db:
                is_kept = _require_consent(db, store.name, replace)
        except DamagedDatabase:
            if not replace:
                raise _needs_consent(str(target)) from None
        _require_idle(target)
    if is_kept:
        try:
            os.link(target, former)
        except OSError:  # some file systems have no links
            target.rename(former)
    # The log of another database would ruin this one.
    for side in filter(Path.exists, map(target.with_name, sides)):
        side.replace(f"{former}{side.name.removeprefix(target.name)}")
    return former if is_kept else None


def _require_idle(target: Path) -> None:
    """SQLite leaves its write-ahead mode only if no other connection is open."""
    try:
        with closing(sqlite3.connect(target, timeout=0)) as connection:
            connection.execute("PRAGMA journal_mode=DELETE")
    except sqlite3.DatabaseError as error:
        if error.sqlite_errorname.startswith(("SQLITE_BUSY", "SQLITE_LOCKED")):
            raise _in_use(str(target)) from None


def _copy(source: Store, store: Store, replace: bool) -> None:
    """Into PostgreSQL."""
    by_name = {table.name: table for table in every_table()}
    with source.read() as staged, store.write() as db:
        _require_consent(db, store.name, replace)
        if db.scalar(_OTHER_HOSTS):
            raise _in_use(store.name)
        db.exec_driver_sql("TRUNCATE " + ", ".join(f'"{name}"' for name in by_name))
        for block in blocks_of(staged):
            bulk.add(db, by_name[block.table], list(map(tuple, block.rows)))
        for table in by_name.values():
            if (column := table.autoincrement_column) is not None:
                sequence = func.pg_get_serial_sequence(table.name, column.name)
                following = func.coalesce(func.max(column), 0) + 1
                db.execute(select(func.setval(sequence, following, False)))
        db.exec_driver_sql("ANALYZE")


def _require_consent(db: Connection, name: str, replace: bool) -> bool:
    """Whether there is anything to lose. A host that has only been started leaves a few rows."""
    own = [tables.pumps, *(t for t in every_table() if t.name in ("accounts", "people"))]
    is_used = any(db.execute(select(table).limit(1)).first() for table in own)
    if is_used and not replace:
        raise _needs_consent(name)
    return is_used


def _needs_consent(name: str) -> InputError:
    return InputError(
        f"{name}: there is data here already. Add --replace to put the backup in its place, or "
        "choose another --data or --database."
    )


def _in_use(name: str) -> InputError:
    return InputError(f"{name}: it is in use. Nothing was changed. Stop `windpump serve` first.")
