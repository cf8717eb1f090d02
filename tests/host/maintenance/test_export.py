import csv
import io

import pytest
from icalendar import Calendar

from support.machine_edits import edited_text
from support.records import START_S
from windpump.machine import parse_machine
from windpump.maintenance import log_service, plan_schedule, schedule_csv, schedule_ical
from windpump.maintenance.pace import DAY_S
from windpump.maintenance.planner import Terms
from windpump.maintenance.schedule import fleet_terms
from windpump.service.pumps import add_pump
from windpump.store import maintenance_notes


def events(store, now_s, **options):
    calendar = Calendar.from_ical(schedule_ical(plan_schedule(store, now_s, **options), now_s))
    return {str(event["uid"]): event for event in calendar.walk("VEVENT")}


def test_names_stay_text_and_costs_add_up(store):
    edit = ("polypropylene, 5 mm, 30 m", "@SUM(1);=2")
    add_pump(store, "=1+1;END:VEVENT", parse_machine(edited_text("rope-pump", edit), "a"), START_S)
    schedule = plan_schedule(store, START_S, days=730)
    rows = list(csv.DictReader(io.StringIO(schedule_csv(schedule))))
    assert {row["pump"] for row in rows} == {"'=1+1;END:VEVENT"}
    ropes = [row for row in rows if row["designation"] == "'@SUM(1);=2"]
    assert len(ropes) == next(s.count for s in schedule.spares if s.part == "rope") > 1
    assert sum(float(row["cost"]) for row in rows) == pytest.approx(schedule.cost)
    summaries = [event["summary"] for event in events(store, START_S, days=730).values()]
    assert [text.split(": ")[0] for text in summaries] == ["=1+1;END:VEVENT"] * len(schedule.visits)


def test_an_event_keeps_its_uid_when_it_moves_and_a_done_one_is_not_reused(store, pump):
    first, second, *_ = (before := events(store, START_S, days=400))
    late_s = START_S + 190 * DAY_S
    moved = events(store, late_s, days=400)[first]
    assert moved["dtstart"].dt > before[first]["dtstart"].dt
    assert moved["sequence"] > before[first]["sequence"]
    log_service(store, pump, "all", "grease", late_s)
    assert next(iter(events(store, late_s, days=400))) == second


def test_notes_of_the_first_format_are_still_read(store, pump):
    terms = {"trip_cost": 9, "km_cost": 2, "job_cost": 3, "visits_per_day": 4, "nearby_km": 5}
    life = {"median": 0.1, "shape": 3.0}
    with store.write() as db:
        maintenance_notes.keep_for_fleet(db, "terms-1", terms)
        laws = {"guide": {"use": life, "age": life, "failures": 7, "unfailed": 2}}
        maintenance_notes.keep_for_fleet(db, "life-laws-1", laws)
    assert fleet_terms(store) == Terms(9, 2, 3, 4, 5)
    assert [spare.part for spare in plan_schedule(store, START_S, days=150).spares] == ["guide"]
