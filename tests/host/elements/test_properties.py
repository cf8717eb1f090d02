"""What a sizing returns passes its check, and no result depends on the units typed."""

import math
from random import Random

import pint
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from support.calculations import CASES, case, worked
from windpump.errors import InputError

quick = settings(max_examples=12, deadline=None, derandomize=True, database=None)
scales = st.floats(0.3, 3)
factors = st.floats(1, 3)
OTHER_UNITS = (
    ("cm", "ft", "um", "inch"),
    ("kgf", "kip", "daN"),
    ("lbf*ft", "kgf*cm", "kN*mm"),
    ("bar", "ksi", "N/mm^2"),
    ("W", "hp", "ft*lbf/s"),
    ("min", "day"),
    ("mph", "mm/s"),
    ("g", "lb"),
    ("lbf/in", "kN/m"),
    ("cP", "reyn"),
    ("lb*in^2", "g*cm^2"),
    ("degF", "degC", "K"),
)
OTHER_ANGLES = {"deg": ("rad", "turn"), "rpm": ("rad/s", "deg/min", "turn/s")}


def metres(value):
    return f"{value!r} m"


def sized(tables):
    try:
        return worked(tables)
    except InputError as error:
        assert "has no solution" in str(error)
        return assume(False)


def retyped(node, random):
    """Every quantity in another unit of its kind, converted by Pint."""
    if isinstance(node, dict):
        return {key: retyped(value, random) for key, value in node.items()}
    if isinstance(node, list):
        return [retyped(value, random) for value in node]
    if not isinstance(node, str) or " " not in node:
        return node
    number, unit = node.split(" ", 1)
    amount = pint.Quantity(float(number), unit)
    same_kind = (units for units in OTHER_UNITS if amount.is_compatible_with(units[0]))
    other = random.choice(OTHER_ANGLES.get(unit) or next(same_kind, (unit,)))
    return f"{amount.m_as(other)!r} {other}"


@pytest.mark.parametrize("path", CASES, ids=lambda path: path.stem)
@pytest.mark.parametrize("seed", [1, 2])
def test_results_do_not_depend_on_the_units_typed(path, seed):
    tables, random = case(path.stem), Random(f"{path.stem} {seed}")
    first, second = worked(tables), worked(retyped(tables, random))
    assert (second.adequate, second.warnings) == (first.adequate, first.warnings)
    for name, value in vars(first).items():
        if isinstance(value, str | int):
            assert getattr(second, name) == value, name
        elif isinstance(value, float):
            assert getattr(second, name) == pytest.approx(value, rel=1e-6, abs=1e-12), name


@quick
@given(scales, factors, st.sampled_from(["goodman", "soderberg", "maximum-shear"]))
def test_a_sized_section_passes_and_a_thinner_one_fails(scale, factor, criterion):
    def section(task, diameter):
        changes = {"criterion": criterion, "required_safety_factor": factor}
        return case(
            "shaft-groove-section", task, diameter=diameter, torque=f"{870 * scale} N*m", **changes
        )

    found_m = sized(section("size-section", None)).minimum_diameter_m
    assert worked(section("check-section", metres(found_m))).adequate
    assert not worked(section("check-section", metres(0.999 * found_m))).adequate


@settings(quick, max_examples=5)
@given(st.floats(1, 1.8))
def test_a_sized_stepped_shaft_passes(factor):
    tables = case("shaft-reversed-bending-finite-life", required_safety_factor=factor)
    found_m = sized(tables).minimum_diameter_m
    for step in tables["given"]["steps"]:
        if "diameter_ratio" in step:
            step["diameter"] = metres(step.pop("diameter_ratio") * found_m)
    assert worked(tables | {"task": "check"}).safety_factor == pytest.approx(factor)


@settings(quick, max_examples=4)
@given(st.floats(1, 2.4))
def test_a_chosen_steel_passes(factor):
    tables = case("shaft-helical-gear-and-pulley", required_safety_factor=factor)
    tables["given"]["material"] = sized(tables).material
    assert worked(tables | {"task": "check"}).adequate


@quick
@given(scales, st.floats(0, 2), st.sampled_from(["deep-groove-ball", "angular-ball"]))
def test_a_sized_bearing_passes(scale, thrust, kind):
    name = "rolling-bearing-crane-input-heavy-end"
    loads = {"kind": kind, "radial_load": f"{scale} kN", "axial_load": f"{thrust} kN"}
    found = sized(case(name, **loads))
    loads["dynamic_rating"] = f"{found.required_dynamic_rating_n!r} N"
    loads["static_rating"] = f"{found.required_static_rating_n!r} N"
    assert worked(case(name, "check", **loads)).adequate


@quick
@given(scales, st.sampled_from([20, 25, 35, 60]))
def test_a_selected_bearing_is_as_its_check_finds_it(scale, bore_mm):
    name, loads = "rolling-bearing-roller-light-end", {"kind": None, "radial_load": f"{scale} kN"}
    found = sized(case(name, bore=f"{bore_mm} mm", **loads))
    checked = worked(case(name, "check", bore=None, designation=found.designation, **loads))
    assert (checked.adequate, checked.life_s) == (found.adequate, found.life_s)
    assert found.adequate == any(row["adequate"] for row in found.rows)


@quick
@given(scales, factors, st.sampled_from(["goodman", "gerber"]), st.sampled_from([None, "m8"]))
def test_a_sized_joint_passes(scale, factor, criterion, thread):
    changes = {"maximum_force": f"{40 * scale} kN", "required_safety_factor": factor}
    changes |= {"criterion": criterion, "preload_fraction": None}
    changes |= {"thread": thread, "bolt_count": None if thread else 4}
    found = sized(case("bolted-joint-select-thread", **changes))
    changes |= {"thread": found.thread, "bolt_count": found.bolt_count}
    assert 0.6 <= round(found.preload_n / found.proof_load_n, 9) <= 0.9
    preload = f"{found.preload_n!r} N"
    assert worked(case("bolted-joint-select-thread", "check", preload=preload, **changes)).adequate


@quick
@given(st.floats(1, 2), st.sampled_from(["sines", "goodman", "gerber"]))
def test_a_sized_spring_reaches_its_fatigue_factor_and_its_rate(factor, criterion):
    name = "spring-stainless-sines-rate"
    changes = {"criterion": criterion, "required_safety_factor": factor}
    found = sized(case(name, **changes))
    changes |= {"mean_diameter": metres(found.mean_diameter_m), "total_coils": found.total_coils}
    checked = worked(case(name, "check", rate=None, **changes))
    assert checked.fatigue_safety_factor == pytest.approx(factor)
    assert checked.rate_n_m == pytest.approx(9.5 * 175.1268, rel=1e-6)


@quick
@given(scales, st.floats(0, 50_000))
def test_a_sized_belt_drive_passes(scale, hours):
    name = "v-belt-press-c-for-life"
    changes = {"power": f"{10 * scale} hp", "required_life": f"{hours} h"}
    found = sized(case(name, **changes))
    changes |= {"center_distance": None, "pitch_length": metres(found.pitch_length_m)}
    assert worked(case(name, "check", belt_count=found.belt_count, **changes)).adequate
    if found.belt_count > 1:
        assert not worked(case(name, "check", belt_count=found.belt_count - 1, **changes)).adequate


@quick
@given(st.floats(0.3, 2))
def test_a_sized_brake_gives_its_torque(scale):
    name = "brake-external-size-from-torque"
    found = sized(case(name, torque=f"{900 * scale} N*m"))
    changes = {"torque": None, "width_ratio": None, "sizing_pressure": None}
    changes |= {"drum_diameter": metres(found.drum_diameter_m)}
    changes |= {"lining_width": metres(found.lining_width_m)}
    checked = worked(
        case(name, "check", actuating_force=f"{found.actuating_force_n!r} N", **changes)
    )
    assert checked.adequate
    assert checked.torque_nm == pytest.approx(900 * scale)


@quick
@given(
    scales, st.sampled_from(["setscrew", "dowel-pin", "key"]), st.sampled_from(["inch", "metric"])
)
def test_a_sized_hub_fastener_passes(scale, kind, series):
    name = "hub-fastener-key-square"
    changes = {"kind": kind, "series": series, "power": f"{4 * scale} hp"}
    found = sized(case(name, **changes))
    for key in ("fastener_diameter", "key_width", "key_height", "key_length"):
        changes[key] = (size_m := getattr(found, f"{key}_m")) and metres(size_m)
    assert worked(case(name, "check", **changes)).adequate


@quick
@given(scales, st.integers(12, 60))
def test_a_sized_pinion_passes(scale, teeth):
    name = "spur-gear-crane-third-stage-resized"
    changes = {"power": f"{25 * scale} hp", "pinion_teeth": teeth}
    found = sized(case(name, **changes))
    changes |= {"module": metres(found.module_m), "face_width": metres(found.face_width_m)}
    assert worked(case(name, "check", face_width_ratio=None, **changes)).adequate


@quick
@given(scales, st.integers(3, 8))
def test_a_sized_coupling_passes(scale, bolts):
    changes = {"power": f"{25 * scale} hp", "bolt_count": bolts, "shaft_diameter": None}
    tables = case("coupling-crane-flange-size", **changes)
    found = sized(tables)
    for key in ("hub_diameter", "flange_thickness", "bolt_circle_diameter"):
        tables["given"][key] = metres(getattr(found, f"{key}_m"))
    tables["given"]["shaft_diameter"] = metres(found.minimum_shaft_diameter_m)
    tables["given"]["bolt_diameter"] = metres(found.minimum_bolt_diameter_m)
    checked = worked(case("coupling-crane-flange", **tables["given"]))
    assert [check.margin for check in checked.checks] == pytest.approx([1, 1])


@quick
@given(scales, st.sampled_from(["uniform-wear", "uniform-pressure"]))
def test_a_sized_clutch_passes(scale, theory):
    name, changes = "clutch-crane-plate-size", {"power": f"{25 * scale} hp", "theory": theory}
    found = sized(case(name, **changes))
    changes |= {"surface_count": found.surface_count, "axial_force": f"{found.axial_force_n!r} N"}
    assert worked(case(name, "check", **changes)).adequate
    assert found.surface_count == 1 or found.surface_count % 2 == 0


@quick
@given(scales, st.integers(1, 6))
def test_a_sized_rope_passes(scale, falls):
    changes = {"load": f"{50 * scale} kN", "falls": falls, "acceleration": "0.4 m/s^2"}
    rope_m = sized(case("hoist-crane-rope", **changes)).minimum_rope_diameter_m
    changes |= {"rope_diameter": metres(rope_m), "drum_diameter": metres(20 * rope_m)}
    changes |= {"construction": "6x19-fibre-core", "breaking_load_factor": None}
    checked = worked(case("hoist-crane-rope", "check-rope", **changes))
    assert checked.adequate
    assert checked.safety_factor == pytest.approx(5)


@quick
@given(scales, scales)
def test_a_sized_cylinder_passes(load, stroke):
    name = "hydraulic-cylinder-vertical-lift"
    changes = {"load_mass": f"{1200 * load} kg", "stroke": f"{400 * stroke} mm"}
    found = sized(case(name, **changes))
    changes |= {"bore": metres(found.bore_m), "rod_diameter": metres(found.rod_diameter_m)}
    assert worked(case(name, "check", **changes)).adequate


@quick
@given(scales, st.floats(-1, 1))
def test_a_sized_weld_passes(scale, load_ratio):
    changes = {"force": f"{2 * scale} kN", "load_ratio": load_ratio}
    leg_m = sized(case("weld-coupler-size", **changes)).leg_m
    assert worked(case("weld-coupler-size", "check", leg=metres(leg_m), **changes)).adequate


@quick
@given(st.floats(0.1, 5), st.sampled_from([None, "2 mm"]))
def test_a_sized_column_just_passes(length_m, wall):
    name, changes = "column-solid-rod-size", {"length": metres(length_m), "wall_thickness": wall}
    diameter = metres(sized(case(name, **changes)).diameter_m)
    assert math.isclose(
        worked(case(name, "check", diameter=diameter, **changes)).safety_factor, 3, rel_tol=1e-6
    )
