"""JUnit, the page, the pytest fixture, replays, and the check of the light models."""

import logging
import os
import re
import shutil
import subprocess
import sys
from dataclasses import replace
from xml.etree import ElementTree

import pytest

import pumpcore
from support.command import windpump
from support.scenarios import scenario, scenario_text
from windpump.bench import pytest_plugin, runner
from windpump.bench.results.junit import render_junit
from windpump.bench.results.page import render_page
from windpump.bench.runner import Result, run_scenario
from windpump.device import firmware

LIGHT_MODELS = "light models agree with full ones"


def test_a_failed_run_writes_junit_and_a_page_and_logs_nothing(tmp_path, caplog):
    events = ("2 min", "broker-restart"), ("20 min", "rope-break")
    more = 'description = "<script>"\n[expect]\nalerts = ["no-water", "rotor-stuck"]'
    (tmp_path / "a&b.toml").write_text(scenario_text("50 min", *events, more=more))
    files = "--junit", tmp_path / "out.xml", "--report", tmp_path / "out.html"
    with caplog.at_level(logging.WARNING):
        outcome = windpump("bench", "run", tmp_path / "a&b.toml", *files)
    assert (outcome.status, caplog.messages) == (1, [])
    assert "FAIL  rotor-stuck opens: it never opened" in outcome.out

    [suite] = ElementTree.parse(tmp_path / "out.xml").getroot()
    cases = suite.findall("testcase")
    assert [suite.get(key) for key in ("name", "failures", "errors")] == ["a&b", "1", "0"]
    assert int(suite.get("tests")) == len(cases)
    assert [case.get("name") for case in cases if len(case)] == ["rotor-stuck opens"]

    page = (tmp_path / "out.html").read_text()
    assert page.count("<svg") == page.count("fault: rope-break") == 3
    assert len(re.findall(r">alert: [^<]*no-water", page)) == 3
    assert not [outside for outside in ("<script", "src=", "href=", "url(") if outside in page]


def test_ctrl_c_still_writes_the_reports(tmp_path, monkeypatch):
    def press_ctrl_c(rig, until_s):
        raise KeyboardInterrupt

    monkeypatch.setattr(runner.Rig, "advance_to", press_ctrl_c)
    files = "--junit", tmp_path / "out.xml", "--report", tmp_path / "out.html"
    outcome = windpump("bench", "run", "rope-break", "--json", *files)
    assert (outcome.status, outcome.json()["passed"]) == (130, False)
    [suite] = ElementTree.parse(tmp_path / "out.xml").getroot()
    assert (suite.get("errors"), suite.get("failures")) == ("1", "0")
    assert int(suite.get("skipped")) == int(suite.get("tests")) - 1
    assert "Stopped by Ctrl-C" in (tmp_path / "out.html").read_text()


@pytest.mark.parametrize(
    ("sound", "broken"),
    [
        ("(1000 / 60)", "(1000 / 57)"),
        pytest.param("= speed * speed", "= 1.15 * speed * speed", marks=pytest.mark.soak),
    ],
)
def test_a_wrong_constant_in_the_light_models_fails_the_bench(tmp_path, monkeypatch, sound, broken):
    core = shutil.copytree(os.path.dirname(pumpcore.__file__), tmp_path / "pumpcore")
    (core / "light.py").write_text((core / "light.py").read_text().replace(sound, broken))
    monkeypatch.setattr(firmware.pumpcore, "__file__", str(core / "__init__.py"))
    result = run_scenario(scenario("20 min", wind="10 m/s"))
    assert [check.name for check in result.failures] == [LIGHT_MODELS]

    garbled = Result.of(replace(result.outcome, stopped_by="\x1b[2J\x00<b>"))
    assert ElementTree.fromstring(render_junit(garbled)).get("errors") == "1"
    assert "\x00<b>" not in render_page(garbled)


def write_log(path, rows):
    lines = [f"2024-03-01T{at // 60:02}:{at % 60:02}:00Z,{values}" for at, values in rows]
    path.write_text("\n".join(["time,wind_m_s,rpm,flow_l_min", *lines]))
    return path


def test_a_replayed_log_gives_its_own_water_and_its_fault(tmp_path):
    pumping = [(at, f"{7 + at / 100},{272 + at},{190 + at}") for at in (0, 10, 20, 50)]
    broken = [(at, f"{7 + at / 1000},{600 + at},0") for at in (60, 70, 80)]
    log = write_log(tmp_path / "north.csv", pumping + broken)
    outcome = windpump("bench", "replay", log, "--machine", "rope-pump", "--json")
    result = outcome.json()
    assert (outcome.status, result["records_stored"]) == (0, 7)
    assert result["started"] == "2024-03-01T00:00:00Z"
    assert result["stored_litres"] == pytest.approx(10 * (190 + 200 + 210 + 240), abs=3)
    assert "no-water" in [alert["kind"] for alert in result["alerts"]]
    assert "played as power cuts: 1" in outcome.err


def test_a_log_of_wind_alone_is_not_replayed(tmp_path):
    log = tmp_path / "mast.csv"
    log.write_text("time,wind_m_s\n2024-03-01T00:00:00Z,5\n2024-03-01T00:10:00Z,6\n")
    outcome = windpump("bench", "replay", log, "--machine", "rope-pump")
    assert (outcome.status, "no rpm or flow_l_min column" in outcome.err) == (2, True)


USERS_TESTS = f"""
def test_a_file(windpump_bench):
    assert windpump_bench("mine.toml").outcome.counts.stored == 1

def test_a_text(windpump_bench):
    windpump_bench({scenario_text("1 min", more="expect.records = 9")!r})
"""


def test_the_fixture_plays_a_users_scenarios(tmp_path, monkeypatch, capsys):
    (tmp_path / "mine.toml").write_text(scenario_text("1 min"))
    (tmp_path / "test_mine.py").write_text(USERS_TESTS)
    monkeypatch.setenv("PYTEST_DISABLE_PLUGIN_AUTOLOAD", "1")
    pytest.main([str(tmp_path), "-q", "--import-mode=importlib"], plugins=[pytest_plugin])
    printed = capsys.readouterr().out
    assert "1 failed, 1 passed" in printed, printed
    assert "FAIL  records at least 9 and at most 9: 1" in printed


def test_the_plugin_loads_nothing_heavy():
    source = f"import sys, {pytest_plugin.__name__}; sys.exit('numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", source], timeout=120).returncode == 0
