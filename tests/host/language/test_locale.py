import math
from datetime import UTC, datetime

import pytest

from windpump.errors import InputError
from windpump.language import Locale

LATE_EVENING_S = datetime(2026, 7, 1, 22, 30, tzinfo=UTC).timestamp()


@pytest.mark.parametrize(
    ("units", "volume", "flow", "wind", "length"),
    [
        ("metric", "10,000 L", "38 L/min", "10.0 m/s", "3.0 m"),
        ("metric-kmh", "10,000 L", "38 L/min", "36 km/h", "3.0 m"),
        ("us", "2,642 gal", "10 gal/min", "22 mph", "10.0 ft"),
        ("imperial", "2,200 gal", "8.4 gal/min", "22 mph", "10.0 ft"),
    ],
)
def test_quantities_follow_the_chosen_units(units, volume, flow, wind, length):
    locale = Locale(units=units)
    shown = locale.volume(10_000), locale.flow(38), locale.wind(10), locale.length(3.048)
    assert shown == (volume, flow, wind, length)


def test_dates_are_in_the_pumps_time_zone():
    assert Locale().moment(LATE_EVENING_S) == "1 Jul 22:30"
    nairobi = Locale(timezone="Africa/Nairobi")
    assert nairobi.moment(LATE_EVENING_S) == "2 Jul 01:30"
    assert (nairobi.weekday(LATE_EVENING_S), nairobi.day(LATE_EVENING_S)) == ("Thu", "2 Jul 2026")


def test_each_language_has_its_own_dates_numbers_and_direction():
    assert "يوليو" in Locale("ar").day(LATE_EVENING_S)
    assert Locale("es").number(12345.6, 1) == "12.345,6"
    assert [Locale(code).is_rtl for code in ("en", "ar", "he", "es")] == [False, True, True, False]


@pytest.mark.parametrize(
    ("seconds", "words"),
    [(5, "less than a minute"), (60, "1 minute"), (7200, "2 hours"), (1e6, "12 days")],
)
def test_durations_use_one_unit(seconds, words):
    assert Locale().duration(seconds) == words


def test_unknown_values_are_not_shown_as_numbers():
    assert Locale().wind(math.nan) == "? m/s"
    assert Locale().number(-0.01) == "0"


def test_braces_in_users_text_stay_text():
    assert Locale().text("{rope}") == "{rope}"
    assert Locale().text("Pump {name}", name="{0.__class__}") == "Pump {0.__class__}"


@pytest.mark.parametrize(
    "choice", [{"language": "fr"}, {"units": "si"}, {"timezone": "Mars"}, {"timezone": "../x"}]
)
def test_a_wrong_choice_says_what_is_allowed(choice):
    with pytest.raises(InputError, match=r"Choose one of|Write it like"):
        Locale(**choice)
