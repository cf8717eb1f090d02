"""The fixture `windpump_bench`. Pytest loads this in every run, so it imports the bench late."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

import pytest

if TYPE_CHECKING:
    from windpump.bench.runner import Result


def pytest_addoption(parser: pytest.Parser) -> None:
    add = parser.getgroup("windpump", "the windpump bench").addoption
    add("--windpump-port", metavar="PORT", help="Play scenarios to the board on this serial port.")
    add("--windpump-stimulus-port", metavar="PORT", help="The pulse generator's serial port.")
    add(
        "--windpump-firmware", metavar="FOLDER", type=Path, help="Test the firmware in this folder."
    )


@pytest.fixture
def windpump_bench(request: pytest.FixtureRequest) -> Callable[..., "Result"]:
    """Plays a scenario, given by its name, its path or its text, and gives the result.

    The test fails if a check does, unless `check=False`. Paths count from the test's folder.
    """
    from windpump.bench.results.text import result_lines
    from windpump.bench.runner import board_maker, run_scenario
    from windpump.bench.scenario import load_scenario, parse_scenario

    option, here = request.config.option, request.path.parent
    new_board = board_maker(
        option.windpump_port, option.windpump_stimulus_port, option.windpump_firmware
    )

    def play(scenario: str | Path, *, check: bool = True) -> "Result":
        if isinstance(scenario, str) and "\n" in scenario:
            loaded = parse_scenario(scenario, str(request.path))
        else:
            loaded = load_scenario(here / scenario if (here / scenario).is_file() else scenario)
        result = run_scenario(loaded, new_board)
        if check and not result.passed:
            pytest.fail("\n".join(result_lines(result)), pytrace=False)
        return result

    return play
