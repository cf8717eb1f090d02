"""`windpump pump`: register pumps and change their settings."""

import time
from typing import TYPE_CHECKING, Annotated

import typer

from windpump.cli.common import AsJson, DataOption, data_folder, new_app, print_json
from windpump.cli.database_option import DatabaseOption
from windpump.cli.device_options import PUBLIC_SETTINGS, WIFI_PASSWORD_VARIABLE, device_settings
from windpump.errors import InputError

if TYPE_CHECKING:
    from windpump.store import Store
    from windpump.store.pumps import Pump

app = new_app()

_MACHINE = typer.Option("--machine", metavar="MACHINE", help="A shipped machine, or a file.")
_TIMEZONE = typer.Option(metavar="ZONE", help="Where its days are cut, like Africa/Nairobi.")
_LANGUAGE = typer.Option(metavar="CODE", help="Of the farmer's page and messages, like es.")
_UNITS = typer.Option(metavar="SYSTEM", help="metric, metric-kmh, us or imperial.")
_DEVICE = "Sent to the device"
Name = Annotated[str, typer.Argument(metavar="NAME", help="What people call the pump.")]
Position = Annotated[
    str | None, typer.Option(metavar="LAT,LON", help="In degrees, like -1.29,36.82.")
]


@app.callback(no_args_is_help=True)
def pump() -> None:
    """Register pumps and change their settings."""


@app.command()
def add(
    name: Name,
    machine: Annotated[str, _MACHINE],
    timezone: Annotated[str, _TIMEZONE] = "UTC",
    language: Annotated[str, _LANGUAGE] = "en",
    units: Annotated[str, _UNITS] = "metric",
    position: Position = None,
    data: DataOption = None,
    database: DatabaseOption = None,
    as_json: AsJson = False,
) -> None:
    """Register a pump, and print the link to its page."""
    from windpump.machine import load_machine
    from windpump.service.pumps import add_pump
    from windpump.store import Store

    loaded, degrees = load_machine(machine), _position(position)
    with Store.open(data_folder(data), database) as store:
        added = add_pump(
            store,
            name,
            loaded,
            time.time(),
            timezone=timezone,
            language=language,
            units=units,
            position=degrees,
        )
        _present(store, added, as_json, "Next, install its monitor with `windpump provision`.")


@app.command()
def show(
    name: Name, data: DataOption = None, database: DatabaseOption = None, as_json: AsJson = False
) -> None:
    """Print a pump's settings and link."""
    from windpump.store import Store, pumps

    with Store.open(data_folder(data), database) as store:
        with store.read() as db:
            found = pumps.named(db, name)
        _present(store, found, as_json)


@app.command("set")
def set_(
    name: Name,
    rename: Annotated[str | None, typer.Option(metavar="NAME", help="A new name.")] = None,
    machine: Annotated[str | None, _MACHINE] = None,
    timezone: Annotated[str | None, _TIMEZONE] = None,
    language: Annotated[str | None, _LANGUAGE] = None,
    units: Annotated[str | None, _UNITS] = None,
    position: Position = None,
    new_link: Annotated[
        bool, typer.Option("--new-link", help="Replace the farmer's link. The old one stops.")
    ] = False,
    battery_mode: Annotated[
        bool | None,
        typer.Option(help="Keep the radio off between uploads.", rich_help_panel=_DEVICE),
    ] = None,
    upload_every: Annotated[
        str | None,
        typer.Option(metavar="TIME", help='In battery mode, like "2 h".', rich_help_panel=_DEVICE),
    ] = None,
    wifi: Annotated[
        str | None,
        typer.Option(
            metavar="SSID",
            help=f"Its password is asked for, or read from {WIFI_PASSWORD_VARIABLE}.",
            rich_help_panel=_DEVICE,
        ),
    ] = None,
    broker: Annotated[
        str | None,
        typer.Option(
            metavar="URL",
            help="As the device reaches it: mqtt://HOST, or mqtts://USER@HOST?ca=FILE.",
            rich_help_panel=_DEVICE,
        ),
    ] = None,
    data: DataOption = None,
    database: DatabaseOption = None,
    as_json: AsJson = False,
) -> None:
    """Change a pump. A new machine file or time zone is applied to its whole history."""
    from windpump.machine import load_machine
    from windpump.service.pumps import change_pump
    from windpump.store import Store, pumps

    given = (rename, machine, timezone, language, units, position)
    if not new_link and {*given, battery_mode, upload_every, wifi, broker} == {None}:
        raise InputError("Nothing to change was given. `windpump pump set --help` lists what can.")
    with Store.open(data_folder(data), database) as store:
        with store.read() as db:
            old = pumps.named(db, name)
        new = change_pump(
            store,
            old,
            name=rename,
            machine=None if machine is None else load_machine(machine),
            timezone=timezone,
            language=language,
            units=units,
            position=_position(position),
            device_settings=device_settings(battery_mode, upload_every, wifi, broker),
            new_link=new_link,
        )
        notes = []
        if (new.machine_text, new.timezone) != (old.machine_text, old.timezone):
            notes.append("`windpump serve` will work out its history again.")
        if new.config_revision > old.config_revision:
            notes.append("The device will take the change when it next reports.")
        _present(store, new, as_json, *notes)


def _position(text: str | None) -> tuple[float, float] | None:
    if text is None:
        return None
    try:
        latitude, longitude = map(float, text.replace(",", " ").split())
    except ValueError:
        raise InputError(
            "--position is not a latitude and a longitude. Write it like -1.29,36.82."
        ) from None
    return latitude, longitude


def _present(store: "Store", pump: "Pump", as_json: bool, *notes: str) -> None:
    from windpump.inputs.text import shown
    from windpump.service.addresses import public_url
    from windpump.web.links import farmer_url

    link = farmer_url(public_url(store.folder), pump)
    stored = pump.device_settings
    settings = {key: stored[key] for key in PUBLIC_SETTINGS if key in stored}
    position = None if pump.latitude is None else [pump.latitude, pump.longitude]
    facts = {
        "name": pump.name,
        "id": pump.id,
        "machine": pump.machine.name,
        "timezone": pump.timezone,
        "language": pump.language,
        "units": pump.units,
        "position": position,
    }
    if as_json:
        print_json(facts | {"device_settings": settings, "link": link})
        return
    for key, value in (facts | settings).items():
        if value is not None:
            print(f"{key.replace('_', ' ').capitalize():<16}{shown(str(value), 100)}")
    print(f"{'Farmer':<16}{link}", *notes, sep="\n")
