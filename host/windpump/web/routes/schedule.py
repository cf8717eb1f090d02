"""The schedule: on a page, as job sheets to print, as a spreadsheet and as a calendar."""

from datetime import date
from itertools import groupby
from typing import Annotated

from fastapi import APIRouter, HTTPException, Query, Response

from windpump.language import Locale
from windpump.maintenance import Schedule, plan_schedule, schedule_csv, schedule_ical
from windpump.maintenance.schedule import LONGEST_DAYS
from windpump.service import passes
from windpump.store import access, alerts
from windpump.store.access import Purpose
from windpump.web.paging import page_of
from windpump.web.site import Site, TheSite
from windpump.web.visitor import Anyone

router = APIRouter()
feed = APIRouter()
HORIZONS_DAYS = (30, 90, 365)
Days = Annotated[int, Query(ge=1, le=LONGEST_DAYS)]


@router.get("/schedule")
def schedule_page(visitor: Anyone, days: Days = 90, page: int = 1) -> Response:
    schedule = _plan(visitor.site, days)
    by_day = [list(visits) for _, visits in groupby(schedule.visits, lambda visit: visit.day)]
    return visitor.page(
        "schedule", schedule=schedule, shown=page_of(by_day, page), horizons=HORIZONS_DAYS
    )


@router.get("/schedule/sheet")
def job_sheet(visitor: Anyone, day: date, days: Days = 90) -> Response:
    visits = [visit for visit in _plan(visitor.site, days).visits if visit.day == day]
    with visitor.site.store.read() as db:
        open_alerts = {visit.pump.id: alerts.open_alerts(db, visit.pump) for visit in visits}
    return visitor.page("sheet", visits=visits, open_alerts=open_alerts)


@router.get("/schedule.csv")
def spreadsheet(site: TheSite, days: Days = 90) -> Response:
    # The byte order mark is how Excel knows UTF-8.
    return Response(
        schedule_csv(_plan(site, days)).encode("utf-8-sig"),
        media_type="text/csv",
        headers={"Content-Disposition": 'attachment; filename="schedule.csv"'},
    )


@feed.get("/calendar/{secret}.ics")
def calendar(site: TheSite, secret: str) -> Response:
    """Calendars cannot sign in, so this has a link of its own that opens nothing else."""
    with site.store.read() as db:
        link = passes.find(db, secret, site.wall_clock(), Purpose.CALENDAR)
        if link is None:
            raise HTTPException(404)
        owner = access.account_by_number(db, link.account)
    locale = Locale(owner.language, owner.units) if owner else Locale()
    events = schedule_ical(_plan(site, max(HORIZONS_DAYS)), site.clock(), locale)
    return Response(events, media_type="text/calendar")


def _plan(site: Site, days: int) -> Schedule:
    return plan_schedule(site.store, site.clock(), days=days)
