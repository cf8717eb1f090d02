from dataclasses import replace

import numpy as np

from support.diagnosing import all_alerts, model_of
from support.sheet_pumps import DAY, Fault, breeze, sheet_log
from windpump.health.diagnosis import Diagnosis
from windpump.health.silence import check_silence

HOUR_S = 3600


def stormy_log(days_after=9):
    """A day and a half of squalls, with lulls of some hours."""
    squalls = np.tile(np.concatenate([np.full(12, 17.0), np.full(24, 6.0)]), 6)
    means = np.concatenate([breeze(0, DAY, 6), squalls, breeze(1, days_after * DAY, 6)])
    return sheet_log("rope-pump", means)


def test_one_storm_gives_one_overspeed_and_one_inspection():
    log = stormy_log()
    inspect, overspeed = all_alerts("rope-pump", log)
    assert (inspect.kind, overspeed.kind) == ("inspect", "overspeed")
    assert overspeed.opened_s == log.end_s[DAY]
    assert overspeed.causes == ("storm",)
    assert overspeed.evidence["rpm_max"] == round(log.rpm_max.max(), 3)
    assert overspeed.closed_s < inspect.closed_s


def test_a_visit_closes_the_inspection_but_not_one_made_before_the_storm():
    log, diagnosis = stormy_log(days_after=2), Diagnosis(model_of("rope-pump"))
    diagnosis.feed(log)
    assert diagnosis.restart_baseline("inspection", log.start_s[0]) == []
    (closed,) = diagnosis.restart_baseline("inspection", log.end_s[-1])
    assert (closed.kind, closed.closed_s) == ("inspect", log.end_s[-1])
    assert diagnosis.open_alerts == []


def test_an_unloaded_rotor_overspeeds_in_a_wind_that_is_safe_for_a_loaded_one():
    means = np.full(DAY, 11.0)
    assert all_alerts("rope-pump", sheet_log("rope-pump", means, turbulence=0.06)) == []
    log = sheet_log("rope-pump", means, Fault("break", 50), turbulence=0.06)
    causes = {alert.kind: alert.causes for alert in all_alerts("rope-pump", log)}
    assert causes["overspeed"][0] == "rope-break"


def test_a_spike_on_the_wire_is_not_an_overspeed():
    log = sheet_log("rope-pump", breeze(0, DAY, 6))
    spiked = np.where(np.arange(DAY) == 70, 5000, log.rpm_max)
    assert all_alerts("rope-pump", replace(log, rpm_max=spiked)) == []


def test_a_battery_that_sags_each_night_is_one_alert():
    log = sheet_log("piston-pump", np.zeros(8 * DAY))
    row = np.arange(len(log))
    volts = np.where((row % DAY > 100) & (row < 4 * DAY), 11.5, 12.6)
    (alert,) = all_alerts("farm-windmill", replace(log, battery_v=volts))
    assert (alert.kind, alert.opened_s) == ("battery-low", log.end_s[106])
    assert alert.closed_s == log.end_s[5 * DAY - 1]


def test_silence_opens_once_and_closes_when_the_pump_is_heard():
    assert check_silence(None, 1000, 1000 + HOUR_S) is None
    alert = check_silence(None, 1000, 1000 + 3 * HOUR_S)
    assert (alert.kind, alert.causes[0]) == ("offline", "link-down")
    assert check_silence(alert, 1000, 1000 + 9 * HOUR_S) is None
    assert check_silence(alert, 10 * HOUR_S, 11 * HOUR_S) == replace(alert, closed_s=10 * HOUR_S)


def test_neither_a_new_pump_nor_the_hosts_own_downtime_is_silence():
    assert check_silence(None, None, 100 * HOUR_S) is None
    assert check_silence(None, 0, 100 * HOUR_S, listening_since_s=99 * HOUR_S) is None


def test_silence_after_a_low_battery_is_likelier_a_power_cut():
    assert check_silence(None, 0, 3 * HOUR_S, battery_low=True).causes[0] == "power-cut"
