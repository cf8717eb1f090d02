"""The generated logins, with the shipped settings and certificates, on a real Mosquitto."""

import subprocess
from pathlib import Path

import pytest

from pumpcore.messages import Hello, pack
from pumpcore.settings import Settings
from pumpcore.signing import DOWN, UP, Signer, topic
from support.command import windpump
from support.mosquitto import Mosquitto, free_port
from support.needs import program
from support.records import START_S
from support.talker import Talker
from windpump.errors import InputError
from windpump.service import Host
from windpump.service.pumps import add_pump
from windpump.store import live, pumps

DEPLOY = Path(__file__).parents[3] / "deploy"
pytestmark = pytest.mark.parametrize("database", ["sqlite"], indirect=True)


def test_each_pump_has_its_own_login_and_topics(store, pump, recorder, tmp_path):
    other, folder, port = add_pump(store, "South", pump.machine, 0), tmp_path / "b", free_port()
    folder.mkdir()
    program("openssl")
    subprocess.run([DEPLOY / "make-certificates", folder, "localhost"], check=True)
    address = f"localhost:{port}?ca={folder / 'ca.pem'}"
    command = ("mosquitto", folder, "--data", tmp_path, "--devices", f"mqtts://{address}", "--json")
    assert windpump(*command).json()["pumps_changed"] == 2
    secret = (folder / "host.env").read_text()
    assert windpump(*command).json()["pumps_changed"] == 0
    assert (folder / "host.env").read_text() == secret
    assert (folder / "host.env").stat().st_mode & 0o077 == 0

    broker = Mosquitto(tmp_path)
    shipped = (
        (DEPLOY / "mosquitto.conf").read_text().replace("/etc/mosquitto/windpump", str(folder))
    )
    broker.use(shipped.replace("1883", str(broker.port)).replace("8883", f"{port} 127.0.0.1"))
    with store.read() as db:
        north, south = (Settings(each.device_settings) for each in pumps.all_pumps(db))
    assert north.broker_password not in (folder / "passwords").read_text()

    def url(settings, password=None):
        return f"mqtts://{settings.broker_user}:{password or settings.broker_password}@{address}"

    host_url = f"mqtt://windpump-host:{secret.split()[0].partition('=')[2]}@127.0.0.1:{broker.port}"
    with broker, Host(store, host_url, lambda: START_S + 600, shared=True) as host:
        with Talker(url(north), pump) as device, Talker(url(south), other) as neighbour:
            signer = Signer(pump.id, pump.key)
            neighbour.link.publish(topic(pump.id, UP), pack(signer, Hello(b"12345678", 1)))
            neighbour.link.publish(topic(pump.id, DOWN), b"not from the host")
            assert neighbour.settle() == []
            assert device.settle() == []
            assert device.ask(recorder.batch(recorder.records(1))).last_seq == 0
        for wrong in (url(north, south.broker_password), f"mqtts://{address}"):
            with pytest.raises(InputError, match="not authorized"), Talker(wrong, pump):
                pass
        host.drain()
    with store.read() as db:
        assert live.refused(db) == {}


def test_a_shared_login_for_devices_is_refused(store, tmp_path):
    command = ("mosquitto", tmp_path / "b", "--data", tmp_path, "--devices", "mqtt://all@127.0.0.1")
    assert "its own" in windpump(*command).err
    assert not (tmp_path / "b").exists()
