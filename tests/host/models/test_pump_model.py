"""Whole machines against the operating points of their data sheets."""

import math
from dataclasses import replace

import numpy as np
import pytest

from support.machine_edits import edited_model
from windpump.models.balance import SpeedCurve
from windpump.models.pump_model import Calibration, pump_model

WINDS_M_S = np.arange(2.0, 16)
GOOD_MESHES = ('"80 %"', '"95 %"')
# With this lever the crank gives the whole 240 mm stroke, as the sheet's light case assumes.
LIGHT_LOAD = (("strokes = true", "strokes = false"), ('"255 mm"', '"283.2 mm"'))


def sheet(text, rel=0.02, least=0.0):
    """A row of a data sheet. `least` is half of its last printed digit."""
    return pytest.approx([float(word) for word in text.split()], rel=rel, abs=least)


def test_rope_pump_operating_points():
    model = edited_model("rope-pump")
    point = model.operating_point(WINDS_M_S)
    assert point.rpm == sheet("0 0 0 133 204 272 339 407 473 539 605 680 791 896")
    assert point.tip_speed_ratio == sheet("0 0 0 4.7 6.1 6.9 7.6 8 8.4 8.7 9 9.3 10.1 10.6")
    assert point.torque_nm == sheet(
        ".2 .5 .9 22.6 25.7 29.7 34.6 40.4 47 54.2 62.2 69.1 69.1 69.1", least=0.06
    )
    assert point.thrust_n == sheet(
        "2 6 10 107 175 251 334 422 519 626 742 870 1012 1166", least=0.5
    )
    assert point.flow_l_min / 60 == sheet(
        "0 0 0 1.25 2.03 2.76 3.49 4.22 4.93 5.64 6.34 6.9 6.9 6.9"
    )
    assert point.pump_force_n == sheet("0 0 0 104 119 138 161 189 220 254 291 324 324 324")
    rope_m_s = model.pump.rope_speed_m_s(model.pump_rad_s(point.rpm))
    assert rope_m_s == sheet("0 0 0 1.9 2.9 3.9 4.8 5.8 6.7 7.6 8.6 9.3 9.3 9.3")


def test_rope_pump_with_good_meshes():
    point = edited_model("rope-pump", GOOD_MESHES).operating_point(
        np.array([4, 4.5, *range(5, 16)])
    )
    assert point.rpm == sheet("0 136 173 246 319 392 463 534 604 684 792 896 997")
    assert point.flow_l_min / 60 == sheet(
        "0 1.28 1.69 2.48 3.27 4.05 4.82 5.58 6.33 6.9 6.9 6.9 6.9"
    )


def test_rope_pump_runaway():
    model = edited_model("rope-pump")
    rpm = model.unloaded_rpm(WINDS_M_S)
    assert rpm == sheet("124 212 304 397 483 570 658 745 829 913 996 1080 1163 1247")
    thrust_n = model.rotor.thrust_n(WINDS_M_S, rpm)
    assert thrust_n == sheet("24 50 83 125 179 244 319 403 497 602 716 840 974 1118")


def test_rope_pump_rotor_under_a_constant_torque():
    model = edited_model("rope-pump")
    curve = SpeedCurve.under(model.rotor_map, lambda rpm: 23.4, 0.0)
    rpm = curve.at(WINDS_M_S)
    assert curve.stall_wind_m_s == pytest.approx(4.9, rel=0.02)
    assert rpm == sheet("0 0 0 126 220 320 430 540 647 751 849 944 1037 1129")
    thrust_n = model.rotor.thrust_n(WINDS_M_S[3:], rpm[3:])
    assert thrust_n == sheet("103 180 258 334 420 518 626 742 868 1003 1148")


@pytest.mark.parametrize(
    ("edits", "stall", "first_movement", "start", "full_pipe"),
    [((), 4.8, 5.1, 8.2, 18.5), ((GOOD_MESHES,), 4.1, 4.6, 7.0, 15.7)],
)
def test_rope_pump_starting_and_stalling(edits, stall, first_movement, start, full_pipe):
    model = edited_model("rope-pump", *edits)
    assert (model.stall_wind_m_s, model.start_wind_m_s) == pytest.approx((stall, start), rel=0.02)
    for wind_m_s, fill in ((first_movement, 0.0), (full_pipe, 1.0)):
        torque_nm = model.rotor.torque_nm(wind_m_s, 0.0)
        assert torque_nm == pytest.approx(model.load_torque_nm(0.0, fill), rel=0.04)


@pytest.mark.parametrize(("tension_n", "wind_m_s"), [(30, 7.0), (45, 9.7), (70, 12.8)])
def test_wind_at_which_the_rope_slips(tension_n, wind_m_s):
    model = edited_model("rope-pump", ('"70 N"', f'"{tension_n} N"'))
    assert model.slip_wind_m_s == pytest.approx(wind_m_s, rel=0.02)


@pytest.mark.parametrize(
    ("edit", "rpm", "flow_l_s"),
    [
        (('"70 N"', '"25 N"'), 307, 1.87),
        (('"70 N"', '"20 N"'), 352, 0),
        (('"31 mm"', '"30 mm"'), 279, 2.59),
        (('"31 mm"', '"28 mm"'), 291, 2.28),
        (('"0.5 N*m"', '"2.5 N*m"'), 263, 2.66),
        (('"0.5 N*m"', '"5.5 N*m"'), 250, 2.52),
    ],
)
def test_fault_signatures_at_7_m_s(edit, rpm, flow_l_s):
    point = edited_model("rope-pump", edit).operating_point(7.0)
    assert (point.rpm, point.flow_l_min / 60) == pytest.approx((rpm, flow_l_s), rel=0.02)


def test_leakage_past_worn_pistons():
    new = edited_model("rope-pump").pump
    pumps = [replace(new, piston_diameter_m=0.032 - gap / 500) for gap in (0.5, 0.75, 1, 1.5, 2)]
    rad_s = 2 / new.wheel_radius_m
    assert [1000 * pump.leakage_m3_s for pump in pumps] == sheet(".217 .323 .427 .630 .827")
    assert [pump.critical_speed_m_s for pump in pumps] == sheet(".277 .411 .544 .803 1.053")
    volumetric = [pump.flow_m3_s(rad_s) / (2 * pump.flow_area_m2) for pump in pumps]
    assert volumetric == sheet(".85 .78 .71 .58 .46")


def test_rope_pump_reference_figures():
    model = edited_model("rope-pump")
    pump, rad_s = model.pump, model.pump_rad_s(140.625)
    found = [model.priming_rpm, rad_s, pump.rope_speed_m_s(rad_s), pump.column_weight_n]
    assert found == sheet("19.5 9.843 1.989 88.52")
    at_2_m_s = 2 / pump.wheel_radius_m
    assert 1000 * pump.flow_m3_s(at_2_m_s) == pytest.approx(1.338, rel=0.005)
    assert 286 * model.drive_efficiency == pytest.approx(183, rel=0.005)
    least_slack_n = (pump.force_n(at_2_m_s) * pump.slack_tension_n) / pump.grip_limit_n
    assert least_slack_n == pytest.approx(22.8, rel=0.02)


def test_piston_pump_operating_points():
    model = edited_model("piston-pump")
    point = model.operating_point(WINDS_M_S)
    assert point.rpm == sheet("0 0 12.6 21 28.3 35.1 41.5 47.9 54 60.2 66.2 72.2 78.2 84.1")
    assert point.tip_speed_ratio == sheet(
        "0 0 .63 .84 .94 1 1.03 1.06 1.08 1.09 1.1 1.11 1.11 1.12"
    )
    assert point.thrust_n == sheet("7 15 19 24 30 36 44 53 62 73 85 98 112 126", least=0.5)
    assert point.flow_l_min == sheet("0 0 7.2 12 16.2 20 23.7 27.3 30.9 34.3 37.8 41.2 44.6 48")
    no_load = "11.5 17.3 23.1 28.8 34.6 40.4 46.1 51.9 57.7 63.4 69.2 75 80.7 86.5"
    assert model.unloaded_rpm(WINDS_M_S) == sheet(no_load)
    held_n = model.rotor.thrust_n(WINDS_M_S, 0.0)
    assert held_n == sheet("7 15 27 42 61 83 108 137 169 205 244 286 331 380", least=0.5)


def test_piston_pump_at_the_light_load():
    rpm = edited_model("piston-pump", *LIGHT_LOAD).running_rpm(WINDS_M_S)
    assert rpm == sheet("0 9.6 17.7 24.7 31.2 37.5 43.6 49.7 55.7 61.6 67.5 73.4 79.3 85.2")


@pytest.mark.parametrize(
    ("edits", "row"), [((), "632 31.6 20.1 3.9 3.1"), (LIGHT_LOAD, "352 17.6 11.2 2.9 2.3")]
)
def test_piston_pump_load_cases(edits, row):
    model = edited_model("piston-pump", *edits)
    loads = [model.pump_force_n(20.0), model.pump.peak_torque_nm, model.load_torque_nm(20.0)]
    assert [*loads, model.start_wind_m_s, model.stall_wind_m_s] == sheet(row)
    assert model.slip_wind_m_s is None


def test_piston_pump_reference_figures():
    model = edited_model("piston-pump")
    pump = model.pump
    found = [1e4 * pump.piston_area_m2, 1e6 * pump.swept_m3, pump.pressure_pa, pump.piston_force_n]
    assert found == sheet("16.62 797.7 88290 146.7", rel=0.002)
    assert [model.flow_l_min(20.12), model.rotor.torque_nm(6.8, 0.0)] == sheet("11.49 98", rel=0.01)
    assert 30 < pump.parting_rad_s * 30 / math.pi < 40


def test_a_back_geared_mill_puts_its_work_into_the_water():
    model = edited_model("farm-windmill")
    point = model.operating_point(6.0)
    at_crank_w = (point.power_w - 0.8 * point.rpm * math.pi / 30) * 0.92 * 0.95
    swept_m3_s = math.pi / 4 * 0.05715**2 * 0.18 * point.rpm / 60 * 15 / 50
    assert at_crank_w == pytest.approx(1.25 * 9810 * 30 * swept_m3_s, rel=0.002)
    assert point.flow_l_min == pytest.approx(0.9 * swept_m3_s * 60_000)


def test_a_furled_rotor_runs_as_in_the_wind_along_its_axis():
    model = edited_model("farm-windmill")
    assert model.running_rpm(20.0) == pytest.approx(
        model.running_rpm(20 * math.cos(math.radians(75)))
    )


def test_a_belt_and_gears_of_one_ratio_and_loss_drive_alike():
    gears = (
        'kind = "spur"\nname = "back gears"\ndriving_teeth = 15\ndriven_teeth = 50\nmodule = "5 mm"'
    )
    belt = (
        'kind = "belt"\nname = "back gears"\ndriving_diameter = "90 mm"\ndriven_diameter = "300 mm"'
    )
    geared, belted = edited_model("farm-windmill"), edited_model("farm-windmill", (gears, belt))
    assert belted.running_rpm(WINDS_M_S) == pytest.approx(geared.running_rpm(WINDS_M_S))


def test_a_load_that_furling_keeps_out_of_reach_never_starts():
    model = edited_model(
        "farm-windmill", ('"30 m"', '"900 m"'), ('"40 m"', '"950 m"'), ('"75 deg"', '"90 deg"')
    )
    assert model.start_wind_m_s == math.inf
    assert not model.running_rpm(WINDS_M_S).any()


def test_calibration_factors_act_like_changes_to_the_file():
    machine = edited_model("rope-pump").machine
    calibrated = pump_model(machine, Calibration(drive_efficiency=(0.95 / 0.8) ** 2, grip=45 / 70))
    edited = edited_model("rope-pump", GOOD_MESHES, ('"70 N"', '"45 N"'))
    assert calibrated.running_rpm(WINDS_M_S) == pytest.approx(edited.running_rpm(WINDS_M_S))
    assert pump_model(machine, Calibration(drive_efficiency=3)).drive_efficiency == 1


def test_a_calibrated_model_takes_and_gives_winds_as_the_cups_read_them():
    plain = edited_model("farm-windmill")
    sheltered = pump_model(plain.machine, Calibration(wind=1.25))
    assert sheltered.running_rpm(WINDS_M_S / 1.25) == pytest.approx(plain.running_rpm(WINDS_M_S))
    assert sheltered.start_wind_m_s == pytest.approx(plain.start_wind_m_s / 1.25)
    assert sheltered.wind_for_rpm(plain.running_rpm(5.0)) == pytest.approx(4.0)


def test_a_stored_calibration_is_read_whatever_its_version():
    assert Calibration.from_json({"leakage": 1.2, "of_a_later_version": 2}) == Calibration(
        leakage=1.2
    )
    assert Calibration.from_json(Calibration(wind=0.9).to_json()) == Calibration(wind=0.9)
