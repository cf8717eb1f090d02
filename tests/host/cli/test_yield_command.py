import pytest

from support.command import windpump
from support.needs import public_data
from windpump.models.stations import stations


@pytest.fixture
def steady_day(tmp_path):
    path = tmp_path / "wind.csv"
    rows = (f"2025-03-01T{hour:02}:00:00Z,32.4\n" for hour in range(24))
    path.write_text("time,speed\n" + "".join(rows))
    return "--wind", path, "--wind-column", "speed", "--wind-unit", "km/h"


def water(*arguments):
    return windpump("yield", *arguments, "--json").json()


def test_a_wind_file_is_hub_wind(steady_day):
    found = water("rope-pump", *steady_day)
    assert found["water_m3_per_day"] == pytest.approx(4.22 * 86.4, rel=0.01)
    assert [month["month"] for month in found["months"]] == [3]


def test_height_and_roughness_correct_the_wind(steady_day):
    found = water("piston-pump", *steady_day, "--wind-height", "10 m", "--roughness", "rough")
    assert found["mean_wind_m_s"] == pytest.approx(9 * 2.7726 / 3.6889, rel=0.001)


def test_thin_air_gives_less_water(steady_day):
    found = water("rope-pump", *steady_day, "--altitude", 1000, "--temperature", 15)
    assert found["air_density_kg_m3"] == pytest.approx(1.087, abs=0.001)
    assert found["water_m3_per_day"] < 0.97 * 4.22 * 86.4


def test_well_need_and_tank(steady_day):
    found = water(
        "rope-pump", *steady_day, "--well-yield", "1 m^3/h", "--need", "30000 L", "--tank", 2
    )
    assert (found["water_m3_per_day"], found["days_short"]) == (24, 1)


def test_a_station_is_a_ten_metre_mast():
    found = water("piston-pump", "--station", "eilat")
    means = [month["mean_wind_m_s"] / found["height_factor"] for month in found["months"]]
    assert means == pytest.approx([5, 4, 5, 5, 6, 6, 5, 6, 7, 6, 6, 5], rel=0.001)
    assert found["height_factor"] == pytest.approx(0.842, abs=0.001)
    assert found["water_m3"] == pytest.approx(sum(month["water_m3"] for month in found["months"]))


def test_the_seven_stations_have_their_yearly_means():
    means = [sum(station.monthly_m_s) / 12 for station in stations()]
    assert means == pytest.approx([3.58, 4.75, 3.58, 4.67, 4.5, 2.08, 5.5], abs=0.005)


def test_monthly_means_in_words():
    out = windpump(
        "yield", "farm-windmill", "--monthly", "0,5,5,5,5,5,5,5,5,5,5,5", "--need", 3
    ).out
    january = next(line for line in out.splitlines() if line.startswith("Jan")).split()
    assert january[1:6] == ["31.0", "0.0", "0", "0.0", "0"]
    assert 24 <= float(january[6]) <= 31  # the 20 m3 tank of its file lasts six days at most


def test_a_measured_year_lies_within_its_bounds():
    found = water("rope-pump", "--wind", public_data("wind/beer_sheva_typical_year_hourly.csv"))
    assert len(found["months"]) == 12
    assert found["least_m3_per_day"] < found["water_m3_per_day"] < found["most_m3_per_day"]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("", "in one way"),
        ("--mean-wind 5 --station Eilat", "in one way"),
        ("--station Eliat", 'Did you mean "Eilat"'),
        ("--monthly 3,4,5", "has 3 values"),
        ("--mean-wind 80", "--mean-wind"),
        ("--mean-wind 5 --tank 4", "daily need"),
        ("--mean-wind 5 --need 4", "--tank"),
        ("--mean-wind 5 --roughness 0.1", "--wind-height"),
        ("--mean-wind 5 --wind-height 10 --roughness forest", "very rough"),
        ("--mean-wind 5 --wind-height 2 --roughness chaotic", "well above"),
        ("--mean-wind 5 --air-density 1.1 --altitude 900", "either"),
        ("--wind nowhere.csv", "nowhere.csv"),
    ],
)
def test_bad_options_are_explained(arguments, words):
    outcome = windpump("yield", "rope-pump", *arguments.split())
    assert outcome.status == 2
    assert words in outcome.err
