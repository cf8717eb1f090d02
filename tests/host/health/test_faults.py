"""Each fault of the failure signatures, on logs made from the data sheets."""

from dataclasses import replace

import numpy as np
import pytest

from pumpcore.record import FLOW_OUT_OF_RANGE
from support.diagnosing import MACHINES, fault_alerts, model_of, only_alert
from support.sheet_pumps import (
    DAY,
    Fault,
    breeze,
    minutes_after,
    sheet_log,
    weather,
    with_dead,
    without,
)
from windpump.health.alerts import Urgency
from windpump.health.diagnosis import Diagnosis

both_pumps = pytest.mark.parametrize("machine", MACHINES)
some_pumps = pytest.mark.parametrize("seed", range(3))
FAIR_M_S = {"rope-pump": 8.5, "piston-pump": 5.5}
AT = 2 * DAY


def fair_log(machine, *faults, seed=0, days=3):
    return sheet_log(machine, breeze(seed, days * DAY, FAIR_M_S[machine]), *faults, seed=seed)


@both_pumps
@pytest.mark.parametrize("turbulence", [0.0, 0.1, 0.22])
def test_a_healthy_season_of_calms_and_storms_raises_no_fault(machine, turbulence):
    seed = round(100 * turbulence)
    log = sheet_log(machine, weather(seed, 90 * DAY, 6.0), seed=seed, turbulence=turbulence)
    assert (log.rpm == 0).sum() > 5 * DAY
    assert log.wind_m_s.max() > 15
    assert fault_alerts(machine, log) == []


@both_pumps
@some_pumps
@pytest.mark.parametrize("at", [3, AT], ids=["first hour", "learned"])
def test_a_break_opens_no_water_within_half_an_hour(machine, seed, at):
    log = fair_log(machine, Fault("break", at), seed=seed)
    alert = only_alert(machine, log, "no-water")
    assert 0 < minutes_after(alert, at) <= 20
    assert alert.causes[:2] == ("rope-break", "dry-well")
    assert alert.is_open
    assert alert.urgency is Urgency.URGENT


def test_a_break_is_seen_though_the_tail_slows_the_runaway():
    log = sheet_log("rope-pump", weather(4, 12 * DAY, 7), Fault("break", 6 * DAY, size=0.7))
    assert only_alert("rope-pump", log, "no-water").is_open


def test_a_break_is_seen_in_a_log_with_no_flow():
    log = without(fair_log("rope-pump", Fault("break", AT)), "flow_l_min")
    assert minutes_after(only_alert("rope-pump", log, "no-water"), AT) <= 30


def test_with_no_speed_a_dry_wind_is_no_water_of_any_cause():
    log = sheet_log("piston-pump", breeze(0, 3 * DAY, 7), Fault("seized", AT))
    alert = only_alert("piston-pump", without(log, "rpm", "rpm_max"), "no-water")
    assert {"rope-break", "seized"} <= set(alert.causes)


def test_the_water_lost_is_what_the_healthy_pump_would_have_lifted():
    means = breeze(0, 3 * DAY, 9.0)
    healthy = sheet_log("rope-pump", means, hidden=0)
    broken = sheet_log("rope-pump", means, Fault("break", AT), hidden=0)
    lost_l = only_alert("rope-pump", broken, "no-water").evidence["lost_litres"]
    assert lost_l == pytest.approx(healthy.litres[AT:].sum(), rel=0.1)


def test_a_mended_rope_closes_the_alert():
    log = fair_log("rope-pump", Fault("break", AT, until=AT + 30))
    alert = only_alert("rope-pump", log, "no-water")
    assert alert.closed_s == log.end_s[AT + 32]
    assert alert.causes[0] == "rope-break"


def test_a_well_that_runs_dry_every_day_is_named_and_does_not_flap():
    day = np.concatenate([breeze(0, 72, 9.0), np.full(72, 0.5)])
    dry = np.tile((np.arange(DAY) >= 36) & (np.arange(DAY) < 72), 8)
    wet, broken = (sheet_log("rope-pump", np.tile(day, 8), *f) for f in ([], [Fault("break", 0)]))
    columns = ("rpm", "rpm_max", "flow_l_min")
    log = replace(wet, **{c: np.where(dry, getattr(broken, c), getattr(wet, c)) for c in columns})
    first, second = fault_alerts("rope-pump", log)
    assert (first.kind, first.causes[0], first.is_open) == ("no-water", "dry-well", False)
    assert (second.kind, second.causes[0], second.is_open) == ("no-water", "dry-well", True)


@pytest.mark.parametrize(("level_m", "cause"), [(0.4, "dry-well"), (3.0, "rope-break")])
def test_a_level_probe_settles_the_cause(level_m, cause):
    log = fair_log("rope-pump", Fault("break", AT))
    log = replace(log, well_level_m=np.where(np.arange(len(log)) < AT, 3.0, level_m))
    assert only_alert("rope-pump", log, "no-water").causes == (cause,)


def test_in_a_gale_a_piston_pump_lists_both_causes_until_light_wind_separates_them():
    means = np.concatenate([breeze(0, DAY, 6), breeze(1, 36, 16), breeze(2, 36, 5)])
    log = with_dead(sheet_log("piston-pump", means, noise=0.005), "flow", DAY + 6)
    (in_the_gale,) = fault_alerts("piston-pump", log[: DAY + 36])
    assert in_the_gale.kind == "no-water"
    assert {"rope-break", "dead-flow-meter"} <= set(in_the_gale.causes)
    still_open = [alert.kind for alert in fault_alerts("piston-pump", log) if alert.is_open]
    assert still_open == ["flow-sensor"]


def test_a_rising_tank_blames_the_meter_even_in_a_gale():
    means = np.concatenate([breeze(0, DAY, 6), breeze(1, 36, 16)])
    log = with_dead(sheet_log("piston-pump", means), "flow", DAY + 6)
    log = replace(log, tank_level_m=np.maximum(np.arange(len(log)) - DAY, 0) * 0.06)
    only_alert("piston-pump", log, "flow-sensor")


@both_pumps
@pytest.mark.parametrize("sensor", ["wind", "rpm", "flow"])
@pytest.mark.parametrize("reads", ["zero", "frozen", "blank"])
def test_a_dead_sensor_is_reported_as_that_and_nothing_else(machine, sensor, reads):
    log = with_dead(fair_log(machine, days=4), sensor, AT, reads, until=AT + DAY)
    alert = only_alert(machine, log, f"{sensor}-sensor")
    assert 0 < minutes_after(alert, AT) <= 180
    assert log.end_s[AT + DAY] <= alert.closed_s <= log.end_s[AT + DAY + 6]


def test_a_break_is_still_seen_with_the_anemometer_dead():
    log = with_dead(fair_log("rope-pump", Fault("break", AT)), "wind", DAY)
    assert [alert.kind for alert in fault_alerts("rope-pump", log)] == ["wind-sensor", "no-water"]


@both_pumps
def test_coarse_readings_that_repeat_are_not_frozen(machine):
    log = sheet_log(machine, weather(2, 30 * DAY))
    coarse = {name: getattr(log, name).round() for name in ("wind_m_s", "rpm", "flow_l_min")}
    log = without(replace(log, **coarse), "wind_sd_m_s", "gust_m_s", "rpm_max")
    assert fault_alerts(machine, log) == []


@both_pumps
@some_pumps
def test_a_seized_rotor_is_reported_within_three_hours_of_starting_wind(machine, seed):
    means = breeze(seed, 3 * DAY, 1.25 * FAIR_M_S[machine])
    log = sheet_log(machine, means, Fault("seized", AT, until=AT + 60), seed=seed)
    alert = only_alert(machine, log, "rotor-stuck")
    assert minutes_after(alert, AT) <= 180
    assert alert.causes[0] == "seized"
    assert not alert.is_open


def test_a_rope_pump_that_has_not_started_below_eight_metres_a_second_is_not_stuck():
    log = sheet_log("rope-pump", np.linspace(5, 7.9, 3 * DAY), turbulence=0, hidden=0)
    assert not log.rpm.any()
    assert fault_alerts("rope-pump", log) == []


@some_pumps
@pytest.mark.parametrize("slack_n", [25, 30])
def test_a_slipping_rope_is_named_and_clears_when_tightened(seed, slack_n):
    log = fair_log("rope-pump", Fault("slip", AT, slack_n, until=AT + DAY), seed=seed, days=4)
    alert = only_alert("rope-pump", log, "rope-slipping")
    assert minutes_after(alert, AT) <= 12 * 60
    assert alert.closed_s > log.end_s[AT + DAY]


@pytest.mark.parametrize("slack_n", [25, 30])
def test_a_flow_that_slip_holds_perfectly_level_is_not_a_frozen_meter(slack_n):
    means = weather(2, 15 * DAY, 7)
    log = sheet_log("rope-pump", means, Fault("slip", 5 * DAY, slack_n), turbulence=0, noise=0)
    assert (np.diff(log.flow_l_min[log.flow_l_min > 0]) == 0).sum() > DAY
    only_alert("rope-pump", log, "rope-slipping")


def test_a_rope_too_slack_to_lift_is_first_no_water_and_then_named():
    first, second = fault_alerts("rope-pump", fair_log("rope-pump", Fault("slip", AT, 20)))
    assert first.kind == "no-water"
    assert "rope-slip" in first.causes
    assert (second.kind, second.urgency) == ("rope-slipping", Urgency.URGENT)
    assert first.closed_s == second.opened_s


def test_a_rope_with_less_tension_than_its_file_may_slip_in_a_storm():
    log = sheet_log("rope-pump", weather(5, 30 * DAY, 7))
    at_45_newtons = np.minimum(log.flow_l_min, 285 + np.sin(np.arange(len(log))))
    assert fault_alerts("rope-pump", replace(log, flow_l_min=at_45_newtons)) == []


def test_a_saturated_meter_is_not_a_slipping_rope():
    log = sheet_log("rope-pump", weather(5, 20 * DAY, 7))
    capped = replace(log, flow_l_min=np.minimum(log.flow_l_min, 150))
    flagged = replace(capped, flags=(log.flow_l_min > 150) * FLOW_OUT_OF_RANGE)
    assert fault_alerts("rope-pump", capped) != []
    assert fault_alerts("rope-pump", flagged) == []


@both_pumps
@some_pumps
def test_slow_wear_is_not_learned_as_normal(machine, seed):
    wear = Fault("wear", 0, size=0.3, onset=90 * DAY)
    log = sheet_log(machine, weather(seed, 70 * DAY, 6), wear, seed=seed)
    diagnosis = Diagnosis(model_of(machine))
    (alert,) = [a for a in diagnosis.feed(log) if a.kind not in ("overspeed", "inspect")]
    assert (alert.kind, alert.causes[0], alert.is_open) == ("output-falling", "piston-wear", True)
    assert wear.sizes(len(log))[round(minutes_after(alert, 0) / 10)] < 0.2
    sound = sheet_log(machine, weather(seed, 70 * DAY, 6), seed=seed)
    lately_without_storms = (np.arange(len(log)) >= 60 * DAY) & (sound.flow_l_min < 300)
    lost = 1 - log.litres[lately_without_storms].sum() / sound.litres[lately_without_storms].sum()
    leakage = diagnosis.trends.leakage
    assert leakage.level == pytest.approx(lost, abs=0.04)
    assert leakage.per_s * 65 * 86_400 == pytest.approx(lost, rel=0.4)


@both_pumps
@some_pumps
def test_a_sudden_leak_is_ranked_above_wear(machine, seed):
    log = fair_log(machine, Fault("leak", AT, 0.3), seed=seed)
    alert = only_alert(machine, log, "output-falling")
    assert minutes_after(alert, AT) <= 6 * 60
    assert alert.causes[:2] == ("pipe-leak", "piston-wear")
    assert alert.evidence["lost_share"] == pytest.approx(0.3, abs=0.03)


@both_pumps
@some_pumps
def test_a_quarter_more_torque_is_heavy_running_within_three_days(machine, seed):
    log = fair_log(machine, Fault("drag", AT, 0.25), seed=seed, days=5)
    alert = only_alert(machine, log, "heavy-running")
    assert alert.causes[0] == "drag"
    assert alert.evidence["extra_torque_share"] == pytest.approx(0.25, abs=0.07)


def test_a_probe_that_has_fallen_puts_heavy_running_down_to_the_well():
    log = fair_log("piston-pump", Fault("drag", AT, 0.25), days=4)
    log = replace(log, well_level_m=np.where(np.arange(len(log)) < AT, 4.0, 2.0))
    assert only_alert("piston-pump", log, "heavy-running").causes[0] == "falling-water-level"
