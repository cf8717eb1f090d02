"""TLS, passwords, names, battery mode, new settings and the hotspot, on real MicroPython."""

import socket
import struct
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import partial

import httpx
import pytest

from support.mosquitto import Mosquitto, free_port
from support.needs import program
from support.scenarios import scenario
from windpump.bench.rig.virtual_board import VirtualBoard
from windpump.bench.runner import open_rig, play
from windpump.link.client import BrokerAddress
from windpump.link.device_settings import broker_settings
from windpump.machine import parse_machine
from windpump.service.pumps import change_pump
from windpump.store import live, records

# The Unix port takes TLS buffers from the heap, and makes them larger than a board does.
ROOMY_BOARD = partial(VirtualBoard, heap_kib=256)


@pytest.fixture(autouse=True)
def _real_micropython():
    program("micropython")


def stored(rig):
    with rig.site.store.read() as db:
        return records.counts(db, rig.pump).stored


def heard(rig):
    rig.site.drain()
    with rig.site.store.read() as db:
        return live.of_pump(db, rig.pump)


@contextmanager
def name_server():
    """Says that every name is this computer."""

    def answer():
        while (asked := server.recvfrom(512))[0]:
            query, sender = asked
            address = struct.pack(">HHHIH4B", 0xC00C, 1, 1, 60, 4, 127, 0, 0, 1)
            header = query[:2] + struct.pack(">5H", 0x8180, 1, 1, 0, 0)
            server.sendto(header + query[12:] + address, sender)

    with socket.socket(type=socket.SOCK_DGRAM) as server:
        server.bind(("127.0.0.1", 0))
        thread = threading.Thread(target=answer)
        thread.start()
        try:
            yield server.getsockname()[1]
        finally:
            server.sendto(b"", server.getsockname())
            thread.join()


def test_tls_needs_the_right_authority_name_and_password(tmp_path):
    broker = Mosquitto(tmp_path, users={"pump": "a-secret"}, tls=True)
    broker.url = f"mqtts://pump:a-secret@127.0.0.1:{broker.port}?ca={broker.ca_file}"
    right = broker_settings(BrokerAddress.parse(broker.url))
    (tmp_path / "other").mkdir()
    other_ca = Mosquitto(tmp_path / "other", tls=True).ca_file
    stranger = broker_settings(BrokerAddress.parse(f"mqtts://127.0.0.1?ca={other_ca}"))
    with (
        name_server() as dns_port,
        open_rig(scenario("2 h"), partial(ROOMY_BOARD, ports={"dns": dns_port}), broker) as rig,
    ):
        for wrong, complaint in (
            ({"ca_certificate": stranger["ca_certificate"]}, "trusted CA"),
            ({"broker_host": "other.example"}, "does not match"),
            ({"broker_password": "not-the-secret"}, "check the user and password"),
        ):
            rig.provision(right | wrong)
            rig.advance_to(rig.second + 20)
            assert complaint in rig.board.log.read_text()
            assert heard(rig).heard_s is None
        rig.provision(right)
        rig.advance_to(1200)
        rig.finish()
        assert stored(rig) == 2
        assert "secret" not in rig.board.log.read_text()


def test_the_broker_is_found_by_name_and_publishes_the_last_will():
    with name_server() as dns_port:
        board = partial(VirtualBoard, ports={"dns": dns_port})
        with open_rig(scenario("1 h"), board, settings={"broker_host": "broker.example"}) as rig:
            rig.advance_to(700)
            assert (stored(rig), heard(rig).gone_s) == (1, None)
            rig.power_off()
            assert any(heard(rig).gone_s or threading.Event().wait(0.02) for _ in range(1000))


def test_battery_mode_keeps_the_radio_off_but_wakes_it_for_an_alarm():
    breaking = scenario("3 h", ("125 min", "rope-break"), more="[device]\nbattery_mode = true")
    with open_rig(breaking) as rig:
        rig.advance_to(115 * 60)
        assert stored(rig) == 6
        assert sum(report.radio_on_s for _, report in rig.reports) < 20
        rig.advance_to(131 * 60)
        assert (stored(rig), live.Reading.of(rig.pump, heard(rig).state).state) == (13, "no-water")
        assert not play(rig).failures


def test_a_new_profile_reaches_the_device_and_a_setting_that_cuts_it_off_is_rolled_back():
    """If the heap has no gap for the profile, the board first restarts, at most once an hour."""
    with open_rig(scenario("3 h")) as rig:
        store = rig.site.store
        rig.advance_to(3600)
        deeper = rig.pump.machine.text.replace("format = 1", "format = 1\n# serviced", 1)
        change_pump(store, rig.pump, machine=parse_machine(deeper, "deeper"))
        rig.advance_to(4900)
        health = heard(rig).status.health
        assert (health.config_revision, health.reset_cause) == (2, "new configuration")

        change_pump(store, rig.pump, device_settings={"broker_port": free_port()})
        rig.advance_to(10_500)
        health = heard(rig).status.health
        assert (health.config_revision, health.config_tried) == (2, 3)
        assert health.reset_cause == "configuration rolled back"
        assert not play(rig).failures
        assert 4 <= rig.starts <= 6


def test_the_button_opens_a_status_page_and_the_link_returns_after_it():
    port = free_port()
    board = partial(VirtualBoard, ports={"hotspot": port})
    with open_rig(scenario("40 min"), board) as rig, ThreadPoolExecutor() as visitor:
        rig.advance_to(900)
        rig.press_button()
        rig.advance_to(905)
        reply = visitor.submit(httpx.get, f"http://127.0.0.1:{port}/", trust_env=False, timeout=60)
        while not reply.done() and rig.second < 1450:
            rig.advance_to(rig.second + 1)
            threading.Event().wait(0.05)
        assert "<h1>Pumping</h1>" in reply.result().text
        assert not play(rig).failures
        with pytest.raises(httpx.ConnectError):
            httpx.get(f"http://127.0.0.1:{port}/", trust_env=False)
