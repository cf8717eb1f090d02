"""`windpump calibrate`: fit a pump's model to its records, or its flow meter to a bucket test."""

from pathlib import Path
from typing import Annotated, Any

import typer

from windpump.cli.common import AsJson, DataOption, data_folder, new_app
from windpump.cli.database_option import DatabaseOption
from windpump.errors import InputError

app = new_app()

_FIT, _BUCKET = "Fit to the records", "Bucket test (repeat the options for more trials)"


def _option(panel: str, name: str, metavar: str, text: str) -> Any:  # noqa: ANN401
    return typer.Option(name, metavar=metavar, help=text, rich_help_panel=panel)


@app.command()
def calibrate(
    name: Annotated[str, typer.Argument(metavar="NAME", help="The pump.")],
    since: Annotated[
        str | None, _option(_FIT, "--from", "DATE", "By default, the pump's first record.")
    ] = None,
    until: Annotated[
        str | None, _option(_FIT, "--until", "DATE", "By default, 14 days after the start.")
    ] = None,
    hold: Annotated[
        list[str] | None,
        _option(_FIT, "--hold", "FACTOR", "Keep a factor that you know, such as rotor-torque."),
    ] = None,
    report: Annotated[
        Path | None, _option(_FIT, "--report", "FILE", "Also write the curves as an HTML page.")
    ] = None,
    reset: Annotated[
        bool, typer.Option("--reset", help="Remove the fit that was applied.", rich_help_panel=_FIT)
    ] = False,
    bucket: Annotated[
        list[str] | None, _option(_BUCKET, "--bucket", "LITRES", "The water that you caught.")
    ] = None,
    pulses: Annotated[
        list[str] | None, _option(_BUCKET, "--pulses", "N", "The meter's pulses or tips meanwhile.")
    ] = None,
    seconds: Annotated[
        list[str] | None,
        _option(_BUCKET, "--seconds", "S", "How long it took. A tipping bucket needs this."),
    ] = None,
    apply: Annotated[
        bool, typer.Option("--apply", help="Store the result. Without this, nothing changes.")
    ] = False,
    force: Annotated[
        bool, typer.Option("--force", help="Apply a result even though it looks wrong.")
    ] = False,
    data: DataOption = None,
    database: DatabaseOption = None,
    as_json: AsJson = False,
) -> None:
    """Fit a pump's model to its own records, or its flow meter to a bucket test."""
    from windpump.cli import calibrate_bucket, calibrate_fit
    from windpump.store import Store, pumps
    from windpump.store.database import FILE_NAME

    is_bucket, is_fit = bool(bucket or pulses or seconds), bool(since or until or hold or report)
    if is_bucket + is_fit + reset > 1:
        raise InputError("A fit, a bucket test and --reset are three jobs. Do one at a time.")
    folder = data_folder(data)
    if not (database or (folder / FILE_NAME).exists()):
        raise InputError(f"{folder}: holds no pumps. Check --data, or run `windpump pump add`.")
    with Store.open(folder, database) as store:
        with store.read() as db:
            pump = pumps.named(db, name)
        if reset:
            calibrate_fit.reset(store, pump, as_json=as_json)
        elif is_bucket:
            trials = calibrate_bucket.trials_of(bucket or [], pulses or [], seconds or [])
            calibrate_bucket.run(store, pump, trials, apply=apply, force=force, as_json=as_json)
        else:
            found = calibrate_fit.fit_stretch(store, pump, since, until, hold or [])
            calibrate_fit.run(store, pump, found, report, apply=apply, force=force, as_json=as_json)
