import math
from datetime import date

import pytest

from support.forecast_mock import ForecastMock
from support.records import START_S, Recorder
from windpump.errors import InputError
from windpump.language import Locale
from windpump.link.forecast import ForecastError, checked_address, fetch_wind
from windpump.maintenance.forecasts import (
    mark_warned,
    pump_forecasts,
    set_forecast_address,
    storm_warnings,
)
from windpump.service import catch_up
from windpump.service.ingest import ingest_batches

HOUR_S, DAY_S = 3600, 86400


@pytest.fixture
def mock(store):
    with ForecastMock(START_S) as running:
        set_forecast_address(store, running.url)
        yield running


def to_hub(pump):
    site = pump.machine.site
    return math.log(site.hub_height_m / site.roughness_m) / math.log(10 / site.roughness_m)


def test_nothing_is_asked_unless_opted_in(store, pump, mock):
    set_forecast_address(store, None)
    assert storm_warnings(store, START_S) == []
    with pytest.raises(InputError, match="is off"):
        pump_forecasts(store, [pump], START_S)
    assert mock.requests == []


@pytest.mark.parametrize("unit", ["ms", "kmh", "mph", "kn"])
def test_the_weeks_water_and_calm_days_with_nulls(store, pump, mock, unit):
    by_day = {0: (9 / to_hub(pump), 11), 1: (2, 4), 2: (2, None), 3: (2, 12)}
    mock.wind, mock.unit = lambda at_s: by_day.get((at_s - START_S) // DAY_S, (None, None)), unit
    outlook = pump_forecasts(store, [pump], START_S)[0].outlook
    m3_a_day = float(pump.model.flow_l_min(pump.model.running_rpm(9.0))) * 1.44
    assert outlook.water_m3 == pytest.approx(m3_a_day, rel=1e-3)
    assert [day.water_m3 for day in outlook.days[1:]] == [0, 0, 0, None, None, None]
    assert [day.day for day in outlook.days if day.is_calm] == [date(2025, 6, 2)]
    assert (mock.requests[0]["latitude"], outlook.storms) == ("-1.29", [])


def test_the_pumps_own_anemometer_corrects_the_forecast(store, pump, mock):
    recorder = Recorder()
    ingest_batches(store, pump, recorder.batches(recorder.records(300, wind_m_s=4.5)), 2e9)
    catch_up(store, recorder.now_s)
    outlook = pump_forecasts(store, [pump], recorder.now_s)[0].outlook
    assert (outlook.is_fitted, outlook.site_factor) == (True, pytest.approx(1.5, rel=0.01))


def test_a_storm_is_warned_of_once_from_two_days_before(store, pump, mock):
    storm_s = START_S + 3 * DAY_S
    mock.wind = lambda at_s: (12, 30) if 0 < at_s - storm_s <= 6 * HOUR_S else (3, 5)
    assert storm_warnings(store, START_S) == []
    [warning] = storm_warnings(store, START_S + DAY_S)
    assert (warning.storm.from_s, warning.storm.until_s) == (storm_s, storm_s + 6 * HOUR_S)
    assert "North: gusts of" in warning.message(Locale())
    mark_warned(store, warning)
    storm_s += 4 * HOUR_S
    assert storm_warnings(store, START_S + 2 * DAY_S) == []


def test_a_forecast_is_cached_and_outlives_a_failure_for_two_days(store, pump, mock):
    for now_s in (START_S, START_S + HOUR_S):
        pump_forecasts(store, [pump], now_s)
    assert len(mock.requests) == 1
    mock.answer = 503, {"error": True, "reason": "The service is overloaded"}
    [old] = pump_forecasts(store, [pump], START_S + DAY_S)
    assert old.outlook and old.fetched_s == START_S and "overloaded" in old.problem
    assert pump_forecasts(store, [pump], START_S + 3 * DAY_S)[0].outlook is None


def reply(unit="m/s", time=(0, 3600), speeds=(1, 2)):
    names = ("wind_speed_10m", "wind_gusts_10m")
    hourly = {"time": time, **dict.fromkeys(names, speeds)}
    return 200, {"hourly_units": dict.fromkeys(names, unit), "hourly": hourly}


@pytest.mark.parametrize(
    ("answer", "words"),
    [
        ((400, {"error": True, "reason": "Bad key s3cret\x1b"}), r"Bad key \.\.\.\\x1b"),
        ((429, {"error": True, "reason": "Daily API request limit exceeded."}), "used up"),
        ((302, b""), "HTTP 302"),
        ((200, b"<html>Log in to the Wi-Fi"), "not a JSON object"),
        ((200, b"[" * 5000), "not a JSON object"),
        ((200, b" " * (2**20 + 1)), "too long"),
        ((200, {"hourly_units": {}}), "hourly is wrong"),
        (reply(unit="furlongs"), "unknown unit"),
        (reply(time=(0, 900)), "not hourly"),
        (reply(speeds=(1,)), "does not match"),
        (reply(speeds=(1, -5)), "wind_speed_10m.1 is wrong"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_replies_are_explained(answer, words):
    with ForecastMock(START_S) as mock, pytest.raises(ForecastError, match=words):
        mock.answer = answer
        fetch_wind(mock.url, 0, 0, key="s3cret")
    assert [request["apikey"] for request in mock.requests] == ["s3cret"]


@pytest.mark.parametrize("url", ["", "ftp://127.0.0.1/", "http://", "http://127.0.0.1/?apikey=1"])
def test_a_bad_address_is_refused(url):
    with pytest.raises(InputError, match="not usable"):
        checked_address(url)
