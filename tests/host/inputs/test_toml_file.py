import tomllib
from typing import Annotated, Literal

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pydantic import Field, ValidationInfo, field_validator, model_validator

from windpump.errors import InputError
from windpump.inputs.quantities import AngularSpeed, Length
from windpump.inputs.toml_file import MAX_BYTES, KeyProblem, Section, load_toml, parse_toml
from windpump.inputs.toml_layout import key_lines


class Rope(Section):
    kind: Literal["rope"]
    pipe_bore_m: Length = Field(gt=0, le=0.2)
    top_speed_rad_s: AngularSpeed | None = Field(None, lt=31.41592653589793)


class Piston(Section):
    kind: Literal["piston"]
    stroke_m: Length


class Bearing(Section):
    position_m: Length
    side: Literal["upwind", "downwind"] = "upwind"


class Design(Section):
    name: str
    blades: int = 3
    efficiency: float = 1.0
    pump: Annotated[Rope | Piston, Field(discriminator="kind")]
    bearings: tuple[Bearing, ...] = Field(min_length=1)

    @field_validator("name")
    @classmethod
    def _is_free(cls, name, info: ValidationInfo):
        if name in (info.context or ()):
            raise ValueError("is taken")
        return name

    @model_validator(mode="after")
    def _on_the_shaft(self):
        for index, bearing in enumerate(self.bearings):
            if bearing.position_m > 1:
                raise KeyProblem(("bearings", index, "position"), "is beyond the shaft.")
        return self


GOOD = """name = "north"
blades = 3
efficiency = 0.9

[pump]
kind = "rope"
pipe_bore = "32 mm"
top_speed = "100 rpm"

[[bearings]]
position = "0 m"

[[bearings]]  # [not.a.table]
position = "40 cm"
side = "downwind"
"""


def message(text, context=None):
    with pytest.raises(InputError) as caught:
        parse_toml(text, "north.toml", Design, context)
    return str(caught.value)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_keys_drop_their_unit_and_values_come_in_si(tmp_path, encoding):
    (path := tmp_path / "north.toml").write_text(GOOD, encoding, newline="\r\n")
    design = load_toml(path, Design)
    assert (design.pump.pipe_bore_m, design.bearings[1].position_m) == (0.032, 0.4)


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ('"32 mm"', "32", ':7: pump.pipe_bore = 32 has no unit. Write it like "32 mm".'),
        ('"32 mm"', '"320 mm"', ':7: pump.pipe_bore = "320 mm" must be at most 200 mm.'),
        ('"32 mm"', '"-1 in"', "must be more than 0 in."),
        ('"100 rpm"', '"400 rpm"', "must be less than 300 rpm."),
        ("pipe_bore", "pipe_boar", 'is not a known key. Did you mean "pipe_bore"?'),
        ("pipe_bore", "colour", "The keys here are: kind, pipe_bore, top_speed."),
        ('pipe_bore = "32 mm"', "", ":5: pump.pipe_bore is missing."),
        ('"rope"', '"roap"', ':6: pump.kind = "roap" is not known. Did you mean "rope"?'),
        ('kind = "rope"', "", ":5: pump.kind is missing."),
        ("[pump]", "[pumps]", ':5: pumps is not a known key. Did you mean "pump"?'),
        ('"40 cm"', '"40 kg"', ':14: bearings[2].position = "40 kg" has the wrong kind of unit'),
        ('"40 cm"', '"4 m"', ':14: bearings[2].position = "4 m" is beyond the shaft.'),
        ('"downwind"', '"Downwind"', ':15: bearings[2].side = "Downwind" is not known. Did you'),
        ("blades = 3", "blades = 3.5", ":2: blades = 3.5 must be a whole number."),
        ("blades = 3", "blades = true", ":2: blades = true cannot be true or false."),
        ("0.9", "nan", ":3: efficiency = NaN must be a finite number."),
        ("0.9", "0,9", "Use a point for decimals"),
        ('"32 mm"', "32 mm", "Put a number and its unit in quotes"),
        ('"north"', "\u201cnorth\u201d", "Change the curly quotes"),
        ('"north"', '"C:\\data"', "single quotes"),
        ('"north"', "north", "Put text in quotes."),
        ("blades = 3", "blades =\u00a03", "invisible space"),
        ("efficiency = 0.9", "blades = 4", "It is given twice"),
        ("blades = 3", "blades = " + "9" * 5000, "thousands of digits"),
        ("blades = 3", "blades = " + "[" * 5000, ":2: nested more than 16 deep"),
        ("blades = 3", "a." * 5000 + "a = 1", ":2: nested more than 16 deep"),
        ("blades = 3", "#" * MAX_BYTES, "larger than the limit"),
        ("blades", '"\\u001b[2J"', ":2: \\x1b[2J = 3 is not a known key"),
    ],
    ids=lambda text: text[:20],
)
def test_a_fault_gets_one_message_with_line_cause_and_fix(old, new, expected):
    told = message(GOOD.replace(old, new))
    assert expected in told
    assert told.startswith("north.toml:")
    assert "\n" not in told


def test_every_fault_is_listed_in_the_order_of_the_file():
    text = """bearings = [
      {position = "1 m"},
      {position = 2},
    ]
    pump = {kind = "piston", stroke = "a lot"}
    name = 7
    """
    places = [line.split(" ", 2)[:2] for line in message(text).splitlines()]
    assert places == [
        ["north.toml:3:", "bearings[2].position"],
        ["north.toml:5:", "pump.stroke"],
        ["north.toml:6:", "name"],
    ]


def test_validators_get_the_context():
    assert message(GOOD, context={"north"}) == 'north.toml:1: name = "north" is taken.'


def test_lines_are_found_past_strings_that_look_like_keys():
    text = '''note = """
[a]
b = "1" """
"x.y".'z' = 1979-05-27 07:32:00
[[a]]
[[a]]
[[a.b]]
c = [[1.5], # ]
     [2, {d = 3}]]
'''
    lines = key_lines(text)
    assert (lines["x.y", "z"], lines["a", 1], lines["a", 1, "b", 0, "c", 1, 1, "d"]) == (4, 6, 9)
    assert tomllib.loads(text)["a"][1]["b"][0]["c"][1][1]["d"] == 3


@given(st.integers(0, len(GOOD)), st.integers(0, 9), st.text("[]{}\"'=.,#\n\\ a1", max_size=4))
def test_a_spoilt_file_is_read_or_explained(position, length, inserted):
    text = GOOD[:position] + inserted + GOOD[position + length :]
    try:
        assert parse_toml(text, "north.toml", Design).bearings
    except InputError as error:
        assert str(error).split(":")[1].isdigit()
