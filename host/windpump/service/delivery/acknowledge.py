"""Acknowledging a pump's alerts without the pages."""

from windpump.errors import InputError
from windpump.inputs.text import shown
from windpump.store import Store, alert_marks, alerts, pumps
from windpump.store.alert_marks import Mark
from windpump.store.alerts import StoredAlert


def acknowledge(store: Store, pump_name: str, kind: str | None, mark: Mark) -> list[StoredAlert]:
    """Marks the pump's open alerts, or those of one kind, and gives them."""
    with store.write() as db:
        pump = pumps.named(db, pump_name)
        every = alerts.open_alerts(db, pump)
        chosen = [alert for alert in every if kind in (None, alert.kind)]
        if kind is not None and not chosen:
            kinds = ", ".join(sorted({alert.kind for alert in every})) or "none"
            raise InputError(f'{pump.name} has no open alert "{shown(kind)}". Open now: {kinds}.')
        for alert in chosen:
            alert_marks.save(db, alert.number, mark)
    return chosen
