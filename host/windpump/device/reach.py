"""Settings that are valid, but with which a board would never reach the host."""

import ipaddress

from pumpcore.settings import Settings
from windpump.inputs.text import shown

_LEAST_WPA_PASSWORD = 8


def link_warnings(settings: Settings) -> list[str]:
    host, warnings = settings.broker_host, []
    if host and (fault := _fault_of(host)):
        warnings.append(
            f"The board cannot reach a broker at {shown(host)}: {fault}. Give --broker the host's "
            "IPv4 address or name on the network, and run `windpump serve --listen 0.0.0.0`."
        )
    if host and not settings.wifi_ssid:
        warnings.append("The board has a broker but no Wi-Fi to reach it by. Give --wifi.")
    if settings.wifi_ssid and not host:
        warnings.append(
            "The board has Wi-Fi but no broker, so it will send nothing. Give --broker."
        )
    if settings.wifi_ssid and 0 < len(settings.wifi_password) < _LEAST_WPA_PASSWORD:
        warnings.append(
            f"The Wi-Fi password is too short: WPA needs {_LEAST_WPA_PASSWORD} or more."
        )
    return warnings


def _fault_of(host: str) -> str | None:
    itself = "to the board, that means the board itself"
    try:
        address = ipaddress.ip_address(host)
    except ValueError:
        if not host.isascii():
            return "it looks up only ASCII names"
        return itself if "localhost" in host.lower().split(".") else None
    if address.is_loopback or address.is_unspecified:
        return itself
    return "it has no IPv6" if address.version == 6 else None
