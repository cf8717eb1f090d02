"""Real files, against answers that were worked out without this reader."""

import json
from datetime import datetime

import pytest

from support.command import windpump
from support.logs import unix_s
from support.needs import public_data
from windpump.errors import InputError
from windpump.files import Hints, read_log

LOGGERS = [
    "beer_sheva.epw",
    "cumulus_Jan14log.txt",
    "davis_calm_missing_values.txt",
    "davis_downld02.txt",
    "ecowitt_style_console.csv",
    "hobolink.csv",
    "inmet_semicolon_decimal_comma.csv",
    "nrg_symphoniepro.txt",
    "tmy3_greensboro.csv",
    "toa5_met_mast.csv",
    "toa5_sonic_20hz.dat",
    "weewx.sdb",
    "windographer.txt",
    "wunderground_daily.csv",
]


@pytest.mark.parametrize("name", LOGGERS)
def test_a_logger_file_gives_its_answer_with_no_hint(name):
    answer = json.loads(public_data("loggers/answers.json").read_text())["files"][name]
    path = public_data(f"loggers/{name}")
    log = read_log(path)
    offset = answer["utc_offset_in_file"]
    stamps = [answer[key] + (offset or "Z") for key in ("first_timestamp", "last_timestamp")]
    shown = windpump("analyse", path, "--json").json()
    for key, stamp in zip(("first", "last"), stamps, strict=True):
        assert datetime.fromisoformat(shown[key]) == datetime.fromisoformat(stamp)
    assert (shown["rows"], shown["mean_wind_m_s"]) == (log.rows, log.mean_wind_m_s)
    assert (log.rows, (log.wind_m_s >= 0).sum()) == (answer["rows"], answer["rows_with_wind"])
    assert log.mean_wind_m_s == pytest.approx(answer["mean_wind_m_s"], abs=5e-5)
    assert log.detected.wind_column == answer["wind_column"]
    assert log.detected.wind_unit == answer["wind_unit"]
    assert ("assumed" in log.detected.timezone) == (offset is None)
    hinted = read_log(path, Hints(answer["wind_column"], answer["wind_unit"]))
    assert hinted.mean_wind_m_s == log.mean_wind_m_s


def test_a_feed_with_unnamed_fields_asks_for_the_column():
    path = public_data("loggers/thingspeak_no_wind.csv")
    with pytest.raises(InputError, match="--wind-column"):
        read_log(path)
    assert read_log(path, Hints("field4", "km/h")).rows == 41


@pytest.mark.parametrize(
    ("name", "rows", "interval_s", "last", "mean_m_s"),
    [
        ("finse_norway_1hz.csv.gz", 228_600, 1, "2018-07-22T23:59:59", 4.45),
        ("fergus_montana_10min.csv.gz", 61_031, 600, "2002-06-21T16:40", 7.28),
        ("beer_sheva_typical_year_hourly.csv", 8760, 3600, "2001-12-31T22:00", 3.14),
    ],
)
def test_measured_wind(name, rows, interval_s, last, mean_m_s):
    log = read_log(public_data(f"wind/{name}"))
    assert (log.rows, log.interval_s, log.time_s[-1]) == (rows, interval_s, unix_s(last))
    assert log.mean_wind_m_s == pytest.approx(mean_m_s, abs=0.005)
