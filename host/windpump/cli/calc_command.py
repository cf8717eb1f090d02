"""`windpump calc`: check, size or select a machine element."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from windpump.cli.common import AsJson, new_app, print_json
from windpump.errors import InputError

app = new_app()


class Units(StrEnum):
    SI = "si"
    US = "us"


@app.command()
def calc(
    file: Annotated[Path | None, typer.Argument(metavar="FILE", help="A calculation file.")] = None,
    units: Annotated[Units, typer.Option(case_sensitive=False, help="Of the results.")] = Units.SI,
    report: Annotated[
        Path | None, typer.Option(metavar="HTML", help="Write a page with diagrams and sweeps.")
    ] = None,
    catalogue: Annotated[
        list[Path] | None, typer.Option(metavar="CSV", help="Your own rows for a table.")
    ] = None,
    example: Annotated[
        str | None, typer.Option(metavar="ELEMENT", help="Print a commented starting file.")
    ] = None,
    table: Annotated[str | None, typer.Option(metavar="NAME", help="Print a table as CSV.")] = None,
    as_json: AsJson = False,
) -> None:
    """Check, size or select a machine element. The exit status is 1 if a check fails."""
    from windpump.cli.calc_text import print_calculation
    from windpump.elements.calculator import library, view
    from windpump.elements.calculator.own_rows import load_catalogues
    from windpump.elements.calculator.run import calculate_file

    if sum(choice is not None for choice in (file, example, table)) != 1:
        raise InputError(
            "Give one of a FILE, --example or --table. For a file to start from, run "
            f"`windpump calc --example NAME` with one of: {', '.join(library.example_names())}."
        )
    if file is None:
        text = library.table(table or "") if example is None else library.example(example)
        if as_json:
            print_json({"text": text})
        else:
            print(text, end="")
        return
    calculation = calculate_file(file, load_catalogues(catalogue or []))
    if report:
        from windpump.files.calc_report.page import write_report

        write_report(report, calculation, units.value, [file, *(catalogue or [])])
    if as_json:
        print_json(view.as_json(calculation, units.value))
    else:
        print_calculation(calculation, units.value)
        if report:
            print(f"\nThe report is in {report}")
    if calculation.adequate is False:
        raise typer.Exit(1)
