"""The schedule as a spreadsheet and as a calendar."""

import csv
import io
from datetime import UTC, datetime, timedelta

from windpump.language import Locale
from windpump.maintenance.schedule import Schedule, Visit
from windpump.maintenance.wording import describe_job

_COLUMNS = ("date", "trip", "pump", "action", "part", "designation", "reason", "due", "cost")
_FORMULA_STARTS = ("=", "+", "-", "@", "\uff1d", "\uff0b", "\uff0d", "\uff20")
_SEQUENCE_FROM_S = datetime(2025, 1, 1, tzinfo=UTC).timestamp()


def schedule_csv(schedule: Schedule) -> str:
    """A row for each job. A visit's travel is in its first row, so the costs add up."""
    text = io.StringIO()
    # Quoting every text keeps a spreadsheet that splits at semicolons from finding a formula.
    rows = csv.writer(text, quoting=csv.QUOTE_NONNUMERIC)
    rows.writerow(_COLUMNS)
    for visit in schedule.visits:
        for index, job in enumerate(visit.jobs):
            cost = job.price + schedule.terms.job_cost + (0 if index else visit.travel_cost)
            texts = (visit.pump.name, job.action, job.part, job.designation or "", job.reason)
            due = datetime.fromtimestamp(job.due_s, UTC).date().isoformat()
            rows.writerow(
                (visit.day.isoformat(), visit.trip, *map(_as_text, texts), due, round(cost, 2))
            )
    return text.getvalue()


def _as_text(cell: str) -> str:
    return f"'{cell}" if cell.lstrip().startswith(_FORMULA_STARTS) else cell


def schedule_ical(schedule: Schedule, now_s: float, locale: Locale | None = None) -> bytes:
    """An all-day event for each visit.

    Its UID says "this pump's nth visit", which holds when the date or the jobs change. Its
    SEQUENCE grows with time, so that a calendar takes the newer form.
    """
    from icalendar import Calendar, Event

    locale = locale or Locale()
    calendar = Calendar()
    calendar.add("prodid", "-//windpump//schedule//EN")
    calendar.add("version", "2.0")
    calendar.add("x-wr-calname", locale.text("Pump visits"))
    for visit in schedule.visits:
        pump, event = visit.pump, Event()
        event.add("uid", f"visit-{visit.ordinal}-{pump.id}@windpump")
        event.add("dtstamp", datetime.fromtimestamp(int(now_s), UTC))
        event.add("sequence", max(0, int(now_s - _SEQUENCE_FROM_S)))
        event.add("dtstart", visit.day)
        event.add("dtend", visit.day + timedelta(days=1))
        event.add("summary", f"{pump.name}: {describe_job(visit.jobs[0], locale)[0]}")
        event.add("description", _job_sheet(visit, locale))
        event.add("transp", "TRANSPARENT")
        if pump.latitude is not None and pump.longitude is not None:
            event.add("geo", (pump.latitude, pump.longitude))
        calendar.add_component(event)
    return bytes(calendar.to_ical())


def _job_sheet(visit: Visit, locale: Locale) -> str:
    lines = []
    for job in visit.jobs:
        what, why = describe_job(job, locale)
        lines.append(f"{what} ({job.designation}). {why}" if job.designation else f"{what}. {why}")
    return "\n".join([*lines, locale.text("Cost: {cost}", cost=locale.number(visit.cost, 2))])
