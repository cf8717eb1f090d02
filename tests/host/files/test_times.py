from datetime import UTC, datetime
from zoneinfo import ZoneInfo

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from support.logs import notes, read, refusal, stamped, unix_s


@pytest.mark.parametrize(
    "stamp",
    [
        "2025-03-13T18:00:00Z",
        "2025-03-13 18:00",
        "2025-03-13T23:30:00.000+05:30",
        "2025-03-13 14:00:00 -0400",
        "2025-03-13 14:00 EDT",
        "2025-03-13 24:00+06",
        "2025/3/13 6:00 PM",
        "13.03.2025 18.00",
        "3/13/25 6:00p",
        "13-Mar-25 18:00",
        "Thu, 13 Mar 2025 18:00:00 GMT",
        "March 13, 2025 6:00 p.m.",
        "20250313T180000Z",
        "202503131800",
        "1741888800",
        "1741888800000",
        "45729.75",
    ],
)
def test_spellings_of_one_moment(tmp_path, stamp):
    assert read(tmp_path, stamped(stamp)).first_stamp_s == unix_s("2025-03-13T18:00")


@pytest.mark.parametrize(
    ("stamps", "first"),
    [
        (("01/02/2025 10:00", "13/02/2025 10:00"), "2025-02-01T10:00"),
        (("01/02/2025 10:00", "01/13/2025 10:00"), "2025-01-02T10:00"),
        (("01/02/2025 23:50", "02/02/2025 00:00"), "2025-02-01T23:50"),
        (("01/02/2025 23:50", "01/03/2025 00:00"), "2025-01-02T23:50"),
        (("25/02/01 23:50", "25/02/02 00:00"), "2025-02-01T23:50"),
        (("02/02/2025 10:00", "02/02/2025 10:10"), "2025-02-02T10:00"),
    ],
)
def test_the_dates_themselves_may_prove_their_order(tmp_path, stamps, first):
    assert read(tmp_path, stamped(*stamps)).first_stamp_s == unix_s(first)


@pytest.mark.parametrize(
    "stamps", [("01/02/2025 10:00", "01/02/2025 10:10"), ("01/02/2025", "01/03/2025")]
)
def test_an_order_that_is_not_proven_is_asked_for(tmp_path, stamps):
    assert "--date-order" in refusal(tmp_path, stamped(*stamps))
    for order, month in (("dmy", 2), ("mdy", 1)):
        log = read(tmp_path, stamped(*stamps), date_order=order)
        assert datetime.fromtimestamp(log.first_stamp_s, UTC).month == month


def test_a_date_against_the_order_is_named(tmp_path):
    mixed = stamped("13/02/2025 10:00", "14/02/2025 10:00", "02/15/2025 10:00")
    assert ":4: this date cannot be read day first" in refusal(tmp_path, mixed)
    assert ":2: this date cannot be read month" in refusal(tmp_path, mixed, date_order="mdy")


@given(
    st.sampled_from(["Europe/Madrid", "America/Denver", "America/Santiago", "Australia/Lord_Howe"]),
    st.sampled_from(["03-09", "03-30", "04-05", "09-07", "10-04", "10-26", "11-02"]),
    st.sampled_from([600, 1800]),
    st.booleans(),
)
def test_a_local_clock_gives_even_steps_through_daylight_saving(
    tmp_path_factory, zone, day, step_s, newest_first
):
    time_s = unix_s(f"2025-{day}") + np.arange(-12 * 3600, 30 * 3600, step_s)
    local = [f"{datetime.fromtimestamp(t, ZoneInfo(zone)):%Y-%m-%d %H:%M}" for t in time_s]
    text = stamped(*(local[::-1] if newest_first else local))
    log = read(tmp_path_factory.getbasetemp(), text, timezone=zone, wind_unit="0.1 m/s")
    np.testing.assert_equal(log.time_s, time_s)
    assert (np.diff(log.wind_m_s) < 0 if newest_first else np.diff(log.wind_m_s) > 0).all()


def test_a_repeated_hour_asks_for_the_zone(tmp_path):
    text = stamped(*(f"2025-10-26 {hour}:00" for hour in (0, 1, 2, 2, 3)))
    assert ":5: the clock goes back an hour" in refusal(tmp_path, text)
    assert list(np.diff(read(tmp_path, text, timezone="Europe/Madrid").time_s)) == [3600] * 4


def test_a_clock_that_ignores_daylight_saving_is_told_its_offset(tmp_path):
    text = stamped(*(f"2025-03-30 {hour}:00" for hour in (0, 1, 2, 3, 4)))
    assert "--timezone UTC+1" in refusal(tmp_path, text, timezone="Europe/Madrid")


def test_an_assumed_zone_is_told_and_a_stamps_own_offset_always_counts(tmp_path):
    assert "--timezone" in notes(read(tmp_path, stamped("2025-03-01 09:00")))
    for stamp in ("2025-03-01 09:00", "2025-03-01T06:00Z"):
        assert read(tmp_path, stamped(stamp), timezone="+03:00").time_s == unix_s("2025-03-01T06")


def test_rows_are_sorted_and_repeats_are_told(tmp_path):
    log = read(tmp_path, stamped(*(f"2025-03-04T06:{m}0Z" for m in (1, 0, 1, 2, 5))))
    assert (list(log.wind_m_s), log.rows, log.interval_s) == ([2, 1, 4, 5], 5, 600)
    assert "1 row left out for repeating a time, the first on line 4" in notes(log)


def test_stamps_that_lost_their_seconds_are_refused(tmp_path):
    assert "dropped the seconds" in refusal(tmp_path, stamped(*["2025-03-04 06:00"] * 6))


@pytest.mark.parametrize(
    ("hint", "value"),
    [("timezone", "../etc"), ("timezone", "Africa"), ("date_order", "x"), ("wind_unit", "kg")],
)
def test_a_bad_hint_is_named(tmp_path, hint, value):
    told = refusal(tmp_path, stamped("2025-03-01"), **{hint: value})
    assert told.startswith(f'--{hint.replace("_", "-")} "{value}"')
