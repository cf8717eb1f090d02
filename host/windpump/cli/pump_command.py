"""`windpump pump`: register pumps and change their settings."""

import os
import sys
import time
from dataclasses import replace
from typing import TYPE_CHECKING, Annotated

import typer

from windpump.cli.amounts import amount
from windpump.cli.common import AsJson, DataOption, data_folder, new_app, print_json
from windpump.cli.database_option import DatabaseOption
from windpump.errors import InputError

if TYPE_CHECKING:
    from windpump.store import Store
    from windpump.store.pumps import Pump

app = new_app()

WIFI_PASSWORD_VARIABLE = "WINDPUMP_WIFI_PASSWORD"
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
            device_settings=_device_settings(battery_mode, upload_every, wifi, broker),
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


def _device_settings(
    battery_mode: bool | None, upload_every: str | None, wifi: str | None, broker: str | None
) -> dict[str, object]:
    from windpump.link.client import PASSWORD_VARIABLE, BrokerAddress
    from windpump.link.device_settings import broker_settings

    settings: dict[str, object] = {}
    if battery_mode is not None:
        settings["battery_mode"] = battery_mode
    if upload_every is not None:
        settings["upload_every_s"] = round(amount("--upload-every", upload_every, "s", 600, 86400))
    if wifi is not None:
        settings |= {"wifi_ssid": wifi, "wifi_password": _password("Wi-Fi", WIFI_PASSWORD_VARIABLE)}
    if broker is not None:
        address = BrokerAddress.parse(broker)
        if address.user and not address.password:
            address = replace(address, password=_password("Broker", PASSWORD_VARIABLE))
        settings |= broker_settings(address)
    return settings


def _password(of_what: str, variable: str) -> str:
    if variable in os.environ:
        return os.environ[variable]
    if not sys.stdin.isatty():
        raise InputError(f"{of_what} password: there is no terminal to ask at. Set {variable}.")
    prompt = f"{of_what} password (empty for none)"
    return str(typer.prompt(prompt, default="", show_default=False, hide_input=True, err=True))


def _present(store: "Store", pump: "Pump", as_json: bool, *notes: str) -> None:
    from windpump.inputs.text import shown
    from windpump.service.addresses import public_url
    from windpump.web.links import farmer_url

    link = farmer_url(public_url(store.folder), pump)
    public = ("battery_mode", "upload_every_s", "wifi_ssid", "broker_host", "broker_port")
    settings = {key: pump.device_settings[key] for key in public if key in pump.device_settings}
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
