"""Ports and boards that will not do. Each gets its own message, and none hangs."""

import os
import threading

import pytest

from support.command import windpump
from windpump.device import port as port_module
from windpump.device.monitor import stopped_monitor
from windpump.device.port import BoardError, BoardPort, LinkLost


def refusal(desk, port):
    outcome = windpump("collect", "--port", port, "--data", desk.store.folder)
    assert (outcome.status, outcome.out) == (2, "")
    return outcome.err


def test_no_board(desk):
    assert "there is no board there" in refusal(desk, desk.folder / "ttyUSB0")


def test_a_file_is_not_a_port(desk):
    (desk.folder / "notes").write_text("mine")
    assert "not a serial port" in refusal(desk, desk.folder / "notes")
    assert (desk.folder / "notes").read_text() == "mine"


def test_a_url_is_not_a_port(desk):
    assert "must be a serial port" in refusal(desk, "loop://")


def test_a_busy_port(desk):
    board = desk.blank_board().power_on()
    with BoardPort(board.port):
        assert "the port is busy" in refusal(desk, board.port)


@pytest.mark.parametrize("chatter", [b"", b"$GPGGA,123519,4807.038,N\r\n"])
def test_something_else_on_the_port(desk, monkeypatch, chatter):
    monkeypatch.setattr(port_module, "INTERRUPT_WAITS_S", (0.1, 0.1))
    (near, far), is_over = os.openpty(), threading.Event()
    os.set_blocking(near, False)

    def talk():
        while not is_over.wait(0.02):
            os.write(near, chatter)

    talker = threading.Thread(target=talk)
    talker.start()
    try:
        assert "no MicroPython answers" in refusal(desk, os.ttyname(far))
    finally:
        is_over.set()
        talker.join()
        os.close(near)
        os.close(far)


@pytest.mark.parametrize(
    ("platform", "how", "message"),
    [
        ("esp32", {"version": (1, 25, 0, "")}, "MicroPython 1.25.0 is too old. Install 1.26"),
        ("esp32", {"_machine": "Generic ESP32S3 module with ESP32S3"}, "is not supported"),
        ("rp2", {"_machine": "Raspberry Pi Pico with RP2040"}, "is not supported"),
        ("esp8266", {}, '"esp8266" is not supported'),
        ("rp2", {"name": "circuitpython"}, "runs circuitpython"),
        ("rp2", {"_mpy": 7}, "bytecode of version 7"),
        ("esp32", {"file_system": "VfsLfs1"}, "not on littlefs"),
    ],
)
def test_a_board_that_will_not_do_is_left_untouched(desk, platform, how, message):
    board = desk.blank_board(platform, **how).power_on()
    outcome = desk.provision(board)
    assert outcome.status == 2 and message in outcome.err
    assert b"begin_file('" not in board.heard and board.resets == ["reset"]


@pytest.mark.parametrize("endless", ["pass", "print('.')"])
def test_code_that_never_ends_is_given_up_on(desk, monkeypatch, endless):
    with BoardPort(desk.blank_board().power_on().port) as port:
        port.interrupt()
        monkeypatch.setattr(port_module, "ANSWER_WAIT_S", 0.5)
        port.serial.timeout = 0.5
        with pytest.raises(LinkLost):
            port.run(f"import time\nwhile True:\n time.sleep(0.02)\n {endless}")


def test_an_error_on_the_board_quotes_no_data(desk):
    with BoardPort(desk.blank_board().power_on().port) as port:
        port.interrupt()
        with pytest.raises(BoardError, match=r"reports ValueError\.$"):
            port.run("int('wifi-secret')")
        with pytest.raises(BoardError, match="No space left"):
            port.run("raise OSError('28')")


def test_ctrl_c_on_the_computer_leaves_the_firmware_running(desk):
    board = desk.board_of(desk.north).power_on()
    with pytest.raises(KeyboardInterrupt), stopped_monitor(board.port, lambda: 2e9) as monitor:
        monitor.port.start("import time\ntime.sleep(100)")
        raise KeyboardInterrupt
    board.wait_for_restart()
    assert desk.look(board, "device.clock.unix()") == pytest.approx(2e9, abs=60)
