"""The files that make a board one pump's monitor."""

import json
from collections.abc import Mapping

from windpump.store.pumps import Pump

DEVICE_FORMAT = 1


def identity_files(
    pump: Pump, revision: int, profile: bytes, settings: Mapping[str, object], now_s: float
) -> dict[str, bytes]:
    """By name, for the board's data folder. `device.json` holds the key and the passwords."""
    device = {
        "format": DEVICE_FORMAT,
        "pump_id": pump.id,
        "name": pump.name,
        "key": pump.key.hex(),
        "unix": int(now_s),
        "revision": revision,
        "settings": dict(settings),
    }
    return {"profile.bin": profile, "device.json": json.dumps(device, ensure_ascii=False).encode()}
