"""`windpump check`: what breaks first, and at what wind."""

import shutil
import textwrap
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from windpump.cli.amounts import amount
from windpump.cli.common import AsJson, MachineArgument, new_app, print_json
from windpump.errors import InputError

if TYPE_CHECKING:
    from windpump.models.design_check.result import DesignCheck

app = new_app()


@app.command()
def check(
    machine: MachineArgument,
    report: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Also write an HTML page with plots.")
    ] = None,
    target: Annotated[
        str, typer.Option(metavar="FACTOR", help="Propose a fix for each part below this factor.")
    ] = "1.5",
    mean_wind: Annotated[
        str, typer.Option(metavar="M_S", help="The site's mean wind at the hub, for the lives.")
    ] = "5",
    as_json: AsJson = False,
) -> None:
    """Check a design: what breaks first, and at what wind. Exits 1 if a factor is below 1."""
    from windpump.machine import load_machine
    from windpump.models.design_check.criteria import Criteria
    from windpump.models.design_check.result import check_design
    from windpump.models.pump_model import pump_model

    wanted = amount("--target", target, "", 1, 20), amount("--mean-wind", mean_wind, "m/s", 1, 15)
    result = check_design(Criteria(pump_model(load_machine(machine)), *wanted))
    if report:
        from windpump.files.check_report.page import write_report

        if report.is_file() and Path(machine).is_file() and report.samefile(machine):
            raise InputError(f"{report}: is the machine file. Give the report another name.")
        write_report(report, result)
    if as_json:
        print_json(result.to_json())
    else:
        _print_check(result)
        if report:
            print(f"\nThe report is in {report}")
    raise typer.Exit(0 if result.passed else 1)


def _print_check(check: "DesignCheck") -> None:
    from windpump.files.check_report import wording

    print(check.model.machine.name)
    _print_text(wording.verdict(check))
    print()
    _print_table(wording.headline_figures(check), "<><")
    if check.parts:
        print()
        _print_text(
            f"{wording.design_case(check)} The last three columns give the wind, in m/s, at which "
            "a part reaches its limit, or at which fatigue begins."
        )
        rows = [
            (
                row.part.name,
                wording.factor(row.safety_factor),
                row.modes[0].name,
                *wording.limit_winds(row),
            )
            for row in check.parts
        ]
        _print_table(
            [("Part", "Factor", "Mode", "Pumping", "Unloaded", "Fatigue"), *rows], "<><>>>"
        )
    if check.unchecked:
        _print_text(f"Not checked for strength: {', '.join(check.unchecked)}.")
    _print_list("Findings", check.findings)
    _print_list(
        "Marginal parts, and the smallest fix for each",
        [f"{p.part.name}: {'; '.join(p.shortfalls)}. {wording.remedy(p)}" for p in check.proposals],
    )
    early = [life for life in check.lives if life.governed_by != "calendar"]
    _print_list(
        f"Worn out before their calendar life, at a mean wind of "
        f"{check.criteria.mean_wind_m_s:g} m/s",
        [f"{life.part.name}: {life.years:.1f} years, by {life.governed_by}" for life in early],
    )
    _print_list("Outside the valid range, at the safe wind", check.range_notes)


def _print_table(rows: Sequence[Sequence[str]], alignments: str) -> None:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        cells = zip(row, alignments, widths, strict=True)
        print("  " + "  ".join(f"{cell:{side}{width}}" for cell, side, width in cells).rstrip())


def _print_list(heading: str, items: Iterable[str]) -> None:
    for index, item in enumerate(items):
        if not index:
            print(f"\n{heading}")
        _print_text(item, "  - ")


def _print_text(text: str, bullet: str = "") -> None:
    width = min(max(shutil.get_terminal_size().columns, 40), 100)
    print(textwrap.fill(text, width, initial_indent=bullet, subsequent_indent=" " * len(bullet)))
