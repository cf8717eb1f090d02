"""Single steps of the rope pump's design report, recomputed from its own printed inputs."""

import math

import pytest

from windpump.elements import hub_fastener, wrap
from windpump.elements.gear_forces import bevel_forces, cone_angle_rad
from windpump.elements.sections import rectangular_bar
from windpump.elements.shaft import stress
from windpump.elements.shaft.statics import ShaftLoad, mesh_load, support


def near(expected):
    return pytest.approx(expected, rel=0.02)


def reactions_n(solved):
    """By, Dy, Bz, Dz."""
    b, d = solved.left.transverse_n, solved.right.transverse_n
    return b.real, d.real, b.imag, d.imag


def test_rotor_shaft():
    pinion = mesh_load(0.25, 0.05, math.pi, -3277.4, 1066.16, -553.08)
    solved = support([ShaftLoad(0, -163.8), pinion], 0.127, 0.475)
    assert abs(pinion.axial_n * pinion.offset_m) == near(27.65)
    assert reactions_n(solved) == near((-545.2, -357.1, -2119, -1158))
    assert (abs(solved.left.transverse_n), abs(solved.right.transverse_n)) == near((2188, 1212))
    moment_nm = solved.moment_nm(0.25, "left")
    assert (abs(moment_nm.real), abs(moment_nm.imag)) == near((108, 260.6))
    assert solved.bending_moment_nm(0.25) == near(282.1)


def vertical_shaft(yaw_deg):
    bevel = mesh_load(0, 0.1, math.pi, -1966, 324, 799.5)
    return support(
        [bevel, mesh_load(1.903, 0.06, math.radians(yaw_deg), 3277, 843, -843)], 0.103, 1.803
    )


@pytest.mark.parametrize(
    ("yaw_deg", "reactions", "loads"),
    [
        (180, (-276.8, -890.2, -2278, 3589), (2295, 3698)),
        (0, (-316.4, 835.4, -1892, -3351), (1919, 3453)),
        (270, (-103.8, -3497, -2065, -743.7), (2068, 3575)),
        (90, (-489.4, 3442, -2105, 982), (2161, 3580)),
    ],
)
def test_vertical_shaft_at_four_yaws(yaw_deg, reactions, loads):
    solved = vertical_shaft(yaw_deg)
    assert reactions_n(solved) == near(reactions)
    assert (abs(solved.left.transverse_n), abs(solved.right.transverse_n)) == near(loads)
    assert (solved.bending_moment_nm(1.803), solved.bending_moment_nm(0.103)) == near(
        (329.4, 207.8)
    )


def test_vertical_shaft_stress():
    stress_pa = stress.static_stress_pa(329.43, 196.629, 0.03)
    assert (stress_pa, 710e6 / stress_pa) == near((139.9e6, 5.075))


def test_pump_shaft():
    miter, _ = bevel_forces(157.1, 0.1, 0.1)
    assert (miter.tangential_n, miter.axial_n) == near((3142, 808.6))
    gear = mesh_load(0.547, miter.radius_m, 0, miter.tangential_n, miter.radial_n, -miter.axial_n)
    solved = support([ShaftLoad(0, -298), gear], 0.4, 0.8)
    assert abs(gear.axial_n * gear.offset_m) == near(40.43)
    assert reactions_n(solved) == near((1209, -101.8, -1987, -1154))
    assert (abs(solved.left.transverse_n), abs(solved.right.transverse_n)) == near((2326, 1159))
    assert (solved.bending_moment_nm(0.4), solved.bending_moment_nm(0.547)) == near((119.2, 293.2))


@pytest.mark.parametrize(
    ("moment_nm", "torque_nm", "diameter_mm"),
    [
        (282.5, 163.87, 20.86),
        (261, 163.87, 20.43),
        (424, 163.87, 23.4),
        (329.43, 196.6, 21.99),
        (638, 196.6, 26.7),
        (293.2, 157.1, 21.01),
        (119.2, 157.1, 17.32),
    ],
)
def test_least_diameters_for_a_factor_of_two(moment_nm, torque_nm, diameter_mm):
    assert stress.minimum_diameter_m(moment_nm, torque_nm, 710e6, 2) == near(diameter_mm / 1000)


@pytest.mark.parametrize(
    ("torque_nm", "sizes_m", "force_n", "stresses_n_mm", "length_mm"),
    [
        (163.87, (0.022, 0.006, 0.006), 14909, (2485, 4970, 6574), 22.36),
        (196.6, (0.025, 0.008, 0.007), 15730, (1966, 4494, 5639), 19.18),
        (157.3, (0.025, 0.008, 0.007), 12584, (1573, 3595, 4511), 15.34),
    ],
)
def test_keys_a_millimetre_long(torque_nm, sizes_m, force_n, stresses_n_mm, length_mm):
    key = hub_fastener.key_stresses(torque_nm, *sizes_m, 0.001)
    assert hub_fastener.surface_force_n(torque_nm, sizes_m[0]) == near(force_n)
    assert [pa / 1e6 for pa in (key.shear_pa, key.crushing_pa, key.combined_pa)] == near(
        stresses_n_mm
    )
    assert 2 * key.combined_pa / 588e6 == near(length_mm)


def test_cone_angles_and_plate():
    angles_rad = cone_angle_rad(100, 150), cone_angle_rad(150, 100)
    assert [math.degrees(angle) for angle in angles_rad] == near([33.69, 56.31])
    plate = rectangular_bar(120, 12)
    assert (plate.area_m2, plate.second_moment_m4, plate.modulus_m3) == near((1440, 17280, 2880))
    assert math.hypot(357.3, 67.43 / 0.2) / plate.area_m2 == near(0.3412)


def test_rope_tensions():
    tight_n, slack_n = wrap.strand_tensions_n(90.7, math.exp(0.55 * math.pi))
    assert (slack_n, tight_n) == near((19.6, 110.3))
    assert (wrap.wheel_load_n(tight_n, slack_n), wrap.wheel_load_n(160, 69.3)) == near((129.8, 230))
