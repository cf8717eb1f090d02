"""Shipped machines with a few words changed, as a user would change them."""

from windpump.machine import load_machine, parse_machine
from windpump.models.pump_model import pump_model
from windpump.models.wear import wear_of

STRAIGHT_TEETH = (
    ('spiral_angle = "35 deg"', ""),
    ('face_width = "30 mm"', ""),
    ('face_width = "25 mm"', ""),
)


def edited_text(name, *edits):
    """Each edit is (old, new), and is made wherever `old` stands."""
    text = load_machine(name).text
    for old, new in edits:
        assert old in text, old
        text = text.replace(old, new)
    return text


def edited_model(name, *edits):
    return pump_model(parse_machine(edited_text(name, *edits), name))


def part_named(model, name):
    return next(part for part in model.machine.parts if part.name == name)


def wear_named(model, name):
    return wear_of(model, part_named(model, name))
