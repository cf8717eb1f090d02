"""`import` and `export`, through the real commands."""

import csv
import time

import openpyxl
import pytest

from support.command import windpump
from support.recipients import HttpRecipient
from support.records import START_S, Recorder, fill_history
from windpump import maintenance
from windpump.files import read_log
from windpump.health.alerts import iso_time
from windpump.service import catch_up
from windpump.service.delivery.delivery import Delivery
from windpump.service.delivery.people import Details, add_person
from windpump.service.ingest import ingest_batches
from windpump.service.pumps import add_pump, change_pump
from windpump.store import alerts, history, rollups

on_sqlite = pytest.mark.parametrize("database", ["sqlite"], indirect=True)


@pytest.fixture
def run(store, database):
    return lambda *words: windpump(*words, "--data", store.folder, "--database", database, "--json")


def log_file(path, rows, step_s=600, start_s=START_S, heading="wind_m_s,rpm,flow_l_min"):
    lines = [f"{iso_time(start_s + at * step_s)},{row}\n" for at, row in enumerate(rows)]
    path.write_text(f"time,{heading}\n" + "".join(lines))
    return path


def running(pump, wind_m_s=7.0, broken=False):
    rpm = float((pump.model.unloaded_rpm if broken else pump.model.running_rpm)(wind_m_s))
    return f"{wind_m_s},{rpm},{0 if broken else float(pump.model.flow_l_min(rpm))}"


def totals(store, pump):
    with store.read() as db:
        return rollups.totals(db, pump)


@on_sqlite
@pytest.mark.parametrize(("step_s", "count"), [(1, 1500), (7, 300), (60, 30), (86400, 3)])
def test_any_interval_gives_its_water_once(store, pump, run, tmp_path, step_s, count):
    path = log_file(tmp_path / "a.csv", ["7,150,30"] * count, step_s, START_S + 100)
    first, again = run("import", "North", path).json(), run("import", "north", path).json()
    assert (again["added"], again["skipped"]) == (0, first["added"])
    assert totals(store, pump).litres == pytest.approx(count * step_s / 2, rel=1e-9)
    assert first["water_m3"] == pytest.approx(count * step_s / 2000)
    assert run("import", "North", path, "--remove").json()["removed"] == first["added"]
    assert totals(store, pump).seconds == 0


@on_sqlite
def test_wind_alone_wears_the_pump_and_claims_no_water(store, pump, run, tmp_path):
    path = log_file(tmp_path / "a.csv", ["36"] * 48, 3600, heading="wind")
    assert "--wind-unit" in run("import", "North", path).err
    assert run("import", "North", path, "--wind-unit", "km/h").json()["water_m3"] is None
    total = totals(store, pump)
    assert (total.litres, total.windy_s, total.expected_litres) == (0, 0, 0)
    replayed = windpump("analyse", path, "--wind-unit=km/h", "--machine=rope-pump", "--json").json()
    with store.read() as db:
        assert len(history.intervals(db, pump)) == 48
    lives = maintenance.pump_lives(store, pump, START_S + 48 * 3600)
    expected = {part["name"]: part["life_used"] for part in replayed["parts"]}
    assert {life.name: life.life_used for life in lives} == pytest.approx(expected, rel=1e-3)
    assert max(total.use.values()) > 0


@pytest.mark.parametrize("device_is_first", [True, False])
def test_the_devices_records_win_whenever_they_come(store, pump, run, tmp_path, device_is_first):
    """The device covers 02:30 to 04:30, and so a part of three of the file's six hours."""
    recorder = Recorder(start_s=START_S + 9000)
    batches = recorder.batches(recorder.records(12), size=1)

    def report():
        for batch in batches:
            ingest_batches(store, pump, [batch], recorder.now_s)
            catch_up(store, recorder.now_s)

    path = log_file(tmp_path / "a.csv", ["7,150,30"] * 6, 3600)
    steps = [report, lambda: run("import", "North", path).json()]
    for step in steps if device_is_first else steps[::-1]:
        step()
    litres = recorder.totals[2] + 3 * 60 * 30
    assert totals(store, pump).litres == pytest.approx(litres)
    with store.read() as db:
        assert history.intervals(db, pump).litres.sum() == pytest.approx(litres)


@on_sqlite
@pytest.mark.parametrize(
    ("start_s", "last_row", "cause"),
    [(START_S, "oops,1,1", "a.csv:5"), (0, "7,1,1", "1970"), (4e9, "7,1,1", "future")],
)
def test_a_failed_import_leaves_nothing(store, pump, run, tmp_path, start_s, last_row, cause):
    path = log_file(tmp_path / "a.csv", ["7,150,30"] * 3 + [last_row], start_s=start_s)
    refused = run("import", "North", path)
    assert (refused.status, cause in refused.err) == (2, True)
    with store.read() as db:
        assert len(history.intervals(db, pump)) == 0


def test_an_imported_fault_is_diagnosed_and_wakes_no_one(store, pump, run, tmp_path):
    now_s = int(time.time())
    rows = [running(pump)] * 12 + [running(pump, 6.0, broken=True)] * 6
    path = log_file(tmp_path / "a.csv", rows, start_s=now_s - 18 * 600)
    recorder = Recorder(start_s=now_s)

    def report(records):
        ingest_batches(store, pump, recorder.batches(records), recorder.now_s)
        catch_up(store, recorder.now_s)
        Delivery(store, lambda: recorder.now_s).drain()
        return [body for body in phone.bodies if "No water" in body]

    with HttpRecipient() as phone:
        add_person(store, Details("Maintainer", addresses=[phone.webhook]))
        found = run("import", "North", path).json()["alerts"]
        assert [each["closed"] for each in found if each["kind"] == "no-water"] == [None]
        report([])
        assert phone.bodies == []
        assert report(recorder.records(2, wind_m_s=1.0)) == []
        assert len(report(recorder.records(6, wind_m_s=6.0, broken=True))) == 1
    with store.read() as db:
        assert [each.kind for each in alerts.history(db, pump)].count("no-water") == 2


@on_sqlite
@pytest.mark.parametrize("name", ["out.csv", "out.csv.gz", "out.xlsx"])
def test_an_export_reads_back_to_the_same_values(store, pump, run, tmp_path, name):
    run("import", "North", log_file(tmp_path / "a.csv", ["7.25,,", "6,140,30"], 3600)).json()
    fill_history(store, pump, START_S + 86400, hours=3)
    assert run("export", "North", tmp_path / name).json()["rows"]["log"] == 20
    copy = add_pump(store, "Copy", pump.machine, START_S)
    assert run("import", "North", tmp_path / name).json()["added"] == 0
    assert run("import", "Copy", tmp_path / name).json()["added"] == 20
    with store.read() as db:
        ours, theirs = history.intervals(db, pump), history.intervals(db, copy)
    exactly = {"rel": 1e-15 if name.endswith("xlsx") else 0, "abs": 0, "nan_ok": True}
    for column in ("start_s", "seconds", "wind_m_s", "wind_sd_m_s", "gust_m_s", "rpm_max"):
        assert getattr(theirs, column) == pytest.approx(getattr(ours, column), **exactly)
    assert totals(store, copy).litres == pytest.approx(totals(store, pump).litres)


@on_sqlite
def test_a_period_is_in_the_pumps_zone(store, pump, run, tmp_path):
    change_pump(store, pump, timezone="Africa/Nairobi")
    run("import", "North", log_file(tmp_path / "a.csv", ["7,150,30"] * 72, 3600)).json()
    run("export", "North", tmp_path / "b.csv", "--from", "2025-06-02", "--to", "2025-06-02").json()
    log = read_log(tmp_path / "b.csv")
    assert (log.rows, iso_time(log.time_s[0])) == (24, "2025-06-01T21:00:00Z")
    assert run("export", "North", tmp_path / "windpump.sqlite").status == 2


@on_sqlite
def test_users_text_is_no_formula_and_no_secret_leaves(store, pump, run, tmp_path):
    pump, note = change_pump(store, pump, name="=1+1"), "@SUM(A1);=2+2"
    now_s = fill_history(store, pump, START_S, hours=1).now_s
    maintenance.log_service(store, pump, "rope", "replace", now_s, note=note)
    run("export", "=1+1", tmp_path / "a.csv", "--table", "services").json()
    [row] = csv.DictReader((tmp_path / "a.csv").read_text().splitlines())
    assert (row["pump"], row["note"]) == ("'=1+1", "'@SUM(A1);'=2+2")

    run("export", "=1+1", tmp_path / "a.xlsx").json()
    book = openpyxl.load_workbook(tmp_path / "a.xlsx")
    cells = [cell for sheet in book for row in sheet for cell in row]
    assert {cell.data_type for cell in cells} == {"s", "n"}
    assert {"=1+1", note} <= {cell.value for cell in cells}
    everything = str([cell.value for cell in cells])
    assert pump.link_token not in everything and pump.key.hex() not in everything
