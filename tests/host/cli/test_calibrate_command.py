from functools import cache

import pytest

from support.command import windpump
from support.records import START_S, Recorder
from windpump.machine import load_machine
from windpump.models.pump_model import Calibration, pump_model
from windpump.service import catch_up
from windpump.service.ingest import ingest_batches
from windpump.service.pumps import add_pump
from windpump.store import Store, pumps, rollups

NAME = "<North>"


@cache
def history():
    """A day with 1.3 times the leakage of the file, and a month later a day with 1.8 times."""
    machine, recorder, batches = load_machine("piston-pump"), None, []
    for leakage in (1.3, 1.8):
        later = Recorder(pump_model(machine, Calibration(leakage=leakage)), START_S)
        if recorder:
            later.seq, later.run_s, later.totals = recorder.seq, recorder.run_s, recorder.totals
            later.restart(off_s=30 * 86400)
        recorder = later
        batches += recorder.batches([recorder.record(5.0 + at % 4) for at in range(48)])
    return machine, batches, recorder.now_s


@pytest.fixture
def site(tmp_path):
    machine, batches, now_s = history()
    with Store.open(tmp_path) as store:
        ingest_batches(store, add_pump(store, NAME, machine, START_S), batches, now_s)
        yield store


def calibrate(store, *arguments):
    return windpump("calibrate", NAME, "--data", store.folder, *arguments)


def stored(store):
    with store.read() as db:
        return pumps.named(db, NAME)


def test_a_fit_takes_the_first_days_and_changes_nothing(site):
    found = calibrate(site, "--hold", "flow-meter", "--json").json()
    assert found["factors"]["leakage"] == pytest.approx(1.3, rel=0.02)
    assert found["curves"]["flow"]["error_after"] < 0.01 < found["curves"]["flow"]["error_before"]
    assert (found["last"][:10], found["applied"], stored(site).calibration) == (
        "2025-06-01",
        False,
        {},
    )


def test_later_wear_is_learnt_only_when_its_dates_are_given(site):
    assert (
        "Applied" in calibrate(site, "--from", "2025-06-20", "--hold", "flow-meter", "--apply").out
    )
    assert stored(site).model.calibration.leakage == pytest.approx(1.8, rel=0.02)
    calibrate(site, "--reset")
    assert stored(site).calibration == {}


def test_a_stretch_that_spans_wear_is_not_applied_unless_forced(site):
    refused = calibrate(site, "--until", "2025-07-15", "--apply")
    assert (refused.status, stored(site).calibration) == (2, {})
    assert "wear" in refused.err
    assert calibrate(site, "--until", "2025-07-15", "--apply", "--force").status == 0
    assert stored(site).calibration


def test_the_report_has_both_curves_and_the_name_as_text(site):
    calibrate(site, "--report", site.folder / "fit.html")
    page = (site.folder / "fit.html").read_text()
    assert page.count("<svg") == 2
    assert "&lt;North&gt;" in page


def test_a_bucket_test_corrects_past_litres_when_applied(site):
    def litres():
        catch_up(site, history()[2])
        pump = stored(site)
        with site.read() as db:
            return rollups.totals(db, pump).litres

    before = litres()
    assert calibrate(site, "--bucket", "55 L", "--pulses", 50, "--json").json()[
        "litres_per_pulse"
    ] == pytest.approx(1.1)
    assert litres() == before
    calibrate(site, "--bucket", 55, "--pulses", 50, "--apply")
    assert litres() == pytest.approx(1.1 * before)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("--from yesterday", "like 2025-06-01"),
        ("--from 2025-06-10 --until 2025-06-05", "Check both dates"),
        ("--from 2025-06-10 --until 2025-06-12", "6 hours"),
        ("--hold rotor", "rotor-torque"),
        ("--bucket 20", "--pulses"),
        ("--bucket 200 --pulses 20 --apply", "--force"),
        ("--bucket 20 --pulses 20 --reset", "one at a time"),
    ],
)
def test_bad_options_are_explained_and_change_nothing(site, arguments, words):
    before = stored(site)
    outcome = calibrate(site, *arguments.split())
    assert outcome.status == 2
    assert words in outcome.err
    assert stored(site).config_revision == before.config_revision


def test_looking_makes_no_database(tmp_path):
    assert windpump("calibrate", NAME, "--data", tmp_path / "none").status == 2
    assert not (tmp_path / "none").exists()
