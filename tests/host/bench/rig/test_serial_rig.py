"""The serial rig, with real MicroPython behind a pseudo-terminal."""

import random
import time
from types import SimpleNamespace

import pytest

from support.command import windpump
from support.pty_board import PtyBoard
from support.scenarios import scenario, scenario_text
from windpump.bench.rig import console
from windpump.bench.rig.serial_board import SerialBoard
from windpump.bench.runner import Interrupted, board_maker, open_rig, play, run_scenario
from windpump.device import port
from windpump.device.firmware import FIELD, build, firmware_folder
from windpump.device.identity import identity_files
from windpump.models.profile import compile_profile
from windpump.models.pump_model import pump_model

TROUBLED = scenario(
    "45 min", ("8 min", "link-down", "5 min"), ("24 min", "power-cut", "2 min"), wind="9 m/s"
)
AN_HOUR = scenario("1 h")
EACH_SECOND = "        self._read_inputs()\n"


@pytest.fixture(scope="module")
def virtual_records():
    return [entry.data for entry in run_scenario(TROUBLED).outcome.stored]


def field_files(folder):
    pump = SimpleNamespace(id="0123456789abcdef", name="north", key=bytes(32))
    profile = compile_profile(pump_model(TROUBLED.machine)).encode()
    identity = identity_files(pump, 1, profile, {}, TROUBLED.started_s)
    return {
        "/main.py": (firmware_folder() / "main.py").read_bytes(),
        "/pumpnode/start.mpy": build(FIELD, "esp32", folder).read_bytes(),
        **{f"/windpump/{name}": data for name, data in identity.items()},
    }


class Noise:
    """Changes or drops one byte in about `every`, whatever pieces the bytes come in."""

    def __init__(self, seed, every):
        self._random, self._every, self.count = random.Random(seed), every, 0
        self._left = every

    def __call__(self, data):
        data = bytearray(data)
        while self._left < len(data):
            data[self._left : self._left + 1] = self._random.randbytes(self._random.randrange(2))
            self._left += self._random.randint(1, 2 * self._every)
            self.count += 1
        self._left -= len(data)
        return bytes(data)


def wait_for_reset(board):
    assert any("reset" in board.resets or time.sleep(0.05) for _ in range(600))


def test_a_field_board_makes_the_virtual_records_and_keeps_its_own_files(tmp_path, virtual_records):
    with PtyBoard(tmp_path / "board", "esp32", hz={"flow": 2}) as board:
        board.put(field_files(tmp_path))
        board.power_on(ran_for_s=30)
        with port.BoardPort(board.port) as line:
            line.interrupt()  # at which the firmware saves its open record
        before = board.files()
        board.power_on()
        result = run_scenario(TROUBLED, board_maker(board.port))
        wait_for_reset(board)
        after = board.files()
    assert (result.failures, result.outcome.rig, result.outcome.starts) == ([], "serial", 2)
    assert [entry.data for entry in result.outcome.stored] == virtual_records
    assert len(virtual_records) == 5
    assert "watchdog" not in board.resets
    assert after.keys() == before.keys()
    for path in before.keys() - {"/windpump/memory.json"}:
        assert after[path].startswith(before[path])
        assert len(after[path]) - len(before[path]) < 100  # its own seconds since power-on
    assert b"main.py" not in board.heard and b"/windpump/" not in board.heard


def test_a_line_that_corrupts_and_drops_bytes_changes_no_record(tmp_path, virtual_records):
    with PtyBoard(tmp_path, "rp2") as board:
        board.power_on()
        board.tamper, board.tamper_back = Noise(1, every=5000), Noise(2, every=2000)
        result = run_scenario(TROUBLED, board_maker(board.port))
        assert board.files() == {}
    assert not result.failures
    assert [entry.data for entry in result.outcome.stored] == virtual_records
    assert board.tamper.count > 25 and board.tamper_back.count > 5


def test_a_board_with_a_small_input_buffer_is_sent_its_repeats_slowly(tmp_path):
    with (
        PtyBoard(tmp_path, "esp32").power_on() as board,
        open_rig(scenario("3 min"), board_maker(board.port)) as rig,
    ):
        rig.advance_to(1)
        board.tamper = lambda data: data[:260]
        rig.advance_to(180)
        board.tamper = lambda data: data
        assert not play(rig).failures


def garble(data):
    return bytes(byte ^ 0x80 if at % 9 == 4 else byte for at, byte in enumerate(data))


@pytest.mark.parametrize(
    ("trouble", "cause"),
    [
        (PtyBoard.power_off, "It is unplugged"),
        (lambda board: setattr(board, "tamper_back", lambda data: b""), "been silent for 3 s"),
        (lambda board: setattr(board, "tamper_back", garble), "too noisy"),
    ],
    ids=["unplugged", "silent", "noisy"],
)
def test_a_failed_line_ends_the_run_with_its_cause(tmp_path, monkeypatch, trouble, cause):
    with (
        PtyBoard(tmp_path, "esp32").power_on() as board,
        open_rig(AN_HOUR, board_maker(board.port)) as rig,
    ):
        rig.advance_to(700)
        monkeypatch.setattr(SerialBoard, "silence_s", 3)
        monkeypatch.setattr(console, "RETURN_S", 0.2)
        monkeypatch.setattr(port, "INTERRUPT_WAITS_S", (0.2,))
        trouble(board)
        result = play(rig)
    assert cause in result.outcome.stopped_by
    assert [check.name for check in result.failures] == ["runs to the end"]
    assert result.outcome.counts.stored == 1 and result.outcome.played_s < 1000


@pytest.mark.parametrize(
    ("platform", "statement", "cause"),
    [
        ("esp32", "__import__('machine').reset()", "restarted by itself"),
        pytest.param(
            "rp2", "__import__('machine').reset()", "restarted by itself", marks=pytest.mark.soak
        ),
        pytest.param("rp2", "1 / 0", "ZeroDivisionError", marks=pytest.mark.soak),
    ],
)
def test_a_board_that_reboots_or_crashes_is_reported_and_cleaned(
    tmp_path, edited_firmware, platform, statement, cause
):
    trap = f"        if self._clock.run_s == 700:\n            {statement}\n"
    firmware = edited_firmware("sampling/sampler.py", EACH_SECOND, trap + EACH_SECOND)
    (tmp_path / "hour.toml").write_text(scenario_text("1 h"))
    with PtyBoard(tmp_path / "board", platform).power_on() as board:
        options = "--port", board.port, "--firmware", firmware, "--json"
        outcome = windpump("bench", "run", tmp_path / "hour.toml", *options)
        assert board.files() == {}
    assert (outcome.status, outcome.json()["records_stored"]) == (1, 1)
    assert cause in outcome.json()["stopped_by"]


@pytest.mark.soak
def test_ctrl_c_gives_a_partial_result_and_a_clean_board(tmp_path):
    def press_ctrl_c(second):
        raise KeyboardInterrupt

    with PtyBoard(tmp_path, "rp2").power_on() as board:
        with pytest.raises(Interrupted) as interrupted:
            run_scenario(AN_HOUR, board_maker(board.port), press_ctrl_c)
        wait_for_reset(board)
        assert board.files() == {}
    outcome = interrupted.value.result.outcome
    assert (outcome.played_s, outcome.stopped_by) == (600, "Stopped by Ctrl-C.")


@pytest.mark.parametrize(
    ("options", "complaint"),
    [
        (["--port", "absent"], "no board there"),
        (["--stimulus-port", "absent"], "needs --port"),
        (["--port", "absent", "--stimulus-port", "absent"], "takes a second board"),
        (["--report", "absent/page.html"], "cannot be written"),
    ],
)
def test_wrong_options_are_refused_before_the_run(tmp_path, monkeypatch, options, complaint):
    monkeypatch.chdir(tmp_path)
    outcome = windpump("bench", "run", "healthy", *options)
    assert (outcome.status, complaint in outcome.err) == (2, True)
