"""`windpump provision`, through the real mpremote, to real MicroPython."""

import json
import subprocess
import time

import pytest

from pumpnode import VERSION
from support import needs
from support.machine_edits import edited_model
from support.records import Recorder

HZ = {"wind": 8, "rotor": 2, "flow": 5}
DEVICE = "/windpump/device.json"
FIRMWARE = "/pumpnode/start.mpy"
PROFILE = "/windpump/profile.bin"


def older(firmware):
    assert VERSION.encode() in firmware
    return firmware.replace(VERSION.encode(), b"0" * len(VERSION))


@pytest.mark.parametrize(("platform", "name"), [("esp32", "ESP32"), ("rp2", "Pico W")])
def test_a_blank_board_becomes_a_running_monitor(desk, monkeypatch, platform, name):
    monkeypatch.setenv("WINDPUMP_WIFI_PASSWORD", "wifi-secret")
    monkeypatch.setenv("WINDPUMP_BROKER_PASSWORD", "broker-secret")
    board = desk.blank_board(platform, hz=HZ).power_on()
    options = "--wifi", "granja ñ", "--broker", "mqtt://pumps@broker.example", "--json"
    outcome = desk.provision(board, *options, check_s=2)

    assert outcome.status == 0, outcome.err
    report, sensors = outcome.json(), desk.north.machine.sensors
    assert (report["board"], report["upgraded"], report["warnings"]) == (name, False, [])
    wiring = report["wiring"]
    assert wiring["wind_m_s"] == pytest.approx(sensors.anemometer.speed_m_s(8), rel=0.01)
    assert wiring["rpm"] == pytest.approx(120 / sensors.rotor.pulses_per_turn, rel=0.01)
    assert wiring["flow_l_min"] == pytest.approx(300 * sensors.flow.litres_per_pulse, rel=0.01)
    for secret in ("wifi-secret", "broker-secret", desk.north.key.hex()):
        assert secret not in outcome.out + outcome.err

    settings, unix, cause = desk.look(
        board, "[device.config.settings.__dict__, device.clock.unix(), device.reset_cause]"
    )
    assert (settings["wifi_ssid"], settings["wifi_password"]) == ("granja ñ", "wifi-secret")
    assert (settings["broker_user"], settings["broker_password"]) == ("pumps", "broker-secret")
    assert (unix, cause) == (pytest.approx(time.time(), abs=60), "USB")
    assert set(board.resets) == {"reset"}
    assert desk.device_file(board)["key"] == desk.north.key.hex()


def test_mpremote_itself_finds_the_files_and_nothing_of_the_computer(desk):
    board = desk.blank_board()
    board.put({"/main.py": b"print('blink')"})
    outcome = desk.provision(board.power_on())
    assert "windpump collect" in outcome.out and "main.py.before-windpump" in outcome.err
    command = [needs.program("mpremote"), "connect", board.port, "ls", ":/"]
    listed = subprocess.run(command, capture_output=True, text=True, timeout=120, check=True).stdout
    names = {line.split()[-1] for line in listed.splitlines()[1:]}
    assert names == {"main.py", "main.py.before-windpump", "pumpnode/", "windpump/"}
    assert board.files()["/main.py.before-windpump"] == b"print('blink')"


def test_the_wiring_check_doubts_what_is_not_connected(desk):
    fitted = 'flow = { preset = "full-bore" }'
    analog = '\nbattery = { low = "11.8 V" }\nwell_level = { range = "10 m" }'
    tank = '\ntank_level = { range = "2 m" }'
    pump = desk.add("south", edited_model("rope-pump", (fitted, fitted + analog + tank)).machine)
    board = desk.board_of(pump, hz={"wind": 8}, volts={"battery": 1.65, "well": 1.44}).power_on()
    outcome = desk.provision(board, name="south", check_s=1)
    assert "12.7 V  12.0/0.0 mA" in outcome.err  # 1.65 V over 15 of 115 kohm; 1.44 V over 120 ohm
    doubted = [line for line in outcome.err.splitlines() if line.startswith("Warning")]
    assert len(doubted) == 3
    assert all(map(str.__contains__, doubted, ("rotor sensor", "flow meter", "tank probe")))


def test_an_upgrade_keeps_records_totals_and_the_settings_not_given(desk):
    settings = {"wifi_ssid": "farm", "wifi_password": "wifi-secret", "broker_host": "10.0.0.5"}
    board = desk.board_of(desk.north, settings=settings, hz=HZ)
    current = board.files()[FIRMWARE]
    board.put({FIRMWARE: older(current)})
    report = desk.provision(board.power_on(ran_for_s=700), "--battery-mode", "--json").json()
    assert (report["upgraded"], report["firmware"]) == (True, f"{VERSION} esp32")

    assert desk.collect(board).status == 0
    assert sum(entry.record.flow.pulses for entry in desk.entries()) >= 700 * 5
    files = board.files()
    assert files[FIRMWARE] == current
    assert json.loads(files[DEVICE])["settings"] == settings | {"battery_mode": True}
    assert json.loads(files["/windpump/memory.json"])["energy_j"] > 1000


def test_bytes_changed_on_the_way_are_sent_again(desk):
    board, spoiled = desk.blank_board(), []

    def spoil_once(data):
        start = data.find(b"write_piece('") + 20
        if start < 20 or start >= len(data) or spoiled:
            return data
        spoiled.append(start)
        return data[:start] + (b"B" if data[start] == ord("A") else b"A") + data[start + 1 :]

    board.tamper = spoil_once
    assert desk.provision(board.power_on()).status == 0
    assert spoiled and board.heard.count(b"begin_file('/pumpnode/start.mpy.new')") == 2


def test_a_line_that_always_garbles_changes_nothing(desk):
    board = desk.board_of(desk.north)
    before = board.files()[DEVICE]
    board.tamper = lambda data: data.replace(b"write_piece('ey", b"write_piece('ez")
    outcome = desk.provision(board.power_on(), "--battery-mode")
    assert outcome.status == 1 and "cable" in outcome.err
    assert desk.look(board, "device.config.settings.battery_mode") is False
    assert board.files()[DEVICE] == before


@pytest.mark.parametrize(
    "cut", [(b"write_piece('", 9), (b"rename_file('", 2), (b"rename_file('", 3)]
)
def test_a_pulled_cable_leaves_a_board_that_runs(desk, cut):
    journal = desk.journal_files(Recorder().records(3, dated=False))
    board = desk.board_of(desk.north, "rp2", files=journal)
    files = board.files()
    board.put({FIRMWARE: older(files[FIRMWARE]), PROFILE: files[PROFILE] + b"\0"})
    board.power_on().cut_power_at(*cut)
    outcome = desk.provision(board, "--battery-mode")
    assert outcome.status == 1 and "stopped answering" in outcome.err
    assert desk.look(board.power_on(), "[device.config.name, device.journal.next_seq]") == [
        "north",
        3,
    ]

    if cut[1] == 9:
        assert desk.provision(board).status == 0
        assert not [path for path in board.files() if path.endswith(".new")]


def test_firmware_that_will_not_start_is_reported(desk):
    board = desk.board_of(
        desk.north, files={"/windpump/journal/notes": b"?", **desk.journal_files([])}
    )
    outcome = desk.provision(board.power_on())
    assert outcome.status == 1 and "the firmware crashes: ValueError" in outcome.err


def test_a_board_short_of_room_is_left_as_it_was(desk):
    board = desk.blank_board("rp2", flash_kib=96)
    board.put({"/photo.jpg": bytes(20 * 1024)})
    outcome = desk.provision(board.power_on())
    assert outcome.status == 2 and "KiB free" in outcome.err
    assert list(board.files()) == ["/photo.jpg"]


class TestAnotherPumpsBoard:
    @pytest.fixture
    def board(self, desk):
        made = Recorder().records(5, dated=False)
        memory = {"/windpump/memory.json": b'{"energy_j": 99000000, "config_tried": 9}'}
        settings = {"wifi_ssid": "south farm"}
        files = desk.journal_files(made) | memory
        return desk.board_of(desk.add("south"), settings=settings, files=files)

    def test_it_is_refused(self, desk, board):
        outcome = desk.provision(board.power_on())
        assert outcome.status == 2 and '"south"' in outcome.err and "--take-over" in outcome.err
        assert desk.look(board, "[device.config.name, device.journal.id]") == ["south", 7]

    def test_its_records_go_to_their_own_pump_and_nothing_to_the_new(self, desk, board):
        report = desk.provision(board.power_on(), "--take-over", "--json").json()
        assert report["taken_from"] == {"pump": "south", "new": 5}
        assert report["settings"]["wifi_ssid"] == ""
        facts = "[device.journal.id, device.memory.totals.energy_j, device.config.tried]"
        journal_id, energy_j, tried = desk.look(board, facts)
        assert (journal_id != 7, energy_j, tried) == (True, 0, 1)
        assert desk.collect(board).status == 0
        assert len(desk.entries("south")) == 5
        assert not any(entry.record.flow.total for entry in desk.entries())

    @pytest.mark.parametrize("cut", [(b"remove_file('/windpump/memory", 1), (b"rename_file('", 1)])
    def test_a_pulled_cable_loses_none_and_mixes_none(self, desk, board, cut):
        board.power_on().cut_power_at(*cut)
        assert desk.provision(board, "--take-over").status == 1
        assert len(desk.entries("south")) == 5
        assert desk.look(board.power_on(), "[device.config.name, device.journal.next_seq]") == [
            "south",
            0,
        ]

    def test_records_of_another_store_are_given_up_only_when_told(self, desk, board):
        stranger = desk.device_file(board) | {"pump_id": "0123456789ab"}
        board.put({DEVICE: json.dumps(stranger).encode()})
        outcome = desk.provision(board.power_on(), "--take-over")
        assert outcome.status == 2 and "--discard-records" in outcome.err
        assert "not a pump in" in desk.collect(board).err
        assert desk.provision(board, "--discard-records").status == 0
        assert desk.look(board, "device.journal.id") != 7
        assert desk.entries("south") == desk.entries() == []
