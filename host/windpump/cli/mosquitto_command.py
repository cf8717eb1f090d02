"""`windpump mosquitto`: the broker's password and access files."""

from pathlib import Path
from typing import Annotated

import typer

from windpump.cli.common import AsJson, DataOption, new_app, print_json
from windpump.cli.database_option import DatabaseOption
from windpump.cli.maintenance_common import chosen_pumps, open_store

app = new_app()


@app.command()
def mosquitto(
    folder: Annotated[Path, typer.Argument(help="Where the files go.")],
    devices: Annotated[
        str | None,
        typer.Option(
            metavar="URL",
            help="The broker as the devices reach it: mqtt://HOST or mqtts://HOST?ca=FILE. Every "
            "pump is set to use it with its own login, and `provision` installs that.",
        ),
    ] = None,
    data: DataOption = None,
    database: DatabaseOption = None,
    as_json: AsJson = False,
) -> None:
    """Write Mosquitto's password and access files. Run it again after adding pumps."""
    from windpump.link.client import BrokerAddress
    from windpump.service import mosquitto as logins

    settings = logins.settings_for_devices(BrokerAddress.parse(devices)) if devices else None
    with open_store(data, database) as store:
        fleet = chosen_pumps(store, None)
        logins.write_files(folder, fleet)
        changed = logins.point_devices(store, fleet, settings) if settings else 0
    facts = {
        "password_file": str(folder / logins.PASSWORDS),
        "acl_file": str(folder / logins.ACCESS),
        "host_password_file": str(folder / logins.HOST_SECRET),
        "host_user": logins.HOST_USER,
    }
    if as_json:
        print_json({"pumps": len(fleet), "pumps_changed": changed, **facts})
        return
    print(f"Wrote {facts['password_file']} and {facts['acl_file']}. Pumps: {len(fleet):,}.")
    print(f"The host logs in as {logins.HOST_USER}, with {facts['host_password_file']}.")
    if settings:
        print(f"Pumps newly set to use this broker: {changed:,}. `provision` needs no --broker.")
    print("Reload Mosquitto now.")
