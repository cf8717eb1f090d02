import json
from datetime import datetime

import numpy as np
import pytest
from typer.testing import CliRunner

from windpump.cli.bench_fleet import fleet
from windpump.cli.common import new_app
from windpump.errors import InputError
from windpump.files import LogColumns, read_log, write_log


def run(*arguments):
    app = new_app()
    app.command()(fleet)
    return CliRunner().invoke(app, [str(each) for each in arguments], catch_exceptions=False)


def test_it_writes_logs_that_the_product_reads_with_the_truth_beside_them(tmp_path):
    answer = run(tmp_path, "--pumps", 2, "--days", 2, "--faulty", "100 %", "--wind", 9, "--json")
    truth = json.loads((tmp_path / "truth.json").read_text())
    assert truth["format"] == 1
    assert json.loads(answer.stdout)["pumps"] == truth["pumps"]
    assert [pump["machine"] for pump in truth["pumps"]] == ["rope-pump", "piston-pump"]
    for pump in truth["pumps"]:
        log = read_log(tmp_path / pump["file"])
        (fault,) = pump["faults"]
        before = log.time_s < datetime.fromisoformat(fault["begins"]).timestamp()
        assert (log.rows, log.interval_s, pump["rows"]) == (288, 600, 288)
        assert 0.29 < before.mean() < 0.71
        assert log.flow_l_min[before].sum() > 0


def test_pumps_can_share_a_wind_file(tmp_path):
    write_log(tmp_path / "wind.csv", LogColumns(1.6e9 + 600 * np.arange(3), np.array([4.0, 6, 8])))
    options = ("--pumps", 1, "--days", 1, "--faulty", 0, "--machine", "farm-windmill")
    answer = run(tmp_path / "out", *options, "--wind", tmp_path / "wind.csv")
    assert "pump-001.csv  farm-windmill  6.0 m/s" in answer.stdout
    assert "healthy" in answer.stdout


def test_it_writes_over_nothing(tmp_path):
    (tmp_path / "pump-002.csv").write_text("mine")
    with pytest.raises(InputError, match=r"pump-002\.csv: is there already"):
        run(tmp_path, "--pumps", 2)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]


@pytest.mark.parametrize(
    ("option", "value", "cause"),
    [("--wind", "90", "--wind"), ("--faulty", "nan", "--faulty"), ("--machine", "rop", "rop")],
)
def test_a_wrong_option_is_named(tmp_path, option, value, cause):
    with pytest.raises(InputError, match=cause):
        run(tmp_path / "out", option, value)
    assert not (tmp_path / "out").exists()
