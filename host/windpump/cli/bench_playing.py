"""What `bench run` and `bench replay` share: the choice of rig, the progress bar and the output."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, NoReturn

import typer

from windpump.cli.common import print_json
from windpump.errors import InputError

if TYPE_CHECKING:
    from windpump.bench.runner import BoardMaker, Result
    from windpump.bench.scenario import Scenario

_INTERRUPTED = 130

PortOption = Annotated[
    str | None,
    typer.Option("--port", metavar="PORT", help="Run on the real board at this serial port."),
]
StimulusPortOption = Annotated[
    str | None,
    typer.Option(
        "--stimulus-port",
        metavar="PORT",
        help="A second board, which drives the first one's input pins in real time.",
    ),
]
FirmwareOption = Annotated[
    Path | None,
    typer.Option(metavar="FOLDER", help="Test the firmware in this folder, not the shipped one."),
]
JunitOption = Annotated[
    Path | None, typer.Option(metavar="FILE", help="Also write the checks as JUnit XML.")
]
ReportOption = Annotated[
    Path | None,
    typer.Option(metavar="FILE", help="Also write an HTML page, with true against reported."),
]


def play_and_present(
    scenario: "Scenario",
    new_board: "BoardMaker",
    junit: Path | None,
    report: Path | None,
    as_json: bool,
) -> NoReturn:
    from windpump.bench.results.junit import render_junit
    from windpump.bench.results.page import render_page
    from windpump.bench.results.text import result_lines
    from windpump.bench.runner import Interrupted

    outputs = [(p, render) for p, render in ((junit, render_junit), (report, render_page)) if p]
    for path, _ in outputs:  # found out now, and not after a long run
        if path.is_dir() or not path.parent.is_dir():
            raise InputError(f"{path}: cannot be written. Name a file in a folder that exists.")
    for note in scenario.notes:
        print(note, file=sys.stderr)
    try:
        result = _run_with_progress(scenario, new_board)
        status = 0 if result.passed else 1
    except Interrupted as interrupted:
        result, status = interrupted.result, _INTERRUPTED
    if as_json:
        print_json(result.to_json())
    else:
        print(*result_lines(result), sep="\n")
    for path, render in outputs:
        _write(path, render(result))
    raise typer.Exit(status)


def _run_with_progress(scenario: "Scenario", new_board: "BoardMaker") -> "Result":
    from rich.console import Console
    from rich.progress import Progress

    from windpump.bench.runner import run_scenario

    console = Console(stderr=True)
    with Progress(console=console, transient=True, disable=not console.is_terminal) as bar:
        task = bar.add_task("Playing", total=scenario.duration_s)
        return run_scenario(scenario, new_board, lambda second: bar.update(task, completed=second))


def _write(path: Path, text: str) -> None:
    try:
        path.write_text(text, encoding="utf-8", errors="replace")
    except OSError as error:
        raise InputError(
            f"{path}: cannot be written ({error.strerror}). Choose another place."
        ) from None
