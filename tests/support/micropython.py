"""Running plain `test_*` functions on real MicroPython, with the boards' floats if asked.

The Unix port computes in double precision. For single precision the source is rewritten, so that
every arithmetic result is rounded through `array("f")`. The same hook counts the integers that
would not be small ones on a board.
"""

import ast
import json
import os
import subprocess
import sys
from pathlib import Path

from support.needs import program
from windpump.device.firmware import sources

_RUNNER = """
import io, json, sys, {module} as cases
results = {{}}
for name in dir(cases):
    if name.startswith("test_"):
        try:
            getattr(cases, name)()
            results[name] = ""
        except Exception as error:
            text = io.StringIO()
            sys.print_exception(error, text)
            results[name] = text.getvalue()
print(json.dumps(results))
"""
_BOARD_NUMBERS = """
from array import array

_single = array("f", [0])
large_integers = [0]

def as_on_board(value):
    if type(value) is float:
        _single[0] = value
        return _single[0]
    if type(value) is int and not -0x40000000 <= value < 0x40000000:
        large_integers[0] += 1
    return value
"""


class _RoundEveryResult(ast.NodeTransformer):
    def visit_BinOp(self, node):
        self.generic_visit(node)
        return ast.Call(ast.Name("as_on_board", ast.Load()), [node], [])

    def visit_AugAssign(self, node):
        return self.generic_visit(
            ast.Assign([node.target], ast.BinOp(node.target, node.op, node.value), lineno=0)
        )


def write_library(folder, single_precision):
    """The firmware and pumpcore as source, for MicroPython to import."""
    for name, path in sources().items():
        text = path.read_text()
        if single_precision:
            tree = _RoundEveryResult().visit(ast.parse(text))
            text = "from board_numbers import as_on_board\n" + ast.unparse(tree)
        package = name if path.stem == "__init__" else name.rpartition(".")[0]
        target = folder.joinpath(*package.split("."), path.name)
        target.parent.mkdir(parents=True, exist_ok=True)
        target.write_text(text)
    (folder / "board_numbers.py").write_text(_BOARD_NUMBERS)
    return folder


def micropython(source, *folders):
    """What this program prints."""
    program("micropython")
    path = ":".join([*map(str, folders), ".frozen"])
    command = [sys.executable, "-m", "micropython_unix", "-X", "heapsize=4m", "-c", source]
    done = subprocess.run(
        command, env=os.environ | {"MICROPYPATH": path}, capture_output=True, text=True, timeout=280
    )
    assert "Traceback" not in done.stderr, done.stderr
    return done.stdout


def case_names(path):
    body = ast.parse(Path(path).read_text()).body
    return [n.name for n in body if isinstance(n, ast.FunctionDef) and n.name.startswith("test_")]


def run_cases(path, library):
    """For each test function of the file: its traceback, or "" if it passed."""
    printed = micropython(_RUNNER.format(module=path.stem), library, path.parent)
    return json.loads(printed.splitlines()[-1])
