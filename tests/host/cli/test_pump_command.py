"""`pump` and `status`."""

import base64
import ssl
import time

import pytest

from support.command import windpump
from support.mosquitto import Mosquitto
from support.records import fill_history
from windpump.store import Store, pumps


@pytest.fixture
def run(tmp_path):
    def with_data(*arguments):
        return windpump(*arguments, "--data", tmp_path)

    assert with_data("pump", "add", "North", "--machine", "rope-pump").status == 0
    return with_data


def stored(folder, name="North"):
    with Store.open(folder) as store, store.read() as db:
        return pumps.named(db, name)


def test_each_pump_has_its_own_key_and_link(run, tmp_path):
    added = run("pump", "add", "באר [b]2", "--machine", "piston-pump", "--language", "he", "--json")
    first, second = stored(tmp_path), stored(tmp_path, "באר [B]2")
    assert added.json()["link"] == f"http://127.0.0.1:8000/p/{second.link_token}"
    assert first.key != second.key
    assert first.link_token != second.link_token
    assert "[b]2" in run("status").out


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("add north --machine rope-pump", 'already a pump named "North"'),
        ("add \x1b[2J --machine rope-pump", "cannot name a pump"),
        ("add East --machine rope-pmp", 'Did you mean "rope-pump"'),
        ("set Nort --units us", 'Did you mean "North"'),
        ("set North", "Nothing to change"),
        ("set North --timezone nairobi", 'Did you mean "Africa/Nairobi"'),
        ("set North --timezone ../etc", "is not a time zone"),
        ("set North --language xx", "There is no language"),
        ("set North --position 91,0", "not on the globe"),
        ("set North --position nan,0", "not on the globe"),
        ("set North --position here", "Write it like"),
        ("set North --upload-every 5", "out of range"),
        ("set North --wifi Farm", "Set WINDPUMP_WIFI_PASSWORD"),
        ("set North --broker mqtts://broker.invalid", "?ca=FILE"),
    ],
)
def test_bad_input_is_explained_and_changes_nothing(run, tmp_path, arguments, message):
    before = stored(tmp_path)
    outcome = run("pump", *arguments.split())
    assert outcome.status == 2
    assert message in outcome.err
    assert "\x1b" not in outcome.err
    assert stored(tmp_path) == before


def test_only_what_reaches_the_device_makes_a_revision(run, tmp_path):
    old_link = run("pump", "show", "North", "--json").json()["link"]
    changed = run("pump", "set", "North", "--position", "-1.3,36.8", "--new-link", "--json").json()
    assert changed["position"] == [-1.3, 36.8]
    assert changed["link"] != old_link
    assert stored(tmp_path).config_revision == 1
    for _ in range(2):
        run("pump", "set", "North", "--battery-mode", "--upload-every", "2 h")
    assert stored(tmp_path).config_revision == 2
    run("pump", "set", "North", "--machine", "piston-pump")
    assert stored(tmp_path).config_revision == 3
    assert stored(tmp_path).device_settings == {"battery_mode": True, "upload_every_s": 7200}


def test_passwords_are_kept_but_never_shown(run, tmp_path, monkeypatch):
    monkeypatch.setenv("WINDPUMP_WIFI_PASSWORD", "secret one")
    monkeypatch.setenv("WINDPUMP_BROKER_PASSWORD", "secret two")
    ca_file = Mosquitto(tmp_path, tls=True).ca_file
    url = f"mqtts://north@broker.invalid?ca={ca_file}"
    outcome = run("pump", "set", "North", "--wifi", "Farm", "--broker", url)
    assert "secret" not in outcome.out + run("pump", "show", "North", "--json").out
    assert stored(tmp_path).device_settings == {
        "wifi_ssid": "Farm",
        "wifi_password": "secret one",
        "broker_host": "broker.invalid",
        "broker_port": 8883,
        "broker_user": "north",
        "broker_password": "secret two",
        "ca_certificate": base64.b64encode(ssl.PEM_cert_to_DER_cert(ca_file.read_text())).decode(),
    }


def test_status_tells_new_broken_and_silent_pumps_apart(run, tmp_path):
    for name in ("Broken", "Old"):
        run("pump", "add", name, "--machine", "rope-pump")
    now_s = time.time()
    with Store.open(tmp_path) as store:
        made = fill_history(store, stored(tmp_path, "Broken"), now_s - 4 * 3600, 3, broken_hours=1)
        fill_history(store, stored(tmp_path, "Old"), now_s - 3 * 86400, hours=1)
    broken, new, old = run("status", "--json").json()["pumps"]
    assert [each["condition"] for each in (broken, new, old)] == ["stopped", "waiting", "silent"]
    assert broken["alerts"][0]["kind"] == "no-water"
    assert broken["litres_total"] == pytest.approx(made.totals[2], abs=0.1)
    assert old["litres_today"] is None
    assert "no-water" in run("status").out


def test_status_makes_no_database(tmp_path):
    outcome = windpump("status", "--data", tmp_path / "mistyped")
    assert "There are no pumps" in outcome.out
    assert not (tmp_path / "mistyped").exists()
