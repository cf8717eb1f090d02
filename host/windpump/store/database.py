"""Opening the database, and transactions on it."""

import sqlite3
import threading
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from pathlib import Path
from typing import Self

from sqlalchemy import URL, Connection, Engine, create_engine, event, make_url
from sqlalchemy.exc import ArgumentError, DataError, DBAPIError, IntegrityError, SQLAlchemyError

from windpump.errors import InputError, RunError
from windpump.store import migrations

FILE_NAME = "windpump.sqlite"
_BUSY_TIMEOUT_S = 10
_URL_FORMS = "Write it like sqlite:///FILE or postgresql://USER@HOST/NAME."


class StoreError(RunError):
    """The database failed. The transaction changed nothing, and may be tried again."""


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

    @classmethod
    def open(cls, folder: Path | str, database_url: str | None = None) -> Self:
        """Creates or upgrades the database, which is SQLite in `folder` unless a URL is given."""
        folder = Path(folder)
        url = _parse(database_url) if database_url else _default_url(folder)
        try:
            folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            store = cls(folder, _engine(url))
        except OSError as error:
            raise InputError(
                f"{error.filename}: cannot keep data here: {error.strerror}. "
                "Choose another place with --data."
            ) from None
        try:
            store._prepare()
        except StoreError as error:
            store.close()
            raise InputError(f"{error} Check --data and --database.") from None
        except InputError:
            store.close()
            raise
        return store

    @property
    def name(self) -> str:
        """For messages; it holds no password."""
        url = self.engine.url
        return str(url.database) if self._is_sqlite else url.set(query={}).render_as_string()

    @contextmanager
    def read(self) -> Iterator[Connection]:
        """Never waits for a writer."""
        with self._explained(), self.engine.connect() as db:
            if self._is_sqlite:
                db.exec_driver_sql("BEGIN")
            yield db

    @contextmanager
    def write(self) -> Iterator[Connection]:
        """One transaction, on disk when the block ends. Keep it short, and do not nest it."""
        with self._explained(), self._writer, self.engine.begin() as db:
            if self._is_sqlite:
                db.exec_driver_sql("BEGIN IMMEDIATE")
            yield db

    def close(self) -> None:
        self.engine.dispose()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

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


def _default_url(folder: Path) -> URL:
    return URL.create("sqlite", database=str(folder.absolute() / FILE_NAME))


def _parse(text: str) -> URL:
    try:
        url = make_url(text)
    except (ArgumentError, ValueError):
        raise InputError(f"--database is not a URL. {_URL_FORMS}") from None
    if url.drivername in ("postgres", "postgresql", "postgresql+psycopg"):
        return url.set(drivername="postgresql+psycopg")
    if url.drivername != "sqlite" or url.database in (None, "", ":memory:"):
        raise InputError(f"--database must be an SQLite file or PostgreSQL. {_URL_FORMS}")
    return url


def _engine(url: URL) -> Engine:
    # Parameters are hidden because keys and passwords must stay out of error messages.
    if url.drivername != "sqlite":
        try:
            return create_engine(url, hide_parameters=True, pool_pre_ping=True, max_overflow=40)
        except ImportError:
            raise InputError(
                '--database: PostgreSQL needs its driver. Run: pip install "psycopg[binary]"'
            ) from None
    path = Path(str(url.database))
    if not path.exists():
        path.touch(mode=0o600)  # it holds the pumps' keys
    engine = create_engine(
        url,
        hide_parameters=True,
        max_overflow=-1,
        connect_args={"timeout": _BUSY_TIMEOUT_S, "isolation_level": None},
    )
    event.listen(engine, "connect", _set_up_sqlite)
    return engine


def _set_up_sqlite(connection: sqlite3.Connection, _: object) -> None:
    connection.execute("PRAGMA synchronous=FULL")
    connection.execute("PRAGMA fullfsync=ON")  # macOS does not reach the disk without it
    connection.execute("PRAGMA foreign_keys=ON")
