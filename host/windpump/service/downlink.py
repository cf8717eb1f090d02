"""What a device is told in answer to its Status: a new configuration, or else the host's wear."""

import json
import secrets

from pumpcore.messages import WHOLE_LIFE, Config, Status, Wear
from pumpcore.signing import Signer
from windpump import maintenance
from windpump.models.profile import compile_profile
from windpump.service.tally import part_names
from windpump.store import Store, changes, pumps
from windpump.store.pumps import Pump

MATERIAL_WEAR = WHOLE_LIFE // 1000
_MOST_WEAR = 1000 * WHOLE_LIFE
_MOST_LAG_RECORDS = 12
_MOST_LAG_S = 2 * 3600
_SALT_BYTES = 16


def device_config(store: Store, pump: Pump) -> tuple[int, bytes]:
    """The newest revision, and its encoded profile."""
    with store.read() as db:
        [pump] = pumps.by_numbers(db, [pump.number])
    return pump.config_revision, compile_profile(pump.model).encode()


def answer_status(store: Store, pump_number: int, status: Status) -> Config | Wear | None:
    with store.read() as db:
        [pump] = pumps.by_numbers(db, [pump_number])
        waiting = changes.of_pump(db, pump_number)
    health = status.health
    if health.config_tried > pump.config_revision:  # the host was restored from a backup
        with store.write() as db:
            pump = pumps.raise_revision(db, pump, above=health.config_tried)
    if pump.config_revision > health.config_tried:
        return _config(pump)
    # Wear goes by the order of the profile's parts, and is only right if the host is up to date.
    times_s = [time_s for change in waiting for time_s in (change.from_s, change.until_s)]
    is_behind = bool(times_s) and not 0 < max(times_s) - _MOST_LAG_S <= min(times_s)
    if is_behind or health.backlog > _MOST_LAG_RECORDS:
        return None
    return _wear(store, pump, status) if health.config_revision == pump.config_revision else None


def _config(pump: Pump) -> Config:
    salt = secrets.token_bytes(_SALT_BYTES)
    settings = json.dumps(pump.device_settings, ensure_ascii=False).encode()
    veiled = Signer(pump.id, pump.key).veil(salt, settings)
    return Config(pump.config_revision, salt, veiled, compile_profile(pump.model).encode())


def _wear(store: Store, pump: Pump, status: Status) -> Wear | None:
    used = maintenance.part_wear(store, pump)
    wear = [
        round(min(max(0.0, used.get(name, 0.0)) * WHOLE_LIFE, _MOST_WEAR))
        for name in part_names(pump.model)
    ]
    if len(wear) != len(status.wear):
        return None
    differences = (abs(ours - theirs) for ours, theirs in zip(wear, status.wear, strict=True))
    return Wear(status.nonce, wear) if max(differences, default=0) > MATERIAL_WEAR else None
