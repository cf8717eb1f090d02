"""From pulses to alerts, through real MicroPython, a real broker and the real host."""

import shutil
from datetime import datetime, timedelta
from functools import partial

import pytest

from support.command import windpump
from support.mosquitto import Mosquitto
from support.needs import program, public_data
from support.scenarios import scenario, scenario_text
from windpump.bench.rig.virtual_board import VirtualBoard
from windpump.bench.runner import open_rig, play, run_scenario
from windpump.bench.scenario import load_scenario, shipped_scenarios
from windpump.device.firmware import firmware_folder


@pytest.fixture(autouse=True)
def _real_micropython():
    program("micropython")


def bench_run(tmp_path, text, *options):
    (tmp_path / "scenario.toml").write_text(text)
    return windpump("bench", "run", tmp_path / "scenario.toml", "--json", *options)


def test_a_broken_rope_raises_no_water_within_30_minutes(tmp_path):
    outcome = bench_run(tmp_path, scenario_text("2 h", ("1 h", "rope-break")))
    result = outcome.json()
    assert (outcome.status, result["passed"], result["runtime"]) == (0, True, "micropython")
    assert result["records_made"] == result["records_stored"] == 12
    assert result["stored_litres"] == pytest.approx(result["simulated_litres"], rel=0.005)
    assert result["simulated_litres"] > 3000
    [alert] = [alert for alert in result["alerts"] if alert["kind"] == "no-water"]
    delay = datetime.fromisoformat(alert["opened"]) - datetime.fromisoformat(result["started"])
    assert timedelta(hours=1) < delay <= timedelta(minutes=90)
    assert (alert["closed"], "rope-break" in alert["causes"]) == (None, True)


def test_an_expectation_that_is_not_met_fails_the_run(tmp_path):
    outcome = bench_run(tmp_path, scenario_text("10 min", more='[expect]\nalerts = ["no-water"]'))
    failed = [check["name"] for check in outcome.json()["checks"] if not check["passed"]]
    assert (outcome.status, failed) == (1, ["no-water opens"])


@pytest.mark.parametrize(
    ("file", "machine"),
    [("finse_norway_1hz.csv.gz", "piston-pump"), ("fergus_montana_10min.csv.gz", "rope-pump")],
)
def test_measured_wind_is_stored_whole(tmp_path, file, machine):
    text = scenario_text("3 h", machine=machine, wind=public_data(f"wind/{file}"))
    result = bench_run(tmp_path, text).json()
    assert (result["passed"], result["records_made"], result["records_stored"]) == (True, 18, 18)
    assert result["simulated_litres"] > 500
    assert result["stored_litres"] == pytest.approx(result["simulated_litres"], rel=0.005)


def test_a_nearly_worn_bearing_falls_due_through_mosquitto(tmp_path):
    worn = scenario("1 h", more='[used]\n"pump shaft bearing B" = 0.99')
    with open_rig(worn, broker=Mosquitto(tmp_path)) as rig:
        result = play(rig)
    assert not result.failures
    due = [alert.subject for alert in result.outcome.alerts if alert.kind == "part-due"]
    assert due == ["pump shaft bearing B"]


def test_cpython_makes_the_same_records():
    short = scenario("40 min", machine="farm-windmill")
    results = [
        run_scenario(short, partial(VirtualBoard, runtime=r)) for r in ("micropython", "cpython")
    ]
    assert [(r.failures, r.outcome.runtime) for r in results] == [
        ([], "micropython"),
        ([], "cpython"),
    ]
    first, second = ([entry.data for entry in result.outcome.stored] for result in results)
    assert first == second


@pytest.mark.parametrize(
    ("sound", "broken", "failure"),
    [
        ("& COUNT_MASK", "& COUNT_MASK & ~1", "every pulse counted"),
        ("_MHZ_US = 1e9", "_MHZ_US = 1.05e9", "rates agree with counts"),
        ("self._count = count\n        self.out", "1 / 0\n        self.out", "runs to the end"),
    ],
)
def test_broken_firmware_fails_the_bench(tmp_path, sound, broken, failure):
    firmware = shutil.copytree(firmware_folder(), tmp_path / "firmware")
    source = firmware / "pumpnode/sampling/pulse_rate.py"
    source.write_text(source.read_text().replace(sound, broken))
    outcome = bench_run(tmp_path, scenario_text("30 min"), "--firmware", firmware)
    assert outcome.status == 1
    assert failure in [check["name"] for check in outcome.json()["checks"] if not check["passed"]]


@pytest.mark.soak
@pytest.mark.parametrize("name", shipped_scenarios())
def test_a_shipped_scenario_passes(name):
    assert not run_scenario(load_scenario(name)).failures
