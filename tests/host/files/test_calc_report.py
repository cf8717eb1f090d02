import re
from xml.etree import ElementTree

import pytest

from support.calculations import CASE_FOLDER, CASES, as_toml, case
from support.command import windpump
from windpump.elements.calculator.run import calculate, calculate_file
from windpump.files.calc_report.diagrams import diagrams
from windpump.files.calc_report.page import render_report
from windpump.files.calc_report.sweeps import sweeps


def stage(name):
    return calculate_file(CASE_FOLDER / f"{name}.toml").stages[0]


def one_case_of_each_task():
    return list({(t["element"], t["task"]): p for p in CASES for t in [case(p.stem)]}.values())


@pytest.mark.parametrize("path", one_case_of_each_task(), ids=lambda path: path.stem)
def test_every_task_has_a_picture_and_needs_nothing_from_outside(path):
    page = render_report(calculate_file(path), "si")
    pictures = re.findall(r"<svg.*?</svg>", page, re.DOTALL)
    assert pictures
    for picture in pictures:
        ElementTree.fromstring(picture)
    assert not re.search(r"<script|<link|src=|url\(|https?:|\bnan\b", page)


def test_a_sweep_follows_the_closed_form():
    (plot, *_) = sweeps(stage("column-coupler"))
    for length_m, load_n in plot.lines[0].points:
        assert load_n == pytest.approx(1784 * (2.78 / length_m) ** 2, rel=1e-3)


def test_a_shafts_diagrams_show_its_peak_moment_and_the_steel_chosen():
    bending, *_, fatigue = diagrams(stage("shaft-helical-gear-and-pulley"))
    assert max(nm for _, nm in bending.lines[0].points) == pytest.approx(1293.1, rel=1e-3)
    assert [line.points[-1][0] for line in fatigue.lines[:2]] == [540e6, 275e6]


def test_a_users_text_stays_text():
    text = as_toml({"title": "<b>&", "stages": [case("brake-band") | {"name": "<i>"}]})
    page = render_report(calculate(text, "calc.toml"), "us")
    assert "&lt;b&gt;&amp;" in page
    assert "<i>" not in page


def test_the_report_never_overwrites_its_input(tmp_path):
    path, text = tmp_path / "calc.toml", as_toml(case("brake-band"))
    path.write_text(text)
    assert windpump("calc", path, "--report", path).status == 2
    assert windpump("calc", path, "--report", tmp_path / "absent" / "a.html").status == 2
    assert path.read_text() == text
    outcome = windpump("calc", path, "--report", tmp_path / "a.html", "--json")
    assert outcome.json()["element"] == "brake"
    assert "851.4 N*m" in (tmp_path / "a.html").read_text()
