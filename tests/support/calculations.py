"""Calculation files for tests: the worked cases, with keys changed."""

import json
import tomllib
from pathlib import Path

import pytest

from windpump.elements.calculator.run import calculate
from windpump.errors import InputError

CASE_FOLDER = Path(__file__).parents[1] / "host" / "elements" / "cases"
CASES = sorted(CASE_FOLDER.glob("*.toml"))


def case(name, task=None, **changes):
    """The tables of a case. A change to None removes the key."""
    tables = tomllib.loads((CASE_FOLDER / f"{name}.toml").read_text())
    given = {key: value for key, value in (tables["given"] | changes).items() if value is not None}
    return {"element": tables["element"], "task": task or tables["task"], "given": given}


def _inline(value):
    if isinstance(value, dict):
        return "{" + ", ".join(f"{json.dumps(k)} = {_inline(v)}" for k, v in value.items()) + "}"
    return f"[{', '.join(map(_inline, value))}]" if isinstance(value, list) else json.dumps(value)


def as_toml(tables):
    top = [f"{key} = {_inline(value)}" for key, value in tables.items() if key != "given"]
    given = [f"{key} = {_inline(value)}" for key, value in tables.get("given", {}).items()]
    return "\n".join(top + (["[given]", *given] if "given" in tables else [])) + "\n"


def worked(tables):
    return calculate(as_toml(tables), "calc.toml").stages[-1].result


def refusal(tables):
    with pytest.raises(InputError) as caught:
        worked(tables)
    return str(caught.value)
