"""The option of every command that opens the store."""

from typing import Annotated

import typer

DatabaseOption = Annotated[
    str | None,
    typer.Option(
        "--database",
        metavar="URL",
        envvar="WINDPUMP_DATABASE",
        help="postgresql://USER@HOST/NAME. By default, SQLite in the data folder.",
    ),
]
