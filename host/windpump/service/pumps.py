"""Registering pumps and changing them, with every value checked."""

import secrets
import unicodedata
from collections.abc import Mapping
from typing import TYPE_CHECKING
from zoneinfo import ZoneInfo, available_timezones

from sqlalchemy import Connection

from pumpcore.settings import Settings, SettingsError
from pumpcore.signing import KEY_BYTES
from windpump.errors import InputError
from windpump.inputs.text import near_spelling, shown
from windpump.language import Locale
from windpump.store import Store, pumps
from windpump.store.pumps import Pump

if TYPE_CHECKING:
    from windpump.machine import Machine

LONGEST_NAME = 60
_JOINERS = "\u200c\u200d"  # part of the spelling of Persian and of Indian scripts


def add_pump(
    store: Store,
    name: str,
    machine: "Machine",
    now_s: float,
    *,
    timezone: str = "UTC",
    language: str = "en",
    units: str = "metric",
    position: tuple[float, float] | None = None,
) -> Pump:
    """`position` is latitude and longitude, in degrees."""
    values = _checked(name, machine, timezone, language, units, position)
    with store.write() as db:
        _require_free(db, name)
        return pumps.create(
            db,
            id=secrets.token_hex(6),
            key=secrets.token_bytes(KEY_BYTES),
            link_token=_new_token(),
            calibration={},
            device_settings={},
            config_revision=1,
            added_s=now_s,
            **values,
        )


def change_pump(
    store: Store,
    pump: Pump,
    *,
    name: str | None = None,
    machine: "Machine | None" = None,
    timezone: str | None = None,
    language: str | None = None,
    units: str | None = None,
    position: tuple[float, float] | None = None,
    calibration: Mapping[str, float] | None = None,
    device_settings: Mapping[str, object] | None = None,
    new_link: bool = False,
) -> Pump:
    """Changes what is given. `device_settings` are added to those changed before."""
    values = _checked(name, machine, timezone, language, units, position)
    if calibration is not None:
        values["calibration"] = dict(calibration)
    if new_link:
        values["link_token"] = _new_token()
    with store.write() as db:
        if name is not None:
            _require_free(db, name, pump)
        if device_settings:
            [stored] = pumps.by_numbers(db, [pump.number])
            values["device_settings"] = checked_settings(
                {**stored.device_settings, **device_settings}
            )
        return pumps.change(db, pump, **values)


def _new_token() -> str:
    return secrets.token_urlsafe(16)


def _checked(
    name: str | None,
    machine: "Machine | None",
    timezone: str | None,
    language: str | None,
    units: str | None,
    position: tuple[float, float] | None,
) -> dict[str, object]:
    values: dict[str, object] = {}
    if name is not None:
        values["name"] = _name(name)
    if machine is not None:
        values["machine_text"] = machine.text
    if timezone is not None:
        values["timezone"] = _timezone(timezone)
    if language is not None:
        values["language"] = Locale(language=language).language
    if units is not None:
        values["units"] = Locale(units=units).units
    if position is not None:
        if not (-90 <= position[0] <= 90 and -180 <= position[1] <= 180):
            raise InputError(
                "That position is not on the globe. Give the latitude (-90 to 90), then the "
                "longitude (-180 to 180)."
            )
        values["latitude"], values["longitude"] = position
    return values


def _name(name: str) -> str:
    name = unicodedata.normalize("NFC", name).strip()
    letters = [letter for letter in name if letter not in _JOINERS]
    if not (letters and len(name) <= LONGEST_NAME and all(map(str.isprintable, letters))):
        raise InputError(
            f'"{shown(name)}" cannot name a pump. Use 1 to {LONGEST_NAME} printable characters.'
        )
    return name


def _require_free(db: Connection, name: str, owner: Pump | None = None) -> None:
    other = pumps.by_name(db, name)
    if other and not (owner and owner.number == other.number):
        raise InputError(
            f'There is already a pump named "{other.name}". Choose another name, or change '
            "that pump with `windpump pump set`."
        )


def _timezone(name: str) -> str:
    try:
        return ZoneInfo(name).key
    except (KeyError, ValueError, OSError):
        zones = available_timezones()
        by_city = [zone for zone in zones if zone.lower().endswith(f"/{name.lower()}")]
        near = min(by_city) if by_city else near_spelling(name, zones)
        hint = f'Did you mean "{near}"?' if near else 'Write it like "Africa/Nairobi".'
        raise InputError(f'"{shown(name)}" is not a time zone. {hint}') from None


def checked_settings(values: dict[str, object]) -> dict[str, object]:
    try:
        known = vars(Settings(values))
    except SettingsError as error:
        raise InputError(f"The device setting {error}.") from None
    except UnicodeError:
        raise InputError("A device setting is not valid text. Type it again.") from None
    if unknown := values.keys() - known.keys():
        raise InputError(f"{shown(min(unknown))} is not a device setting: {', '.join(known)} are.")
    return values
