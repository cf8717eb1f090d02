"""What the schedule, service, report and forecast commands share."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from windpump.cli.common import data_folder
from windpump.errors import InputError

if TYPE_CHECKING:
    from windpump.store import Store
    from windpump.store.pumps import Pump

Names = Annotated[
    list[str] | None, typer.Argument(metavar="[NAME]...", help="Pumps. By default, all.")
]


def open_store(data: Path | None, database: str | None) -> "Store":
    from windpump.store import Store

    return Store.open(data_folder(data), database)


def chosen_pumps(store: "Store", names: Sequence[str] | None) -> list["Pump"]:
    from windpump.store import pumps

    with store.read() as db:
        if not names:
            return pumps.all_pumps(db)
        named = [pumps.named(db, name) for name in names]
    return list({pump.number: pump for pump in named}.values())


def print_table(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    from windpump.inputs.text import shown

    table = Table(box=None, pad_edge=False)
    for heading in headings:
        table.add_column(heading, overflow="fold")
    for row in rows:
        table.add_row(*(Text(shown(cell, 2000)) for cell in row))
    console = Console()
    (console if console.is_terminal else Console(width=200)).print(table)


def write_file(path: Path, content: bytes) -> None:
    try:
        path.write_bytes(content)
    except OSError as error:
        raise InputError(f"{path}: cannot be written ({error.strerror}). Check the path.") from None
