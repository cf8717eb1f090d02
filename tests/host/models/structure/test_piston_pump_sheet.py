"""The piston pump's recomputed reference figures, from the shipped machine file, within 2 %."""

import pytest

from support.machine_edits import edited_model, part_named
from windpump.elements import fatigue, sections, weld
from windpump.elements.bolted_joint import bearing_stress_pa
from windpump.models.design_check.criteria import Criteria
from windpump.models.structure import blades, linkage, rotating, shaft_forces, support
from windpump.models.structure.modes import cross_section

CASE = Criteria(edited_model("piston-pump"))
MACHINE = CASE.model.machine


def near(expected):
    return pytest.approx(expected, rel=0.02)


def mode_of(name, mode, *edits):
    case = Criteria(edited_model("piston-pump", *edits))
    return next(m for m in case.design_modes(part_named(case.model, name)) if m.name == mode)


@pytest.mark.parametrize(
    ("name", "mode", "alternating_mpa", "mean_mpa", "endurance_mpa", "factor"),
    [
        ("crank pin", "fatigue", 97.34, 0, 134.9, 1.386),
        ("rocker", "fatigue", 17.62, 0, 111.6, 6.331),
        ("rocker lug welds", "fatigue", 4.307, 0, 53.86, 12.51),
        ("coupler", "fatigue", 3.978, 0, 96.85, 24.3),
        ("coupler weld", "fatigue", 30.17, 0, 67.32, 2.231),
        ("crank weld", "fatigue", 22.26, 0, 64.67, 2.905),
        ("shaft", "fatigue at 445 mm", 27.42, 10.32, 110, 3.552),
        ("blade rods", "fatigue", 53, 41, 110.2, 1.63),
    ],
)
def test_fatigue(name, mode, alternating_mpa, mean_mpa, endurance_mpa, factor):
    cycle = mode_of(name, mode)
    found_mpa = [pa / 1e6 for pa in (cycle.alternating_pa, cycle.mean_pa, cycle.endurance_pa)]
    assert found_mpa == near([alternating_mpa, mean_mpa, endurance_mpa])
    assert cycle.safety_factor == near(factor)


@pytest.mark.parametrize(
    ("name", "mode", "demand", "factor"),
    [
        ("coupler", "buckling", 632, 2.823),
        ("hub bars", "yield", 35.33e6, 5.095),
        ("blade rods", "yield", 41e6 + 53e6, 1.9),
        ("column", "yield", 14.94e6, 12.05),
        ("rocker pins", "crushing", 2.281e6, 180 / 2.281),
    ],
)
def test_overloads(name, mode, demand, factor):
    found = mode_of(name, mode)
    assert (found.demand, found.safety_factor) == near((demand, factor))


@pytest.mark.parametrize(
    ("name", "edit", "factor"),
    [
        ("crank pin", ("notch_factor = 1.0", "notch_factor = 1.5"), 0.92),
        ("coupler weld", ('line_length = "10 mm"', 'line_length = "10 mm"\nshare = 0.5'), 4.4),
        ("crank weld", ('\narm = "50 mm"', '\narm = "50 mm"\noffset = "30 mm"'), 2.16),
    ],
)
def test_fatigue_under_other_assumptions(name, edit, factor):
    assert mode_of(name, "fatigue", edit).safety_factor == near(factor)


def test_the_crank_pin_with_one_cylinder_loaded_at_a_time():
    edits = ('"632 N"', '"350 N"'), ("both_strokes = true", "both_strokes = false")
    assert mode_of("crank pin", "fatigue", *edits).safety_factor == near(2.5)


def test_reactions_with_the_load_down_and_up():
    shaft = part_named(CASE.model, "shaft")
    layouts = shaft_forces.layouts_of(MACHINE, shaft).only(0, 1)
    solved = shaft_forces.solve_shaft(MACHINE, shaft, CASE.loads, layouts)
    assert list(abs(solved.right.transverse_n)) == near([746.3, 958.2])
    assert list(abs(solved.left.transverse_n)) == near([189.7, 630.2])
    assert solved.bending_moment_nm(0.445).max() == near(72.68)


def test_bearing_and_linkage_loads():
    bearing = part_named(CASE.model, "crank-side bearing")
    assert rotating.bearing_loads_n(MACHINE, bearing, CASE.loads) == near((958, 80.4))
    assert rotating.equivalent_load_n(MACHINE, bearing, CASE.loads) == near(1293)
    assert linkage.piston_force_n(MACHINE, CASE.loads) == near(146.7)
    assert bearing_stress_pa(73, 0.0085, 0.004) == near(2.147e6)
    assert support.base_loads(MACHINE, CASE.loads)[1] == near(321.6)


def test_rod_moments_and_bolt_forces():
    def flap_nm(radius_m):
        return blades.blade_loads(MACHINE, CASE.blade_loads, radius_m).flap_nm

    assert (flap_nm(0.15), flap_nm(0.2)) == near((13.57, 13.07))
    assert (flap_nm(0.05) / 0.1, flap_nm(-0.05) / 0.1) == near((145.7, 155.8))
    rod = cross_section(part_named(CASE.model, "blade rods").section)
    one_axis_pa = flap_nm(0.15) / rod.modulus_m3
    assert (one_axis_pa, 180e6 / one_axis_pa) == near((21.29e6, 8.455))
    assert 180e6 / mode_of("blade rods", "fatigue").mean_pa == near(4.39)


@pytest.mark.parametrize(
    ("name", "second_moment_mm4"),
    [("coupler", 6750), ("hub bars", 1707), ("blade rods", 6373), ("column", 1076246)],
)
def test_sections(name, second_moment_mm4):
    section = cross_section(part_named(CASE.model, name).section)
    assert section.second_moment_m4 * 1e12 == near(second_moment_mm4)


def test_weld_groups():
    lug, ring = weld.two_lines(0.004, 0.05, 0.02), weld.ring(0.004, 0.017)
    assert (lug.throat_area_m2 * 1e6, lug.polar_moment_m4 * 1e12) == near((282.8, 87197))
    assert (ring.throat_area_m2 * 1e6, ring.polar_moment_m4 * 1e12) == near((302.1, 87298))
    lug_mpa = [weld.shear_stress_pa(lug, 73, arm_m) / 1e6 for arm_m in (0, 0.06)]
    ring_mpa = [weld.shear_stress_pa(ring, 632, arm_m) / 1e6 for arm_m in (0, 0.05)]
    assert lug_mpa + ring_mpa == near([0.2581, 1.595, 2.092, 8.246])


def test_surface_and_size_factors():
    finishes = ("hot-rolled", 320), ("machined", 320), ("forged", 320), ("forged", 427)
    surface = [fatigue.surface_factor(finish, mpa * 1e6) for finish, mpa in finishes]
    assert surface == near([0.9172, 0.9779, 0.8749, 0.6566])
    bars = (
        sections.rectangular_bar(0.008, 0.04),
        sections.round_bar(0.012),
        sections.round_bar(0.03),
    )
    diameters_m = [bar.still_diameter_m for bar in bars] + [0.03]
    assert diameters_m == near([0.01445, 0.00444, 0.0111, 0.03])
    sizes = [fatigue.size_factor(diameter_m, "mischke") for diameter_m in diameters_m]
    assert sizes == near([0.9338, 1.059, 0.9605, 0.8636])
