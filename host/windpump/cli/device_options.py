"""A device's settings as options. Passwords are asked for, or read from the environment."""

import os
import sys
from dataclasses import replace

import typer

from windpump.cli.amounts import amount
from windpump.errors import InputError

WIFI_PASSWORD_VARIABLE = "WINDPUMP_WIFI_PASSWORD"
PUBLIC_SETTINGS = ("battery_mode", "upload_every_s", "wifi_ssid", "broker_host", "broker_port")


def device_settings(
    battery_mode: bool | None,
    upload_every: str | None,
    wifi: str | None,
    broker: str | None,
    ca_file: str | None = None,
) -> dict[str, object]:
    """Only those that were given."""
    from windpump.link.client import PASSWORD_VARIABLE, BrokerAddress
    from windpump.link.device_settings import broker_settings

    address = None if broker is None else BrokerAddress.parse(broker)
    if ca_file is not None:
        if not (address and address.tls):
            raise InputError("--ca is for a broker with TLS. Give it with --broker mqtts://HOST.")
        address = replace(address, ca_file=ca_file)
    settings: dict[str, object] = {}
    if battery_mode is not None:
        settings["battery_mode"] = battery_mode
    if upload_every is not None:
        settings["upload_every_s"] = round(amount("--upload-every", upload_every, "s", 600, 86400))
    if wifi is not None:
        settings |= {"wifi_ssid": wifi, "wifi_password": _password("Wi-Fi", WIFI_PASSWORD_VARIABLE)}
    if address:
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
