"""Opens and closes `offline`. It runs on a timer, since a silent pump sends nothing to act on."""

from collections.abc import Collection

from sqlalchemy import Connection

from windpump.health.alerts import Alert
from windpump.health.silence import SILENT_FOR_S, check_silence
from windpump.store import Store, alerts, live
from windpump.store.live import Live

_GRACE_S = 600


def check_fleet(store: Store, now_s: float, listening_since_s: float) -> None:
    with store.read() as db:
        offline = {alert.pump_number for alert in alerts.open_of_kind(db, "offline")}
        devices = live.silent_since(db, now_s - SILENT_FOR_S)
        devices |= live.of_numbers(db, offline - devices.keys())
        numbers = list(_changes(db, devices.values(), now_s, listening_since_s))
    if numbers:
        with store.write() as db:  # asked again under the lock, as other workers do the same
            locked = live.lock(db, numbers).values()
            for number, alert in _changes(db, locked, now_s, listening_since_s).items():
                alerts.save(db, number, alert, now_s)


def allowed_silence_s(device: Live) -> float:
    """A device that saves its battery may miss one upload."""
    status = device.status
    return max(SILENT_FOR_S, 2 * status.health.upload_every_s + _GRACE_S if status else 0)


def _changes(
    db: Connection, devices: Collection[Live], now_s: float, listening_since_s: float
) -> dict[int, Alert]:
    if not devices:
        return {}
    offline = {old.pump_number: Alert(**old.fields()) for old in alerts.open_of_kind(db, "offline")}
    flat = {alert.pump_number for alert in alerts.open_of_kind(db, "battery-low")}
    changed = {}
    for device in devices:
        number = device.pump_number
        if alert := check_silence(
            offline.get(number),
            device.heard_s,
            now_s,
            listening_since_s=listening_since_s,
            battery_low=number in flat,
            silent_for_s=allowed_silence_s(device),
        ):
            changed[number] = alert
    return changed
