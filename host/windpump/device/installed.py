"""Whose monitor a board is, and the settings that it runs on."""

import contextlib
import json
from dataclasses import dataclass, field, replace

from pumpcore.messages import Config, unpack
from pumpcore.settings import Settings
from pumpcore.signing import DOWN, Signer
from windpump.device.flash import DATA_FOLDER, Flash
from windpump.device.identity import DEVICE_FORMAT
from windpump.errors import InputError

DEVICE_PATH = f"{DATA_FOLDER}/device.json"
MEMORY_PATH = f"{DATA_FOLDER}/memory.json"
KEPT_PATH = f"{DATA_FOLDER}/config.kept"
TRIAL_PATH = f"{DATA_FOLDER}/config.trial"
_UNREADABLE = (ValueError, TypeError, KeyError, RecursionError)


@dataclass(frozen=True)
class Installed:
    """`settings` are those of `revision`. A `tried` above that was rolled back, or is on trial."""

    pump_id: str
    name: str
    key: bytes = field(repr=False)
    settings: dict[str, object] = field(repr=False)
    revision: int
    tried: int
    is_on_trial: bool = False


def read_installed(flash: Flash) -> Installed | None:
    """None for a board that is not set up, or whose identity is past reading."""
    try:
        device = json.loads(flash.read(DEVICE_PATH))
        is_newer = device["format"] > DEVICE_FORMAT
        installed = None if is_newer else _provisioned(device)
    except _UNREADABLE:
        return None
    if not installed:
        raise InputError("The board was set up by a newer windpump. Upgrade this one.")
    with contextlib.suppress(*_UNREADABLE):
        installed = _with_config(installed, flash.read(KEPT_PATH))
    with contextlib.suppress(*_UNREADABLE):
        tried = int(json.loads(flash.read(MEMORY_PATH))["config_tried"])
        installed = replace(installed, tried=max(tried, installed.revision))
    return replace(installed, is_on_trial=TRIAL_PATH.rpartition("/")[2] in flash.names(DATA_FOLDER))


def _provisioned(device: dict[str, object]) -> Installed:
    match device:
        case {
            "pump_id": str(pump_id),
            "name": str(name),
            "key": str(key),
            "settings": dict(settings),
            "revision": int(revision),
        }:
            values = vars(Settings(settings))
            return Installed(pump_id, name, bytes.fromhex(key), values, revision, revision)
    raise ValueError("not a device file")


def _with_config(installed: Installed, payload: bytes) -> Installed:
    signer = Signer(installed.pump_id, installed.key)
    config = unpack(signer, DOWN, payload)
    if not isinstance(config, Config) or config.revision <= installed.revision:
        return installed
    changed = json.loads(signer.veil(config.salt, config.veiled_settings) or b"{}")
    values = vars(Settings(installed.settings | changed))
    return replace(installed, settings=values, revision=config.revision, tried=config.revision)
