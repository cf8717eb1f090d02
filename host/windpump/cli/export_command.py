"""`windpump export`: a pump's history as CSV or xlsx."""

import datetime
from enum import StrEnum
from pathlib import Path
from typing import Annotated
from zoneinfo import ZoneInfo

import typer

from windpump.cli.common import AsJson, DataOption, new_app, print_json
from windpump.cli.database_option import DatabaseOption
from windpump.cli.maintenance_common import chosen_pumps, open_store
from windpump.errors import InputError

app = new_app()


class Table(StrEnum):
    LOG = "log"
    DAYS = "days"
    ALERTS = "alerts"
    SERVICES = "services"


@app.command()
def export(
    name: Annotated[str, typer.Argument(metavar="NAME", help="The pump.")],
    file: Annotated[Path, typer.Argument(help="Its name ends in .csv, .csv.gz or .xlsx.")],
    first: Annotated[
        str | None, typer.Option("--from", help="The first day or time, in the pump's zone.")
    ] = None,
    last: Annotated[
        str | None, typer.Option("--to", help="The last day, or the time to stop before.")
    ] = None,
    table: Annotated[
        Table | None, typer.Option(help="By default the log in CSV, and all four in xlsx.")
    ] = None,
    data: DataOption = None,
    database: DatabaseOption = None,
    as_json: AsJson = False,
) -> None:
    """Write a pump's history as CSV or xlsx."""
    from windpump.files.sheets import is_workbook
    from windpump.maintenance.dates import read_time_s
    from windpump.service import exporting
    from windpump.store.records import END_OF_TIME_S

    if not file.name.lower().endswith((".csv", ".csv.gz", ".xlsx")):
        raise InputError(f"{file}: its kind is not known. End the name in .csv, .csv.gz or .xlsx.")
    tables = [table] if table else list(Table) if is_workbook(file) else [Table.LOG]
    with open_store(data, database) as store:
        [pump] = chosen_pumps(store, [name])
        zone = ZoneInfo(pump.timezone)
        from_s = read_time_s("--from", first, zone, datetime.time.min) if first else 0
        until_s = read_time_s("--to", last, zone, datetime.time.max) if last else END_OF_TIME_S
        if from_s > until_s:
            raise InputError("--from is after --to. Give an earlier day.")
        rows = exporting.export(store, pump, file, [t.value for t in tables], from_s, until_s)
    if as_json:
        print_json({"pump": pump.name, "file": str(file), "rows": rows})
    else:
        print(f"Wrote {file}. Rows: {', '.join(f'{title} {n:,}' for title, n in rows.items())}.")
