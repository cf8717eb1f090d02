"""A proposed fix passes when it is written into the file, and the size below it does not."""

import pytest

from support.machine_edits import edited_model, part_named
from windpump.models.design_check.criteria import Criteria
from windpump.models.design_check.fixes import smallest_fix
from windpump.models.design_check.result import check_design

M5_BOLTS = 'count = 4\nyield_strength = "{}"'
PUMP_BEARING = 'life_class = "counted"\ndesignation = "{}"\nprice = 32.30'
PINION_KEY = 'position = "250 mm"\nwidth = "6 mm"\nheight = "6 mm"\nlength = "{}"'


@pytest.mark.parametrize(
    ("machine", "name", "target", "key", "text", "now", "too_small", "enough"),
    [
        (
            "piston-pump",
            "crank pin",
            1.5,
            "diameter",
            '\ndiameter = "{}"',
            "12 mm",
            "12 mm",
            "13 mm",
        ),
        ("piston-pump", "crank pin", 3, "diameter", '\ndiameter = "{}"', "12 mm", "15 mm", "16 mm"),
        ("piston-pump", "coupler weld", 3, "leg", 'leg = "{}"', "4 mm", "5 mm", "6 mm"),
        # For a factor of 2 the data sheet asks for 22.36 mm.
        ("rope-pump", "bevel pinion key", 2, "length", PINION_KEY, "12 mm", "22 mm", "25 mm"),
        (
            "rope-pump",
            "blade bolts",
            1.5,
            "yield_strength",
            M5_BOLTS,
            "260 MPa",
            "240 MPa",
            "420 MPa",
        ),
        (
            "rope-pump",
            "pump shaft bearing B",
            1.5,
            "designation",
            PUMP_BEARING,
            "SY 25 TF",
            "6205",
            "6305",
        ),
        (
            "rope-pump",
            "blade wood at the bolts",
            1.5,
            "thickness",
            '"{}"',
            "28 mm",
            "37 mm",
            "38 mm",
        ),
        ("farm-windmill", "anchor bolts", 30, "property_class", '"{}"', "4.6", "4.6", "5.8"),
    ],
)
def test_the_smallest_fix(machine, name, target, key, text, now, too_small, enough):
    def case(value):
        model = edited_model(machine, (text.format(now), text.format(value)))
        return Criteria(model, target), part_named(model, name)

    assert smallest_fix(*case(now)).keys[key] == enough
    assert Criteria.shortfalls(*case(too_small)) and not Criteria.shortfalls(*case(enough))


def test_only_the_weak_section_of_a_shaft_is_thickened():
    model = edited_model("rope-pump")
    fix = smallest_fix(Criteria(model), part_named(model, "rotor shaft"))
    assert fix.keys == {"sections": [{"position": "250 mm", "diameter": "25 mm"}]}
    for diameter, short in (("24 mm", True), ("25 mm", False)):
        model = edited_model("rope-pump", ('diameter = "22 mm"', f'diameter = "{diameter}"'))
        assert bool(Criteria(model).shortfalls(part_named(model, "rotor shaft"))) == short


def test_a_square_tube_grows_all_round():
    """By hand, 22 mm has a modulus of 787 mm3: 1 / (43.1 / 109.1 + 33.3 / 320) = 2.005."""
    model = edited_model("piston-pump")
    fix = smallest_fix(Criteria(model, 2), part_named(model, "blade rods"))
    assert fix.keys == {"section": {"width": "22 mm", "depth": "22 mm", "wall": "1.5 mm"}}


def test_no_fix_is_claimed_where_a_longer_key_would_leave_the_shaft_too_weak():
    proposals = check_design(Criteria(edited_model("rope-pump"), target=3.5)).proposals
    fixes = {proposal.part.name: proposal.fix for proposal in proposals}
    assert fixes["bevel pinion key"] is None and fixes["tower"] is None
    assert fixes["driven miter key"].keys == {"length": "28 mm"}
