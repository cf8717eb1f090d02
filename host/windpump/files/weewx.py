"""The archive table of a WeeWX SQLite database, which is opened read-only."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from itertools import chain, islice
from pathlib import Path

from windpump.files import limits
from windpump.files.names import M_S_PER_UNIT, Column
from windpump.files.report import Report
from windpump.files.table import Table

STORAGE = "SQLite"
_UNIT_OF_SYSTEM = {1: "mph", 16: "km/h", 17: "m/s"}  # usUnits: US, METRIC and METRICWX


@contextmanager
def weewx_table(path: Path, report: Report) -> Iterator[Table]:
    try:
        with closing(_connect(path)) as database:
            yield _archive(database, report)
    except sqlite3.Error as error:
        raise report.refusal(
            f"cannot be read as a WeeWX database ({error}). Give a whole copy of weewx.sdb."
        ) from None


def _connect(path: Path) -> sqlite3.Connection:
    """With no journal beside it, a copy is read as it stands, so that no lock files are made."""
    with path.open("rb") as file:
        uses_wal = file.read(19)[18:] == b"\x02"
    at_rest = uses_wal and not Path(f"{path}-wal").exists()
    mode = "immutable=1" if at_rest else "mode=ro"
    return sqlite3.connect(f"{path.resolve().as_uri()}?{mode}", uri=True)


def _archive(database: sqlite3.Connection, report: Report) -> Table:
    # A view of that name could run for ever.
    is_table = "SELECT 1 FROM sqlite_master WHERE name = 'archive' AND type = 'table'"
    if not database.execute(is_table).fetchone():
        raise sqlite3.DatabaseError("it has no archive table")
    systems = dict(database.execute("SELECT usUnits, count(*) FROM archive GROUP BY 1 LIMIT 4"))
    if not systems or not systems.keys() <= _UNIT_OF_SYSTEM.keys():
        raise sqlite3.DatabaseError("its archive is empty, or has an unknown usUnits")
    if sum(systems.values()) > limits.MAX_ROWS:
        raise report.refusal(limits.TOO_MANY_ROWS)
    unit = _UNIT_OF_SYSTEM[next(iter(systems))] if len(systems) == 1 else "m/s"
    scale = {key: M_S_PER_UNIT[own] / M_S_PER_UNIT[unit] for key, own in _UNIT_OF_SYSTEM.items()}
    records = database.execute(
        "SELECT dateTime, usUnits, CAST(nullif(windSpeed, '') AS REAL),"
        " CAST(nullif(windGust, '') AS REAL) FROM archive ORDER BY dateTime"
    )
    rows = (
        (number, [str(stamp), *("" if x is None else str(x * scale[system]) for x in speeds)])
        for number, (stamp, system, *speeds) in enumerate(records, 1)
    )
    head = list(islice(rows, limits.HEAD_ROWS))
    columns = [Column("dateTime"), Column("windSpeed", unit), Column("windGust", unit)]
    return Table(STORAGE, [], columns, 0, [cells for _, cells in head], chain(head, rows))
