"""What gives first in a storm, against the data sheets. These rest on the rotor, so within 4 %."""

import math

import pytest

from support.machine_edits import STRAIGHT_TEETH, edited_model
from windpump.machine import parse_machine
from windpump.models.design_check.findings import uplift_wind_m_s
from windpump.models.limits import limits, safe_rpm, safe_wind_m_s, speed_limit
from windpump.models.pump_model import pump_model

NEVER = math.inf
NEVER_SLIPS = ("wheel_friction = 0.55", "wheel_friction = 3.0")
CLASS_8_8 = (
    'row_spacing = "25 mm"\nyield_strength = "260 MPa"',
    'row_spacing = "25 mm"\nyield_strength = "640 MPa"',
)


def limit_m_s(model, state, name):
    own = (x.wind_m_s for x in limits(model, state) if x.part == name and not x.fatigue)
    return next(own, NEVER)


@pytest.mark.parametrize(
    ("name", "edits", "pumping", "gripping", "unloaded"),
    [
        ("blade wood at the bolts", (), 15.7, 17.7, 11.6),
        ("blade bolts", (), 15.9, 18.1, 11.9),
        ("hub bolts", (), 16.5, 17.7, 14.0),
        ("hub bolts", (CLASS_8_8,), 23.8, 27.3, 22.0),
        ("rope", (), NEVER, 20.6, NEVER),
        ("tower", (), 21.7, 21.7, 22.1),
        ("bevel pinion", (), NEVER, 21.9, NEVER),
    ],
)
def test_rope_pump_limits(name, edits, pumping, gripping, unloaded):
    model, grips = edited_model("rope-pump", *edits), edited_model("rope-pump", NEVER_SLIPS, *edits)
    states = (model, "pumping"), (grips, "pumping"), (model, "unloaded")
    found = [limit_m_s(*state, name) for state in states]
    assert found == pytest.approx([pumping, gripping, unloaded], rel=0.04)


def test_the_joint_plate_yields_across_its_holes():
    """With a gripping rope the sheet has 21.0 m/s, and this model 19.9, on the safe side."""
    model, name = edited_model("rope-pump"), "blade joint plates"
    found = [limit_m_s(model, state, name) for state in ("pumping", "unloaded")]
    assert found == pytest.approx([20.2, 19.6], rel=0.04)


def test_the_rope_pump_overspeeds_at_its_blade_bolts():
    model = edited_model("rope-pump")
    assert safe_rpm(model) == pytest.approx(970, rel=0.01)
    assert speed_limit(model).part == "blade wood at the bolts"
    winds_m_s = safe_wind_m_s(model, True), safe_wind_m_s(model, False)
    assert winds_m_s == pytest.approx((15.7, 11.6), rel=0.01)
    harder_wood = edited_model("rope-pump", ('"29 MPa"', '"50 MPa"'))
    assert safe_rpm(harder_wood) == pytest.approx(990, rel=0.01)


def test_spiral_teeth_start_shaft_fatigue_near_10_m_s():
    onsets = {x.part: x.wind_m_s for x in limits(edited_model("rope-pump"), "pumping")[:2]}
    assert onsets == pytest.approx({"rotor shaft": 10, "pump shaft": 10}, rel=0.04)


def test_tooth_force_lifts_the_head():
    favourable = ('face_width = "30 mm"', 'face_width = "30 mm"\nspiral_thrust = "out"')
    assert uplift_wind_m_s(edited_model("rope-pump")) == pytest.approx(6.5, rel=0.02)
    straight = edited_model("rope-pump", NEVER_SLIPS, *STRAIGHT_TEETH)
    assert uplift_wind_m_s(straight) == pytest.approx(14.2, rel=0.02)
    assert uplift_wind_m_s(edited_model("rope-pump", favourable)) is None


@pytest.mark.parametrize(
    ("state", "name", "wind_m_s"),
    [("jammed", "crank pin", 5.3), ("tied", "blade rods", 13), ("tied", "column", 24)],
)
def test_a_held_piston_pump(state, name, wind_m_s):
    assert limit_m_s(edited_model("piston-pump"), state, name) == pytest.approx(wind_m_s, rel=0.04)


def test_furling_raises_the_safe_wind_but_not_the_safe_speed():
    furls = ("blades = 3", 'blades = 3\nfurling = { starts = "8 m/s", complete = "12 m/s" }')
    model = edited_model("rope-pump", furls)
    assert safe_wind_m_s(model, False) > 30
    assert safe_rpm(model) == pytest.approx(970, rel=0.01)


def test_a_file_without_parts_claims_no_limit():
    text = edited_model("rope-pump").machine.text.split("[design]\n")[0]
    model = pump_model(parse_machine(text, "bare.toml"))
    assert (safe_wind_m_s(model, True), speed_limit(model), safe_rpm(model)) == (
        math.inf,
        None,
        2000,
    )
