import numpy as np
import pytest

from support.command import windpump
from support.needs import public_data
from support.sheet_pumps import DAY, Fault, breeze, sheet_log, weather, write_csv
from windpump.health.alerts import iso_time


def analyse(path, *options):
    outcome = windpump("analyse", path, "--json", *options)
    assert outcome.status == 0, outcome.err
    return outcome.json()


def test_a_log_with_a_break_gives_the_alert_the_water_and_the_parts(tmp_path):
    log = sheet_log("rope-pump", breeze(0, 3 * DAY, 7), Fault("break", 2 * DAY), turbulence=0.1)
    path = write_csv(tmp_path / "log.csv", log)
    result = analyse(path, "--machine", "rope-pump")
    assert (result["rows"], result["first"]) == (3 * DAY, "2025-06-15T15:10:00Z")
    assert result["last"] == "2025-06-18T15:00:00Z"
    assert result["mean_wind_m_s"] == pytest.approx(log.wind_m_s.mean())
    assert result["water_m3"] == pytest.approx(log.flow_l_min.sum() / 100)
    (alert,) = [alert for alert in result["alerts"] if alert["kind"] == "no-water"]
    assert (alert["opened"], alert["closed"]) == ("2025-06-17T15:20:00Z", None)
    parts = {part["name"]: part for part in result["parts"]}
    assert 0 < parts["rope"]["life_used"] < 0.1
    assert result["last"] < parts["rope"]["due_early"] < parts["rope"]["due"]
    assert parts["pump shaft"]["due"] is None

    text = windpump("analyse", path, "--machine", "rope-pump").out
    assert "No water (no-water)" in text
    assert "pump shaft bearing B" in text


def test_cutting_a_log_short_changes_no_alert_before_the_cut(tmp_path):
    log = sheet_log("rope-pump", weather(1, 60 * DAY, 11), Fault("leak", 25 * DAY, 0.3))
    cut = 50 * DAY + 17

    def opened(rows):
        result = analyse(write_csv(tmp_path / "log.csv", rows), "--machine", "rope-pump")
        return [(alert["opened"], alert["kind"]) for alert in result["alerts"]]

    early = [each for each in opened(log) if each[0] <= iso_time(log.end_s[cut - 1])]
    assert {"part-due", "output-falling", "overspeed"} <= {kind for _, kind in early}
    assert opened(log[:cut]) == early


def test_a_wind_file_needs_no_machine(tmp_path):
    winds = 6 * np.random.default_rng(1).weibull(2, 5000)
    rows = [f"{iso_time(1_750_000_200 + 600 * n)},{wind * 3.6:.2f}" for n, wind in enumerate(winds)]
    path = tmp_path / "wind.csv"
    path.write_text("\n".join(["time,speed", *rows]))
    result = analyse(path, "--wind-column", "speed", "--wind-unit", "km/h")
    assert (result["water_m3"], result["alerts"], result["parts"]) == (None, [], [])
    assert result["wind"]["weibull_shape"] == pytest.approx(2, abs=0.1)
    assert result["wind"]["weibull_scale_m_s"] == pytest.approx(6, abs=0.1)


def test_a_gap_holds_no_water_and_a_slower_logger_loses_none(tmp_path):
    minutes = [*range(100), *range(100, 400, 10), *range(1000, 1010)]
    rows = [f"{iso_time(1_750_000_200 + 60 * minute)},5,10" for minute in minutes]
    path = tmp_path / "log.csv"
    path.write_text("\n".join(["time,wind_m_s,flow_l_min", *rows]))
    result = analyse(path)
    assert result["water_m3"] == pytest.approx(4.1, abs=0.3)
    assert "--machine" in result["notes"][-1]


def test_one_row_is_enough(tmp_path):
    path = tmp_path / "log.csv"
    path.write_text("time,wind_m_s,rpm,flow_l_min\n2025-01-01T00:00:00Z,7,272,165\n")
    result = analyse(path, "--machine", "rope-pump")
    assert (result["rows"], result["alerts"]) == (1, [])


def test_a_missing_file_or_machine_is_bad_input(tmp_path):
    outcome = windpump("analyse", tmp_path / "absent.csv")
    assert (outcome.status, "absent.csv" in outcome.err) == (2, True)
    outcome = windpump("analyse", tmp_path / "absent.csv", "--machine", "rope-pmp")
    assert (outcome.status, "rope-pump" in outcome.err) == (2, True)


def test_measured_wind_alone_gives_wear_and_no_fault():
    path = public_data("wind/beer_sheva_typical_year_hourly.csv")
    result = analyse(path, "--machine", "piston-pump")
    assert (result["rows"], round(result["mean_wind_m_s"], 2)) == (8760, 3.14)
    assert {alert["kind"] for alert in result["alerts"]} <= {"part-due", "inspect"}
    assert any(part["life_used"] > 0.5 for part in result["parts"])
