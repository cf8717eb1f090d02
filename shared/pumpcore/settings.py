"""A device's settings. The host checks a change with the same code that the device reads it by."""

_LONGEST_UPLOAD_GAP_S = 86400


class SettingsError(ValueError):
    """A setting that the device could not work with. The message never quotes a value."""


class Settings:
    """Made from a JSON object whose keys are the attributes' names. Unknown keys are ignored.

    `ca_certificate` is base64 DER; with it the link uses TLS. With `battery_mode` the radio is on
    only every `upload_every_s`, and for an alarm. No `broker_host` means no network at all.
    """

    def __init__(self, values: dict[str, object]) -> None:
        self.wifi_ssid = _text(values, "wifi_ssid", 32)
        self.wifi_password = _text(values, "wifi_password", 64)
        self.broker_host = _text(values, "broker_host", 253)
        self.broker_port = _whole(values, "broker_port", 1883, 1, 65535)
        self.broker_user = _text(values, "broker_user", 128)
        self.broker_password = _text(values, "broker_password", 128)
        self.ca_certificate = _text(values, "ca_certificate", 3000)
        self.battery_mode = _flag(values, "battery_mode")
        self.upload_every_s = _whole(values, "upload_every_s", 3600, 600, _LONGEST_UPLOAD_GAP_S)


def _text(values: dict[str, object], key: str, most_bytes: int) -> str:
    value = values.get(key, "")
    if not isinstance(value, str) or len(value.encode()) > most_bytes:
        raise SettingsError(f"{key} must be text of at most {most_bytes} bytes")
    return value


def _whole(values: dict[str, object], key: str, default: int, least: int, most: int) -> int:
    value = values.get(key, default)
    if not isinstance(value, int) or not least <= value <= most:
        raise SettingsError(f"{key} must be a whole number from {least} to {most}")
    return value


def _flag(values: dict[str, object], key: str) -> bool:
    value = values.get(key, False)
    if not isinstance(value, bool):
        raise SettingsError(f"{key} must be true or false")
    return value
