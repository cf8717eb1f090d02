"""`windpump import`: a log file as part of a pump's history."""

import time
from pathlib import Path
from typing import Annotated

import typer

from windpump.cli.common import AsJson, DataOption, new_app, print_json
from windpump.cli.database_option import DatabaseOption
from windpump.cli.log_options import (
    DateOrderOption,
    TimezoneOption,
    WindColumnOption,
    WindUnitOption,
    read_and_tell,
)
from windpump.cli.maintenance_common import chosen_pumps, open_store

app = new_app()


@app.command("import")
def import_file(
    name: Annotated[str, typer.Argument(metavar="NAME", help="A pump from `windpump pump add`.")],
    file: Annotated[
        Path, typer.Argument(help="A log of wind, and of rpm and flow if it has them.")
    ],
    remove: Annotated[
        bool, typer.Option("--remove", help="Undo the import of this file, with the same hints.")
    ] = False,
    wind_column: WindColumnOption = None,
    wind_unit: WindUnitOption = None,
    timezone: TimezoneOption = None,
    date_order: DateOrderOption = None,
    data: DataOption = None,
    database: DatabaseOption = None,
    as_json: AsJson = False,
) -> None:
    """Add a log to a pump's history. Times that it already holds are left as they are."""
    from windpump.health.alerts import Alert
    from windpump.service import catch_up
    from windpump.service.importing import import_log
    from windpump.store import alerts

    with open_store(data, database) as store:
        [pump] = chosen_pumps(store, [name])
        log = read_and_tell(file, wind_column, wind_unit, timezone, date_order)
        done = import_log(store, pump, log, str(file), time.time(), remove)
        catch_up(store, time.time(), pump.number)
        with store.read() as db:
            found = alerts.history(db, pump, log.time_s[0], log.time_s[-1] + log.interval_s + 1)
    first, last = log.stamps.values()
    skipped = done.intervals - done.changed
    if as_json:
        print_json(
            {
                "pump": pump.name,
                "rows": log.rows,
                "first": first,
                "last": last,
                "removed" if remove else "added": done.changed,
                "skipped": skipped,
                "water_m3": done.water_m3,
                "alerts": [Alert(**alert.fields()).to_json() for alert in found],
            }
        )
        return
    pooled = f", pooled to {done.intervals:,} of ten minutes" if done.is_pooled else ""
    print(f"{log.rows:,} rows{pooled}, {first} to {last}")
    water = "" if done.water_m3 is None else f", with {done.water_m3:,.1f} m3 of water"
    print(f"{'Removed from' if remove else 'Added to'} {pump.name}: {done.changed:,}{water}")
    if skipped:
        print(f"{'Not there' if remove else 'Left out, as their time is covered'}: {skipped:,}")
    if done.changed and not remove:
        print(f"Alerts in that period: {len(found)}. Nobody is sent a message about them.")
