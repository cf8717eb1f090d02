"""Diagnosis and rollups from the store: the same whenever and however the records arrive."""

from datetime import UTC, datetime
from itertools import count

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from sqlalchemy import select

from support.records import START_S, Recorder, fill_history
from windpump.health.diagnosis import Diagnosis
from windpump.machine import parse_machine
from windpump.models.damage import use_by_interval
from windpump.service import catch_up, reckoning
from windpump.service.ingest import ingest_batches
from windpump.service.pumps import add_pump, change_pump
from windpump.service.reckoning import Reckoning
from windpump.store import alerts, changes, progress, records, restarts, rollups, tables

HOUR_S, DAY_S = 3600, 86400
NAMES = map(str, count())


def deliver(store, pump, recorder, made):
    ingest_batches(store, pump, recorder.batches(made), recorder.now_s)
    catch_up(store, recorder.now_s)


def diagnosed(store, pump):
    with store.read() as db:
        found = [alert for alert in alerts.history(db, pump) if alert.kind != "part-due"]
    return [(alert.kind, alert.opened_s, alert.closed_s, alert.causes) for alert in found]


def outbox(store):
    query = select(tables.outbox.c.change).join(tables.alerts)
    with store.read() as db:
        return list(db.scalars(query.where(tables.alerts.c.kind == "no-water")))


@settings(suppress_health_check=[HealthCheck.function_scoped_fixture], max_examples=5)
@given(st.permutations(range(8)))
def test_late_records_give_what_timely_ones_would(store, pump, order):
    recorder, pump = Recorder(), add_pump(store, next(NAMES), pump.machine, START_S)
    made = [recorder.record(7.0, broken=140 <= seq < 200 or seq > 380) for seq in range(400)]
    for part in order:
        deliver(store, pump, recorder, made[50 * part : 50 * part + 50])

    with store.read() as db:
        intervals = records.intervals(db, pump)
        totals, hours = rollups.totals(db, pump), rollups.hours(db, pump, 0, recorder.now_s)
    timely = Diagnosis(pump.model).feed(intervals)
    assert [alert.kind for alert in timely].count("no-water") == 2
    assert diagnosed(store, pump) == [(a.kind, a.opened_s, a.closed_s, a.causes) for a in timely]
    by_hour = [sum(each.flow.pulses for each in made[at : at + 6]) for at in range(0, 400, 6)]
    assert [hour.litres for hour in hours] == pytest.approx(by_hour)
    assert totals.litres == pytest.approx(recorder.totals[2])
    use = use_by_interval(pump.model, intervals)
    assert totals.use == pytest.approx({name: used.sum() for name, used in use.items()})


def test_an_alert_that_late_records_move_is_not_announced_twice(store, pump, recorder):
    made = recorder.records(6) + recorder.records(12, wind_m_s=6.0, broken=True)
    deliver(store, pump, recorder, made[:6] + made[12:])
    [(_, first_opened_s, *_)] = diagnosed(store, pump)
    deliver(store, pump, recorder, made[6:12])
    [(_, opened_s, *_)] = diagnosed(store, pump)
    assert opened_s < first_opened_s
    assert outbox(store) == ["opened"]


def test_a_repair_closes_the_alert_and_undoing_it_opens_it_again(store, pump):
    now_s = fill_history(store, pump, START_S, hours=2, broken_hours=1).now_s
    with store.write() as db:
        repair = restarts.add(db, pump, now_s, "rope")
    catch_up(store, now_s)
    assert diagnosed(store, pump)[0][2] == now_s
    with store.write() as db:
        changes.recompute(db, pump.number)
    catch_up(store, now_s)
    assert outbox(store) == ["opened", "closed"]
    with store.write() as db:
        restarts.remove(db, pump, repair)
    catch_up(store, now_s)
    assert diagnosed(store, pump)[0][2] is None


def test_a_corrected_machine_file_recomputes_history(store, pump):
    recorder = fill_history(store, pump, START_S, hours=30)
    halved = pump.machine_text.replace('"full-bore"', '"full-bore", pulses = 2')
    wrong = change_pump(store, pump, machine=parse_machine(halved, "halved"))
    catch_up(store, recorder.now_s)
    with store.read() as db:
        assert rollups.totals(db, wrong).litres == pytest.approx(recorder.totals[2] / 2)
    assert diagnosed(store, pump)

    change_pump(store, pump, machine=pump.machine)
    catch_up(store, recorder.now_s)
    with store.read() as db:
        assert rollups.totals(db, pump).litres == pytest.approx(recorder.totals[2])
    assert diagnosed(store, pump) == [], "what the wrong file raised is withdrawn"


@pytest.mark.parametrize(
    ("zone", "midnight", "hours"),
    [
        ("Europe/Madrid", datetime(2025, 10, 25, 22, tzinfo=UTC), 25),
        ("America/Santiago", datetime(2025, 9, 7, 4, tzinfo=UTC), 23),
        ("Asia/Kathmandu", datetime(2025, 6, 1, 18, 15, tzinfo=UTC), 24),
    ],
)
def test_days_are_cut_in_the_pumps_zone(store, pump, zone, midnight, hours):
    start_s = midnight.timestamp()
    recorder = Recorder(start_s=start_s - 1000)
    made = recorder.records(160)
    deliver(store, pump, recorder, made)
    pump = change_pump(store, pump, timezone=zone)
    catch_up(store, recorder.now_s)
    per_hour = 6 * made[0].flow.pulses
    with store.read() as db:
        [day] = rollups.days(db, pump, start_s, start_s + 1)
        until_noon = rollups.totals(db, pump, start_s + 12.5 * HOUR_S)
        assert len(rollups.hours(db, pump, day.start_s, day.end_s)) == hours
    assert (day.start_s, day.end_s) == (start_s, start_s + hours * HOUR_S)
    assert day.litres == pytest.approx(hours * per_hour)
    assert day.wind_m_s == pytest.approx(8, rel=0.01)
    assert until_noon.litres == pytest.approx((12.5 + 1000 / HOUR_S) * per_hour)


def test_of_two_workers_only_one_saves(store, pump, recorder):
    ingest_batches(store, pump, recorder.batches(recorder.records(6)), recorder.now_s)
    rivals = [Reckoning.begin(store, pump.number) for _ in range(2)]
    assert [rival.step() for rival in rivals] == [False, False]
    with store.write() as db:
        assert [rival.save(db, recorder.now_s) for rival in rivals] == [True, False]


def test_checkpoints_thin_out_and_keep_a_replay_short(store, pump, recorder, monkeypatch):
    monkeypatch.setattr(reckoning, "PAGE_RECORDS", 144)
    deliver(store, pump, recorder, recorder.records(144 * 20, wind_m_s=1.0))
    with store.read() as db:
        assert len(progress.checkpoint_times(db, pump)) <= 6
        for days_late in (1, 3, 6):
            state = progress.checkpoint_before(db, pump, recorder.now_s - days_late * DAY_S)
            assert recorder.now_s - state["through_s"] <= (4 * days_late + 1) * DAY_S


def test_a_pump_that_cannot_be_diagnosed_holds_up_no_other(store, pump, caplog):
    with store.write() as db:
        db.execute(tables.progress.update().values(state=b"damaged"))
        changes.recompute(db, pump.number)
    other = add_pump(store, "South", pump.machine, START_S)
    fill_history(store, other, START_S, hours=1, broken_hours=1)
    assert len(diagnosed(store, other)) == 1
    assert "could not be diagnosed" in caplog.text


def test_a_result_that_cannot_be_saved_takes_no_other_with_it(store, pump, recorder, caplog):
    other = add_pump(store, "South", pump.machine, START_S)
    with store.write() as db:
        refuse = f"WHEN NEW.pump = {pump.number} BEGIN SELECT RAISE(ABORT, 'refused'); END"
        db.exec_driver_sql(
            f"CREATE TRIGGER spoil BEFORE INSERT ON hours {refuse}"
            if db.dialect.name == "sqlite"
            else f"ALTER TABLE hours ADD CONSTRAINT refused CHECK (pump <> {pump.number})"
        )
    batches = recorder.batches(recorder.records(6))
    for each in (pump, other):
        ingest_batches(store, each, batches, recorder.now_s)
    catch_up(store, recorder.now_s)
    with store.read() as db:
        assert changes.waiting_pumps(db) == [pump.number]
    assert "refused" in caplog.text


def test_a_worn_part_falls_due_even_if_the_pump_is_silent(store, pump):
    now_s = fill_history(store, pump, START_S, hours=1).now_s
    with store.read() as db:
        assert alerts.open_alerts(db, pump) == []
    catch_up(store, now_s + 600 * DAY_S)
    with store.read() as db:
        assert ("part-due", "rope") in [(a.kind, a.subject) for a in alerts.open_alerts(db, pump)]
