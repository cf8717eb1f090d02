"""The parts of each method that no worked case reaches, against closed forms."""

import doctest
import math

import pytest
from pytest import approx

from support.calculations import case, worked
from windpump.elements import tasks
from windpump.elements.tasks import hoist, shaft

HOUR_S = 3600


def warned(result, words):
    return any(words in warning for warning in result.warnings)


def test_the_python_example_holds():
    assert doctest.testmod(tasks) == (0, 3)


def test_python_takes_si_floats_and_nested_objects():
    result = shaft.check(
        shaft.Shaft(
            criterion="distortion-energy",
            yield_strength_pa=300e6,
            left_bearing_position_m=0,
            right_bearing_position_m=1,
            steps=(shaft.Step(length_m=1, diameter_m=0.04),),
            loads=(shaft.ForceLoad(kind="force", position_m=0.5, vertical_force_n=2000),),
        )
    )
    assert result.safety_factor == approx(300e6 * math.pi * 0.04**3 / 32 / 500)


def test_python_refuses_a_bad_value():
    with pytest.raises(ValueError, match="load"):
        hoist.RopeToSize(
            load_n=-1, required_safety_factor=5, rope_grade_pa=1e9, breaking_load_factor=0.3
        )


def test_a_hot_shaft_has_half_the_endurance_limit():
    limits = [
        worked(case("shaft-keyway-section", temperature=degrees)).endurance_limit_pa
        for degrees in (None, "350 degC", "351 degC")
    ]
    assert limits[1:] == approx([limits[0], limits[0] / 2])


def test_a_brittle_shaft_feels_its_notch_and_a_ductile_one_does_not():
    keyway = [{"kind": "keyway", "fatigue_notch_factor": 2}]
    brittle = worked(
        case("shaft-cast-iron-coulomb-mohr", criterion="maximum-normal", notches=keyway)
    )
    assert brittle.safety_factor == approx(200 / (2 * 45.93), rel=1e-3)
    assert worked(case("shaft-hollow-static", notches=keyway)).safety_factor == approx(
        2.78, rel=1e-3
    )


def test_a_reversed_pull_counts_with_the_axial_load_factor():
    changes = {"bending_moment": None, "torque": None, "notches": None, "load_ratio": -1}
    result = worked(case("shaft-keyway-section", **changes))
    pull_pa = 12e3 / (math.pi * 0.075**2 / 4)
    assert result.alternating_stress_pa == approx(pull_pa * 1.189 * 75**-0.097 / 0.6)
    assert result.mean_stress_pa == 0


def test_reversing_both_the_rotation_and_the_roles_changes_nothing():
    tables = case("shaft-helical-gear-and-pulley", rotation="counterclockwise")
    for load in tables["given"]["loads"][:2]:
        load["role"] = "driving"
    assert worked(tables).left_reaction_n == approx(16410, rel=1e-3)


def test_a_left_hand_helix_reverses_the_thrust():
    tables = case("shaft-helical-gear-and-pulley", required_safety_factor=1)
    tables["given"]["loads"][1]["hand"] = "left"
    assert worked(tables).axial_reaction_n == approx(12e3 + 10e3 * math.tan(math.radians(25)))


def test_a_notch_outside_its_table_is_a_warning():
    groove = [{"kind": "groove", "radius": "30 mm", "depth": "3 mm"}]
    assert warned(worked(case("shaft-groove-section", notches=groove)), "stress concentration")


def test_bearings_that_share_a_load():
    result = worked(case("rolling-bearing-needle-too-small", count=2))
    assert result.life_s / HOUR_S == approx(5709.4 * 2 ** (10 / 3), rel=1e-3)
    assert result.set_life_s == approx(result.life_s * 2**-0.9)
    assert result.adequate


def test_a_taper_roller_bearing_takes_the_makers_factors():
    changes = {"kind": "taper-roller", "radial_factor": 0.4, "axial_factor": 1.6, "duty": None}
    changes |= {"radial_load": "2 kN", "axial_load": "2 kN", "speed": "100 rpm"}
    result = worked(case("rolling-bearing-duty-cycle", **changes))
    assert result.life_s / HOUR_S == approx(1e6 * (20 / (1.4 * 4)) ** (10 / 3) / 6000)


def test_selection_without_a_kind_skips_those_that_cannot_carry_the_load():
    result = worked(case("rolling-bearing-roller-light-end", kind=None, axial_load="200 N"))
    assert {row["kind"] for row in result.rows} == {"deep-groove-ball"}


def test_thrust_beyond_the_preload_lifts_off_the_other_side():
    changes = {"left_radial_load": None, "right_radial_load": None, "preload": "200 N"}
    result = worked(case("rolling-bearing-pair-without-preload", **changes))  # 800 > 2.83 x 200
    assert (result.left_axial_load_n, result.right_axial_load_n) == approx((0, 800))
    assert result.left_life_s == math.inf
    assert result.set_life_s == approx(result.right_life_s)


def test_a_slow_journal_has_no_film_and_says_so():
    result = worked(case("journal-bearing-slow-known-viscosity", speed="3 rpm"))
    assert (result.adequate, result.minimum_film_thickness_m) == (False, None)
    assert result.sommerfeld_number == approx(0.036 / 20)
    assert "No full oil film" in result.governing.advice


def test_a_lightly_loaded_journal_nears_petroffs_friction():
    result = worked(case("journal-bearing-slow-known-viscosity", speed="1500 rpm"))
    petroff = 2 * math.pi**2 * result.sommerfeld_number * 0.04 / 20
    assert result.friction_coefficient == approx(petroff, rel=0.02)


def test_the_outlet_is_the_inlet_plus_the_rise():
    assert worked(case("journal-bearing-sae-30")).outlet_temperature_k == approx(339.18, abs=0.1)


def test_a_sweep_leaves_blank_the_points_with_no_film():
    result = worked(case("journal-bearing-length-sweep", speed="60 rpm"))
    films = [row["minimum_film_thickness_m"] for row in result.rows]
    assert (result.point_count, films[0], films[-1]) == (4, None, result.best_film_thickness_m)


def test_an_open_joint_puts_the_whole_load_on_its_bolts():
    result = worked(case("bolted-joint-m8-class-4-6-static", maximum_force="60 kN"))
    assert (result.bolt_force_n, result.clamp_force_n, result.adequate) == (15e3, 0, False)


def test_a_check_preloads_to_three_quarters_of_proof():
    assert worked(case("bolted-joint-m8-class-4-6-static", preload=None)).preload_n == approx(
        0.75 * 8235
    )


def test_the_list_of_joints_holds_each_sized_one():
    changes = {"thread": None, "property_class": "10.9"}
    rows = worked(case("bolted-joint-gasketed-cover-m5", "list-choices", **changes)).rows
    assert {("m5", 17), ("m6", 14)} <= {(row["thread"], row["bolt_count"]) for row in rows}


def test_a_spring_with_a_steady_load_is_sized_on_yield():
    result = worked(
        case("spring-off-center-static", "size", mean_diameter=None, required_safety_factor=1.495)
    )
    assert result.mean_diameter_m == approx(0.032, rel=1e-3)


@pytest.mark.parametrize(
    ("key", "kept", "broken"),
    [
        ("maximum_outer_diameter", "36 mm", "35 mm"),
        ("minimum_inner_diameter", "28 mm", "29 mm"),
        ("maximum_free_length", "95 mm", "94 mm"),
        ("allowed_deflection", "26 mm", "25 mm"),
        ("minimum_rate", "9.6 N/mm", "9.8 N/mm"),
    ],
)
def test_a_springs_limits(key, kept, broken):
    results = [worked(case("spring-off-center-static", **{key: limit})) for limit in (kept, broken)]
    assert [result.limits_ok for result in results] == [True, False]


def test_either_sheave_may_drive():
    changes = {"driver_diameter": "500 mm", "driven_diameter": "250 mm", "driver_speed": "720 rpm"}
    result = worked(case("v-belt-press-c-one-belt", **changes))
    assert (result.safety_factor, result.life_s / HOUR_S) == approx((1.028, 18180), rel=1e-3)


def test_a_belt_check_from_the_centre_distance():
    result = worked(case("v-belt-press-c-one-belt", pitch_length=None, center_distance="669.3 mm"))
    assert result.pitch_length_m == approx(2.54, rel=1e-4)


def test_a_small_slow_sheave_draws_warnings():
    result = worked(
        case("v-belt-press-c-one-belt", driver_diameter="180 mm", driver_speed="500 rpm")
    )
    assert warned(result, "minimum of 200 mm")
    assert warned(result, "10 to 25 m/s")


def test_a_self_locking_shoe_stops_the_working():
    result = worked(case("brake-internal-two-leading", friction_coefficient=0.9))
    assert (result.self_locking, result.adequate, result.torque_nm) == (True, False, None)


def test_a_driving_torque_adds_to_a_stop():
    result = worked(case("brake-external-crane-duty", driving_torque="100 N*m"))
    assert result.torque_nm == approx(2201, rel=1e-3)
    assert result.stop_energy_j == approx(2201 * 10 * math.pi / 2, rel=1e-3)


def test_linings_are_tried_but_never_asbestos():
    rows = worked(case("brake-band")).rows  # at 1 MPa
    assert {row["lining"]: row["pressure_ok"] for row in rows} == {
        "resin-cotton": True,
        "phenolic-resin": False,
    }


def test_a_mild_steel_pin_of_any_size():
    changes = {"fastener_diameter": "4.2 mm", "shear_strength": "200 MPa"}
    result = worked(case("hub-fastener-dowel-pin", "check", **changes))
    assert result.capacity_n == approx(2 * math.pi * 4.2**2 / 4 * 200)


@pytest.mark.parametrize(("shaft_diameter", "width_mm"), [("30 mm", 8), ("30.1 mm", 10)])
def test_a_key_row_includes_its_upper_end(shaft_diameter, width_mm):
    result = worked(case("hub-fastener-key-square", series="metric", shaft_diameter=shaft_diameter))
    assert result.key_width_m == approx(width_mm / 1000)


def test_a_gear_train_loses_torque_by_its_efficiency():
    assert worked(case("spur-gear-crane-train", efficiency=0.9)).output_torque_nm == approx(
        0.9 * 27390, rel=1e-3
    )


def test_a_steep_cone_may_stick():
    assert warned(worked(case("clutch-worn-cone")), "stick")
    assert not warned(worked(case("clutch-worn-cone", cone_half_angle="15 deg")), "stick")


def test_a_hoists_motor_is_at_least_one_horsepower():
    assert worked(case("hoist-crane-drive", load="1 kN")).motor_power_w == approx(745.7)


def test_a_short_rod_buckles_by_johnsons_parabola():
    result = worked(case("hydraulic-cylinder-one-inch-bore", stroke="4 in"))
    stress_pa = 690e6 - (690e6 * (4 * 6 / 0.625) / math.tau) ** 2 / 207e9
    assert result.buckling_load_n == approx(stress_pa * math.pi * (0.625 * 0.0254) ** 2 / 4)
