"""The worked cases, through the command, against figures recomputed apart from this code."""

import tomllib

import pint
import pytest

from support.calculations import CASES
from support.command import windpump

USUAL_TOLERANCE = 0.002  # the expected figures have four digits


@pytest.fixture(scope="module")
def units():
    return pint.get_application_registry()


def test_no_case_is_lost():
    assert len(CASES) == 93 + 8  # the rest are the piston pump's welds and columns


@pytest.mark.parametrize("system", ["si", "us"])
@pytest.mark.parametrize("path", CASES, ids=lambda path: path.stem)
def test_case(path, system, units):
    case = tomllib.loads(path.read_text())
    outcome = windpump("calc", path, "--json", "--units", system)
    assert outcome.err == ""
    found = outcome.json()
    assert outcome.status == (1 if found["adequate"] is False else 0)
    for key, expected in case["expect"].items():
        tolerance = case.get("tolerance", {}).get(key, USUAL_TOLERANCE)
        if isinstance(found[key], dict):
            number, unit = expected.split(" ", 1)
            value = units.Quantity(found[key]["value"], found[key]["unit"]).m_as(unit)
            assert value == pytest.approx(float(number), rel=tolerance), key
        elif isinstance(expected, str | bool):
            assert found[key] == expected, key
        else:
            assert found[key] == pytest.approx(expected, rel=tolerance), key
