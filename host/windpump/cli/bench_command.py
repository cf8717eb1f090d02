"""`windpump bench`."""

import sys
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from windpump.cli.bench_fleet import fleet
from windpump.cli.bench_score import score
from windpump.cli.common import AsJson, new_app, print_json

if TYPE_CHECKING:
    from windpump.bench.runner import BoardMaker, Result
    from windpump.bench.scenario import Scenario

app = new_app()


@app.callback(no_args_is_help=True)
def bench() -> None:
    """Play scenarios against the firmware."""


@app.command()
def run(
    scenario: Annotated[
        str, typer.Argument(metavar="SCENARIO", help="A shipped scenario's name, or a file.")
    ],
    firmware: Annotated[
        Path | None, typer.Option(help="Test the firmware in this folder, not the shipped one.")
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Play a scenario through firmware, broker and host. Exits 1 if a check fails."""
    from windpump.bench.rig.virtual_board import VirtualBoard
    from windpump.bench.scenario import load_scenario

    loaded = load_scenario(scenario)
    for note in loaded.notes:
        print(note, file=sys.stderr)
    result = _run_with_progress(loaded, partial(VirtualBoard, firmware=firmware))
    if as_json:
        print_json(result.to_json())
    else:
        _print_result(result)
    raise typer.Exit(0 if result.passed else 1)


@app.command("list")
def list_scenarios(as_json: AsJson = False) -> None:
    """Show the shipped scenarios."""
    from windpump.bench.scenario import load_scenario, shipped_scenarios

    scenarios = [load_scenario(name) for name in shipped_scenarios()]
    if as_json:
        return print_json([_summary(scenario) for scenario in scenarios])
    width = max(len(scenario.name) for scenario in scenarios)
    for scenario in scenarios:
        print(
            f"{scenario.name:{width}} {scenario.duration_s / 3600:4.0f} h  {scenario.description}"
        )


app.command()(fleet)
app.command()(score)


def _summary(scenario: "Scenario") -> dict[str, object]:
    return {
        "name": scenario.name,
        "machine": scenario.machine.name,
        "hours": scenario.duration_s / 3600,
        "faults": sorted({event.fault for event in scenario.events}),
        "description": scenario.description,
    }


def _run_with_progress(scenario: "Scenario", new_board: "BoardMaker") -> "Result":
    from rich.console import Console
    from rich.progress import Progress

    from windpump.bench.runner import run_scenario

    console = Console(stderr=True)
    with Progress(console=console, transient=True, disable=not console.is_terminal) as bar:
        task = bar.add_task("Playing", total=scenario.duration_s)
        return run_scenario(scenario, new_board, lambda second: bar.update(task, completed=second))


def _print_result(result: "Result") -> None:
    from windpump.health.alerts import iso_time

    outcome = result.outcome
    print(f"{outcome.scenario.name}: {outcome.played_s / 3600:g} h on {outcome.runtime}")
    if outcome.runtime == "cpython":
        print("MicroPython is not available on this computer, so CPython ran the same firmware.")
    for check in result.checks:
        detail = f": {check.detail}" if check.detail else ""
        print(f"  {'pass' if check.passed else 'FAIL'}  {check.name}{detail}")
    for alert in outcome.alerts:
        closed = f"to {iso_time(alert.closed_s)}" if alert.closed_s else "and still open"
        about = alert.subject or ", ".join(alert.causes)
        print(f"  alert {alert.kind} from {iso_time(alert.opened_s)} {closed} ({about})")
    print("Passed." if result.passed else "Failed.")
