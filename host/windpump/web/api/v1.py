"""Version 1 of the JSON API. Units are those in the names, and times are in UTC."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal

from fastapi import APIRouter, Depends, Query
from pydantic import AwareDatetime
from sqlalchemy import Connection

from windpump import maintenance
from windpump.errors import InputError
from windpump.health.alerts import iso_time
from windpump.language.locale import DAY_S, HOUR_S
from windpump.maintenance.logbook import entry_json
from windpump.maintenance.schedule import LONGEST_DAYS
from windpump.service import catch_up
from windpump.service.condition import Standing, as_alert, fleet_standings, pump_standing
from windpump.store import alert_marks, alerts, history, pumps, rollups
from windpump.store.alert_marks import Mark
from windpump.store.alerts import StoredAlert
from windpump.store.pumps import Pump
from windpump.web.api import shapes
from windpump.web.api.tokens import Writer, reader, writer
from windpump.web.site import RowNumber, TheAlert, ThePump, TheSite

router = APIRouter(
    prefix="/api/v1",
    dependencies=[Depends(reader)],
    responses={status: {"model": shapes.Failure} for status in (401, 403, 404, 422)},
    generate_unique_id_function=lambda route: route.name,
)
MOST_DAYS = {"record": 31, "hour": 366, "day": 3660}
Json = dict[str, Any]


@router.get("/pumps", response_model=list[shapes.Pump])
def list_pumps(site: TheSite) -> list[Json]:
    """The fleet, in order of name."""
    with site.store.read() as db:
        marks = alert_marks.of_open_alerts(db)
        return [_pump(db, standing, marks) for standing in fleet_standings(db, site.clock())]


@router.get("/pumps/{pump_id}", response_model=shapes.Pump)
def get_pump(site: TheSite, pump: ThePump) -> Json:
    with site.store.read() as db:
        return _pump(db, pump_standing(db, pump, site.clock()), alert_marks.of_open_alerts(db))


@router.get("/pumps/{pump_id}/history", response_model=list[shapes.Step])
def get_history(
    site: TheSite,
    pump: ThePump,
    step: Literal["record", "hour", "day"] = "hour",
    since: AwareDatetime | None = None,
    until: AwareDatetime | None = None,
) -> list[Json]:
    """Oldest first; by default the last week. Steps in which nothing was measured are left out.

    One request takes up to 31 days of records, 366 of hours or 3,660 of days.
    """
    until_s = until.timestamp() if until else site.clock()
    from_s = since.timestamp() if since else until_s - 7 * DAY_S
    if not 0 <= until_s - from_s <= MOST_DAYS[step] * DAY_S:
        raise InputError(f"`since` must be 0 to {MOST_DAYS[step]} days before `until`.")
    columns = ("start_s", "end_s", "seconds", "litres", "wind_m_s", "gust_m_s", "rpm")
    with site.store.read() as db:
        if step == "record":
            found = history.intervals(db, pump, from_s, until_s)
            rows = list(zip(*(getattr(found, name).tolist() for name in columns), strict=True))
        else:
            sums = (rollups.hours if step == "hour" else rollups.days)(db, pump, from_s, until_s)
            rows = [tuple(getattr(each, name) for name in columns) for each in sums]
    return [
        dict(
            zip(shapes.Step.model_fields, (iso_time(start_s), iso_time(end_s), *rest), strict=True)
        )
        for start_s, end_s, *rest in rows
    ]


@router.get("/pumps/{pump_id}/parts", response_model=list[shapes.Part])
def list_parts(site: TheSite, pump: ThePump) -> list[Json]:
    return [life.to_json() for life in maintenance.pump_lives(site.store, pump, site.clock())]


@router.get("/pumps/{pump_id}/alerts", response_model=list[shapes.Alert])
def list_alerts(site: TheSite, pump: ThePump, since: AwareDatetime | None = None) -> list[Json]:
    """Those open at any time since then, oldest first. By default, all."""
    with site.store.read() as db:
        found = alerts.history(db, pump, since.timestamp() if since else 0)
        return [_alert(alert, pump, alert_marks.of_alert(db, alert.number)) for alert in found]


@router.post("/alerts/{number}/acknowledgement", response_model=shapes.Alert)
def acknowledge(
    site: TheSite, token: Writer, alert: TheAlert, wish: shapes.Acknowledgement | None = None
) -> Json:
    """Marks the alert as seen, under the token's label, and snoozes it if asked."""
    now_s, hours = site.clock(), wish.snooze_hours if wish else 0
    mark = Mark(token.label, now_s, now_s + hours * HOUR_S if hours else None)
    with site.store.write() as db:
        alert_marks.save(db, alert.number, mark)
        [pump] = pumps.by_numbers(db, [alert.pump_number])
    return _alert(alert, pump, mark)


@router.get("/pumps/{pump_id}/services", response_model=list[shapes.Service])
def list_services(site: TheSite, pump: ThePump) -> list[Json]:
    """Newest first, with those undone."""
    return [entry_json(entry) for entry in maintenance.service_history(site.store, pump)]


@router.post(
    "/pumps/{pump_id}/services",
    response_model=shapes.Service,
    status_code=201,
    dependencies=[Depends(writer)],
)
def log_service(site: TheSite, pump: ThePump, work: shapes.NewService) -> Json:
    now_s, at_s = site.clock(), work.at.timestamp() if work.at else None
    entry = maintenance.log_service(
        site.store, pump, work.part, work.action, now_s, at_s, work.failed, work.cost, work.note
    )
    catch_up(site.store, now_s)
    return entry_json(entry)


@router.delete(
    "/pumps/{pump_id}/services/{number}",
    response_model=shapes.Service,
    dependencies=[Depends(writer)],
)
def undo_service(site: TheSite, pump: ThePump, number: RowNumber) -> Json:
    """The entry is kept, and marked as undone."""
    entry = maintenance.undo_service(site.store, pump, number, site.clock())
    catch_up(site.store, site.clock())
    return entry_json(entry)


@router.get("/schedule", response_model=shapes.Schedule)
def get_schedule(site: TheSite, days: Annotated[int, Query(ge=1, le=LONGEST_DAYS)] = 90) -> Json:
    schedule = maintenance.plan_schedule(site.store, site.clock(), days=days)
    return schedule.to_json() | {
        "visits": [visit.to_json() | {"pump": visit.pump.id} for visit in schedule.visits],
        "unplaced_jobs": len(schedule.unplaced),
    }


def _pump(db: Connection, standing: Standing, marks: Mapping[int, Mark]) -> Json:
    pump, reading = standing.pump, standing.reading
    return {
        "id": pump.id,
        "name": pump.name,
        "machine": pump.machine.name,
        "timezone": pump.timezone,
        "latitude": pump.latitude,
        "longitude": pump.longitude,
        "condition": standing.condition,
        "reading": {"time": iso_time(reading.at_s), **vars(reading)} if reading else None,
        "total_litres": rollups.totals(db, pump).litres,
        "alerts": [_alert(alert, pump, marks.get(alert.number)) for alert in standing.alerts],
    }


def _alert(alert: StoredAlert, pump: Pump, mark: Mark | None) -> Json:
    until_s = mark.snoozed_until_s if mark else None
    return as_alert(alert).to_json() | {
        "number": alert.number,
        "pump": pump.id,
        "acknowledged_by": mark.marked_by if mark else None,
        "snoozed_until": None if until_s is None else iso_time(until_s),
    }
