"""A wrong or impossible machine is refused with its line, its key and the fix."""

import pytest

from support.machine_edits import edited_text
from windpump.errors import InputError
from windpump.machine import load_machine, parse_machine

ROPE, PISTON, FARM = "rope-pump", "piston-pump", "farm-windmill"


def refusal(machine, *edits):
    text = edited_text(machine, *edits)
    with pytest.raises(InputError) as refused:
        parse_machine(text, "north.toml")
    return str(refused.value)


@pytest.mark.parametrize(
    ("machine", "old", "new", "words"),
    [
        (ROPE, 'pipe_bore = "32 mm"', "pipe_bore = 32", ["pump.pipe_bore", "no unit", '"32 mm"']),
        (ROPE, 'pipe_bore = "32 mm"', 'pipe_bore = "32 kg"', ["pipe_bore", "wrong kind of unit"]),
        (ROPE, 'pipe_bore = "32 mm"', 'pipe_bor = "32 mm"', ["pipe_bor", "pipe_bore"]),
        (
            ROPE,
            'diameter = "31 mm"',
            'diameter = "33 mm"',
            ["piston_diameter", "less than pipe_bore, 32 mm"],
        ),
        (ROPE, 'rope_diameter = "5 mm"', 'rope_diameter = "5 cm"', ["less than piston_diameter"]),
        (ROPE, 'hub_height = "4.4 m"', 'hub_height = "1.5 m"', ["hit the ground"]),
        (ROPE, "format = 1", "format = 2", ["Upgrade windpump"]),
        (ROPE, '\nposition = "475 mm"', '\nposition = "700 mm"', ["off the rotor shaft", "610 mm"]),
        (ROPE, '"1023-sheet"  ', '"unobtainium"', ["material", "table of steels", "such as"]),
        (ROPE, '"ferritic-stainless"', '"feritic-stainless"', ['mean "ferritic-stainless"']),
        (ROPE, '"SY 25 TF"  ', '"SY 20 TF" #', ["bore of 20 mm", "is 25 mm there"]),
        (ROPE, '"51104"', '"ZZ-999"', ["give its dynamic_rating"]),
        (ROPE, 'driven_by = "miter pair"', 'driven_by = "mitre pair"', ['mean "miter pair"']),
        (ROPE, 'name = "guide"', 'name = "Rope"', ["earlier part"]),
        (ROPE, 'name = "guide"', 'name = "a\\u001b[2Jb"', ["one line of text"]),
        (ROPE, 'kind = "guide"', 'kind = "gide"', ["guide"]),
        (ROPE, '"0.53125 m"', '"0.3 m"', ["Sort them"]),
        (ROPE, 'holes = "20 mm"', 'holes = "200 mm"', ["wider than"]),
        (ROPE, '"davis-6410"', '"davis-6401"', ['mean "davis-6410"']),
        (ROPE, 'keyway_depth = "3.5 mm"', 'keyway_depth = "7 mm"', ["key's height"]),
        (PISTON, 'stroke = "240 mm"', 'stroke = "400 mm"', ["match the crank", "216"]),
        (PISTON, 'length = "2.78 m"', 'length = "40 mm"', ["cannot go round"]),
        (PISTON, 'suction_lift = "6 m"', 'suction_lift = "12 m"', ["within 7 m"]),
        (PISTON, 'wall = "3 mm"', 'wall = "60 mm"', ["leaves no hole"]),
        (PISTON, 'hole = "8.5 mm"', 'hole = "50 mm"', ["deeper than the hole"]),
        (FARM, "cq = 0.32", "cq = 0.92", ["59%"]),
        (FARM, 'complete = "14 m/s"', 'complete = "8 m/s"', ["more than `starts`"]),
    ],
)
def test_the_line_and_the_fix(machine, old, new, words):
    message, text = refusal(machine, (old, new)), edited_text(machine)
    line = text.count("\n", 0, text.index(old) + len(old)) + 1
    assert message.startswith(f"north.toml:{line}: "), message
    assert all(word in message for word in words), message


@pytest.mark.parametrize(
    ("machine", "edits", "words"),
    [
        (PISTON, [("takes_thrust = true", "")], "one bearing to hold it endwise"),
        (PISTON, [('\nposition = "445 mm"', '\nposition = "115 mm"')], "in one place"),
        (PISTON, [('shaft = "shaft"\nposition = "115 mm"', "")], "exactly two radial bearings"),
        (FARM, [('module = "5 mm"', "")], "Give that stage a `module`"),
        (FARM, [('"M12"', '"M24"'), ('"4.6"', '"4.8"')], "property_class"),
        (ROPE, [('blade_mass = "2.38 kg"', "")], "needs blade_mass"),
        (PISTON, [('kind = "valves"', 'kind = "rope"')], "belongs to a rope pump"),
    ],
)
def test_parts_that_cannot_be_put_together(machine, edits, words):
    message = refusal(machine, *edits)
    assert words in message and message.split(":")[1].isdigit(), message


def test_a_misspelt_shipped_name_and_a_folder(tmp_path):
    with pytest.raises(InputError, match='Did you mean "rope-pump"'):
        load_machine("rope_pump")
    with pytest.raises(InputError, match=tmp_path.name):
        load_machine(tmp_path)
