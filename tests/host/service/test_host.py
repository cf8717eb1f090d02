"""The running host, on real brokers."""

import json

import pytest
from sqlalchemy import event

from pumpcore.messages import Config, Confirm, Gone, Hello, State, Wear, pack
from pumpcore.profile import Profile
from pumpcore.record import PUMPING
from pumpcore.signing import UP, Signer, topic
from support.mosquitto import Mosquitto
from support.records import START_S
from support.talker import Talker, wait_until
from windpump.link.broker import EmbeddedBroker
from windpump.machine import load_machine
from windpump.service import Host, device_config
from windpump.service.pumps import add_pump, change_pump
from windpump.store import Store, alerts, live, records, rollups

HOUR_S = 3600


@pytest.fixture(scope="module")
def broker():
    with EmbeddedBroker() as running:
        yield running


@pytest.fixture(params=["embedded", "mosquitto"])
def own_broker(request, tmp_path):
    with EmbeddedBroker() if request.param == "embedded" else Mosquitto(tmp_path) as running:
        yield running


@pytest.fixture
def host(store, broker, recorder):
    with Host(store, broker.url, lambda: recorder.now_s) as running:
        yield running


@pytest.fixture
def device(host, broker, pump):
    with Talker(broker.url, pump) as talker:
        talker.settle()
        yield talker


def alerts_of(host, pump, kind):
    host.drain()
    with host.store.read() as db:
        return [alert for alert in alerts.history(db, pump) if alert.kind == kind]


def test_records_are_confirmed_and_a_broken_rope_is_noticed(own_broker, store, pump, recorder):
    url = own_broker.url
    with Host(store, url, lambda: recorder.now_s) as host, Talker(url, pump) as device:
        welcome = device.ask(Hello(b"abcdefgh", recorder.journal))
        assert (welcome.nonce, welcome.unix, welcome.next_seq) == (b"abcdefgh", START_S, 0)
        for seq in range(9):
            confirm = device.ask(recorder.batch([recorder.record(6.0, broken=seq >= 6)]))
            assert vars(confirm) == vars(Confirm(recorder.journal, seq, seq, 1))
        [alert] = alerts_of(host, pump, "no-water")
        assert HOUR_S < alert.opened_s - START_S <= 1.5 * HOUR_S

        own_broker.kill()
        own_broker.start()
        assert device.insist(Hello(b"again...", recorder.journal)).next_seq == 9
    with store.read() as db:
        assert records.counts(db, pump).stored == 9
        assert rollups.totals(db, pump).litres == pytest.approx(recorder.totals[2])


def test_bad_messages_are_counted_and_change_nothing(host, device, store, pump, recorder):
    other = add_pump(store, "South", pump.machine, START_S)
    batch = recorder.batch(recorder.records(2))
    genuine = pack(device.signer, batch)
    for payload in (
        b"",
        genuine[:-16],
        genuine[:10] + bytes([genuine[10] ^ 1]) + genuine[11:],
        pack(Signer(pump.id, bytes(32)), batch),
        pack(Signer(other.id, other.key), batch),
        pack(device.signer, Confirm(7, 0, 1, 1)),
        device.signer.seal(UP, batch.KIND, b"\xff"),
        bytes(17_000),
    ):
        device.publish(payload)
    device.link.publish(topic("0123456789ab", UP), genuine)
    device.link.publish(topic("no such pump", UP), genuine)
    assert device.settle() == []
    host.drain()
    with store.read() as db:
        assert live.refused(db) == {
            pump.id: {"malformed": 2, "bad-signature": 5, "oversized": 1},
            "": {"unknown-pump": 2},
        }
        assert records.counts(db, pump).stored == 0
        assert live.of_pump(db, pump).heard_s is None


def test_replays_do_not_make_a_silent_pump_look_alive(host, device, pump, recorder):
    batch = recorder.batch(recorder.records(1))
    messages = [batch, State(recorder.now_s, PUMPING, 1, 1, 1), recorder.status(), Gone()]
    for message in messages:
        device.tell(message)
    device.settle()
    recorder.now_s += 1.5 * HOUR_S
    for message in messages:
        device.tell(message)
    assert [type(answer) for answer in device.settle()] == [Confirm]
    assert alerts_of(host, pump, "offline") == []

    recorder.now_s += 0.5 * HOUR_S
    [alert] = alerts_of(host, pump, "offline")
    assert alert.closed_s is None
    recorder.now_s = int(recorder.now_s) + HOUR_S
    device.tell(State(recorder.now_s, PUMPING, 1, 1, 1))
    device.settle()
    assert [alert.closed_s for alert in alerts_of(host, pump, "offline")] == [recorder.now_s]


def test_a_device_on_battery_may_stay_silent_longer(host, device, pump, recorder):
    device.tell(recorder.status(upload_every_s=6 * HOUR_S))
    device.settle()
    recorder.now_s += 12 * HOUR_S
    assert alerts_of(host, pump, "offline") == []
    recorder.now_s += HOUR_S
    assert len(alerts_of(host, pump, "offline")) == 1


def test_the_hosts_own_absence_is_not_blamed_on_the_pump(host, device, broker, pump, recorder):
    device.ask(recorder.batch(recorder.records(1)))
    host.stop()
    recorder.now_s += 24 * HOUR_S
    with Host(host.store, broker.url, lambda: recorder.now_s) as restarted:
        assert alerts_of(restarted, pump, "offline") == []
        recorder.now_s += 2 * HOUR_S
        assert len(alerts_of(restarted, pump, "offline")) == 1


def test_a_changed_setting_reaches_the_device_veiled(host, device, store, pump, recorder):
    settings = {"wifi_password": "correct horse", "battery_mode": True}
    change_pump(store, pump, device_settings=settings)
    assert device.ask(recorder.batch(recorder.records(1))).config_revision == 2
    first = device.ask(recorder.status(revision=1))
    recorder.now_s += 1
    second = device.ask(recorder.status(revision=1))

    assert isinstance(first, Config)
    assert (first.revision, first.profile) == device_config(store, pump)
    assert json.loads(device.signer.veil(first.salt, first.veiled_settings)) == settings
    assert b"horse" not in pack(device.signer, first)
    assert first.salt != second.salt

    recorder.now_s += 1
    device.tell(recorder.status(revision=1, tried=2))
    assert device.settle() == [], "a revision that was rolled back is not sent again"


def test_answers_keep_the_order_of_their_questions(device, recorder):
    device.tell(recorder.status(revision=0))
    device.tell(recorder.batch(recorder.records(1)))
    assert [type(answer) for answer in device.settle()] == [Config, Confirm]


def test_a_host_restored_from_backup_overtakes_the_devices_revision(device, recorder):
    assert device.ask(recorder.status(revision=9)).revision == 10


def test_a_new_board_is_given_the_wear_so_far(host, device, store, pump, recorder):
    for batch in recorder.batches(recorder.records(400), size=80):
        device.ask(batch)
    host.drain()
    names = [part.name for part in Profile.decode(device_config(store, pump)[1]).parts]
    answer = device.ask(recorder.status(wear=[0] * len(names)))
    assert isinstance(answer, Wear)
    with store.read() as db:
        use = rollups.totals(db, pump).use
    assert answer.wear == pytest.approx([1e12 * use[name] for name in names], rel=1e-6, abs=1)

    recorder.now_s += 1
    device.tell(recorder.status(wear=[wear + 1000 for wear in answer.wear]))
    assert device.settle() == []


@pytest.mark.parametrize("database", ["sqlite"], indirect=True)
def test_a_full_disk_confirms_nothing_and_the_host_recovers(
    host, device, store, pump, recorder, caplog
):
    host.drain()
    most_pages = [1]

    @event.listens_for(store.engine, "checkout")
    def limit_size(connection, *_):
        connection.execute(f"PRAGMA max_page_count={most_pages[0]}")

    batch = recorder.batch(recorder.records(100))
    device.tell(batch)
    wait_until(lambda: "disk is full" in caplog.text)
    most_pages[0] = 10**6
    assert device.settle() == []
    assert device.ask(Hello(b"12345678", recorder.journal)).next_seq == 0
    assert device.ask(batch).last_seq == 99
    with store.read() as db:
        assert records.counts(db, pump).stored == 100


def test_confirmations_do_not_wait_for_diagnosis(host, device, pump, recorder):
    with host._analysis.busy:
        assert device.ask(recorder.batch(recorder.records(4, broken=True))).last_seq == 3
    assert len(alerts_of(host, pump, "no-water")) == 1


def test_two_workers_raise_one_alert(tmp_path, store, recorder, database):
    pump = add_pump(store, "East", load_machine("rope-pump"), START_S)
    with (
        Mosquitto(tmp_path) as broker,
        Store.open(store.folder, database) as second_store,
        Host(store, broker.url, lambda: recorder.now_s, shared=True) as first,
        Host(second_store, broker.url, lambda: recorder.now_s, shared=True) as second,
        Talker(broker.url, pump) as device,
    ):
        for seq in range(30):
            confirm = device.ask(recorder.batch([recorder.record(6.0, broken=seq >= 20)]))
            assert confirm.first_seq == seq
        second.drain()
        assert len(alerts_of(first, pump, "no-water")) == 1
    with store.read() as db:
        assert rollups.totals(db, pump).litres == pytest.approx(recorder.totals[2])
        assert live.refused(db) == {}
