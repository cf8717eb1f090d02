"""Logging work done. The likely jobs are offered first, so that it takes three taps."""

from collections.abc import Iterator, Mapping

from fastapi import APIRouter, Response

from windpump.errors import InputError
from windpump.language import N_, Locale, Refusal
from windpump.language.locale import DAY_S
from windpump.maintenance import log_service, service_history, undo_service
from windpump.maintenance.actions import GREASE, INSPECT, REPLACE, RETENSION, WHOLE_PUMP
from windpump.maintenance.jobs import TENSIONED_KINDS
from windpump.service import catch_up
from windpump.service.water import midnight_s
from windpump.store import alerts
from windpump.store.pumps import Pump
from windpump.web.entry import parse_number
from windpump.web.period import parse_day
from windpump.web.site import RowNumber, ThePump
from windpump.web.visitor import Anyone, Posted, Visitor, redirect
from windpump.web.words import REPLACE_FAILED

router = APIRouter()
_OFTEN_REPLACED_KINDS = ("rope", "belt", "pistons", "seals")
_DOUBLE_TAP_S = 10


@router.get("/pumps/{pump_id}/service")
def service_page(visitor: Anyone, pump: ThePump) -> Response:
    return _page(visitor, pump, {})


@router.post("/pumps/{pump_id}/service")
def log(visitor: Anyone, pump: ThePump, form: Posted) -> Response:
    store, now_s = visitor.site.store, visitor.site.clock()
    work, _, part = form.get("job", f"{form.get('work', '')}:{form.get('part', '')}").partition(":")
    action = REPLACE if work == REPLACE_FAILED else work
    try:
        if not (work and part):
            raise Refusal(N_("Choose the work that was done."))
        at_s = _time_of_work(form.get("day", ""), now_s, visitor.locale(pump))
        failed, note = work == REPLACE_FAILED, form.get("note", "").strip()
        cost = parse_number(form.get("cost", ""))
        just_now = (
            entry
            for entry in service_history(store, pump)
            if (entry.part, entry.action, entry.undone_s) == (part, action, None)
            and (entry.failed, entry.cost, entry.note) == (failed, cost, note)
            and abs(entry.at_s - at_s) < _DOUBLE_TAP_S
        )
        entry = next(just_now, None) or log_service(
            store, pump, part, action, now_s, at_s, failed, cost, note
        )
    except InputError as error:
        return _page(visitor, pump, form, error)
    catch_up(store, now_s)
    return redirect(f"/pumps/{pump.id}", logged=entry.number)


@router.post("/pumps/{pump_id}/service/{number}/undo")
def undo(visitor: Anyone, pump: ThePump, number: RowNumber) -> Response:
    store, now_s = visitor.site.store, visitor.site.clock()
    if any(e.number == number and e.undone_s is None for e in service_history(store, pump)):
        undo_service(store, pump, number, now_s)
        catch_up(store, now_s)
    return redirect(f"/pumps/{pump.id}#services")


def _page(
    visitor: Visitor, pump: Pump, form: Mapping[str, str], error: InputError | None = None
) -> Response:
    with visitor.site.store.read() as db:
        urged = list(dict.fromkeys(_called_for(pump, alerts.open_alerts(db, pump))))
    usual = [job for job in _usual_jobs(pump) if job not in urged]
    return visitor.page("service", pump=pump, error=error, form=form, urged=urged, usual=usual)


def _called_for(pump: Pump, open_alerts: list[alerts.StoredAlert]) -> Iterator[tuple[str, str]]:
    def parts(*kinds: str) -> list[str]:
        return [part.name for part in pump.machine.parts if part.kind in kinds]

    for alert in open_alerts:
        if alert.kind == "part-due":
            yield REPLACE, alert.subject
        elif alert.kind == "inspect":
            yield INSPECT, WHOLE_PUMP
        elif alert.kind == "rope-slipping":
            yield from ((RETENSION, name) for name in parts("rope"))
        elif "rope-break" in alert.causes:
            yield from ((REPLACE_FAILED, name) for name in parts("rope"))
        elif "piston-wear" in alert.causes:
            yield from ((REPLACE, name) for name in parts("pistons", "seals"))


def _usual_jobs(pump: Pump) -> Iterator[tuple[str, str]]:
    for part in pump.machine.parts:
        if part.kind in _OFTEN_REPLACED_KINDS:
            yield REPLACE, part.name
        if part.kind in TENSIONED_KINDS:
            yield REPLACE_FAILED, part.name
            yield RETENSION, part.name
    yield GREASE, WHOLE_PUMP
    yield INSPECT, WHOLE_PUMP


def _time_of_work(text: str, now_s: float, locale: Locale) -> float:
    """Now for today, and noon for an earlier day."""
    today = locale.local(now_s).date()
    day = parse_day(text) if text.strip() else today
    if day > today:
        raise Refusal(N_("That date is in the future. Log work after it is done."))
    return now_s if day == today else midnight_s(day, locale.zone) + DAY_S / 2
