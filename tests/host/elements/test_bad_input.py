"""A fault is refused by the name of its key, with its line and a fix."""

import re

import pytest

from support.calculations import CASES, case, refusal, worked
from windpump.errors import InputError

SPRING, SHAFT = "spring-off-center-static", "shaft-hollow-wheel-shaft"


@pytest.mark.parametrize(
    ("name", "changes", "words"),
    [
        (SPRING, {"wire_diameter": None}, "given.wire_diameter is missing"),
        (SPRING, {"wire_diameter": None, "wire_diamter": "4 mm"}, 'Did you mean "wire_diameter"'),
        (SPRING, {"wire_diameter": "4 kg"}, 'wire_diameter = "4 kg" has the wrong kind of unit'),
        (SPRING, {"wire_diameter": 4}, "wire_diameter = 4 has no unit"),
        (
            SPRING,
            {"wire_diameter": None, "wire_diameter_m": 0.004},
            "wire_diameter_m = 0.004 is not a known key",
        ),
        (SPRING, {"wire_diameter": "-4 mm"}, "must be more than 0 mm"),
        (SPRING, {"wire_diameter": "14 mm"}, "outside the 0.5 to 12.7 mm"),
        (SPRING, {"material": "oil-temperd"}, 'Did you mean "oil-tempered"'),
        (SPRING, {"outer_diameter": "36 mm"}, "cannot be given together with mean_diameter"),
        (SPRING, {"maximum_force": "900 N"}, 'maximum_force = "900 N" is impossible'),
        (SPRING, {"free_length": "40 mm"}, "solid length"),
        (SPRING, {"minimum_force": "300 N"}, "more than the maximum"),
        (SPRING, {"wire_diameter": "9**9**9 mm"}, "wire_diameter"),
        (SPRING, {"wire_diameter": "4 mm**(9**9**9)"}, "cannot be read"),
        (SPRING, {"wire_diameter": "4 __import__('os').getcwd()"}, "cannot be read"),
        (SPRING, {"mean_diameter": "1e200 m"}, "too large or too small"),
        (SHAFT, {"torque_end": None}, "given.torque_end is missing"),
        (SHAFT, {"right_bearing_position": "1 m"}, "beyond the shaft's end"),
        (SHAFT, {"rotation": "stationary"}, "must be a direction"),
        (SHAFT, {"temperature": "600 degC"}, "must be at most 500 degC"),
        (
            SHAFT,
            {"steps": [{"length": "1 m", "diameter": "4 cm", "bore": "5 cm"}]},
            "steps[1].bore",
        ),
        (
            SHAFT,
            {"steps": [{"length": "0.3 m", "diameter": f"{n} cm"} for n in (4, 5)]},
            "steps[1].fillet_radius is missing",
        ),
        (SHAFT, {"loads": [{"kind": "gaer", "position": "0 m"}]}, 'Did you mean "gear"'),
        (
            SHAFT,
            {"loads": [{"kind": "force", "position": "0 m", "radius": "1 N"}]},
            "loads[1].radius",
        ),
        (SHAFT, {"loads": [{"kind": "force", "position": "0 m"}] * 51}, "at most 50"),
        ("shaft-groove-section", {"diameter": "6 mm"}, "notches[1].depth"),
        ("shaft-cross-hole-pulsating", {"bore": "5 mm"}, "only covered in a solid shaft"),
        (
            "rolling-bearing-roller-light-end",
            {"axial_load": "1 N"},
            "cylindrical-roller cannot take",
        ),
        ("rolling-bearing-duty-cycle", {"kind": "taper-roller"}, "radial_factor is missing"),
        (
            "rolling-bearing-duty-cycle",
            {"duty": [{"time_fraction": 0.5, "speed": "1 rpm"}]},
            "add up to 0.5",
        ),
        ("journal-bearing-sae-30", {"unit_load": "0.5 MPa"}, "4 diameters long"),
        ("journal-bearing-clearance-sweep", {"step": "1e-9 mm"}, "limit of 1000"),
        ("bolted-joint-m8-class-4-6-static", {"thread": "m3"}, "is not made in 3 mm"),
        ("bolted-joint-m8-class-4-6-static", {"bolt_length": "30 mm"}, "does not reach"),
        ("v-belt-press-c-one-belt", {"section": "a"}, "no rating data"),
        ("v-belt-press-c-one-belt", {"pitch_length": "1500 mm"}, "too short"),
        ("brake-internal-two-leading", {"hinge_distance": "250 mm"}, "inside the drum"),
        ("brake-band", {"torque": "1 N*m"}, "cannot be given together with torque"),
        ("hub-fastener-setscrew-cautious", {"fastener_diameter": "11 mm"}, "not a listed size"),
        ("spur-gear-small-pinion", {"pinion_teeth": 10}, "geometry_factor is missing"),
        ("coupling-crane-flange", {"hub_diameter": "30 mm"}, "more than shaft_diameter"),
        ("coupling-crane-flange", {"bolt_circle_diameter": "62 mm"}, "does not clear the hub"),
        ("clutch-worn-cone", {"inner_diameter": "260 mm"}, "less than outer_diameter"),
        ("hoist-crane-drum", {"groove_pitch": "30 mm"}, "at least rope_diameter"),
        ("hydraulic-cylinder-one-inch-bore", {"rod_diameter": "1 in"}, "less than bore"),
    ],
)
def test_a_fault_is_named(name, changes, words):
    message = refusal(case(name, **changes))
    assert re.match(r"calc\.toml:\d+: ", message)
    assert words in message


def test_the_line_is_the_keys_own():
    tables = case("clutch-worn-cone", inner_diameter="1 m")
    line = 4 + list(tables["given"]).index("inner_diameter")
    assert refusal(tables).startswith(f"calc.toml:{line}: given.inner_diameter")


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"element": "sprng"}, 'Did you mean "spring"'),
        ({"task": "chek"}, 'Did you mean "check"'),
        ({"expected": {}}, 'Did you mean "expect"'),
    ],
)
def test_a_fault_outside_given(changes, words):
    assert words in refusal(case(SPRING) | changes)


@pytest.mark.parametrize(
    ("name", "changes", "relax"),
    [
        ("shaft-reversed-bending-finite-life", {"required_safety_factor": 9}, "fixed steps"),
        ("shaft-helical-gear-and-pulley", {"required_safety_factor": 9}, "larger diameters"),
        ("rolling-bearing-needle-too-small", {"bore": "12 mm"}, "listed bore (35 mm)"),
        ("bolted-joint-gasketed-cover-m3", {"maximum_pressure": "20 MPa"}, "property_class"),
        ("spring-stainless-sines-diameter", {"required_safety_factor": 9}, "thicker wire"),
        ("v-belt-press-c-for-life", {"required_life": "1e12 h"}, "larger sheaves"),
        ("v-belt-press-c-for-life", {"center_distance": "9 m"}, "shorten center_distance"),
        ("hub-fastener-taper-pin", {"power": "50 hp"}, "use a key"),
        ("spur-gear-crane-third-stage-resized", {"power": "9000 hp"}, "face_width_ratio"),
        ("clutch-crane-plate-size", {"power": "9000 hp"}, "allowable_pressure"),
        ("hoist-crane-drive", {"lift_speed": "90 m/s"}, "lower lift_speed"),
        ("hydraulic-cylinder-vertical-lift", {"pressure": "1 bar"}, "raise pressure"),
        ("hydraulic-cylinder-vertical-lift", {"stroke": "9 m"}, "lower stroke"),
        ("weld-coupler-size", {"force": "900 kN"}, "lengthen the weld"),
        ("column-solid-rod-size", {"load": "1e6 kN"}, "lower load"),
    ],
)
def test_a_sizing_with_no_solution_says_what_to_relax(name, changes, relax):
    assert relax in refusal(case(name, **changes)).partition("To relax it")[2]


@pytest.mark.parametrize("path", CASES[::3], ids=lambda path: path.stem)
def test_without_any_one_key_a_case_is_worked_or_refused_by_name(path):
    refused = 0
    for key in case(path.stem)["given"]:
        try:
            worked(case(path.stem, **{key: None}))
        except InputError as error:
            assert re.match(r"calc\.toml:\d+: given\.\w+", str(error))
            refused += 1
    assert refused
