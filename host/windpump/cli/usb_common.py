"""What the commands that work over USB share."""

import sys
from collections.abc import Iterable
from typing import Annotated

import typer

PortOption = Annotated[
    str,
    typer.Option("--port", metavar="PORT", help="Like /dev/ttyUSB0, /dev/ttyACM0 or COM3."),
]


def show_progress(done: int, total: int) -> None:
    if sys.stderr.isatty():
        end = "\n" if done == total else ""
        print(
            f"\rCopied and checked {done} of {total} files.", end=end, file=sys.stderr, flush=True
        )


def warn(warnings: Iterable[str]) -> None:
    for warning in warnings:
        print(f"Warning: {warning}", file=sys.stderr)
