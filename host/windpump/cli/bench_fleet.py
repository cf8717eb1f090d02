"""`windpump bench fleet`: ten-minute logs of many simulated pumps, with their true faults."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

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
    from windpump.bench.plant.weather import Wind

USUAL_MACHINES = ["rope-pump", "piston-pump"]


def fleet(
    folder: Annotated[Path, typer.Argument(help="Where the logs and truth.json are written.")],
    pumps: Annotated[int, typer.Option(min=1, max=10_000, help="How many pumps.")] = 10,
    days: Annotated[int, typer.Option(min=1, max=3660, help="The length of each log.")] = 90,
    machines: Annotated[
        list[str] | None,
        typer.Option(
            "--machine",
            metavar="MACHINE",
            help="A shipped name or a file. Repeat it for a mixed fleet.",
            show_default=" and ".join(USUAL_MACHINES),
        ),
    ] = None,
    wind: Annotated[
        str | None,
        typer.Option(
            metavar="M_S|FILE",
            help="The sites' mean wind, or a wind file.",
            show_default="5 to 8 m/s, by site",
        ),
    ] = None,
    faulty: Annotated[
        str, typer.Option(metavar="SHARE", help="The chance that a pump gets a fault.")
    ] = "0.5",
    seed: Annotated[int, typer.Option(min=0, help="The same seed gives the same fleet.")] = 1,
    wind_column: WindColumnOption = None,
    wind_unit: WindUnitOption = None,
    timezone: TimezoneOption = None,
    date_order: DateOrderOption = None,
    as_json: AsJson = False,
) -> None:
    """Write months of ten-minute logs for many simulated pumps, with the true faults."""
    from windpump.bench.fleet_plan import TRUTH_FILE, FleetPlan, write_fleet
    from windpump.machine import load_machine

    hints = (wind_column, wind_unit, timezone, date_order)
    plan = FleetPlan(
        machines=[(name, load_machine(name)) for name in machines or USUAL_MACHINES],
        pumps=pumps,
        duration_s=days * 86_400,
        seed=seed,
        faulty_share=amount("--faulty", faulty, "", 0, 1),
        wind=None if wind is None else _wind(wind, hints),
    )
    written = []
    for pump in write_fleet(plan, folder):
        written.append(pump)
        if not as_json:
            print(_line(pump), flush=True)
    if as_json:
        print_json({"folder": str(folder), "pumps": written})
    else:
        print(f"The true faults are in {folder / TRUTH_FILE}.")


def _wind(text: str, hints: tuple[str | None, ...]) -> "Wind":
    from windpump.bench.plant.weather import Climate
    from windpump.bench.plant.wind_file import measured_wind
    from windpump.bench.scenario import STRONGEST_MEAN_M_S, names_a_file

    if names_a_file(text, Path()):
        wind, notes = measured_wind(read_and_tell(text, *hints), text)
        for note in notes:
            print(note, file=sys.stderr)
        return wind
    return Climate(amount("--wind", text, "m/s", 0, STRONGEST_MEAN_M_S))


def _line(pump: dict[str, Any]) -> str:
    faults = ", ".join(f"{each['fault']} from {each['begins']}" for each in pump["faults"])
    return (
        f"{pump['file']}  {pump['machine']:<13} {pump['mean_wind_m_s']:4.1f} m/s "
        f"{pump['water_m3']:8.0f} m3  {faults or 'healthy'}"
    )
