"""Drives and parts that neither data sheet has, against hand calculations."""

import math

import pytest

from support.machine_edits import edited_model, part_named
from windpump.models.design_check.criteria import Criteria
from windpump.models.structure import rotating

TORQUE = ('[design]\nwind = "9 m/s"', '[design]\nwind = "9 m/s"\ntorque = "30 N*m"')
SHALLOW = ('lift = "30 m"', 'lift = "15 m"')  # so that the pump asks for less than that torque
BELT = (
    ('kind = "spur"', 'kind = "belt"'),
    ("driving_teeth = 15", 'driving_diameter = "75 mm"'),
    ("driven_teeth = 50", 'driven_diameter = "250 mm"'),
    ('module = "5 mm"', "tension_ratio = 3"),
)


def farm(*edits):
    return Criteria(edited_model("farm-windmill", TORQUE, SHALLOW, *edits))


def rear_bearing_n(case):
    bearing = part_named(case.model, "rear hub bearing")
    return rotating.bearing_loads_n(case.model.machine, bearing, case.loads)[0]


def test_a_spur_pinion_loads_its_bearings_in_two_planes():
    tangential_n = 30 / 0.0375
    down_n = tangential_n * math.tan(math.radians(20))
    expected_n = math.hypot(down_n * 0.14 - 450 * 0.14, tangential_n * 0.14) / 0.26
    assert rear_bearing_n(farm()) == pytest.approx(expected_n)


def test_a_belt_pulls_with_both_strands_and_an_open_direction_is_the_worst():
    both_n = 800 * (3 + 1) / (3 - 1)
    downwards = ('direction = "0 deg"', 'direction = "180 deg"')
    assert rear_bearing_n(farm(*BELT, downwards)) == pytest.approx((both_n - 450) * 0.14 / 0.26)
    anywhere = (', direction = "0 deg"', "")
    assert rear_bearing_n(farm(*BELT, anywhere)) == pytest.approx((both_n + 450) * 0.14 / 0.26)


def test_a_coupler_that_only_pulls_cycles_from_nothing_and_buckles_the_thin_way():
    case = farm()
    force_n = 30 * 50 / 15 * 0.92 * 0.95 / 0.09
    buckling, cycle = case.design_modes(part_named(case.model, "pitman arm"))
    assert cycle.alternating_pa == cycle.mean_pa == pytest.approx(force_n / 300e-6 / 2)
    euler_n = math.pi**2 * 207e9 * (0.03 * 0.01**3 / 12) / 0.4**2
    assert buckling.capacity == pytest.approx(euler_n, rel=0.001)


def test_a_lattice_leg_takes_the_moment_across_the_diagonal():
    case = farm(('wind = "9 m/s"', 'wind = "20 m/s"\nthrust = "100 N"'))
    pressure_pa = 1.225 / 2 * 20**2
    moment_nm = (100 + 1.8 * pressure_pa) * 10 + 3 * 2.0 * pressure_pa * 5
    buckling = case.design_modes(part_named(case.model, "tower"))[0]
    assert buckling.demand == pytest.approx(moment_nm / math.hypot(2, 2))
