"""`windpump bench score`: how well faults are caught and named, on a simulated fleet."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from windpump.cli.amounts import amount
from windpump.cli.common import AsJson, print_json
from windpump.cli.log_options import (
    DateOrderOption,
    TimezoneOption,
    WindColumnOption,
    WindUnitOption,
    read_and_tell,
)

if TYPE_CHECKING:
    from windpump.bench.score import Score
    from windpump.bench.score_cases import Target

USUAL_MACHINES = ["rope-pump", "piston-pump"]
_CLOCKS = {"turning": "turning", "start-wind": "of wind", "pumping": "pumping"}


def score(
    years: Annotated[str, typer.Option(metavar="N", help="Pump-years, at least.")] = "100",
    winds: Annotated[
        list[Path] | None,
        typer.Option(
            "--wind",
            metavar="FILE",
            help="Measured hub wind for half of the pumps. Repeat for more.",
        ),
    ] = None,
    machines: Annotated[
        list[str] | None,
        typer.Option(
            "--machine",
            metavar="MACHINE",
            help="A shipped name or a file. Repeat it for a mixed fleet.",
            show_default=" and ".join(USUAL_MACHINES),
        ),
    ] = None,
    seed: Annotated[int, typer.Option(min=0, help="The same seed gives the same fleet.")] = 1,
    wind_column: WindColumnOption = None,
    wind_unit: WindUnitOption = None,
    timezone: TimezoneOption = None,
    date_order: DateOrderOption = None,
    as_json: AsJson = False,
) -> None:
    """Score the diagnosis on a simulated fleet, beside a plain "wind but no flow" rule.

    It takes some minutes, and exits 1 if a target is missed.
    """
    from rich.console import Console
    from rich.progress import track

    from windpump.bench.plant.wind_file import measured_wind
    from windpump.bench.score import score_fleet
    from windpump.bench.score_cases import fleet
    from windpump.machine import load_machine

    pump_years = amount("--years", years, "", 1, 10_000)
    designs = [load_machine(name) for name in machines or USUAL_MACHINES]
    measured = {}
    for path in winds or []:
        log = read_and_tell(path, wind_column, wind_unit, timezone, date_order)
        name = str(path) if path.name in measured else path.name
        measured[name], notes = measured_wind(log, str(path))
        for note in notes:
            print(note, file=sys.stderr)
    console = Console(stderr=True)
    cases = list(fleet(designs, measured, pump_years, seed))
    quiet = not console.is_terminal
    result = score_fleet(track(cases, "Simulating", console=console, transient=True, disable=quiet))
    if as_json:
        print_json({"seed": seed, **result.to_json()})
    else:
        _print_score(result)
    if not result.diagnosis.passed:
        raise typer.Exit(1)


def _on_clock(value: float | None, target: "Target") -> str:
    if value is None:
        return "-"
    if target.clock == "output":
        return f"{value:.0%} lost"
    span = f"{value * 60:.0f} min" if value < 1 else f"{value:.3g} h"
    return f"{span} {_CLOCKS[target.clock]}"


def _print_score(result: "Score") -> None:
    from windpump.bench.score_cases import MOST_FALSE_ALERTS_A_YEAR

    ours, plain = result.diagnosis, result.baseline
    winds = ", ".join(f"{years:.0f} on {name}" for name, years in result.years_by_wind.items())
    print(f"Simulated: {result.pumps} pumps, {result.pump_years:.0f} pump-years ({winds})\n")
    print(f"{'':<25}{'Diagnosis':<45}{'Target':<28}Wind but no flow")
    heading = "Trials  Recall   Right In time  Median delay"
    print(f"{'Fault':<17}{heading:<81}Recall   Right In time")
    for fault, peer in zip(ours.faults, plain.faults, strict=True):
        target = fault.target
        aim = f"{target.share:.0%} by {_on_clock(target.limit, target)}"
        print(
            f"{target.name:<17}{fault.trials:6}{fault.recall:8.1%}{fault.right_kind:8.1%}"
            f"{fault.in_time:8.1%}  {_on_clock(fault.median_delay, target):<21}"
            f"{aim + ' MISS' * (not fault.passed):<28}"
            f"{peer.recall:6.1%}{peer.right_kind:8.1%}{peer.in_time:8.1%}"
        )
    print(
        f"\nFalse alerts per pump-year, in {ours.healthy_years:.0f} healthy ones: "
        f"{ours.false_alerts_a_year:.2f} (target under {MOST_FALSE_ALERTS_A_YEAR}); "
        f"wind but no flow {plain.false_alerts_a_year:.2f}"
    )
    print(f"Further alerts for a fault already reported: {ours.extra_alerts}")
    print(f"Faults left out, for want of wind to show them: {ours.untried}")
    print("Every target is met." if ours.passed else "A target is missed.")
