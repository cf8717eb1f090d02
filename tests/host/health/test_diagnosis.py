"""The diagnosis as a state machine: chunks, saved state, odd intervals and service."""

import json
from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from support.diagnosing import MACHINES, fault_alerts, model_of, only_alert
from support.sheet_pumps import (
    DAY,
    START_S,
    Fault,
    breeze,
    minutes_after,
    sheet_log,
    weather,
    with_dead,
    without,
)
from windpump.bench.fleet import simulate_log
from windpump.bench.plant.faults import Event
from windpump.bench.plant.setup import Setup
from windpump.bench.plant.weather import Climate
from windpump.errors import InputError
from windpump.health.diagnosis import Diagnosis
from windpump.health.symptoms import trends_of
from windpump.health.wording import describe
from windpump.language import Locale
from windpump.models.intervals import Intervals
from windpump.models.pump_model import Calibration, pump_model

MEANS = ("wind_m_s", "rpm", "flow_l_min")


def resumed(diagnosis, machine="rope-pump"):
    return Diagnosis(model_of(machine), json.loads(json.dumps(diagnosis.state(), allow_nan=False)))


def by_minute(log):
    columns = {name: np.repeat(getattr(log, name), 10) for name in MEANS}
    start_s = log.start_s[0] + 60 * np.arange(10 * len(log))
    return Intervals.from_columns(start_s=start_s, seconds=60, **columns)


def merged(log, rows):
    columns = {name: getattr(log, name).reshape(-1, rows).mean(1) for name in MEANS}
    return Intervals.from_columns(start_s=log.start_s[::rows], seconds=600 * rows, **columns)


@cache
def eventful_log():
    faults = Fault("slip", 100, 25, until=160), Fault("break", 260, until=290)
    log = sheet_log("rope-pump", breeze(3, 500, 9), *faults, Fault("leak", 400, 0.3))
    log = with_dead(log, "wind", 320, "frozen", until=350)
    return Intervals.joined([log[:255], by_minute(log[255:270]), log[275:]])


@settings(max_examples=15, deadline=None)
@given(st.lists(st.integers(0, 630), max_size=30))
def test_the_result_is_the_same_however_the_intervals_are_cut(cuts):
    log, whole = eventful_log(), Diagnosis(model_of("rope-pump"))
    expected = whole.feed(log)
    kinds = {"rope-slipping", "no-water", "wind-sensor", "output-falling"}
    assert kinds <= {alert.kind for alert in expected}
    diagnosis, newest, edges = Diagnosis(model_of("rope-pump")), {}, [0, *sorted(cuts), len(log)]
    for first, last in zip(edges, edges[1:], strict=False):  # noqa: RUF007
        newest |= {alert.identity: alert for alert in diagnosis.feed(log[first:last])}
        diagnosis = resumed(diagnosis)
    assert newest == {alert.identity: alert for alert in expected}
    assert diagnosis.state() == whole.state()


def test_intervals_fed_again_change_nothing():
    diagnosis = Diagnosis(model_of("rope-pump"))
    diagnosis.feed(eventful_log())
    before = diagnosis.state()
    assert diagnosis.feed(eventful_log()[200:]) == []
    assert diagnosis.state() == before


def test_a_state_of_version_one_still_loads():
    state = json.loads((Path(__file__).parent / "state-1.json").read_text())
    diagnosis = Diagnosis(model_of("rope-pump"), state)
    assert [alert.kind for alert in diagnosis.open_alerts] == ["output-falling"]
    assert trends_of(state).leakage.level == state["symptoms"]["leakage"]["level"]
    mended = sheet_log("rope-pump", breeze(0, 9 * DAY, 7.5))[8 * DAY :]
    assert [(a.kind, a.is_open) for a in diagnosis.feed(mended)] == [("output-falling", False)]


def test_a_state_from_a_later_release_is_refused():
    with pytest.raises(InputError, match="newer"):
        Diagnosis(model_of("rope-pump"), {"version": 2})


ODD = st.sampled_from([0.0, 1e-9, 0.5, 3.0, 9.0, 300.0, 1e5, 1e300, -1.0, np.nan, np.inf])
LENGTHS = st.sampled_from([0.0, 1.0, 60.0, 600.0, 3600.0, 1e6])


@pytest.mark.filterwarnings("error")
@settings(max_examples=60, deadline=None)
@given(
    st.sampled_from([*MACHINES, "farm-windmill"]),
    st.lists(st.tuples(st.integers(1, 9), LENGTHS, *[ODD] * 9), min_size=1, max_size=12),
)
def test_any_readings_at_all_leave_a_state_that_saves_and_alerts_that_read(machine, runs):
    rows = np.repeat(np.array(runs)[:, 1:], [run[0] for run in runs], axis=0)
    names = (*MEANS, "wind_sd_m_s", "gust_m_s", "rpm_max", "battery_v", "well_level_m")
    columns = dict(zip(("seconds", *names, "tank_level_m"), rows.T, strict=True))
    log = Intervals.from_columns(start_s=START_S + np.cumsum(rows[:, 0]) - rows[:, 0], **columns)
    diagnosis = Diagnosis(model_of(machine))
    for alert in diagnosis.feed(log):
        assert json.dumps(alert.to_json(), allow_nan=False)
        assert describe(alert, Locale()).seen
    assert resumed(diagnosis, machine).state() == diagnosis.state()


@pytest.mark.parametrize("machine", MACHINES)
@pytest.mark.parametrize(
    ("reshape", "minutes"),
    [
        (by_minute, 20),
        (lambda log: merged(log, 6), 60),
        (lambda log: log[np.arange(len(log)) % 50 < 35], 20),
        (lambda log: without(log, "wind_sd_m_s", "gust_m_s", "rpm_max"), 20),
    ],
    ids=["by minute", "hourly", "gaps", "means only"],
)
def test_other_shapes_of_log_show_the_break_and_nothing_before_it(machine, reshape, minutes):
    at = 1500
    means = np.concatenate([weather(1, at - 12), breeze(1, 48, 8.5)])
    alert = only_alert(machine, reshape(sheet_log(machine, means, Fault("break", at))), "no-water")
    assert 0 < minutes_after(alert, at) <= minutes


@pytest.mark.parametrize("machine", MACHINES)
def test_records_merged_into_half_days_raise_nothing(machine):
    assert fault_alerts(machine, merged(sheet_log(machine, weather(3, 120 * DAY)), 72)) == []


def test_a_machine_that_furls_is_diagnosed_from_its_file_alone():
    event = Event(18 * 86_400, "rope-break")
    machine = model_of("farm-windmill").machine
    setup = Setup(machine=machine, wind=Climate(7.0), duration_s=20 * 86_400, events=(event,))
    log = simulate_log(setup).intervals
    assert (log.wind_m_s > 13).any()
    assert only_alert("farm-windmill", log, "no-water").opened_s > setup.started_s + event.at_s


def test_a_calibrated_anemometer_is_allowed_for():
    log = sheet_log("rope-pump", breeze(0, 2 * DAY, 8.5), hidden=0)
    winds = {name: getattr(log, name) / 0.7 for name in ("wind_m_s", "wind_sd_m_s", "gust_m_s")}
    log = replace(log, **winds)
    assert "anemometer-high" in only_alert("rope-pump", log, "heavy-running").causes
    model = pump_model(model_of("rope-pump").machine, Calibration(wind=0.7))
    assert {alert.kind for alert in Diagnosis(model).feed(log)} <= {"inspect", "overspeed"}


@pytest.mark.parametrize("cured", [True, False])
def test_new_pistons_close_the_alert_but_cannot_hide_a_leak_that_goes_on(cured):
    leak = Fault("leak", 2 * DAY, 0.2, until=3 * DAY if cured else 9 * DAY)
    log = sheet_log("piston-pump", breeze(0, 6 * DAY, 5.5), leak)
    diagnosis = Diagnosis(model_of("piston-pump"))
    diagnosis.feed(log[: 3 * DAY])
    (closed,) = diagnosis.restart_baseline("seals", log.start_s[3 * DAY])
    assert (closed.kind, closed.is_open) == ("output-falling", False)
    assert diagnosis.trends.leakage is None
    later = resumed(diagnosis, "piston-pump").feed(log[3 * DAY :])
    assert [alert.kind for alert in later] == ([] if cured else ["output-falling"])


def test_a_new_rope_closes_no_water_and_a_rope_still_broken_opens_it_again():
    log = sheet_log("rope-pump", breeze(0, 60, 7.5), Fault("break", 20))
    diagnosis = Diagnosis(model_of("rope-pump"))
    diagnosis.feed(log[:40])
    assert "no-water" in [alert.kind for alert in diagnosis.restart_baseline("rope", log.end_s[39])]
    again = [alert for alert in diagnosis.feed(log[40:]) if alert.kind == "no-water"]
    assert [alert.opened_s for alert in again] == [log.end_s[40]]
