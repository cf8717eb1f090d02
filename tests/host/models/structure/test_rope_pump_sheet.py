"""The rope pump's recomputed reference figures, from the shipped machine file, within 2 %."""

import numpy as np
import pytest

from support.machine_edits import STRAIGHT_TEETH, edited_model, part_named
from windpump.models.design_check.criteria import Criteria
from windpump.models.structure import blades, rotating, shaft_forces, support

SPIRAL, STRAIGHT = (), STRAIGHT_TEETH


def near(expected):
    return pytest.approx(expected, rel=0.02)


def criteria(*edits):
    return Criteria(edited_model("rope-pump", *edits))


@pytest.mark.parametrize(
    ("name", "mode", "stress_mpa", "factor"),
    [
        ("blade joint plates", "yield", 118.1, 2.387),
        ("blade bolts", "shear of the shanks", 24.49, 5.309),
        ("blade bolts", "tension in the plate", 3.205, 87.98),
        ("blade bolts", "crushing", 16.03, 16.22),
        ("blade wood at the bolts", "tension", 1.35, 43.72),
        ("hub bolts", "crushing", 9.872, 26.34),
        ("hub bolts", "tension and shear", 133.6, 1.946),
        ("bevel pinion key", "shear of the shaft under the keyway", 131.9, 3.107),
        ("bevel pinion key", "shear and crushing", 547.9, 1.073),
        ("bevel gear key", "shear of the shaft under the keyway", 108.1, 3.791),
        ("bevel gear key", "shear and crushing", 469.9, 1.251),
        ("driving miter key", "shear and crushing", 469.9, 1.251),
        ("driven miter key", "shear of the shaft under the keyway", 86.5, 4.739),
        ("driven miter key", "shear and crushing", 375.9, 1.564),
        ("tower", "yield", 61.5, 172 / 61.5),
    ],
)
def test_stresses_and_safety_factors(name, mode, stress_mpa, factor):
    case = criteria()
    found = next(m for m in case.design_modes(part_named(case.model, name)) if m.name == mode)
    assert (found.demand / 1e6, found.safety_factor) == near((stress_mpa, factor))


@pytest.mark.parametrize(
    ("name", "straight_n", "spiral_n"),
    [
        ("rotor shaft bearing B", 2180, 2975),
        ("rotor shaft bearing D", 1201, 1884),
        ("vertical shaft bearing B", 3766, 5789),
        ("vertical shaft bearing D", 4486, 6827),
        ("pump shaft bearing B", 2836, 4225),
        ("pump shaft bearing D", 1446, 2133),
    ],
)
def test_radial_bearing_loads_at_the_worst_yaw(name, straight_n, spiral_n):
    assert bearing_loads_n(name, *STRAIGHT)[0] == near(straight_n)
    assert bearing_loads_n(name, *SPIRAL)[0] == near(spiral_n)


def test_axial_bearing_loads():
    assert bearing_loads_n("rotor shaft thrust bearing", *STRAIGHT) == near((0, 206))
    assert bearing_loads_n("rotor shaft thrust bearing") == near((0, 2392))
    weightless = ('weight = "110 N"', "")
    assert bearing_loads_n("vertical shaft thrust bearing", weightless) == near((0, 3955))


def test_a_known_spiral_hand_lightens_the_thrust_bearing():
    """The other hand gives 1322 N, on the same side as the wind's 868 N."""
    pulled_in = ('face_width = "30 mm"', 'face_width = "30 mm"\nspiral_thrust = "in"')
    assert bearing_loads_n("rotor shaft thrust bearing", pulled_in)[1] == near(1322 + 868)


def bearing_loads_n(name, *edits):
    case = criteria(*edits)
    return rotating.bearing_loads_n(case.model.machine, part_named(case.model, name), case.loads)


@pytest.mark.parametrize(
    ("name", "position_m", "torque_nm", "straight_nm", "spiral_nm"),
    [
        ("rotor shaft", 0.25, 163.9, 281, 424),
        ("vertical shaft", 1.803, 196.6, 397, 638),
        ("pump shaft", 0.547, 157.3, 368, 540),
        ("pump shaft", 0.4, 157.3, 119.2, 119.2),
    ],
)
def test_shaft_torques_and_moments(name, position_m, torque_nm, straight_nm, spiral_nm):
    for edits, moment_nm in ((STRAIGHT, straight_nm), (SPIRAL, spiral_nm)):
        case = criteria(*edits)
        machine, shaft = case.model.machine, part_named(case.model, name)
        layouts = shaft_forces.layouts_of(machine, shaft)
        solved = shaft_forces.solve_shaft(machine, shaft, case.loads, layouts)
        assert solved.bending_moment_nm(position_m).max() == near(moment_nm)
        assert shaft_forces.shaft_torque_nm(machine, shaft, case.loads) == near(torque_nm)


def test_straight_tooth_forces():
    bevels, miters = criteria(*STRAIGHT).model.machine.drive.stages
    pinion, gear = shaft_forces.stage_forces(bevels, 163.87, 1)
    miter, _ = shaft_forces.stage_forces(miters, 196.6, 1)
    assert (pinion.tangential_n, pinion.axial_n, pinion.radial_n) == near((3277, 661.7, 992.5))
    assert (gear.tangential_n, gear.axial_n, gear.radial_n) == near((3277, 992.5, 661.7))
    assert np.hypot(pinion.axial_n, pinion.radial_n) == near(1193)
    assert gear.axial_n * gear.radius_m == near(74.44)
    assert (miter.tangential_n, miter.axial_n) == near((3933, 1012))
    assert (np.hypot(miter.axial_n, miter.radial_n), miter.axial_n * miter.radius_m) == near(
        (1431, 50.58)
    )


@pytest.mark.parametrize(("hand", "axial_n", "radial_n"), [(1, 3260, -74), (-1, -1322, 2981)])
def test_spiral_tooth_forces(hand, axial_n, radial_n):
    pinion, _ = shaft_forces.stage_forces(criteria().model.machine.drive.stages[0], 163.87, hand)
    assert (pinion.tangential_n, pinion.axial_n, pinion.radial_n) == near((3932, axial_n, radial_n))


def test_blade_joint_loads():
    case = criteria()
    machine, loads = case.model.machine, case.blade_loads
    at_plate = blades.blade_loads(machine, loads, 0.2)
    assert (at_plate.radial_n, at_plate.flap_nm) == near((3823 + 23.35, 331.9))
    assert blades.blade_loads(machine, loads).edge_nm == near(67.43)
    assert blades.outward_force_n(2.38, 0.6656, 0.0) == near(23.35)
    assert at_plate.radial_n + blades.outward_force_n(2.4, 0.15, loads.rpm) == near(4739)
    rows_n = [blades.blade_loads(machine, loads, row_m).flap_nm / 0.025 for row_m in (0.058, 0.083)]
    assert rows_n == near([15306, 14949])
    tension_pa = blades.hub_bolt_tension_pa(machine, part_named(case.model, "hub bolts"), loads)
    assert (tension_pa, 260e6 / tension_pa) == near((128.9e6, 2.018))


def test_hub_bolt_shear():
    case = criteria(('thrust = "1071.89 N"', 'thrust = "0.001 N"'))
    sheared = case.design_modes(part_named(case.model, "hub bolts"))[0]
    assert sheared.demand / np.sqrt(3) == near(20.43e6)


def test_tail_and_tower_loads():
    case = criteria()
    machine, tail = case.model.machine, part_named(case.model, "tail")
    assert support.tail_forces_n(machine, tail, 4.5) == near((6.876, 6.446))
    assert support.tail_moment_nm(machine, tail, 4.5) == near(16.01)
    assert support.tail_forces_n(machine, tail, 13.5)[0] == near(61.88)
    assert support.tower_drag_n(machine, 13.5) == near(126.3)
    assert support.base_loads(machine, case.loads) == near((868 + 61.88 + 126.3, 4370))


def test_anchor_bolts_with_the_wind_on_a_diagonal():
    """An M8 of class 8.8 yields at 23.42 kN, and the two of one foot share the pull."""
    case = criteria()
    pull_n = 4370 / (0.4 * np.sqrt(2)) / 2
    assert case.safety_factor(part_named(case.model, "anchor bolts")) == near(23420 / pull_n)
