"""Runs each function in `cases/` on real MicroPython, with real littlefs."""

from functools import cache
from pathlib import Path

import pytest

from support.micropython import case_names, run_cases, write_library

CASES = Path(__file__).parent / "cases"
# These files do arithmetic on floats, and so also run in single precision.
BOTH_PRECISIONS = {"pulses", "sampling"}

results_of = cache(run_cases)


@pytest.fixture(scope="session")
def libraries(tmp_path_factory):
    return {
        precision: write_library(tmp_path_factory.mktemp(precision), precision == "single")
        for precision in ("double", "single")
    }


@pytest.mark.parametrize(
    ("file", "precision", "name"),
    [
        (path.stem, precision, name)
        for path in sorted(CASES.glob("*.py"))
        for precision in (("double", "single") if path.stem in BOTH_PRECISIONS else ("double",))
        for name in case_names(path)
    ],
)
def test_case(libraries, file, precision, name):
    traceback = results_of(CASES / f"{file}.py", libraries[precision])[name]
    assert not traceback, traceback
