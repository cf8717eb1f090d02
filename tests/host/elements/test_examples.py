"""The shipped files, stages that feed each other, and the generated reference."""

from pathlib import Path

import pytest
from pytest import approx

from support.calculations import case, refusal
from windpump.elements.calculator.library import example, example_names
from windpump.elements.calculator.reference import reference_page
from windpump.elements.calculator.registry import ELEMENTS
from windpump.elements.calculator.run import calculate

DOCS = Path(__file__).parents[3] / "docs"


def stages(name, old="", new=""):
    return {stage.name: stage for stage in calculate(example(name).replace(old, new), name).stages}


@pytest.mark.parametrize("name", example_names())
def test_an_example_passes(name):
    assert calculate(example(name), name).adequate


def test_the_crane_keeps_the_figures_of_its_cases():
    crane = {name: stage.result for name, stage in stages("crane-hoist").items()}
    assert crane["drive"].motor_power_w == approx(25 * 745.7)
    assert crane["drive"].required_ratio == approx(153.2, rel=1e-3)
    assert crane["input shaft"].minimum_diameter_m == approx(0.03179, rel=1e-3)
    assert crane["input bearings"].required_dynamic_rating_n == approx(21320, rel=1e-3)
    assert crane["third gears"].module_m == approx(0.012)
    assert crane["third gears"].gear_torque_nm == approx(27390, rel=1e-3)


def test_a_heavier_load_reaches_every_stage_of_the_winch():
    light, heavy = stages("well-winch"), stages("well-winch", '"5 kN"', '"9 kN"')
    assert all(stage.sources for stage in list(light.values())[1:])
    assert all(heavy[name].figures() != light[name].figures() for name in light)


def test_the_rope_pumps_brake_covers_the_modelled_rotor():
    from windpump.machine import load_machine
    from windpump.models.pump_model import pump_model

    brake, model = stages("rope-pump-brake")["brake"], pump_model(load_machine("rope-pump"))
    runaway_rpm = float(model.unloaded_rpm(13.5))
    peak_nm = max(model.operating_point(13.5, rpm).torque_nm for rpm in range(200, 420, 20))
    assert brake.given.speed_rad_s * 9.5493 == approx(runaway_rpm, rel=0.02)
    assert peak_nm <= brake.given.driving_torque_nm <= 1.1 * peak_nm
    assert brake.result.torque_nm == approx(4.5 * 117.29 / 5 + 195, rel=1e-3)


@pytest.mark.parametrize(
    ("link", "words"),
    [
        ({"from": "drive.motor_torq"}, 'Did you mean "motor_torque"'),
        ({"from": "driv.motor_torque"}, 'Did you mean "drive"'),
        ({"from": "key.torque"}, "names no earlier stage"),
        ({"from": "drive.motor_power"}, "wrong kind of unit"),
        ({"from": "drive.motor_torque", "time": 2}, 'Did you mean "times"'),
        ({"from": "drive.motor_torque", "times": "2"}, "must be a plain number"),
        ({"from": "drive.motor_torque", "round_up_to": "0 N*m"}, "more than 0"),
        ({"from": "drive.motor_torque", "round_up_to": "5 mm"}, "wrong kind of unit"),
    ],
)
def test_a_bad_link_is_refused(link, words):
    drive = case("hoist-crane-drive") | {"name": "drive"}
    key = case("hub-fastener-key-check", torque=link) | {"name": "key"}
    message = refusal({"stages": [drive, key]})
    assert "stages[2].given.torque" in message
    assert words in message


def test_two_stages_cannot_share_a_name():
    assert "is taken" in refusal({"stages": [case("hoist-crane-drive") | {"name": "a"}] * 2})


def test_the_key_reference_is_current():
    assert (DOCS / "calculator-keys.md").read_text() == reference_page(), "its top says how"


def test_the_manual_lists_every_task():
    lines = (DOCS / "calculator.md").read_text().splitlines()
    for element, tasks in ELEMENTS.items():
        row = next(line for line in lines if line.startswith(f"| `{element}` |"))
        assert all(f"`{task}`" in row for task in tasks)
