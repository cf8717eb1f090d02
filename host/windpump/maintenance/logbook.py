"""Recording work done on a pump, with all that follows from it, and undoing a mistaken entry."""

from dataclasses import replace
from datetime import UTC, datetime

from sqlalchemy import Connection

from windpump.errors import InputError
from windpump.health.alerts import iso_time
from windpump.inputs.text import near_spelling, shown
from windpump.language import N_, Refusal
from windpump.machine.parts import AnyPart
from windpump.maintenance.actions import ACTIONS, GREASE, INSPECT, REPLACE, RETENSION, WHOLE_PUMP
from windpump.maintenance.due import PART_DUE
from windpump.maintenance.jobs import TENSIONED_KINDS
from windpump.store import Store, alerts, restarts, service_log
from windpump.store.pumps import Pump
from windpump.store.service_log import Entry

LONGEST_NOTE = 2000
_MOST_COST = 1e12
_EARLIEST_S = datetime(1980, 1, 1, tzinfo=UTC).timestamp()


def log_service(
    store: Store,
    pump: Pump,
    part: str,
    action: str,
    now_s: float,
    at_s: float | None = None,
    failed: bool = False,
    cost: float | None = None,
    note: str = "",
) -> Entry:
    """`part` is a name in the machine file, or "all" to grease or inspect the whole pump."""
    at_s = now_s if at_s is None else at_s
    found = _part_for(pump, part, action)
    name = found.name if found else WHOLE_PUMP
    _check_details(action, at_s, now_s, failed, cost, note)
    with store.write() as db:
        log = service_log.entries(db, pump)
        same_work = [entry for entry in log if (entry.part, entry.action) == (name, action)]
        if twin := next((entry for entry in same_work if entry.at_s == at_s), None):
            raise Refusal(
                N_("That is already logged, as entry {number}. Undo it to change it."),
                number=twin.number,
            )
        renews = action == REPLACE and all(entry.at_s < at_s for entry in same_work)
        # Looking at a part does not make it new, so its baseline must stand.
        kind = found.kind if found and action != INSPECT else restarts.INSPECTION
        return service_log.add(
            db,
            pump,
            part=name,
            action=action,
            at_s=at_s,
            failed=failed,
            cost=cost,
            note=note.strip(),
            logged_s=now_s,
            restart=None if action == GREASE else restarts.add(db, pump, at_s, kind),
            closed_alert=_close_due(db, pump, name, at_s, now_s) if renews else None,
        )


def undo_service(store: Store, pump: Pump, entry_id: int, now_s: float) -> Entry:
    """Wear, baseline and alerts become what they would be without the entry, which is kept."""
    with store.write() as db:
        log = service_log.entries(db, pump, with_undone=True)
        entry = next((entry for entry in log if entry.number == entry_id), None)
        if entry is None:
            raise InputError(
                f"{pump.name} has no entry {entry_id}. Its service history lists them."
            )
        if entry.undone_s is not None:
            raise InputError(f"Entry {entry_id} is already undone. Log it anew to bring it back.")
        if entry.restart is not None:
            restarts.remove(db, pump, entry.restart)
        entry = service_log.mark_undone(db, entry, now_s)
        _reopen_due(db, pump, entry, now_s)
        return entry


def service_history(store: Store, pump: Pump) -> list[Entry]:
    """Newest first, with the undone entries."""
    with store.read() as db:
        return service_log.entries(db, pump, with_undone=True)[::-1]


def entry_json(entry: Entry) -> dict[str, object]:
    return {
        "entry": entry.number,
        "part": entry.part,
        "action": entry.action,
        "at": iso_time(entry.at_s),
        "failed": entry.failed,
        "cost": entry.cost,
        "note": entry.note,
        "logged": iso_time(entry.logged_s),
        "undone": None if entry.undone_s is None else iso_time(entry.undone_s),
    }


def _part_for(pump: Pump, name: str, action: str) -> AnyPart | None:
    if action not in ACTIONS:
        near = near_spelling(action, ACTIONS)
        hint = f'Did you mean "{near}"?' if near else f"Choose from {', '.join(ACTIONS)}."
        raise InputError(f'"{shown(action)}" is not a kind of work. {hint}')
    parts = {part.name: part for part in pump.machine.parts}
    folded = " ".join(name.split()).casefold()
    part = parts.get(name) or next((p for p in parts.values() if p.name.casefold() == folded), None)
    if part is None and folded == WHOLE_PUMP:
        if action not in (GREASE, INSPECT):
            raise InputError(f'"all" is for greasing and inspecting. Name the part to {action}.')
    elif part is None:
        raise InputError(f'{pump.name} has no part "{shown(name)}". {_hint(folded, list(parts))}')
    elif action == RETENSION and part.kind not in TENSIONED_KINDS:
        raise InputError(f'"{part.name}" is not a rope or a belt, so it cannot be retensioned.')
    return part


def _hint(folded: str, names: list[str]) -> str:
    holding = [name for name in names if len(folded) > 2 and folded in name.casefold()]
    near = near_spelling(folded, names)
    if meant := (holding if len(holding) > 1 or not near else [near]):
        return "Did you mean " + " or ".join(f'"{name}"' for name in meant) + "?"
    return f"Its parts are: {', '.join(names)}." if names else "Its machine file lists none."


def _check_details(
    action: str, at_s: float, now_s: float, failed: bool, cost: float | None, note: str
) -> None:
    if at_s > now_s:
        raise Refusal(N_("That date is in the future. Log work after it is done."))
    if not at_s >= min(_EARLIEST_S, now_s):
        raise Refusal(N_("That date is before 1980. Check its year."))
    if failed and action != REPLACE:
        raise Refusal(N_("Only a replacement can be marked as a failure."))
    if cost is not None and not 0 <= cost <= _MOST_COST:
        raise Refusal(N_("That cost is impossible. Give an amount of 0 or more."))
    if len(note) > LONGEST_NOTE:
        raise Refusal(N_("The note is over {most} characters. Shorten it."), most=LONGEST_NOTE)
    if any(char == "\0" or "\ud800" <= char <= "\udfff" for char in note):
        raise InputError("The note holds bytes that are not text. Type it again, in UTF-8.")


def _open_due(db: Connection, pump: Pump, part: str) -> alerts.StoredAlert | None:
    mine = (a for a in alerts.open_alerts(db, pump) if (a.kind, a.subject) == (PART_DUE, part))
    return next(mine, None)


def _close_due(db: Connection, pump: Pump, part: str, at_s: float, now_s: float) -> int | None:
    if (alert := _open_due(db, pump, part)) is None:
        return None
    alerts.save(db, pump.number, replace(alert, closed_s=max(at_s, alert.opened_s)), now_s)
    return alert.number


def _reopen_due(db: Connection, pump: Pump, entry: Entry, now_s: float) -> None:
    closed = alerts.by_number(db, entry.closed_alert) if entry.closed_alert else None
    if closed is None or _open_due(db, pump, entry.part):
        return
    if service_log.last_done(db, pump).get((entry.part, REPLACE), 0.0) < closed.opened_s:
        alerts.save(db, pump.number, replace(closed, closed_s=None), now_s)
