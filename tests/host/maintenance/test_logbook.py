import pytest
from sqlalchemy import event

from support.records import START_S, Recorder, fill_history
from windpump.errors import InputError
from windpump.maintenance import (
    log_service,
    make_report,
    part_wear,
    plan_schedule,
    pump_lives,
    relearn,
    service_history,
    undated_parts,
    undo_service,
)
from windpump.maintenance.pace import DAY_S
from windpump.service import catch_up
from windpump.service.ingest import ingest_batches
from windpump.store import alerts

HOUR_S = 3600


def run(store, pump, recorder, hours, **how):
    made = recorder.records(6 * hours, **how)
    ingest_batches(store, pump, recorder.batches(made), recorder.now_s)
    catch_up(store, recorder.now_s)


def open_kinds(store, pump):
    with store.read() as db:
        return {alert.kind for alert in alerts.open_alerts(db, pump)}


def jobs(store, now_s, days):
    visits = plan_schedule(store, now_s, days=days).visits
    return [(job.action, job.part, job.reason) for visit in visits for job in visit.jobs]


def test_a_backdated_replacement_keeps_the_wear_since_and_undo_restores_all(store, pump):
    recorder = Recorder()
    run(store, pump, recorder, 8)
    now_s = recorder.now_s
    before, lives = part_wear(store, pump), pump_lives(store, pump, now_s)
    entry = log_service(store, pump, " ROPE ", "replace", now_s, now_s - 2 * HOUR_S)
    assert part_wear(store, pump) == pytest.approx(before | {"rope": before["rope"] / 4}, rel=1e-5)
    undo_service(store, pump, entry.number, now_s)
    assert (part_wear(store, pump), pump_lives(store, pump, now_s)) == (before, lives)
    assert [each.undone_s for each in service_history(store, pump)] == [now_s]
    with pytest.raises(InputError, match="already undone"):
        undo_service(store, pump, entry.number, now_s)


def test_a_silent_month_is_filled_at_the_usual_pace(store, pump):
    run(store, pump, Recorder(), 24)
    a_day = part_wear(store, pump)["rope"]
    rope = pump_lives(store, pump, START_S + 31 * DAY_S)[0]
    assert (rope.use, rope.estimated_use) == pytest.approx((31 * a_day, 30 * a_day))


def test_reading_lives_costs_no_more_after_years(store, pump):
    recorder, statements, costs = Recorder(), [], []
    event.listen(store.engine, "before_cursor_execute", lambda *_: statements.append(1))
    for months in (1, 36):
        for _ in range(months):
            run(store, pump, recorder, 1)
            recorder.restart(30 * 86400)
        statements.clear()
        rope = pump_lives(store, pump, recorder.now_s)[0]
        costs.append(len(statements))
    assert costs[0] == costs[1]
    an_hour = part_wear(store, pump)["rope"] / 37
    assert rope.use == pytest.approx(an_hour * (recorder.now_s - START_S) / HOUR_S, rel=1e-3)


def test_a_broken_rope_goes_first_and_its_replacement_brings_a_retensioning(store, pump):
    recorder = fill_history(store, pump, START_S, hours=6, broken_hours=2)
    [visit] = plan_schedule(store, recorder.now_s, days=1).visits
    assert (visit.is_stopped, visit.jobs[0].designation) == (True, "polypropylene, 5 mm, 30 m")

    log_service(store, pump, "rope", "replace", recorder.now_s, failed=True, cost=90)
    catch_up(store, recorder.now_s)
    assert "no-water" not in open_kinds(store, pump)
    run(store, pump, recorder, 2)
    assert ("retension", "rope", "new") in jobs(store, recorder.now_s, 30)
    later_s = recorder.now_s + 10 * DAY_S
    log_service(store, pump, "rope", "retension", later_s)
    assert ("retension", "rope", "new") not in jobs(store, later_s, 20)


def test_a_storm_calls_for_an_inspection_and_logging_one_closes_it(store, pump):
    recorder = Recorder()
    run(store, pump, recorder, 1, wind_m_s=20.0)
    run(store, pump, recorder, 3)
    assert ("inspect", "all", "inspect") in jobs(store, recorder.now_s, 10)
    log_service(store, pump, "all", "grease", recorder.now_s)
    catch_up(store, recorder.now_s)
    assert "inspect" in open_kinds(store, pump)
    log_service(store, pump, "all", "inspect", recorder.now_s)
    catch_up(store, recorder.now_s)
    assert "inspect" not in open_kinds(store, pump)


def test_logged_failures_shorten_the_life_and_are_shown_as_evidence(store, pump):
    now_s = START_S + 610 * DAY_S
    for day in (90, 210, 300, 380, 510, 600):
        log_service(store, pump, "rope", "replace", now_s, START_S + day * DAY_S, failed=True)
    relearn(store, now_s)
    rope = pump_lives(store, pump, now_s)[0]
    assert (rope.failures, rope.unfailed) == (6, 1)
    assert (rope.due_s - rope.since_s) / DAY_S == pytest.approx(100, rel=0.15)


@pytest.mark.parametrize(
    ("wrong", "words"),
    [
        ({"part": "roap"}, 'Did you mean "rope"'),
        ({"part": "thrust"}, '"rotor shaft thrust bearing" or "vertical'),
        ({"part": "all"}, "Name the part"),
        ({"part": "guide", "action": "retension"}, "not a rope"),
        ({"action": "greese"}, 'Did you mean "grease"'),
        ({"action": "inspect", "failed": True}, "Only a replacement"),
        ({"at_s": START_S + 1}, "future"),
        ({"at_s": float("nan")}, "1980"),
        ({"cost": -1}, "impossible"),
        ({"cost": float("nan")}, "impossible"),
        ({"note": "x" * 2001}, "Shorten"),
        ({"note": "\udcff"}, "not text"),
    ],
)
def test_bad_entries_are_refused(store, pump, wrong, words):
    with pytest.raises(InputError, match=words):
        log_service(store, pump, **{"part": "rope", "action": "replace", "now_s": START_S} | wrong)
    assert service_history(store, pump) == []


def test_the_report_follows_from_the_hours_pumped_and_lost(store, pump):
    recorder = Recorder()
    for hours, how in ((6, {}), (3, {"wind_m_s": 1.0}), (4, {"broken": True})):
        run(store, pump, recorder, hours, **{"wind_m_s": 9.0} | how)
    log_service(store, pump, "rope", "replace", recorder.now_s, failed=True, cost=80)
    run(store, pump, recorder, 6, wind_m_s=9.0)
    log_service(store, pump, "all", "grease", recorder.now_s)

    m3_an_hour = float(pump.model.flow_l_min(pump.model.running_rpm(9.0))) * 0.06
    fleet = make_report(store, None, START_S, recorder.now_s).fleet
    assert fleet.water_m3 == pytest.approx(12 * m3_an_hour, rel=0.01)
    assert fleet.availability == pytest.approx(12 / 16)
    assert fleet.lost_m3 == pytest.approx({"rope-break": 4 * m3_an_hour}, rel=0.15)
    assert 3.4 * HOUR_S < fleet.mean_repair_s <= 4 * HOUR_S
    assert fleet.cost_per_m3 == pytest.approx(80 / (12 * m3_an_hour), rel=0.01)
    assert (fleet.failures, fleet.services_without_cost, fleet.still_stopped) == (1, 1, 0)

    early = make_report(store, [pump], START_S, START_S + 6 * HOUR_S).fleet
    assert (early.availability, early.lost_m3, early.cost) == (1, {}, 0)


def test_a_mistyped_year_does_not_stretch_the_lives_of_the_fleet(store, pump):
    run(store, pump, Recorder(), 2)
    now_s = START_S + DAY_S
    log_service(store, pump, "rope", "replace", now_s, now_s - 3650 * DAY_S)
    law = relearn(store, now_s)["rope"]
    assert (law.use.median, law.age.median) == pytest.approx((1, 1), abs=0.05)


def test_a_rope_fitted_months_before_the_monitor_is_evidence_and_needs_no_retension(store, pump):
    log_service(store, pump, "rope", "replace", START_S, START_S - 100 * DAY_S)
    assert relearn(store, START_S)["rope"].unfailed == 1
    assert ("retension", "rope", "new") not in jobs(store, START_S, 10)


def test_a_part_with_no_date_shows_its_recent_hours_of_overload(store, pump):
    def undated(now_s):
        found = undated_parts(store, pump, pump_lives(store, pump, now_s), now_s)
        return {part.name: part for part in found}

    recorder = Recorder()
    run(store, pump, recorder, 2, wind_m_s=6)
    run(store, pump, recorder, 3, wind_m_s=22)
    parts = undated(recorder.now_s)
    assert parts["blade joint plates"].hours_over_limit == 3
    assert (parts["hub bolts"].hours_over_limit, parts["tower"].life_used) == (None, None)
    assert undated(recorder.now_s + 31 * DAY_S)["blade joint plates"].hours_over_limit == 0
