"""Joining and compiling the firmware."""

import ast

import pytest

from windpump.device.bundle import bundle
from windpump.device.firmware import FIELD, build
from windpump.device.trim import trim
from windpump.errors import InputError

MODULES = {
    "kit.a": """
LIMIT = 2 * 5
def name(value): return f"a{value}"
class Base:
    SIZE = 1
    def __init__(self): self._first, self._second = 0, 5
    def needed(self): raise NotImplementedError
""",
    "kit.b": """
from kit.a import Base as Parent
LIMIT = 7
count = 0
def name(value, scale=1):
    global count
    count += 1
    return [value * scale * LIMIT for value in range(value)]
class Child(Parent):
    def needed(self):
        self._own = 5
        return self.SIZE + self._first + self._second - self._own
""",
    "kit": "",
    "kit.main": """
import sys
from kit import a, b
from kit.a import LIMIT
SIZE = 4
if sys.platform == "esp32":
    BOARD = "first"
else:
    BOARD = "second"
def run(name):
    return name, a.name(LIMIT), b.name(3, scale=2), b.count, b.Child().needed(), BOARD
""",
}


def joined(tmp_path, modules, platform):
    for name, text in modules.items():
        (tmp_path / name).write_text(text)
    return ast.unparse(trim(bundle("kit.main", {n: tmp_path / n for n in modules}, platform)))


@pytest.mark.parametrize(("platform", "board"), [("esp32", "first"), ("rp2", "second")])
def test_names_that_clash_or_shadow_keep_their_meaning(tmp_path, platform, board):
    names = {"const": lambda value: value}
    exec(joined(tmp_path, MODULES, platform), names)
    assert names["run"]("x") == ("x", "a10", [0, 14, 28], 1, 1, board)


def test_a_class_attribute_that_would_be_renamed_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"Base\.LIMIT"):
        joined(tmp_path, MODULES | {"kit.a": MODULES["kit.a"].replace("SIZE", "LIMIT")}, "rp2")


def test_a_syntax_error_names_its_file_and_line(tmp_path):
    with pytest.raises(InputError, match=r"kit\.b:2"):
        joined(tmp_path, MODULES | {"kit.b": "\ndef broken(:"}, "rp2")


@pytest.mark.parametrize(
    ("platform", "has", "lacks"), [("esp32", "Counter(", "rp2"), ("rp2", "StateMachine", "Pcnt")]
)
def test_the_field_firmware_compiles_and_holds_nothing_of_the_bench(tmp_path, platform, has, lacks):
    compiled = build(FIELD, platform, tmp_path)
    source = compiled.with_suffix(".txt").read_text()
    assert compiled.read_bytes()[:2] == b"M\x06"
    assert has in source
    assert not [word for word in (lacks, "FedBoard", "Chunk", "class Feed") if word in source]
