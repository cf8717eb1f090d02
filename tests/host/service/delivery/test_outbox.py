"""Retries, leases, several workers and a hard kill."""

import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

from support.recipients import SECRET
from windpump.service.delivery.courier import LEASE_S
from windpump.service.delivery.delivery import Delivery
from windpump.service.delivery.people import Details, change_person
from windpump.store import Store, messages, people

HOUR_S = 3600
WORKER = """
import sys
from windpump.service.delivery.delivery import Delivery
from windpump.store import Store
Delivery(Store.open(sys.argv[1], sys.argv[3]), lambda: float(sys.argv[2])).drain()
"""


def test_retries_back_off_outlast_a_restart_and_log_no_secret(scene, phone, caplog):
    caplog.set_level("DEBUG")
    person = scene.tell(phone.ntfy, role="farmer")
    phone.status = 401
    scene.open()
    tried_min = []
    for minute in range(16):
        before = phone.attempts
        scene.wait(60 if minute else 0)
        tried_min += [minute] * (phone.attempts - before)
    assert tried_min == [0, 1, 3, 7, 15]
    with scene.store.read() as db:
        assert people.by_number(db, person.number).addresses[0].problem == "login 401"
    phone.status = 200
    scene.delivery = Delivery(scene.store, scene.clock)
    scene.wait(72 * HOUR_S)
    scene.wait(HOUR_S)
    assert len(phone.bodies) == 1
    assert caplog.text.count("did not accept the password") == 1
    assert SECRET not in caplog.text


def test_an_address_that_was_down_gets_no_pile_of_reminders(scene, phone):
    scene.tell(phone.webhook)
    phone.status = 500
    scene.open()
    for _ in range(4):
        scene.wait(24 * HOUR_S)
    phone.status = 200
    scene.wait(HOUR_S)
    assert [each.title.partition(":")[0] for each in phone.received] == ["Reminder"]


def test_a_retry_wakes_nobody_for_a_fault_that_has_ended(scene, phone):
    scene.tell(phone.webhook, quiet="22:00-06:00")
    phone.status = 500
    alert = scene.open()
    scene.wait()
    scene.close(alert)
    phone.status = 200
    scene.wait(3 * HOUR_S)
    assert (phone.attempts, phone.bodies) == (1, [])
    scene.wait(3 * HOUR_S)
    assert [each.raw["type"] for each in phone.received] == ["success"]


def test_a_corrected_address_gets_what_the_wrong_one_did_not(scene, phone, other_phone):
    person = scene.tell(phone.sms, role="farmer")
    phone.status = 404
    scene.open()
    scene.wait()
    corrected = Details(addresses=[other_phone.sms])
    change_person(scene.store, person, corrected, [person.addresses[0].number])
    scene.wait(60)
    assert len(other_phone.bodies) == 1


def test_a_clock_that_is_put_back_does_not_strand_a_retry(scene, phone):
    scene.tell(phone.webhook)
    phone.status = 500
    scene.open()
    scene.wait()
    phone.status = 200
    scene.wait(-72 * HOUR_S)
    assert len(phone.bodies) == 1


def test_a_gateway_that_hangs_for_many_holds_up_nobody_else(scene, phone, other_phone):
    for number in range(70):
        scene.tell(phone.sms, name=f"Farmer {number}", role="farmer")
    scene.tell(other_phone.webhook)
    phone.answering.clear()
    scene.open()
    scene.delivery.start()
    try:
        other_phone.wait_for(1)
        assert len(phone.wait_for(8)) == 8
        phone.answering.set()
        scene.delivery.drain()
    finally:
        scene.delivery.stop()
    assert len(phone.bodies) == 70


def test_four_workers_on_one_database_send_each_message_once(scene, phone, database):
    for number in range(6):
        scene.tell(f"{phone.webhook}?:person={number}", name=f"Maintainer {number}")
    with ExitStack() as stack, ThreadPoolExecutor(4) as pool:
        stores = [stack.enter_context(Store.open(scene.store.folder, database)) for _ in range(4)]
        workers = [Delivery(store, scene.clock) for store in stores]
        alert = scene.open()
        list(pool.map(Delivery.drain, workers))
        scene.now_s += 4 * HOUR_S
        list(pool.map(Delivery.drain, workers))
        scene.close(alert)
        list(pool.map(Delivery.drain, workers))
    got = [(each.raw["person"], each.title) for each in phone.received]
    assert len(got) == len(set(got)) == 6 * 3


def test_a_send_cut_off_by_a_hard_kill_is_repeated_when_its_lease_ends(scene, phone, database):
    scene.tell(phone.webhook)
    scene.open()
    phone.answering.clear()
    command = [sys.executable, "-c", WORKER, str(scene.store.folder), str(scene.now_s), database]
    with subprocess.Popen(command) as worker:
        try:
            phone.wait_for(1)
        finally:
            worker.kill()
    phone.answering.set()
    scene.wait(LEASE_S - 1)
    assert len(phone.bodies) == 1
    scene.wait(1)
    assert phone.bodies == [phone.bodies[0]] * 2
    with scene.store.read() as db:
        assert messages.queued(db) == []
