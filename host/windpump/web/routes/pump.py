"""One pump: how it stands, and its charts."""

from fastapi import APIRouter, Response

from windpump.errors import InputError
from windpump.language.locale import DAY_S
from windpump.maintenance import pump_lives, service_history, undated_parts
from windpump.service.condition import pump_standing
from windpump.service.water import recent_water
from windpump.store import alert_marks, alerts, history, live, records
from windpump.web.charts import curve_charts, flow_chart, history_charts
from windpump.web.lives import life_bars
from windpump.web.period import PRESETS, choose_period, read_trace
from windpump.web.site import ThePump
from windpump.web.visitor import Anyone

router = APIRouter()
CURVE_DAYS = 3
_PAST_ALERT_DAYS, _MOST_PAST_ALERTS = 365, 10


@router.get("/pumps/{pump_id}")
def pump_page(visitor: Anyone, pump: ThePump, logged: int = 0) -> Response:
    store, now_s = visitor.site.store, visitor.site.clock()
    with store.read() as db:
        standing = pump_standing(db, pump, now_s)
        marks = {alert.number: alert_marks.of_alert(db, alert.number) for alert in standing.alerts}
        recent = alerts.history(db, pump, now_s - _PAST_ALERT_DAYS * DAY_S)
        water = recent_water(db, pump, now_s)
        week = choose_period(db, pump, now_s, "week")
        trace = read_trace(db, pump, week)
        newest = records.newest(db, pump)
        refused = sum(live.refused(db).get(pump.id, {}).values())
    lives, entries = pump_lives(store, pump, now_s), service_history(store, pump)
    return visitor.page(
        "pump",
        pump=pump,
        standing=standing,
        marks=marks,
        past_alerts=[a for a in reversed(recent) if a.closed_s is not None][:_MOST_PAST_ALERTS],
        water=water,
        chart=flow_chart(trace, week, visitor.locale(pump)) if trace else None,
        levels=records.as_intervals(pump, [newest]) if newest else None,
        refused=refused,
        bars=life_bars(lives, standing, visitor.locale(pump)),
        undated=undated_parts(store, pump, lives, now_s),
        entries=entries,
        logged=next((e for e in entries if e.number == logged and e.undone_s is None), None),
    )


@router.get("/pumps/{pump_id}/charts")
def charts_page(
    visitor: Anyone, pump: ThePump, period: str = "week", first: str = "", last: str = ""
) -> Response:
    now_s, locale, error = visitor.site.clock(), visitor.locale(pump), None
    with visitor.site.store.read() as db:
        try:
            chosen = choose_period(db, pump, now_s, period, first, last)
        except InputError as refusal:
            chosen, error = choose_period(db, pump, now_s, period), refusal
        trace = read_trace(db, pump, chosen)
        end_s = min(chosen.until_s, now_s)
        lately = history.intervals(db, pump, max(chosen.from_s, end_s - CURVE_DAYS * DAY_S), end_s)
    return visitor.page(
        "charts",
        pump=pump,
        error=error,
        presets={name: title for name, (title, _) in PRESETS.items()},
        preset=None if first or last else period,
        period=chosen,
        trace=trace,
        charts=history_charts(trace, chosen, locale) if trace else [],
        curves=curve_charts(pump.model, lately, locale),
        lately=lately,
    )
