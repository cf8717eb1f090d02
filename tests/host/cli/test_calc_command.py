import pytest

from support.calculations import CASE_FOLDER, as_toml, case
from support.command import windpump


def calc(name, *options):
    return windpump("calc", CASE_FOLDER / f"{name}.toml", *options)


def words(text):
    return " ".join(text.split())


def test_the_text_shows_working_verdict_and_warnings():
    outcome = calc("spur-gear-crane-second-stage")
    assert outcome.status == 1
    for expected in (
        "tangential_force 15220 N Wt = 2 T / d",
        "Verdict: Fails. Governed by tooth bending",
        "safety_factor is 1.146, and must be at least 2.",
        "Use a larger module",
        "Pitting and wear are not covered",
    ):
        assert expected in words(outcome.out)


def test_a_sizing_gives_its_answer_in_us_units():
    outcome = calc("hydraulic-cylinder-slide-400-psi", "--units", "us")
    assert outcome.status == 0
    assert "Answer: bore 1.5 in, rod_diameter 1 in, motor_power 1.5 hp" in words(outcome.out)


def test_a_belts_life_beyond_the_cap_is_more_than():
    assert "life more than 33510 h" in words(calc("v-belt-press-b-dynamics").out)


def test_a_figure_with_no_limit_is_null(tmp_path):
    path = tmp_path / "calc.toml"
    path.write_text(as_toml(case("bolted-joint-m8-class-4-6-static", maximum_force="0 N")))
    assert windpump("calc", path, "--json").json()["safety_factor"] is None
    assert "safety_factor no limit" in words(windpump("calc", path).out)


def test_a_printed_example_runs_and_its_stages_are_listed(tmp_path):
    path = tmp_path / "winch.toml"
    path.write_text(windpump("calc", "--example", "well-winch").out)
    found = windpump("calc", path, "--json").json()
    assert found["adequate"] is True
    assert found["stages"][3]["motor_power"] == {"value": 0.7457, "unit": "kW"}
    assert windpump("calc", path).out.endswith("Every check passes.\n")


def test_a_title_cannot_steer_the_terminal(tmp_path):
    path = tmp_path / "calc.toml"
    path.write_text(as_toml({"title": "\x1b[2J[red]"} | case("brake-band")))
    assert windpump("calc", path).out.startswith("\\x1b[2J[red]\n")


def test_a_table_prints_as_csv():
    assert windpump("calc", "--table", "spring-supports").out.startswith("support,end_constant\n")


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        ((), "crane-hoist"),
        (("--example", "sprng"), 'Did you mean "spring"'),
        (("--table", "../steels"), 'Did you mean "steels"'),
        (("absent.toml",), "cannot be read"),
    ],
)
def test_bad_usage(arguments, expected):
    outcome = windpump("calc", *arguments)
    assert (outcome.status, outcome.out) == (2, "")
    assert expected in outcome.err
