"""Schema revisions. Each is a file `versions/rNNNN_topic.py`, and is never edited once released."""

from pathlib import Path

from sqlalchemy import Connection, inspect, text

from windpump.errors import InputError

_FOLDER = Path(__file__).parent
_UPGRADE_LOCK = 0x77696E64


def known_revisions() -> list[str]:
    """Read from the file names, so that opening a current database need not import Alembic."""
    return sorted(path.name[1:5] for path in (_FOLDER / "versions").glob("r[0-9]*.py"))


def is_current(db: Connection, name: str) -> bool:
    """Refuses a database from a later release, or from another program."""
    tables = inspect(db).get_table_names()
    if not tables:
        return False
    if not {"alembic_version", "pumps"} <= set(tables):
        raise InputError(f"{name}: this database belongs to another program. Use an empty one.")
    revision, known = db.scalar(text("SELECT version_num FROM alembic_version")), known_revisions()
    if revision not in known:
        raise InputError(
            f"{name}: this database was written by a newer windpump, and has been left as it is. "
            "Upgrade windpump."
        )
    return bool(revision == known[-1])


def upgrade(db: Connection, revision: str = "head") -> None:
    from alembic import command
    from alembic.config import Config

    if db.dialect.name == "postgresql":  # several workers may start at once
        db.execute(text("SELECT pg_advisory_xact_lock(:key)"), {"key": _UPGRADE_LOCK})
    config = Config(attributes={"connection": db})
    config.set_main_option("script_location", str(_FOLDER).replace("%", "%%"))
    command.upgrade(config, revision)
