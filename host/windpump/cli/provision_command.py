"""`windpump provision`: install or upgrade the firmware on a board."""

import time
from typing import TYPE_CHECKING, Annotated

import typer

from windpump.cli.common import AsJson, DataOption, data_folder, new_app, print_json
from windpump.cli.database_option import DatabaseOption
from windpump.cli.device_options import PUBLIC_SETTINGS, WIFI_PASSWORD_VARIABLE, device_settings
from windpump.cli.usb_common import PortOption, show_progress, warn
from windpump.cli.wiring_check import LONGEST_S, check_wiring
from windpump.errors import InputError

if TYPE_CHECKING:
    from pumpcore.settings import Settings
    from windpump.device.boards import Board
    from windpump.service.provisioning import Provisioned

app = new_app()

_WIFI = typer.Option(
    metavar="SSID", help=f"Its password is asked for, or read from {WIFI_PASSWORD_VARIABLE}."
)
_BROKER = typer.Option(
    metavar="URL",
    help="As the board reaches it: mqtt://HOST, or mqtts://USER@HOST for TLS. Its password is "
    "asked for, or read from WINDPUMP_BROKER_PASSWORD.",
)
_CA = typer.Option(metavar="FILE", help="The CA certificate of a broker with TLS, as PEM.")
_OFFLINE = typer.Option("--offline", help="Forget Wi-Fi and broker; records go by `collect`.")
_CHECK = typer.Option(
    "--check",
    min=0,
    max=LONGEST_S,
    metavar="SECONDS",
    help="How long the wiring check lasts; 0 skips it. By default until Enter, or 5 in a script.",
)
_TAKE_OVER = typer.Option(
    "--take-over", help="Move another pump's board to this one, after storing its records."
)
_DISCARD = typer.Option(
    "--discard-records", help="Take the board even if its records cannot be stored here."
)


@app.command()
def provision(
    name: Annotated[str, typer.Argument(metavar="NAME", help="A pump from `windpump pump add`.")],
    port: PortOption,
    wifi: Annotated[str | None, _WIFI] = None,
    broker: Annotated[str | None, _BROKER] = None,
    ca: Annotated[str | None, _CA] = None,
    offline: Annotated[bool, _OFFLINE] = False,
    battery_mode: Annotated[
        bool | None, typer.Option(help="Keep the radio off between uploads.")
    ] = None,
    upload_every: Annotated[
        str | None, typer.Option(metavar="TIME", help='In battery mode, like "2 h".')
    ] = None,
    check_s: Annotated[int | None, _CHECK] = None,
    take_over: Annotated[bool, _TAKE_OVER] = False,
    discard_records: Annotated[bool, _DISCARD] = False,
    data: DataOption = None,
    database: DatabaseOption = None,
    as_json: AsJson = False,
) -> None:
    """Install or upgrade a pump's monitor. Its records, and settings not given again, are kept."""
    from dataclasses import asdict

    from windpump.device.monitor import stopped_monitor
    from windpump.device.wiring import watch
    from windpump.service import catch_up, provisioning
    from windpump.service.pumps import checked_settings
    from windpump.store import Store, pumps

    with Store.open(data_folder(data), database) as store:
        with store.read() as db:
            pump = pumps.named(db, name)
        given = _without_network(wifi, broker) if offline else {}
        _refuse_password_in(broker)
        given |= device_settings(battery_mode, upload_every, wifi, broker, ca)
        wishes = provisioning.Wishes(checked_settings(given), take_over, discard_records)
        with stopped_monitor(port, time.time) as monitor:
            done = provisioning.provision(store, pump, monitor, wishes, show_progress)
            if not as_json:
                print(*_lines(pump.name, monitor.board, done), sep="\n", flush=True)
                warn(done.warnings)
            readings = watch(monitor, pump.machine.sensors, bool(done.settings.wifi_ssid))
            wiring = check_wiring(readings, check_s)
        if done.handed_over:
            catch_up(store, time.time())

    doubts = wiring.doubts() if wiring else []
    if not as_json:
        warn(doubts)
        print("The monitor is running. You can unplug it.")
        return
    former = done.handed_over
    print_json(
        {
            "pump": pump.name,
            "board": monitor.board.name,
            "micropython": monitor.board.micropython,
            "firmware": done.firmware,
            "upgraded": done.is_upgrade,
            "settings": {key: getattr(done.settings, key) for key in PUBLIC_SETTINGS}
            | {"tls": bool(done.settings.ca_certificate)},
            "taken_from": former and {"pump": former.pump.name, "new": former.new},
            "wiring": wiring and asdict(wiring),
            "warnings": done.warnings + doubts,
        }
    )


def _without_network(wifi: str | None, broker: str | None) -> dict[str, object]:
    from pumpcore.settings import Settings

    if wifi is not None or broker is not None:
        raise InputError("--offline forgets the network, so it cannot go with --wifi or --broker.")
    defaults = vars(Settings({})).items()
    return {key: value for key, value in defaults if key.startswith(("wifi_", "broker_", "ca_"))}


def _refuse_password_in(broker: str | None) -> None:
    if broker and ":" in broker.split("://", 1)[-1].partition("?ca=")[0].rpartition("@")[0]:
        raise InputError(
            "--broker holds a password, where other users and the shell's history can see it. "
            "Leave it out: it is asked for, or read from WINDPUMP_BROKER_PASSWORD."
        )


def _lines(name: str, board: "Board", done: "Provisioned") -> list[str]:
    how = "upgraded, with its records kept" if done.is_upgrade else "installed"
    lines = [
        f"Pump      {name}",
        f"Board     {board.name}, MicroPython {board.micropython}",
        f"Firmware  {done.firmware}: {how}; every file checked",
        f"Link      {_link(done.settings)}",
    ]
    if former := done.handed_over:
        lines.append(f"Before    {former.pump.name}, which got {former.new:,} new records")
    return lines


def _link(settings: "Settings") -> str:
    from windpump.inputs.text import shown
    from windpump.link.client import BrokerAddress

    if not settings.broker_host:
        return "none: fetch its records with `windpump collect`"
    broker = BrokerAddress(
        settings.broker_host, settings.broker_port, bool(settings.ca_certificate)
    )
    often = f", every {settings.upload_every_s // 60} min" if settings.battery_mode else ""
    return f'{shown(str(broker), 300)} by Wi-Fi "{shown(settings.wifi_ssid)}"{often}'
