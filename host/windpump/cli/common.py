"""Options and output that every command shares."""

import json
import signal
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated

import typer
from platformdirs import user_data_path

AsJson = Annotated[bool, typer.Option("--json", help="Print one JSON value and nothing else.")]
MachineArgument = Annotated[
    str, typer.Argument(metavar="MACHINE", help="A shipped machine's name, or a machine file.")
]
DataOption = Annotated[
    Path | None,
    typer.Option("--data", help="The data folder. By default, the user's data directory."),
]


def new_app() -> typer.Typer:
    return typer.Typer(add_completion=False, pretty_exceptions_enable=False)


def data_folder(chosen: Path | None) -> Path:
    return chosen or user_data_path("windpump", appauthor=False)


def print_json(value: object) -> None:
    print(json.dumps(value, indent=2, allow_nan=False))


@contextmanager
def stoppable() -> Iterator[None]:
    """Ctrl-C and SIGTERM both raise KeyboardInterrupt, even in a shell's background job."""
    numbers = (signal.SIGINT, signal.SIGTERM)
    usual = [signal.signal(number, signal.default_int_handler) for number in numbers]
    try:
        yield
    finally:
        for number, handler in zip(numbers, usual, strict=True):
            signal.signal(number, handler)
