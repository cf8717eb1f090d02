"""Logins for Mosquitto: one for each pump, good for its own two topics alone.

A pump's password is derived from its key, so none need be kept and a backup restores them all.
"""

import base64
import hashlib
import hmac
import re
import secrets
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from pumpcore.signing import DOWN, UP, topic
from windpump.errors import InputError
from windpump.files.whole import written_whole
from windpump.link.client import PASSWORD_VARIABLE, BrokerAddress
from windpump.link.device_settings import broker_settings
from windpump.service.pumps import change_pump
from windpump.store import Store
from windpump.store.pumps import Pump

HOST_USER, HOME_USER = "windpump-host", "home-assistant"
PASSWORDS, ACCESS, HOST_SECRET = "passwords", "access", "host.env"
_ITERATIONS = 101  # Mosquitto's own; these passwords are too long to be guessed
_SHARED_ACCESS = f"""\
# Written by `windpump mosquitto`, which replaces any edits.
user {HOST_USER}
topic read {topic("+", UP)}
topic write {topic("+", DOWN)}
topic readwrite homeassistant/#
topic write windpump-home/#

user {HOME_USER}
topic readwrite homeassistant/#
topic read windpump-home/#
"""


def password_of(pump: Pump) -> str:
    return _derived(pump.key, b"broker password")


def write_files(folder: Path, fleet: Sequence[Pump]) -> None:
    """The host's password is made once, and kept in the folder."""
    host_password = _host_password(folder / HOST_SECRET)
    home_password = _derived(host_password.encode(), HOME_USER.encode())
    logins = {HOST_USER: host_password, HOME_USER: home_password}
    logins |= {pump.id: password_of(pump) for pump in fleet}
    own_topics = (
        f"\nuser {pump.id}\ntopic write {topic(pump.id, UP)}\ntopic read {topic(pump.id, DOWN)}\n"
        for pump in fleet
    )
    try:
        folder.mkdir(mode=0o750, parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{folder}: cannot be made ({error.strerror}). Check the path.") from None
    secret = f"{PASSWORD_VARIABLE}={host_password}\n# The user {HOME_USER} has {home_password}\n"
    _write(folder / HOST_SECRET, secret, 0o600)
    lines = (f"{user}:{_hashed(password)}\n" for user, password in logins.items())
    _write(folder / PASSWORDS, "".join(lines), 0o640)
    _write(folder / ACCESS, _SHARED_ACCESS + "".join(own_topics), 0o640)


def settings_for_devices(address: BrokerAddress) -> dict[str, object]:
    if address.user:
        raise InputError("--devices names a user, but each pump has its own. Leave out USER@.")
    return broker_settings(replace(address, password=""))


def point_devices(store: Store, fleet: Sequence[Pump], settings: dict[str, object]) -> int:
    """Gives each pump the broker and its own login, and says how many that changed."""
    changed = 0
    for pump in fleet:
        own = settings | {"broker_user": pump.id, "broker_password": password_of(pump)}
        if any(pump.device_settings.get(key) != value for key, value in own.items()):
            change_pump(store, pump, device_settings=own)
            changed += 1
    return changed


def _host_password(path: Path) -> str:
    try:
        found = re.search(rf"^{PASSWORD_VARIABLE}=([!-~]+)$", path.read_text("utf-8"), re.MULTILINE)
    except (FileNotFoundError, NotADirectoryError):
        return secrets.token_hex(16)
    except (OSError, UnicodeError):
        found = None
    if not found:
        raise InputError(
            f"{path}: the host's password cannot be read from it. Run this as the file's owner, "
            "or remove the file to have a new password made."
        )
    return found[1]


def _derived(key: bytes, purpose: bytes) -> str:
    return hmac.digest(key, purpose, "sha256")[:16].hex()


def _hashed(password: str) -> str:
    """PBKDF2-SHA512, as `mosquitto_passwd` 2 writes it."""
    salt = secrets.token_bytes(12)
    digest = hashlib.pbkdf2_hmac("sha512", password.encode(), salt, _ITERATIONS)
    return f"$7${_ITERATIONS}${base64.b64encode(salt).decode()}${base64.b64encode(digest).decode()}"


def _write(path: Path, text: str, mode: int) -> None:
    with written_whole(path, mode) as draft:
        draft.write_text(text, encoding="utf-8")
        draft.chmod(mode)  # whatever the umask, the broker's group must read it
