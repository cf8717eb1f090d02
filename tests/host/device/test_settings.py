"""Which settings a board ends up with, and that the host's next Config would not undo them."""

import base64
import json
import os
import select
import subprocess
import sys
import termios

import pytest

from pumpcore.settings import Settings
from support import needs
from support.command import windpump
from support.talker import wait_until
from windpump.device.reach import link_warnings
from windpump.service.pumps import change_pump

FIRST = {"wifi_ssid": "first", "wifi_password": "first-secret", "broker_host": "10.0.0.5"}
SECOND = {"wifi_ssid": "second", "wifi_password": "second-secret"}


def provisioned(desk, board, *options):
    """The settings that the firmware runs on afterwards, and the warnings."""
    report = desk.provision(board.power_on(), "--json", *options).json()
    settings, revision, tried = desk.look(
        board, "[device.config.settings.__dict__, device.config.revision, device.config.tried]"
    )
    pump = desk.pump()
    assert revision == tried == pump.config_revision
    assert vars(Settings(pump.device_settings)) == settings
    assert not [path for path in board.files() if "config." in path]
    return settings, report["warnings"]


def tried(revision):
    return {"/windpump/memory.json": json.dumps({"config_tried": revision}).encode()}


def test_a_change_that_has_not_reached_the_board_is_installed_unless_an_option_overrules(desk):
    board = desk.board_of(desk.north, settings=FIRST)
    change_pump(desk.store, desk.north, device_settings=SECOND | {"battery_mode": True})
    settings, _ = provisioned(desk, board, "--no-battery-mode")
    assert settings == vars(Settings(FIRST | SECOND))


def test_a_change_that_the_board_rolled_back_is_not_forced_on_it(desk):
    board = desk.board_of(desk.north, settings=FIRST, files=tried(2))
    change_pump(desk.store, desk.north, device_settings=SECOND)
    settings, [warning] = provisioned(desk, board)
    assert settings == vars(Settings(FIRST))
    assert "rolled it back" in warning and "secret" not in warning


def test_a_change_that_the_board_kept_outlives_a_host_restored_from_before_it(desk, config_file):
    kept = {"/windpump/config.kept": config_file(desk.north, 7, SECOND)} | tried(7)
    settings, warnings = provisioned(desk, desk.board_of(desk.north, settings=FIRST, files=kept))
    assert (settings, warnings) == (vars(Settings(FIRST | SECOND)), [])
    assert desk.pump().config_revision > 7


def test_a_replacement_board_gets_the_settings_of_the_last(desk):
    change_pump(desk.store, desk.north, device_settings=FIRST | {"broker_host": "localhost"})
    settings, [warning] = provisioned(desk, desk.blank_board())
    assert settings["wifi_password"] == "first-secret"
    assert "cannot reach a broker at localhost" in warning


def test_the_certificate_reaches_the_board_as_der(desk):
    ca_file, openssl = desk.folder / "ca.pem", needs.program("openssl")
    key = "-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-256", "-nodes", "-keyout", os.devnull
    make = [openssl, "req", "-x509", *key, "-subj", "/CN=test", "-out", ca_file]
    subprocess.run(make, check=True, capture_output=True)
    der = subprocess.check_output([openssl, "x509", "-in", ca_file, "-outform", "DER"])
    board = desk.board_of(desk.north, settings=FIRST)
    settings, _ = provisioned(desk, board, "--broker", "mqtts://broker.example", "--ca", ca_file)
    assert (settings["broker_port"], base64.b64decode(settings["ca_certificate"])) == (8883, der)


def test_offline_forgets_the_network(desk):
    board = desk.board_of(desk.north, settings=FIRST)
    assert provisioned(desk, board, "--offline") == (vars(Settings({})), [])


@pytest.mark.soak
def test_on_a_terminal_the_password_is_hidden_and_enter_ends_the_wiring_check(desk):
    board = desk.board_of(desk.north, hz={"rotor": 1}).power_on()
    program = (
        "from windpump.device import monitor\nmonitor.START_WAITS_S = (0.25,)\n"
        "from windpump.cli.main import main\nmain()"
    )
    options = ["--port", board.port, "--data", desk.store.folder, "--wifi", "farm"]
    command = [sys.executable, "-c", program, "provision", "north", *options]
    user, terminal = os.openpty()
    streams = dict.fromkeys(("stdin", "stdout", "stderr"), terminal)
    screen = b""
    with subprocess.Popen(command, **streams, start_new_session=True) as run:
        try:
            wait_until(lambda: not termios.tcgetattr(terminal)[3] & termios.ECHO)
            for typed, awaited in [(b"typed-secret\n", b" rpm"), (b"\n", b"unplug it")]:
                os.write(user, typed)
                while awaited not in screen:
                    assert select.select([user], [], [], 30)[0], screen
                    screen += os.read(user, 4096)
            assert run.wait(120) == 0
        finally:
            run.kill()
            os.close(user)
            os.close(terminal)
    assert b"typed-secret" not in screen
    assert desk.device_file(board)["settings"]["wifi_password"] == "typed-secret"


@pytest.mark.parametrize(
    ("options", "fix"),
    [
        (["--broker", "mqtt://pumps:url-secret@broker.example"], "WINDPUMP_BROKER_PASSWORD"),
        (["--broker", "pumps:url-secret@broker.example"], "WINDPUMP_BROKER_PASSWORD"),
        (["--broker", "mqtts://broker.example"], "CA certificate"),
        (["--broker", "mqtts://broker.example", "--ca", __file__], "not one certificate"),
        (["--broker", "mqtt://broker.example", "--ca", __file__], "mqtts://"),
        (["--wifi", "x" * 33], "at most 32 bytes"),
        (["--wifi", "farm", "--offline"], "--offline"),
        (["--upload-every", "1 min"], "out of range"),
    ],
)
def test_bad_settings_are_refused_before_the_port_is_opened(desk, monkeypatch, options, fix):
    monkeypatch.setenv("WINDPUMP_WIFI_PASSWORD", "wifi-secret")
    where = "--port", desk.folder / "none", "--data", desk.store.folder
    outcome = windpump("provision", "north", *where, *options)
    assert outcome.status == 2 and fix in outcome.err and "secret" not in outcome.err
    assert desk.pump().device_settings == {}


@pytest.mark.parametrize(
    ("change", "warning"),
    [
        ({"broker_host": "localhost"}, "the board itself"),
        ({"broker_host": "127.0.0.1"}, "the board itself"),
        ({"broker_host": "0.0.0.0"}, "the board itself"),
        ({"broker_host": "2001:db8::1"}, "no IPv6"),
        ({"broker_host": ""}, "no broker"),
        ({"wifi_ssid": ""}, "no Wi-Fi"),
        ({"wifi_password": "short"}, "too short"),
    ],
)
def test_settings_that_would_reach_nothing_are_warned_of(change, warning):
    assert link_warnings(Settings(FIRST)) == []
    [text] = link_warnings(Settings(FIRST | change))
    assert warning in text
