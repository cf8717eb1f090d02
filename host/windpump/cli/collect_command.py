"""`windpump collect`: fetch a board's records by USB."""

import time
from typing import TYPE_CHECKING

import typer

from windpump.cli.common import AsJson, DataOption, data_folder, new_app, print_json
from windpump.cli.database_option import DatabaseOption
from windpump.cli.usb_common import PortOption, show_progress, warn

if TYPE_CHECKING:
    from windpump.service.collecting import Collected

app = new_app()


@app.command()
def collect(
    port: PortOption,
    data: DataOption = None,
    database: DatabaseOption = None,
    as_json: AsJson = False,
) -> None:
    """Fetch a board's records by USB, give it the time, and leave it running."""
    from windpump.device.monitor import stopped_monitor
    from windpump.service import catch_up, collecting
    from windpump.store import Store

    with Store.open(data_folder(data), database) as store:
        with stopped_monitor(port, time.time) as monitor:
            collected = collecting.collect(store, monitor, show_progress)
        catch_up(store, time.time())
    if as_json:
        print_json(vars(collected) | {"pump": collected.pump.name})
    else:
        print(*_lines(collected), sep="\n")
        warn(collected.warnings)
    if not collected.is_running:
        raise typer.Exit(1)


def _lines(got: "Collected") -> list[str]:
    lines = [f"{got.pump.name}: records fetched: {got.records:,}; new: {got.new:,}."]
    if got.coarsened:
        lines.append(
            f"The journal was full, so {got.merged_from:,} records were coarsened into "
            f"{got.coarsened:,}. No water or wear is lost. Collect more often to keep the detail."
        )
    if got.damaged:
        lines.append(f"Damaged places in the board's flash: {got.damaged:,}.")
    if got.recovered:
        lines.append(f"Records rebuilt from running totals, without detail: {got.recovered:,}.")
    if got.estimated:
        lines.append(
            f"Records with an estimated date, since the board lost power or stopped before it "
            f"knew the time: {got.estimated:,}."
        )
    if got.set_aside:
        lines.append(f"Records set aside, since they cannot be true: {got.set_aside:,}.")
    if got.is_running:
        lines.append("The board has the time and is running. You can unplug it.")
    return lines
