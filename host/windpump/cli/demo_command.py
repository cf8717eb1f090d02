"""`windpump demo`."""

import sys
from contextlib import ExitStack
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from windpump.cli.common import new_app, stoppable
from windpump.cli.log_options import (
    DateOrderOption,
    TimezoneOption,
    WindColumnOption,
    WindUnitOption,
    read_and_tell,
)

if TYPE_CHECKING:
    from windpump.bench.plant.weather import MeasuredWind
    from windpump.files import Log

app = new_app()
_REFRESH_S = 3


@app.command()
def demo(
    wind: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Measured wind, in place of synthetic.")
    ] = None,
    wind_height: Annotated[
        str | None, typer.Option(metavar="M", help="Where the file's wind was measured.")
    ] = None,
    port: Annotated[
        int, typer.Option(min=0, max=65535, metavar="N", help="For the pages. 0 takes a free one.")
    ] = 0,
    listen: Annotated[
        str, typer.Option(metavar="ADDRESS", help="0.0.0.0 lets in phones on the network.")
    ] = "127.0.0.1",
    wind_column: WindColumnOption = None,
    wind_unit: WindUnitOption = None,
    timezone: TimezoneOption = None,
    date_order: DateOrderOption = None,
) -> None:
    """Watch simulated pumps, with the real firmware, broker, host and pages."""
    with stoppable(), ExitStack() as running:
        try:
            measured = None
            if wind:
                log = read_and_tell(wind, wind_column, wind_unit, timezone, date_order)
                measured = _hub_wind(log, wind, wind_height)
            _run(running, measured, listen, port)
        except KeyboardInterrupt:
            pass
    print("Stopped.")


def _hub_wind(log: "Log", path: Path, height: str | None) -> "MeasuredWind":
    from windpump.bench.plant.wind_file import at_hub, measured_wind
    from windpump.cli.amounts import amount
    from windpump.machine import load_machine

    wind, notes = measured_wind(log, str(path))
    notes.append("The file is played round and round, with its best pumping wind as the present.")
    print(*notes, sep="\n", file=sys.stderr)
    if height is None:
        return wind
    return at_hub(wind, amount("--wind-height", height, "m", 1, 500), load_machine("rope-pump"))


def _run(running: ExitStack, wind: "MeasuredWind | None", listen: str, port: int) -> None:
    print("Simulating three pumps and two months of their history...", flush=True)
    from windpump.bench.demo import FAST, Demo
    from windpump.web import create_app, links
    from windpump.web.server import WebServer

    show = running.enter_context(Demo(wind))
    store = show.site.store
    pages = WebServer(create_app(store, show.site.clock, refresh_s=_REFRESH_S), listen, port)
    running.enter_context(pages)
    show.prepare()

    watched = show.rigs[0]
    if watched.board.runtime == "cpython":
        print("MicroPython is not available on this computer, so CPython runs the same firmware.")
    print(f"Farmer      {links.farmer_url(pages.url, watched.pump)}")
    print(f"Maintainer  {links.entry_url(pages.url, store, 'demo')}")
    print(f"The clock runs {FAST} times too fast. Open the first link: a rope is about to break.")
    print("Ctrl-C stops it.", flush=True)
    for line in show.news():
        print(line, flush=True)
