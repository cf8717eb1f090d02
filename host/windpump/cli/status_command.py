"""`windpump status`: the fleet at a glance."""

import time
from collections.abc import Iterator
from typing import TYPE_CHECKING

from windpump.cli.common import AsJson, DataOption, data_folder, new_app, print_json
from windpump.cli.database_option import DatabaseOption

if TYPE_CHECKING:
    from windpump.service.overview import Overview, PumpOverview

app = new_app()


@app.command()
def status(
    data: DataOption = None, database: DatabaseOption = None, as_json: AsJson = False
) -> None:
    """Show the fleet."""
    from windpump.service.overview import Overview, fleet_overview
    from windpump.store import Store
    from windpump.store.database import FILE_NAME

    folder, now_s, overview = data_folder(data), time.time(), Overview([], {})
    if database or (folder / FILE_NAME).exists():  # looking must not make a database
        with Store.open(folder, database) as store:
            overview = fleet_overview(store, now_s)
    if as_json:
        print_json(overview.to_json())
    elif overview.pumps:
        _print_table(overview)
        for note in _notes(overview):
            print(note)
    else:
        print(
            f"There are no pumps in {'that database' if database else folder}. "
            "Add one with `windpump pump add NAME --machine rope-pump`."
        )


def _print_table(overview: "Overview") -> None:
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    table = Table(box=None, pad_edge=False)
    for heading in ("Pump", "Condition", "Measured", "Wind", "Water today", "Alerts"):
        table.add_column(heading, overflow="fold")
    for row in overview.pumps:
        table.add_row(*map(Text, _cells(row)))
    Console().print(table)


def _cells(row: "PumpOverview") -> list[str]:
    from windpump.language import Locale

    standing = row.standing
    locale, age_s, reading = Locale(units=standing.pump.units), standing.age_s, standing.current
    alerts = (
        f"{each.kind} ({each.subject})" if each.subject else each.kind for each in standing.alerts
    )
    return [
        standing.pump.name,
        standing.condition.value,
        "never" if age_s is None else f"{locale.duration(age_s)} ago",
        locale.wind(reading.wind_m_s) if reading else "-",
        "-" if row.litres_today is None else locale.volume(row.litres_today),
        ", ".join(alerts) or "none",
    ]


def _notes(overview: "Overview") -> Iterator[str]:
    for row in overview.pumps:
        name = row.standing.pump.name
        if row.config == "rolled-back":
            yield f"{name}: the device could not connect with its new settings, and kept the old."
        if row.set_aside:
            yield f"{name}: records set aside as unreadable or impossible: {row.set_aside}."
        # A device repeats itself whenever an answer is lost, so that is no news.
        if refused := {key: count for key, count in row.refused.items() if key != "repeated"}:
            yield f"{name}: messages refused: {_counts(refused)}."
    if overview.strays:
        yield f"Messages for no known pump: {_counts(overview.strays)}."
    if waiting := sum(row.awaits_diagnosis for row in overview.pumps):
        yield f"Pumps with records that `windpump serve` has yet to diagnose: {waiting}."


def _counts(counts: dict[str, int]) -> str:
    return ", ".join(f"{count} {reason}" for reason, count in sorted(counts.items()))
