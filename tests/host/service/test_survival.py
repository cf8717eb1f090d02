"""The real `serve` and its broker, killed at random while devices report."""

import random
import subprocess
import sys
import threading
import time

import pytest

from support.mosquitto import Mosquitto
from support.records import Recorder
from support.talker import Talker
from windpump.service import catch_up
from windpump.service.pumps import add_pump
from windpump.store import alerts, records, rollups

KILLS = 12


def report(url, pump, recorder, keep_going):
    """Healthy records while the killing lasts, then an hour with a broken rope."""

    def deliver(record):
        batch = recorder.batch([record])
        while device.insist(batch).last_seq != batch.last_seq:
            pass

    with Talker(url, pump) as device:
        while keep_going.is_set():
            deliver(recorder.record())
        for _ in range(6):
            deliver(recorder.record(6.0, broken=True))


@pytest.mark.soak
def test_every_record_is_stored_once_whatever_is_killed(tmp_path, store, pump):
    fleet = [pump] + [add_pump(store, name, pump.machine, pump.added_s) for name in "AB"]
    recorders = [Recorder(start_s=time.time() - 2 * 365 * 86400) for _ in fleet]
    chance, keep_going = random.Random(1), threading.Event()
    with Mosquitto(tmp_path) as broker:
        command = [sys.executable, "-m", "windpump", "serve", "--data", tmp_path, "--port", "0"]

        def serve():
            options = ["--broker", broker.url, "--shared"]
            worker = subprocess.Popen(command + options, stdout=subprocess.PIPE, text=True)
            assert any("Serving" in line for line in worker.stdout)
            return worker

        workers = [serve(), serve()]
        devices = [
            threading.Thread(target=report, args=(broker.url, *each, keep_going))
            for each in zip(fleet, recorders, strict=True)
        ]
        try:
            keep_going.set()
            for device in devices:
                device.start()
            for _ in range(KILLS):
                time.sleep(chance.uniform(0.2, 1))
                if chance.random() < 0.3:
                    broker.kill()
                    broker.start()
                else:
                    with workers.pop(chance.randrange(2)) as victim:
                        victim.kill()
                    workers.append(serve())
        finally:
            keep_going.clear()
            for device in devices:
                device.join()
            for worker in workers:
                with worker:
                    worker.kill()

    catch_up(store, time.time())
    with store.read() as db:
        for each, recorder in zip(fleet, recorders, strict=True):
            assert records.counts(db, each) == records.Counts(recorder.seq, 0, 0, 0)
            assert rollups.totals(db, each).litres == pytest.approx(recorder.totals[2])
            assert [alert.kind for alert in alerts.history(db, each)].count("no-water") == 1
