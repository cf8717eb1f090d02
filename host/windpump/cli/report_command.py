"""`windpump report`: water, availability, losses, repairs and cost over a period."""

import datetime
import time
from typing import TYPE_CHECKING, Annotated

import typer

from windpump.cli.common import AsJson, DataOption, new_app, print_json
from windpump.cli.database_option import DatabaseOption
from windpump.cli.maintenance_common import Names, chosen_pumps, open_store, print_table
from windpump.errors import InputError

if TYPE_CHECKING:
    from windpump.language import Locale
    from windpump.maintenance.report import Figures, Report

app = new_app()


@app.command()
def report(
    names: Names = None,
    first: Annotated[
        str | None, typer.Option("--from", help="The first day. By default, that of the records.")
    ] = None,
    last: Annotated[
        str | None, typer.Option("--to", help="The last day. By default, today.")
    ] = None,
    data: DataOption = None,
    database: DatabaseOption = None,
    as_json: AsJson = False,
) -> None:
    """Sum up water, availability and cost."""
    from windpump.maintenance import make_report
    from windpump.maintenance.dates import fleet_zone, read_time_s
    from windpump.maintenance.report import first_time_s

    now_s = time.time()
    with open_store(data, database) as store:
        pumps = chosen_pumps(store, names)
        zone = fleet_zone(pumps)
        until_s = now_s if last is None else read_time_s("--to", last, zone, datetime.time.max)
        until_s = min(until_s, now_s)
        if first is None:
            from_s = min(first_time_s(store, pumps, now_s), until_s)
        elif (from_s := read_time_s("--from", first, zone, datetime.time.min)) > until_s:
            raise InputError("--from is in the future or after --to. Give an earlier day.")
        summary = make_report(store, pumps, from_s, until_s)
    if as_json:
        print_json(summary.to_json())
    else:
        _show(summary, zone.key)


def _show(summary: "Report", timezone: str) -> None:
    from windpump.language import Locale

    locale, fleet = Locale(timezone=timezone), summary.fleet
    print(f"{locale.day(summary.from_s)} to {locale.day(summary.until_s)}")
    rows = [(pump.name, *_cells(figures, locale)) for pump, figures in summary.pumps]
    if len(rows) != 1:
        rows.append(("All pumps", *_cells(fleet, locale)))
    water = ("Water m3", "Pump-days", "Available", "Lost m3")
    print_table(("Pump", *water, "To repair", "Cost", "Per m3"), rows)
    for cause, lost_m3 in fleet.lost_m3.items():
        print(f"Lost to {cause}: {locale.number(lost_m3, 1)} m3")
    if fleet.still_stopped:
        print(f"Pumps still stopped, and so not in the time to repair: {fleet.still_stopped}.")
    if fleet.services_without_cost:
        print(f"Entries with no cost, which count as free: {fleet.services_without_cost}.")


def _cells(figures: "Figures", locale: "Locale") -> list[str]:
    return [
        locale.number(figures.water_m3, 1),
        locale.number(figures.measured_s / 86_400, 1),
        "-" if figures.availability is None else locale.percent(figures.availability),
        locale.number(sum(figures.lost_m3.values()), 1),
        "-" if figures.mean_repair_s is None else locale.duration(figures.mean_repair_s),
        locale.number(figures.cost, 2),
        locale.number(figures.cost_per_m3, 3) if figures.cost_per_m3 else "-",
    ]
