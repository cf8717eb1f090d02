"""Lives at the reference site: Rayleigh winds of mean 5 m/s, pumping whenever above the stall."""

from dataclasses import replace

import numpy as np
import pytest

from support.machine_edits import STRAIGHT_TEETH, edited_model, part_named, wear_named
from windpump.machine import shipped_machines
from windpump.models.design_check.lives import life_years
from windpump.models.structure.loads import design_loads, steady_loads
from windpump.models.structure.parts import modes_of
from windpump.models.wear import wear_parts


def slack(newtons):
    return 'slack_tension = "70 N"', f'slack_tension = "{newtons} N"'


def years(machine, name, *edits):
    return life_years(wear_named(edited_model(machine, *edits), name), 5)


def mean_load_n(model, name):
    """The steady load that gives the same life."""
    wear, bearing = wear_named(model, name), part_named(model, name)
    at_rating = replace(wear, severity_under=lambda loads: 1.0)
    ratio = life_years(at_rating, 5) / life_years(wear, 5)
    return bearing.dynamic_rating_n * ratio ** (1 / wear.exponent)


@pytest.mark.parametrize(
    ("name", "straight_n", "straight_years", "spiral_n", "spiral_years"),
    [
        ("rotor shaft bearing B", 528, 260, 679, 120),
        ("rotor shaft bearing D", 309, 960, 493, 240),
        ("rotor shaft thrust bearing", 325, 1400, 793, 96),
        ("vertical shaft bearing B", 930, 190, 1429, 53),
        ("vertical shaft bearing D", 1107, 110, 1685, 32),
        ("vertical shaft thrust bearing", 106, None, 1064, 1000),
        ("pump shaft bearing B", 1136, 39, 2178, 5.5),
        ("pump shaft bearing D", 482, 380, 707, 120),
    ],
)
def test_rope_pump_bearings(name, straight_n, straight_years, spiral_n, spiral_years):
    """Loads within 2 %. A life goes with the cube of the load, so that is 6 % of it."""
    for edits, load_n, life in (
        (STRAIGHT_TEETH, straight_n, straight_years),
        ((), spiral_n, spiral_years),
    ):
        assert mean_load_n(edited_model("rope-pump", *edits), name) == pytest.approx(
            load_n, rel=0.02
        )
        found = years("rope-pump", name, *edits)
        assert found == pytest.approx(life, rel=0.06) if life else found > 10_000


@pytest.mark.parametrize(("rating_kn", "life"), [(52.7, 6300), (19.5, 320), (13.3, 100)])
def test_piston_pump_bearings(rating_kn, life):
    rated = ("application_factor", f'dynamic_rating = "{rating_kn} kN"\napplication_factor')
    crank_side = years("piston-pump", "crank-side bearing", rated)
    assert crank_side == pytest.approx(life, rel=0.02)
    assert years("piston-pump", "rotor-side bearing", rated) == pytest.approx(
        3.5 * crank_side, rel=0.02
    )


def test_a_shock_factor_cuts_a_ball_bearing_to_58_percent():
    name, shock = "pump shaft bearing D", ("price = 27.20", "application_factor = 1.2")
    assert years("rope-pump", name, shock) / years("rope-pump", name) == pytest.approx(
        0.58, abs=0.005
    )


def test_travel_in_a_year():
    assert 59_000 / years("rope-pump", "rope") == pytest.approx(61_000, rel=0.02)
    assert 5000 / years("piston-pump", "piston seals") == pytest.approx(0.48 * 10_700, rel=0.02)


@pytest.mark.parametrize("name", ["rotor shaft", "pump shaft"])
def test_keyways_last_weeks_with_spiral_teeth_and_for_ever_with_less_load(name):
    assert 1 <= 52 * years("rope-pump", name) <= 2
    assert years("rope-pump", name, *STRAIGHT_TEETH) == np.inf
    assert years("rope-pump", name, slack(45)) == np.inf


@pytest.mark.parametrize(
    ("edits", "names", "mode", "margin"),
    [
        (STRAIGHT_TEETH, ("rotor shaft", "pump shaft"), "fatigue", 1.05),
        ((slack(45),), ("rotor shaft", "pump shaft"), "fatigue", 1.1),
        ((), ("pump shaft",), "fatigue at 400 mm", 1.13),
        ((), ("vertical shaft",), "fatigue at 1803 mm", 1.5),
    ],
)
def test_fatigue_margins_when_the_rope_slips(edits, names, mode, margin):
    model = edited_model("rope-pump", *edits)
    loads = steady_loads(model, 15.0, "pumping")
    modes = [m for name in names for m in modes_of(model.machine, part_named(model, name), loads)]
    least = min(m.safety_factor for m in modes if m.name.startswith(mode))
    assert least == pytest.approx(margin, rel=0.03)


def test_a_notched_crank_pin_lasts_17_days():
    model = edited_model("piston-pump", ("notch_factor = 1.0", "notch_factor = 1.5"))
    pin = wear_named(model, "crank pin")
    assert 1 / pin.use(pin.severity_under(design_loads(model)[0])) == pytest.approx(
        490_000, rel=0.02
    )
    # The running coupler force is 634 N against the sheet's 632, and life goes with its 9th power.
    assert 365 * life_years(pin, 5) == pytest.approx(17 * (632 / 634) ** 9, abs=0.5)
    assert pin.use(pin.severity(5.0, 29.0, False)) == 0
    assert years("piston-pump", "crank pin") == np.inf


def test_loose_hub_bolts_wear_out_and_preloaded_ones_do_not():
    """The reference figures are 6 years and 4 months, and rest on an assumed swing."""
    assert years("rope-pump", "hub bolts") == pytest.approx(6, rel=0.3)
    assert 12 * years("rope-pump", "hub bolts", ('"10 %"', '"20 %"')) == pytest.approx(4, rel=0.3)
    assert years("rope-pump", "hub bolts", ('"100 %"', '"20 %"')) > 1000


def test_a_gust_cycles_the_hub_bolts_by_the_change_in_thrust():
    """From 251 N at 7 m/s to 519 N at 10 m/s and 1166 N at 15 m/s: either side of the knee."""
    bolts = wear_named(edited_model("rope-pump"), "hub bolts")
    range_mpa = 128.9 * (519 - 251) / 1071.89
    expected = (range_mpa / 36.84) ** 5 / 5e6
    assert bolts.use(bolts.gust_severity(7.0, 10.0, True)) == pytest.approx(expected, rel=0.05)
    big = bolts.use(bolts.gust_severity(7.0, 15.0, True))
    assert big == pytest.approx((128.9 * (1166 - 251) / 1071.89 / 50) ** 3 / 2e6, rel=0.05)


@pytest.mark.parametrize("machine", shipped_machines())
@pytest.mark.parametrize("loaded", [True, False])
def test_severities_broadcast_and_are_never_negative(machine, loaded):
    winds, rpms = np.linspace(0, 60, 7)[:, None], np.linspace(0, 2000, 5)
    for part in wear_parts(edited_model(machine)):
        severity = part.severity(winds, rpms, loaded)
        assert severity.shape == (7, 5) and (severity >= 0).all() and (part.use(severity) < 1).all()
        assert severity[2, 1] == pytest.approx(part.severity(20.0, 500.0, loaded))
        if part.gust_severity:
            assert (part.gust_severity(winds, winds + 5, loaded) >= 0).all()
