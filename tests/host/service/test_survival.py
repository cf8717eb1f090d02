"""Real `serve` workers, Mosquitto and the database, killed at random while devices report."""

import random
import subprocess
import sys
import threading
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

import pytest
from sqlalchemy import func, select

from support.mosquitto import Mosquitto
from support.postgres import Postgres
from support.recipients import HttpRecipient
from support.records import Recorder
from support.talker import Talker
from windpump.machine import load_machine
from windpump.service import catch_up
from windpump.service.delivery.courier import LEASE_S
from windpump.service.delivery.delivery import Delivery
from windpump.service.delivery.people import Details, add_person
from windpump.service.pumps import add_pump
from windpump.store import Store, alerts, records, rollups, tables

PUMPS, WORKERS = 8, 3
HEALTHY_RECORDS, BROKEN_RECORDS = 78, 6  # a fault that returns sooner is the same alert


def report(url, pump, recorder, stop):
    """The water stops every 14 hours, and at the end. Gives the number of times."""
    breaks = 0
    with Talker(url, pump) as device:
        while not (stop.is_set() and breaks):
            made = recorder.records(HEALTHY_RECORDS, wind_m_s=7.0)
            made += recorder.records(BROKEN_RECORDS, wind_m_s=6.0, broken=True)
            for batch in recorder.batches(made, size=1 + pump.number % 3):
                while device.insist(batch).last_seq != batch.last_seq:
                    pass
                stop.wait(0.05)
            breaks += 1
    return breaks


class Workers:
    def __init__(self, *options):
        self._command = [
            sys.executable,
            "-m",
            "windpump",
            "serve",
            "--port=0",
            "--shared",
            *options,
        ]
        self._running = []

    def start(self):
        worker = subprocess.Popen(self._command, stdout=subprocess.PIPE, text=True)
        self._running.append(worker)
        assert any("Serving" in line for line in worker.stdout)

    def kill(self):
        with self._running.pop(0) as worker:
            assert worker.poll() is None, "a worker ended by itself"
            worker.kill()

    def stop(self):
        for worker in self._running:
            with worker:
                worker.kill()


@pytest.mark.soak
@pytest.mark.parametrize(("is_postgres", "kills"), [(True, 100), (False, 12)])
def test_every_record_and_alert_is_stored_once_whatever_is_killed(tmp_path, is_postgres, kills):
    chance, stop = random.Random(1), threading.Event()
    with ExitStack() as stack:
        broker = stack.enter_context(Mosquitto(tmp_path))
        server = stack.enter_context(Postgres()) if is_postgres else None
        url = server.new_database() if server else f"sqlite:///{tmp_path}/site.sqlite"
        store = stack.enter_context(Store.open(tmp_path, url))
        phone = stack.enter_context(HttpRecipient())
        start_s, machine = time.time() - 3 * 365 * 86400, load_machine("rope-pump")
        fleet = [add_pump(store, f"Well {n}", machine, start_s) for n in range(PUMPS)]
        recorders = [Recorder(start_s=start_s) for _ in fleet]
        add_person(store, Details("Maintainer", addresses=[phone.webhook]))

        workers = Workers("--data", tmp_path, "--database", url, "--broker", broker.url)
        stack.callback(workers.stop)
        for _ in range(WORKERS):
            workers.start()
        devices = stack.enter_context(ThreadPoolExecutor(PUMPS))
        stack.callback(stop.set)
        reports = [
            devices.submit(report, broker.url, *each, stop)
            for each in zip(fleet, recorders, strict=True)
        ]
        for _ in range(kills):
            time.sleep(chance.uniform(0.2, 1.5))
            victim = chance.choice([workers, broker, server or workers])
            victim.kill()
            victim.start()
        stop.set()
        breaks = [each.result() for each in reports]
        workers.stop()

        catch_up(store, time.time())
        with store.read() as db:
            for pump, recorder, count in zip(fleet, recorders, breaks, strict=True):
                assert records.counts(db, pump) == records.Counts(recorder.seq, 0, 0, 0)
                assert rollups.totals(db, pump).litres == pytest.approx(recorder.totals[2])
                assert Counter(a.kind for a in alerts.history(db, pump))["no-water"] == count
            rows = db.scalar(select(func.count()).select_from(tables.records))
        assert rows == sum(recorder.seq for recorder in recorders)
        print(f"{kills} kills, {rows} records, {sum(breaks)} breaks")

        # News of a backlog is held for an hour, and a send that was cut off until its lease ends.
        Delivery(store, lambda: time.time() + 3600 + LEASE_S).drain()
        told = [part for body in phone.bodies for part in body.split("\n\n") if "No water" in part]
        assert all(any(pump.name in part for part in told) for pump in fleet), str(phone.bodies)
