"""The blade element solver against CCBlade, the rope pump's data sheet and momentum theory."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from support.ccblade import AIR_KG_M3, load_ccblade, peer_rotor, slow_rotor
from support.machine_edits import edited_model
from support.needs import lacking
from windpump.models.polar import Polar, PolarCurve
from windpump.models.rotor import Rotor

RATIOS = [0, 1, 2, 3, 3.5, 4, 4.5, 5, 5.5, 6, 7, 8, 9, 10, 12, 14]
REPORT_POLAR = Polar(
    [
        PolarCurve(
            6e6,
            np.radians([-10, -1.2, 7, 12, 14, 16, 18, 20, 25]),
            [-0.94, 0, 0.877, 1.39, 1.56, 1.653, 1.3, 1.1, 1.0],
            [0.012, 0.006, 0.0077, 0.012, 0.016, 0.022, 0.09, 0.16, 0.30],
        )
    ],
    1.24,
)


def rope_blades(rings=7, **changes):
    model = edited_model("rope-pump", ("rings = 7", f"rings = {rings}"))
    return replace(model.rotor.coefficients, **changes)


def sheet_blades(**changes):
    """The data sheet's own rings, which leave out the first 12 mm of the blade."""
    return rope_blades(
        radius_m=0.31875 + 0.2125 * np.arange(7),
        width_m=np.full(7, 0.2125),
        chord_m=np.array([0.39, 0.30, 0.23, 0.19, 0.16, 0.14, 0.12]),
        twist_rad=np.radians([21.66, 12.973, 8.19, 5.18, 3.12, 1.6, 0.5]),
        **changes,
    )


def figures(text):
    return [float(word) for word in text.split()]


@pytest.mark.parametrize(
    ("changes", "totals", "ring_watts"),
    [
        (
            {"polar": REPORT_POLAR, "tip_loss": False},
            (273, 18.54, 96.3),
            "11.8 21.4 30.6 39.5 48.2 56.6 64.9",
        ),
        ({"polar": REPORT_POLAR}, (248.5, 16.87, 92.1), "11.8 21.4 30.6 39.4 47.6 53.3 44.5"),
        ({}, (231.2, 15.70, 94.2), "11.5 20.7 29.2 37.3 44.5 48.9 39.2"),
    ],
)
def test_design_point_of_the_data_sheet(changes, totals, ring_watts):
    blades = sheet_blades(**changes)
    rotor = Rotor(blades, 1.7, AIR_KG_M3)
    found = [load(4.5, 140.625) for load in (rotor.power_w, rotor.torque_nm, rotor.thrust_n)]
    assert found == pytest.approx(totals, rel=0.01)
    shares = blades.rings(5.563, 4.5).torque_coefficient
    assert found[0] * shares / shares.sum() == pytest.approx(figures(ring_watts), rel=0.02)


def test_ring_geometry_and_angle_of_attack_of_the_data_sheet():
    blades = sheet_blades(polar=REPORT_POLAR)
    assert blades.solidity == pytest.approx(
        [0.584, 0.27, 0.148, 0.095, 0.065, 0.048, 0.036], rel=0.01
    )
    speeds_m_s = [4.694, 7.823, 10.95, 14.08, 17.21, 20.34, 23.47]
    assert blades.radius_m * 140.625 * np.pi / 30 == pytest.approx(speeds_m_s, rel=0.001)
    assert np.sum(2 * np.pi * blades.radius_m * blades.width_m) == pytest.approx(8.954, rel=0.002)
    assert np.degrees(blades.rings(5.563, 4.5).angle_of_attack_rad.mean()) == pytest.approx(
        6.751, rel=0.04
    )


@pytest.mark.parametrize(
    ("changes", "wind_m_s", "ten_thousandths"),
    [
        ({}, 4.5, "62 123 292 347 670 908 983 908 830 754 614 497 399 313 160 19"),
        ({}, 10.0, "62 124 299 670 936 1074 1018 940 860 783 645 537 446 363 213 64"),
        (
            {"polar": REPORT_POLAR},
            4.5,
            "62 114 262 822 1085 1147 1055 969 891 817 683 569 469 379 214 57",
        ),
    ],
)
def test_torque_curve_of_the_data_sheet(changes, wind_m_s, ten_thousandths):
    found = 1e4 * sheet_blades(**changes).torque_coefficient(RATIOS, wind_m_s)
    assert found == pytest.approx(figures(ten_thousandths), rel=0.04, abs=1)


@pytest.mark.parametrize(
    ("wind_m_s", "hundredths"),
    [
        (4.5, "11 13 21 33 47 62 74 79 83 87 92 96 98 98 95 90"),
        (10.0, "11 13 22 39 54 68 75 80 84 87 92 93 93 93 93 91"),
    ],
)
def test_thrust_curve_of_the_data_sheet(wind_m_s, hundredths):
    found = 100 * sheet_blades().thrust_coefficient(RATIOS, wind_m_s)
    assert found == pytest.approx(figures(hundredths), rel=0.02, abs=0.5)


def test_sixty_rings_lower_the_power_as_the_data_sheet_says():
    seven, sixty = (rope_blades(rings).torque_coefficient(5.563, 4.5) for rings in (7, 60))
    assert sixty / seven == pytest.approx(0.985, abs=0.01)


@pytest.mark.parametrize(
    ("blades", "ratios"),
    [
        (lambda: rope_blades(60), [1, 2, 4, 5, 5.5, 7, 9, 12]),
        (lambda: slow_rotor(60), [0.3, 0.8, 1.2, 1.5, 2, 2.5]),
    ],
    ids=["three fast blades", "twelve slow blades"],
)
@pytest.mark.parametrize("wind_m_s", [4.5, 12.0])
def test_agrees_with_ccblade(blades, ratios, wind_m_s):
    blades = blades()
    peer = peer_rotor(load_ccblade() or lacking("CCBlade: pip install --no-deps wisdem"), blades)
    rpm = np.array(ratios) * wind_m_s / blades.tip_radius_m * 30 / np.pi
    expected, _ = peer.evaluate(np.full(len(rpm), wind_m_s), rpm, np.zeros(len(rpm)))
    rotor = Rotor(blades, blades.tip_radius_m, AIR_KG_M3)
    assert rotor.power_w(wind_m_s, rpm) == pytest.approx(expected["P"], rel=0.02)
    assert rotor.thrust_n(wind_m_s, rpm) == pytest.approx(expected["T"], rel=0.02)


@given(st.integers(1, 40), st.floats(0.01, 0.6), st.floats(-20, 85), st.floats(0.1, 60))
def test_any_blade_converges_and_stays_under_the_betz_limit(count, chord_m, twist_deg, wind_m_s):
    blades = replace(
        slow_rotor(5),
        count=count,
        chord_m=np.full(5, chord_m),
        twist_rad=np.full(5, np.radians(twist_deg)),
    )
    ratios = np.linspace(0, blades.max_tip_speed_ratio, 30)
    rings = blades.rings(ratios, wind_m_s)
    assert np.isfinite(rings.thrust_coefficient).all()
    assert (ratios * rings.torque_coefficient.sum(axis=1) < 16 / 27).all()
