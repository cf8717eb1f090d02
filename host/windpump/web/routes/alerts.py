"""The fleet's open alerts, to acknowledge or snooze."""

from fastapi import APIRouter, HTTPException, Response

from windpump.language.locale import DAY_S
from windpump.service.condition import pressing_first
from windpump.store import alert_marks, alerts, pumps
from windpump.store.alert_marks import Mark
from windpump.web.paging import page_of
from windpump.web.site import TheAlert
from windpump.web.visitor import Anyone, Posted, redirect

router = APIRouter()
_SNOOZE_DAYS = {"0": 0, "1": 1, "7": 7}


@router.get("/alerts")
def alerts_page(visitor: Anyone, snoozed: bool = False, page: int = 1) -> Response:
    now_s = visitor.site.clock()
    with visitor.site.store.read() as db:
        every, marks = alerts.open_alerts(db), alert_marks.of_open_alerts(db)
        asleep = {number for number, mark in marks.items() if mark.is_snoozed(now_s)}
        chosen = [alert for alert in every if (alert.number in asleep) == snoozed]
        shown = page_of(sorted(chosen, key=pressing_first), page)
        owners = pumps.by_numbers(db, {alert.pump_number for alert in shown.items})
    return visitor.page(
        "alerts",
        shown=shown,
        owners={pump.number: pump for pump in owners},
        marks=marks,
        snoozed=snoozed,
        open_count=len(every) - len(asleep),
        snoozed_count=len(asleep),
    )


@router.post("/alerts/{number}")
def mark_alert(visitor: Anyone, alert: TheAlert, form: Posted) -> Response:
    now_s, days = visitor.site.clock(), _SNOOZE_DAYS.get(form.get("snooze_days", "0"))
    if days is None:
        raise HTTPException(400)
    mark = Mark(visitor.signed_in.name, now_s, now_s + days * DAY_S if days else None)
    with visitor.site.store.write() as db:
        alert_marks.save(db, alert.number, mark)
        [pump] = pumps.by_numbers(db, [alert.pump_number])
    page = f"/pumps/{pump.id}" if form.get("from") == "pump" else "/alerts"
    return redirect(f"{page}#alert-{alert.number}")
