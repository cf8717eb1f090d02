"""A copy of a shipped machine with one value changed, through `check`, `curve` and `yield`."""

import pytest

from support.command import windpump
from support.machine_edits import edited_text


@pytest.fixture
def copy_of(tmp_path):
    def write(name, *edits):
        (tmp_path / "copy.toml").write_text(edited_text(name, *edits))
        return tmp_path / "copy.toml"

    return write


def words(outcome):
    return " ".join(outcome.out.split())


def test_a_deeper_well_outgrows_the_stated_design_load(copy_of):
    path = copy_of("piston-pump", ('\nlift = "6 m"', '\nlift = "18 m"'))
    found, text = windpump("check", path, "--json").json(), windpump("check", path)
    assert found["parts"][0]["name"] == "crank pin"
    assert found["parts"][0]["safety_factor"] == pytest.approx(1.386 / 3, rel=0.01)
    assert text.status == 1
    assert "this machine gives: torque, pump_force." in words(text)
    assert "below its design wind" in words(text)


def test_a_stated_load_is_never_lowered_and_says_so(copy_of):
    text = words(windpump("check", copy_of("piston-pump", ('bore = "46 mm"', 'bore = "40 mm"'))))
    assert "crank pin, at 1.39" in text
    assert "not taken from the model: torque, thrust, pump_force." in text


def test_a_part_that_breaks_while_pumping_is_marginal_despite_a_light_extreme_load(copy_of):
    path = copy_of("rope-pump", ('knot_strength = "800 N"', 'knot_strength = "300 N"'))
    fixes = {fix["name"]: fix for fix in windpump("check", path, "--json").json()["fixes"]}
    assert fixes["rope"]["shortfalls"] == ["factor 0.76 pumping at 13.5 m/s (breaking at a knot)"]


def test_a_rope_that_can_never_lift_its_water_is_explained(copy_of):
    path = copy_of("rope-pump", ('lift = "11.5 m"', 'lift = "60 m"'))
    assert "the rope slips before the pipe is full" in windpump("curve", path, "--wind", 9).out


def test_a_bore_in_metres_is_refused(copy_of):
    outcome = windpump("check", copy_of("piston-pump", ('bore = "46 mm"', 'bore = "46 m"')))
    assert (outcome.status, "pump.bore" in outcome.err) == (2, True)


def test_winds_above_the_safe_wind_are_pointed_out(tmp_path):
    assert "safe wind" not in windpump("curve", "piston-pump", "--wind", 27).out
    assert "safe wind of 27.6 m/s" in windpump("curve", "piston-pump", "--wind", 28).out
    storm = tmp_path / "storm.csv"
    storm.write_text(
        "time,wind_m_s\n2024-01-01T00:00Z,20\n2024-01-01T01:00Z,30\n2024-01-01T02:00Z,29\n"
    )
    assert "For 2.0 of these hours" in windpump("yield", "piston-pump", "--wind", storm).out


@pytest.mark.parametrize(
    ("options", "advice"),
    [(("--mean-wind", 12, "--wind-unit", "mph"), '"12 mph"'), (("--wind", 5.5), "--mean-wind")],
)
def test_a_mean_wind_and_a_wind_file_are_not_confused(options, advice):
    outcome = windpump("yield", "piston-pump", *options)
    assert (outcome.status, advice in outcome.err) == (2, True)
