"""`windpump bench`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from windpump.cli.bench_fleet import fleet
from windpump.cli.bench_playing import (
    FirmwareOption,
    JunitOption,
    PortOption,
    ReportOption,
    StimulusPortOption,
    play_and_present,
)
from windpump.cli.bench_score import score
from windpump.cli.common import AsJson, new_app, print_json
from windpump.cli.log_options import (
    DateOrderOption,
    TimezoneOption,
    WindColumnOption,
    WindUnitOption,
    read_and_tell,
)

if TYPE_CHECKING:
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
    port: PortOption = None,
    stimulus_port: StimulusPortOption = None,
    firmware: FirmwareOption = None,
    junit: JunitOption = None,
    report: ReportOption = None,
    as_json: AsJson = False,
) -> None:
    """Play a scenario through firmware, broker and host. Exits 1 if a check fails."""
    from windpump.bench.runner import board_maker
    from windpump.bench.scenario import load_scenario

    new_board = board_maker(port, stimulus_port, firmware)
    play_and_present(load_scenario(scenario), new_board, junit, report, as_json)


@app.command()
def replay(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A log with wind, rpm and flow.")],
    machine: Annotated[
        str,
        typer.Option("--machine", metavar="MACHINE", help="The machine that the log came from."),
    ],
    port: PortOption = None,
    stimulus_port: StimulusPortOption = None,
    firmware: FirmwareOption = None,
    junit: JunitOption = None,
    report: ReportOption = None,
    wind_column: WindColumnOption = None,
    wind_unit: WindUnitOption = None,
    timezone: TimezoneOption = None,
    date_order: DateOrderOption = None,
    as_json: AsJson = False,
) -> None:
    """Play a real pump's log into the firmware, as the pulses that its sensors gave."""
    from windpump.bench.replay import replay_of
    from windpump.bench.runner import board_maker
    from windpump.machine import load_machine

    new_board, loaded = board_maker(port, stimulus_port, firmware), load_machine(machine)
    log = read_and_tell(file, wind_column, wind_unit, timezone, date_order)
    play_and_present(replay_of(log, str(file), loaded), new_board, junit, report, as_json)


@app.command("list")
def list_scenarios(as_json: AsJson = False) -> None:
    """Show the shipped scenarios."""
    from windpump.bench.scenario import load_scenario, shipped_scenarios

    scenarios = [load_scenario(name) for name in shipped_scenarios()]
    if as_json:
        print_json([_summary(scenario) for scenario in scenarios])
        return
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
