"""Opening the database, and transactions on it."""

import os
import sqlite3
import threading
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from pathlib import Path
from typing import Any, Self

from sqlalchemy import URL, Connection, Engine, create_engine, event, make_url
from sqlalchemy.exc import ArgumentError, DataError, DBAPIError, IntegrityError, SQLAlchemyError

from windpump.errors import InputError, RunError
from windpump.store import migrations

FILE_NAME = "windpump.sqlite"
_BUSY_TIMEOUT_S = 10
# A server that vanishes without closing its connections is given up within a minute.
_POSTGRESQL_OPTIONS = {
    "application_name": "windpump",
    "connect_timeout": "10",
    "keepalives_idle": "20",
    "keepalives_interval": "10",
    "keepalives_count": "3",
    "tcp_user_timeout": "50000",
}
_URL_FORMS = "Write it like sqlite:///FILE or postgresql://USER@HOST/NAME."


class StoreError(RunError):
    """The database failed. The transaction changed nothing, and may be tried again."""


class DamagedDatabase(InputError):
    """The file cannot be read as a database."""


def is_outage(error: Exception) -> bool:
    """Whether the fault lies with the database, and not with what was being written."""
    is_refusal = isinstance(error.__cause__, IntegrityError | DataError)
    return isinstance(error, StoreError) and not is_refusal


class Store:
    """Safe to share between threads. Other processes may use the same database."""

    def __init__(self, folder: Path, engine: Engine) -> None:
        self.folder = folder
        self.engine = engine
        self._is_sqlite = engine.dialect.name == "sqlite"
        # SQLite's own wait for its single writer polls, which would delay confirmations.
        self._writer = threading.RLock() if self._is_sqlite else nullcontext()
        self._file = self._file_now() if self._is_sqlite else None

    @classmethod
    def open(cls, folder: Path | str, database_url: str | None = None) -> Self:
        """Creates or upgrades the database, which is SQLite in `folder` unless a URL is given."""
        folder = Path(folder)
        url = _parse(database_url) if database_url else _default_url(folder)
        try:
            folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            store = cls(folder, _engine(url))
        except OSError as error:
            raise unusable_folder(error) from None
        try:
            store._prepare()
        except StoreError as error:
            store.close()
            if type(getattr(error.__cause__, "orig", None)) is sqlite3.DatabaseError:
                fix = "Check --data, or bring back a backup with `windpump restore --replace`."
                raise DamagedDatabase(f"{error} {fix}") from None
            raise InputError(f"{error} Check --data and --database.") from None
        except InputError:
            store.close()
            raise
        return store

    @property
    def name(self) -> str:
        """For messages; it holds no password."""
        url = self.engine.url
        if self._is_sqlite:
            return str(url.database)
        return url.set(drivername="postgresql", query={}).render_as_string()

    @contextmanager
    def read(self) -> Iterator[Connection]:
        """Never waits for a writer."""
        self._require_file()
        with self._explained(), self.engine.connect() as db:
            if self._is_sqlite:
                db.exec_driver_sql("BEGIN")
            yield db

    @contextmanager
    def snapshot(self) -> Iterator[Connection]:
        """As `read`, but on PostgreSQL too every query sees the same moment."""
        with self.read() as db:
            yield db if self._is_sqlite else db.execution_options(isolation_level="REPEATABLE READ")

    @contextmanager
    def write(self) -> Iterator[Connection]:
        """One transaction, on disk when the block ends. Keep it short, and do not nest it."""
        with self._explained(), self._writer:
            file = self._require_file()
            with self.engine.begin() as db:
                if self._is_sqlite:
                    db.exec_driver_sql("BEGIN IMMEDIATE")
                yield db
            if self._require_file() != file:
                raise StoreError(f"{self.name}: the database was replaced.")

    def close(self) -> None:
        self.engine.dispose()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _require_file(self) -> tuple[int, int] | None:
        """SQLite would go on committing to a file that has been deleted, and so lose it all."""
        if not self._is_sqlite:
            return None
        file = self._file_now()
        if file != self._file:
            self._file = file
            self.engine.dispose()
        if file is None:
            raise StoreError(f"{self.name}: the database is no longer there.")
        return file

    def _file_now(self) -> tuple[int, int] | None:
        try:
            status = os.stat(str(self.engine.url.database))
        except OSError:
            return None
        return status.st_dev, status.st_ino

    def _prepare(self) -> None:
        with self.read() as db:
            is_current = migrations.is_current(db, self.name)
        if self._is_sqlite:
            with self._explained(), self.engine.connect() as db:
                db.exec_driver_sql("PRAGMA journal_mode=WAL")
        if not is_current:
            with self.write() as db:
                migrations.upgrade(db)

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except SQLAlchemyError as error:
            cause = error.orig if isinstance(error, DBAPIError) else error
            first_line = str(cause).partition("\n")[0]
            raise StoreError(f"{self.name}: the database failed: {first_line}.") from error


def unusable_folder(error: OSError) -> InputError:
    return InputError(
        f"{error.filename}: cannot keep data here: {error.strerror}. "
        "Choose another place with --data."
    )


def sqlite_path(folder: Path, database_url: str | None) -> Path | None:
    """The file that `Store.open` would use, or None for PostgreSQL."""
    url = _parse(database_url) if database_url else _default_url(folder)
    return Path(str(url.database)) if url.drivername == "sqlite" else None


def sqlite_url(path: Path) -> URL:
    return URL.create("sqlite", database=str(path.absolute()))


def _default_url(folder: Path) -> URL:
    return sqlite_url(folder / FILE_NAME)


def _parse(text: str) -> URL:
    try:
        url = make_url(text)
    except (ArgumentError, ValueError):
        raise InputError(f"--database is not a URL. {_URL_FORMS}") from None
    if url.drivername in ("postgres", "postgresql", "postgresql+psycopg"):
        return url.set(drivername="postgresql+psycopg", query={**_POSTGRESQL_OPTIONS, **url.query})
    if url.drivername != "sqlite" or url.database in (None, "", ":memory:"):
        raise InputError(f"--database must be an SQLite file or PostgreSQL. {_URL_FORMS}")
    return url


def _engine(url: URL) -> Engine:
    # Parameters are hidden because keys and passwords must stay out of error messages.
    if url.drivername != "sqlite":
        try:
            engine = create_engine(url, hide_parameters=True, pool_pre_ping=True, max_overflow=40)
        except ImportError:
            raise InputError(
                '--database: PostgreSQL needs its driver. Run: pip install "psycopg[binary]"'
            ) from None
        event.listen(engine, "connect", _set_up_postgresql)
        return engine
    path = Path(str(url.database))
    if not path.exists():
        path.touch(mode=0o600)  # it holds the pumps' keys
    engine = create_engine(
        url,
        hide_parameters=True,
        max_overflow=-1,
        pool_use_lifo=True,  # the connection that wrote last still has its pages
        connect_args={"timeout": _BUSY_TIMEOUT_S, "isolation_level": None},
    )
    event.listen(engine, "connect", _set_up_sqlite)
    return engine


def _set_up_postgresql(connection: Any, _: object) -> None:  # noqa: ANN401
    """A commit must be on disk before it is confirmed, whatever the server's default."""
    connection.execute(
        "SELECT set_config('synchronous_commit', 'on', false) "
        "WHERE current_setting('synchronous_commit') = 'off'"
    )
    connection.commit()


def _set_up_sqlite(connection: sqlite3.Connection, _: object) -> None:
    connection.execute("PRAGMA synchronous=FULL")
    connection.execute("PRAGMA fullfsync=ON")  # macOS does not reach the disk without it
    connection.execute("PRAGMA foreign_keys=ON")
    # Each pump of a group touches pages of its own, which the defaults write several times over.
    connection.execute("PRAGMA cache_size=-16000")
    connection.execute("PRAGMA wal_autocheckpoint=8000")
