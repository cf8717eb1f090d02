"""The options of every command that reads a log. Each defaults to None."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

if TYPE_CHECKING:
    from windpump.files import Log

_PANEL = "Hints for a log file"

WindColumnOption = Annotated[
    str | None,
    typer.Option(
        "--wind-column",
        metavar="NAME",
        help="The column of mean wind: its name, or its number from 1.",
        rich_help_panel=_PANEL,
    ),
]
WindUnitOption = Annotated[
    str | None,
    typer.Option(
        "--wind-unit", metavar="UNIT", help="m/s, km/h, mph or knots.", rich_help_panel=_PANEL
    ),
]
TimezoneOption = Annotated[
    str | None,
    typer.Option(
        "--timezone",
        metavar="ZONE",
        help="The zone of the logger's clock, such as Africa/Nairobi or UTC+3.",
        rich_help_panel=_PANEL,
    ),
]
DateOrderOption = Annotated[
    str | None,
    typer.Option(
        "--date-order",
        metavar="dmy|mdy",
        help="Whether the day or the month comes first in 01/02/2025.",
        rich_help_panel=_PANEL,
    ),
]


def read_and_tell(
    path: Path | str,
    wind_column: str | None,
    wind_unit: str | None,
    timezone: str | None,
    date_order: str | None,
) -> "Log":
    """Reads a log and says what was detected, on standard error so that `--json` stays clean."""
    from windpump.files import Hints, read_log

    log = read_log(path, Hints(wind_column, wind_unit, timezone, date_order))
    print(*log.detected.lines(), sep="\n", file=sys.stderr)
    return log
