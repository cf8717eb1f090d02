"""Cases with other numbers, units and optional keys, each worked here from the formulas."""

from math import cos, exp, hypot, log, log10, pi, radians, sin, sqrt

import pytest
from pytest import approx

from support.calculations import worked

INCH, POUND_N, G = 0.0254, 4.4482216, 9.80665
PSI = POUND_N / INCH**2


def calc(element, task, **given):
    return worked({"element": element, "task": task, "given": given})


def rod(diameter):
    return pi * diameter**2 / 4


def test_a_stationary_grooved_tube_under_three_pulsating_loads():
    found = calc(
        "shaft", "check-section", criterion="soderberg", rotation="stationary", surface="machined",
        yield_strength="500 MPa", tensile_strength="700 MPa", hardness=180, reliability=0.9,
        cycles=50_000, diameter="5 cm", bore="20 mm", bending_moment="30 daN*m", torque="0.4 kN*m",
        axial_force="-20 kN", load_ratio=0.2,
        notches=[{"kind": "groove", "radius": "2 mm", "depth": "2 mm"}],
    )  # fmt: skip
    modulus, size = pi * (46**4 - 20**4) / (32 * 46), 1.189 * (0.37 * 46) ** -0.097
    bend, pull, twist = 300e3 / modulus, 20e3 / (rod(46) - rod(20)), 400e3 / (2 * modulus)

    def notch(share, *rows):  # with depth over radius 1, each row's three terms just add up
        return 1 + share * (sum(row * 0.08**power for power, row in enumerate(rows)) - 1)

    k_bend = notch(0.81, 3.032, -7.431, 10.39, -5.009)
    k_pull = notch(0.81, 3.004, -5.963, 6.825, -2.893)
    k_twist = notch(0.93, 2.0, -3.555, 4.898, -2.365)
    swing = 0.4 * hypot(bend + pull * size / 0.6, sqrt(3) * twist)
    notched = 0.4 * hypot(k_bend * bend + k_pull * pull * size / 0.6, sqrt(3) * k_twist * twist)
    mean = 0.6 * hypot(bend + pull, sqrt(3) * twist)
    limit = 4.51 * 700**-0.265 * size * 0.897 * 350 * swing / notched
    strength = 560**2 / limit * 50_000 ** (-log10(560 / limit) / 3)
    assert found.fatigue_strength_pa == approx(strength * 1e6, rel=1e-4)
    assert found.safety_factor == approx(1 / (swing / strength + mean / 500), rel=1e-4)
    assert found.yield_safety_factor == approx(500 / (swing + mean), rel=1e-4)


def test_a_brittle_shaft_breaks_at_its_shoulder_with_the_thrust_on_the_right():
    found = calc(
        "shaft", "check", criterion="modified-mohr", tensile_strength="30 ksi",
        compressive_strength="100 ksi", bending_shock_factor=1.5, thrust_bearing="right",
        left_bearing_position="0 in", right_bearing_position="1 ft",
        steps=[
            {"length": "4 in", "diameter": "1 in", "fillet_radius": "0.1 in"},
            {"length": "8 in", "diameter": "1.5 in"},
        ],
        loads=[
            {"kind": "force", "position": "6 in", "vertical_force": "-300 lbf",
             "horizontal_force": "0.4 kip"},
            {"kind": "force", "position": "0 in", "axial_force": "-1000 lbf"},
        ],
    )  # fmt: skip
    bend = 0.93836 * 0.1**-0.25759 * 1.5 * 250 * 4 / (pi / 32)
    pull = 0.99957 * 0.1**-0.28221 * 1000 / rod(1)
    assert (found.critical_position_m, found.critical_diameter_m) == approx((4 * INCH, INCH))
    assert found.safety_factor == approx(30e3 / (bend + pull))


def test_an_overhung_pulley_driven_from_the_left_end():
    found = calc(
        "shaft", "size", criterion="maximum-shear", yield_strength="3000 bar", torque_end="left",
        rotation="counterclockwise", required_safety_factor=2, torsion_shock_factor=2,
        left_bearing_position="0.1 m", right_bearing_position="0.5 m",
        steps=[{"length": "0.6 m", "diameter_ratio": 1}],
        loads=[{"kind": "pulley", "role": "driving", "position": "0.6 m", "angle": "1 rad",
                "pitch_diameter": "0.2 m", "tight_tension": "1.5 kN", "slack_tension": "500 N"}],
    )  # fmt: skip
    assert (found.left_reaction_n, found.right_reaction_n) == approx((500, 2500))
    assert found.end_torque_nm == approx(100)
    assert found.minimum_diameter_m == approx((32 * 2 * hypot(200, 200) / pi / 300e6) ** (1 / 3))


@pytest.mark.parametrize(
    ("thrust_n", "factor_y"),
    [(100, 2.3), (700, 1.63), (6000, 1.0)],  # below the table, between two rows, and above it
)
def test_two_deep_groove_bearings_under_thrust(thrust_n, factor_y):
    found = calc(
        "rolling-bearing", "check", kind="deep-groove-ball", dynamic_rating="20 kN", count=2,
        static_rating="10 kN", radial_load="600 N", axial_load=f"{2 * thrust_n} N",
        speed="10 Hz", application_factor=1.2,
    )  # fmt: skip
    load_n = 1.2 * (0.56 * 300 + factor_y * thrust_n)
    assert found.life_s == approx(1e6 * (20e3 / load_n) ** 3 / 10)
    assert found.static_equivalent_load_n == approx(max(300, 180 + thrust_n / 2))


def test_a_makers_factors_never_give_less_than_the_radial_load():
    found = calc(
        "rolling-bearing", "size", kind="taper-roller", radial_factor=0.4, axial_factor=1.6,
        radial_load="5 kN", axial_load="1 kN", speed="100 rpm", required_life="1 year",
    )  # fmt: skip
    assert found.required_dynamic_rating_n == approx(5000 * (8766 * 6000 / 1e6) ** 0.3)
    assert any("Fr is used" in warning for warning in found.warnings)


def test_a_journal_between_two_listed_lengths():
    number = 0.1786  # a row at l/d = 1, and between two rows at 0.75
    found = calc(
        "journal-bearing", "check", diameter="100 mm", length=f"{sqrt(7500)} mm", speed="10 Hz",
        radial_clearance="50 um", radial_load=f"{sqrt(75)} kN", viscosity=f"{number * 100} cP",
    )  # fmt: skip
    share = log(0.2163 / number) / log(0.2163 / 0.174)
    eccentricity = (0.5 + 0.55 + 0.05 * share) / 2
    friction = sqrt(4.279 * 5.332 * (4.522 / 5.332) ** share) / 1000
    assert found.minimum_film_thickness_m == approx(50e-6 * (1 - eccentricity))
    assert found.friction_coefficient == approx(friction)


@pytest.mark.parametrize(
    ("thread", "grade", "length_mm", "threaded_mm", "diameter_mm", "area_mm2"),
    [
        ("m12", "8.8", 125, 30, 12, 84.3),
        ("m12", "8.8", 200, 36, 12, 84.3),
        ("m12", "8.8", 210, 49, 12, 84.3),
        ("1/2-13-unc", "sae-5", 152.4, 31.75, 12.7, 91.55),
        ("1/2-13-unc", "sae-5", 177.8, 38.1, 12.7, 91.55),
    ],
)
def test_a_long_bolt_through_a_sleeve(thread, grade, length_mm, threaded_mm, diameter_mm, area_mm2):
    grip_mm, shank_mm = length_mm - 15, length_mm - threaded_mm
    sleeve = {"thickness": f"{grip_mm} mm", "elastic_modulus": "70 GPa", "outer_diameter": "3 cm"}
    found = calc(
        "bolted-joint", "check", thread=thread, property_class=grade, members=[sleeve],
        bolt_length=f"{length_mm / 25.4} in", member_model="sleeve", nut_turns=0.1,
    )  # fmt: skip
    bolt_n_mm = 207e3 / (shank_mm / rod(diameter_mm) + (grip_mm - shank_mm) / area_mm2)
    assert found.bolt_stiffness_n_m == approx(bolt_n_mm * 1e3)
    assert found.member_stiffness_n_m == approx(70e6 * (rod(30) - rod(diameter_mm)) / grip_mm)
    assert found.safety_factor is None


def test_a_sized_preload_is_held_down_by_gerbers_parabola():
    found = calc(
        "bolted-joint", "size", thread="m16", property_class="8.8", bolt_count=2,
        members=[{"thickness": "30 mm", "elastic_modulus": "100 GPa"},
                 {"thickness": "10 mm", "elastic_modulus": "200 GPa"}],
        member_model="filiz", maximum_force="54 kN", minimum_force="4 kN", criterion="gerber",
        required_safety_factor=1.2, reliability=0.99, thread_notch_factor=6,
    )  # fmt: skip
    members = pi / 2 * 16 * 200e3 / 3 * exp((pi / 5 - 0.04**2) * 0.4) / (1 - (2 / 3) ** 8)
    share = 1 / (1 + members / (207e3 * rod(16) / 40))
    limit = 0.814 * (0.566 - 9.68e-5 * 830) * 830 / 6
    swing, rise = (1.2 * share * force / 314 for force in (25e3, 29e3))
    assert found.preload_n == approx(157 * (830 * sqrt(1 - swing / limit) - rise))
    assert (found.fatigue_safety_factor, found.adequate) == (approx(1.2), True)


def test_a_spring_with_every_named_option_changed():
    found = calc(
        "spring", "check", material="chrome-vanadium", wire_data="older", wire_diameter="4 mm",
        inner_diameter="28 mm", total_coils=10, ends="squared", free_length="9 cm", peened=True,
        maximum_deflection="30 mm", minimum_force="50 N", stress_factor="direct-shear",
        yield_rule="distortion-energy", criterion="goodman", reliability=0.99, life_cycles=1e5,
        support="fixed-free", eccentricity="1 mm",
    )  # fmt: skip
    rate, tensile = 4**4 * 79.3e3 / (8 * 32**3 * 8), 2000 / 4**0.167
    per_newton = 1.0625 * 8 * 32 / (pi * 4**3) * 32 / 30
    limit = 398 / (1 - 534 / (0.67 * tensile)) * 0.814 * 1.0625 / (31 / 28 + 0.615 / 8)
    strength = 0.48 * tensile * (limit / (0.48 * tensile)) ** (2 / 3)
    swing, mean = (per_newton * (30 * rate + sign * 50) / 2 for sign in (-1, 1))
    assert found.fatigue_safety_factor == approx(1 / (swing / strength + mean / (0.67 * tensile)))
    assert found.solid_safety_factor == approx(0.577 * 0.75 * tensile / (per_newton * rate * 46))
    assert (found.pitch_m, found.buckling_ok) == (approx(0.078 / 8), False)


def test_a_belt_that_steps_the_speed_up():
    found = calc(
        "v-belt", "check", section="b", power="3 hp", driver_speed="1000 rpm", belt_count=2,
        driver_diameter="210 mm", driven_speed="1400 rpm", pitch_length="1550 mm",
        belt_modulus="1 GPa", driver_inertia="0.5 kg*m^2", driven_inertia="0.1 kg*m^2",
    )  # fmt: skip
    base = 0.05185 - 2.273 / 150 - 1.76e-8 * 210**2 - 0.00793 * log10(210)
    assert found.rated_power_w == approx(1e3 * (base * 210 + 2.273 * 1.4 * (1 - 1 / 1.0972)))
    free = 1.55 - pi * 0.18
    span = sqrt(((free + sqrt(free**2 - 2 * 0.06**2)) / 4) ** 2 - 0.03**2)
    stiffness = 2 * 0.21**2 * 148e3 / (2 * span)
    assert found.torsional_frequency_hz == approx(sqrt(stiffness * (2 + 1 / 0.196)) / (2 * pi))
    assert found.length_factor == approx(0.905)


def test_two_trailing_shoes_whose_lining_ends_short_of_a_right_angle():
    found = calc(
        "brake", "check", kind="internal-shoe", friction_coefficient=0.3, drum_diameter="12 in",
        lining_width="2 in", lining_start_angle="10 deg", lining_end_angle="80 deg",
        hinge_distance="5 in", force_arm="9 in", force_angle="20 deg", leading_shoes=0,
        trailing_shoes=2, maximum_pressure="100 psi",
    )  # fmt: skip
    start, end = radians(10), radians(80)
    a, b = (sin(end) ** 2 - sin(start) ** 2) / 2, (end - start) / 2  # the double angles cancel
    h, k = cos(start) - cos(end), 100 * 2 * 6 / sin(end)
    force = k * (5 * b + 0.3 * (6 * h - 5 * a)) / 9
    hinge = hypot(
        k * (a + 0.3 * b) - force * sin(radians(20)), k * (b - 0.3 * a) - force * cos(radians(20))
    )
    assert found.torque_nm == approx(2 * 0.3 * k * 6 * h * POUND_N * INCH)
    assert found.trailing_hinge_force_n == approx(hinge * POUND_N)


def test_a_band_sized_to_stop_a_lowered_load():
    found = calc(
        "brake", "size", kind="band", friction_coefficient=0.4, wrap_angle="0.75 turn",
        sizing_pressure="0.0025 kgf/mm^2", width_ratio=0.3, stop_time="2 s", speed="20 rad/s",
        inertia="3 kg*m^2", load_mass="1 tonne", load_speed="30 m/min", load_motion="lowering",
        efficiency=0.8, heat_sink_mass="10 kg", lining="resin-cotton",
        ambient_temperature="302 degF",
    )  # fmt: skip
    torque = 30 + 0.8 * 1000 * 0.025 * (0.25 + G)
    drum = (torque / (2500 * G * 0.3)) ** (1 / 3)
    assert found.actuating_force_n == approx(2 * torque / drum / (exp(0.6 * pi) - 1))
    assert (found.temperature_rise_k, found.temperature_ok) == (approx(torque / 250), False)


def test_a_weak_metric_pin_in_single_shear():
    found = calc(
        "hub-fastener", "size", kind="dowel-pin", series="metric", shaft_diameter="40 mm",
        torque="100 N*m", shear_planes=1, shear_strength="200 MPa", required_safety_factor=3,
    )  # fmt: skip
    assert (found.fastener_diameter_m, found.capacity_n) == approx((0.01, 200 * rod(10)))


@pytest.mark.parametrize(
    ("teeth", "mate", "geometry"),
    [
        (14, 40, 0.2298),  # undercut, so loaded at the tip
        (23, 30, (0.3588 + 0.3681 + 0.3663 + 0.3762) / 4),
        (400, 2000, 0.5617),
    ],
)
def test_a_fine_pinion_at_the_edges_of_its_table(teeth, mate, geometry):
    found = calc(
        "spur-gear", "check", pinion_teeth=teeth, gear_teeth=mate, module="2.5 mm",
        face_width="3 cm", pressure_angle="20 deg", speed="40 rad/s", torque="50 N*m",
        tensile_strength="1500 MPa", surface="ground", reliability=0.5, overload_factor=1.25,
    )  # fmt: skip
    stress = 2 * 50e3 / (teeth * 2.5) * (1 + teeth * 0.05 / 6) / (30 * 2.5 * geometry)
    assert found.safety_factor == approx(1.58 * 1500**-0.085 * 700 / (1.25 * stress))


def test_a_flange_coupling_on_the_least_shaft():
    found = calc(
        "coupling", "size", kind="flange", torque="500 lbf*ft", bolt_count=4,
        allowable_shaft_shear_stress="6 ksi", allowable_bolt_shear_stress="4 ksi",
    )  # fmt: skip
    shaft = (16 / pi) ** (1 / 3)
    assert found.minimum_bolt_diameter_m == approx(sqrt(1 / (pi * shaft)) * INCH)


def test_a_new_clutch_gets_an_even_number_of_faces():
    found = calc(
        "clutch", "size", theory="uniform-pressure", outer_diameter="0.2 m", torque="100 N*m",
        inner_diameter="0.1 m", friction_coefficient=0.1, allowable_pressure="2 bar",
    )  # fmt: skip
    assert found.surface_count == 4  # one face carries 36.7 N m
    assert found.axial_force_n == approx(100 / (4 * 0.1 * 0.007 / 0.09))


def test_a_drum_for_a_heavy_rope_in_four_falls():
    found = calc(
        "hoist", "size-drum", load="2000 kgf", falls=4, reeving_efficiency=0.9, dead_turns=3,
        acceleration="1 m/s^2", rope_weight="4 N/m", lift_height="30 m", rope_diameter="1 cm",
        drum_diameter="0.25 m", required_drum_ratio=20, groove_pitch="11 mm", wall_thickness="1 cm",
    )  # fmt: skip
    assert found.wall_stress_pa == approx((2000 * G / 3.6 + 120) * (1 + 1 / G) / 110e-6)
    assert found.drum_length_m == approx((480 / pi + 3) * 0.011)


def test_a_cylinder_on_a_slope_with_a_soft_rod():
    found = calc(
        "hydraulic-cylinder", "check", load_mass="500 kg", load_speed="12 m/min", incline="30 deg",
        acceleration_distance="2 cm", friction_coefficient=0.2, pressure="1000 psi", bore="40 mm",
        rod_diameter="20 mm", stroke="0.6 m", stroke_factor=2, rod_modulus="190 GPa",
        rod_yield_strength="300 MPa", pump_efficiency=0.7,
    )  # fmt: skip
    push = 1000 * PSI * rod(0.04)
    assert found.safety_factor == approx(push / (500 + 500 * G * (0.1 * sqrt(3) + 0.5)))
    assert found.buckling_load_n == approx(rod(0.02) * pi**2 * 190e9 / 240**2)
    assert found.motor_power_w == approx(5 * 745.7)  # the pump takes 3.3 hp
