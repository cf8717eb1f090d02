import time

import pytest

from support.command import windpump
from support.forecast_mock import ForecastMock
from support.records import START_S, fill_history


@pytest.fixture
def run(store, pump):
    return lambda *arguments: windpump(*arguments, "--data", store.folder)


def test_service_logs_shows_and_undoes(run):
    details = "--date", "2025-07-01", "--failed", "--cost", 75, "--note", "[red]knot\x1b"
    entry = run("service", "north", "rope", *details, "--json").json()
    assert (entry["at"], entry["failed"], entry["cost"]) == ("2025-07-01T12:00:00Z", True, 75)
    assert "retension" in [job["action"] for job in entry["next"]["jobs"]]
    assert "already logged" in run("service", "north", "rope", *details).err
    assert r"[red]knot\x1b" in run("service", "north").out
    laws = {law["kind"]: law for law in run("schedule", "--lives", "--json").json()["lives"]}
    assert laws["rope"]["failures"] == 1
    assert "is undone" in run("service", "north", "--undo", entry["entry"]).out
    after = run("service", "north", "--json").json()
    assert after["log"][0]["undone"] and after["parts"][0]["evidence"]["failures"] == 0


@pytest.mark.parametrize(
    ("command", "words"),
    [
        ("service nort rope", 'Did you mean "North"'),
        ("service north rope --date 2025-02-30", "not a possible date"),
        ("service north rope --date 0001-01-01", "not a possible date"),
        ("service north rope --date 2999-01-01", "future"),
        ("service north --failed", "Name the part"),
        ("service north --undo 99", "no entry 99"),
        ("schedule --days 0", "out of range"),
        ("schedule --trip-cost -1", "--trip-cost"),
        ("schedule --lives --csv lives.csv", "Give it alone"),
        ("report --from 2025-08-01 --to 2025-07-01", "after --to"),
        ("forecast", "is off"),
    ],
)
def test_bad_input_exits_2(run, command, words):
    outcome = run(*command.split())
    assert (outcome.status, outcome.out) == (2, "")
    assert words in outcome.err


def test_schedule_writes_files_and_remembers_its_terms(run, tmp_path):
    files = "--csv", tmp_path / "a.csv", "--ical", tmp_path / "a.ics"
    assert "Replace: rope" in run("schedule", *files, "--trip-cost", 20, "--remember").out
    assert b'"North","replace","rope"' in (tmp_path / "a.csv").read_bytes()
    assert b"BEGIN:VEVENT" in (tmp_path / "a.ics").read_bytes()
    assert run("schedule", "North", "--json").json()["visits"][0]["travel_cost"] == 20
    assert "cannot be written" in run("schedule", "--csv", tmp_path / "no" / "a.csv").err


def test_report_takes_whole_days(run, store, pump):
    fill_history(store, pump, START_S + 22 * 3600, hours=5)
    day = run("report", "--from", "2025-06-01", "--to", "2025-06-01", "--json").json()
    assert day["pumps"][0]["measured_hours"] == pytest.approx(2)
    assert run("report").out.splitlines()[2].split()[2] == "0.2"  # five hours, in pump-days


def test_forecast_is_turned_on_and_off(run):
    with ForecastMock(time.time(), lambda _: (12, 30)) as mock:
        mock.answer = 429, {}
        assert run("forecast", "--url", mock.url).status == 1
        mock.answer = None
        assert "Secure the rotor" in (text := run("forecast").out) and "Open-Meteo" in text
        assert run("forecast", "--json").json()["pumps"][0]["water_m3"] > 0
        assert (run("forecast", "--off").status, run("forecast").status) == (0, 2)


def test_an_empty_fleet_is_no_error(tmp_path):
    assert windpump("schedule", "--data", tmp_path, "--json").json()["visits"] == []
    assert windpump("report", "--data", tmp_path, "--json").json()["fleet"]["availability"] is None
