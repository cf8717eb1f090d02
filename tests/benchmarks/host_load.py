"""Ingest against a subscriber that does nothing, the cost of a record all in, and storage.

Rates are messages or records for each second of this process's CPU time, on one Mosquitto, so that
they hold on a busy computer. The devices run in another process, and each waits for its answer.
"""

import multiprocessing
import resource
import sys
import tempfile
import threading
import time
from collections import deque
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1]))

from pumpcore.messages import pack
from pumpcore.signing import DOWN, UP, Signer, topic
from support.mosquitto import Mosquitto
from support.records import START_S, Recorder, in_flash
from windpump.link.client import BrokerAddress, MqttLink
from windpump.machine import load_machine
from windpump.service import Host, catch_up
from windpump.service.ingest import Letter, accept, ingest_batches, sender_of
from windpump.service.pumps import add_pump
from windpump.store import Store, records

PUMPS = 200
LIVE_ROUNDS = 40
BATCH_RECORDS = 32
FLEET_PUMPS = 10_000
RECORDS_A_YEAR = 52_596


def play_devices(url, queues):
    """Sends each pump's next message when its last has been answered."""
    left, done = [sum(map(len, queues.values()))], threading.Event()

    def send(pump_id):
        if queues[pump_id]:
            link.publish(topic(pump_id, UP), queues[pump_id].popleft())

    def answered(name, _):
        left[0] -= 1
        send(name.split("/")[1])
        if not left[0]:
            done.set()

    link = MqttLink(BrokerAddress.parse(url), topic("+", DOWN), answered)
    link.start()
    for pump_id in queues:
        send(pump_id)
    sys.exit(0 if done.wait(100) else 1)


def pour(url, payloads):
    link = MqttLink(BrokerAddress.parse(url), "nothing", print)
    link.start()
    for payload in payloads:
        link.publish("peer", payload)
    time.sleep(100)


def in_child(function, *arguments):
    child = multiprocessing.get_context("spawn").Process(target=function, args=arguments)
    child.start()
    return child


def peer_rate(url, payload, count=20_000):
    seen, done = [], threading.Event()

    def receive(*_):
        seen.append(None)
        if len(seen) == count:
            done.set()

    link = MqttLink(BrokerAddress.parse(url), "peer", receive)
    link.start()
    child = in_child(pour, url, [payload] * count)
    began = time.process_time()
    done.wait(30)
    rate = len(seen) / (time.process_time() - began)
    child.kill()
    link.stop()
    return rate


def ingest_rate(url, fleet, batches):
    signers = [Signer(pump.id, pump.key) for pump in fleet]
    queues = {each.pump_id: deque(pack(each, batch) for batch in batches) for each in signers}
    child = in_child(play_devices, url, queues)
    began = time.process_time()
    child.join()
    if child.exitcode:
        sys.exit("Some messages were never confirmed.")
    return len(fleet) * sum(len(batch.records) for batch in batches) / (time.process_time() - began)


def made(recorder, count):
    return [in_flash(recorder.record(wind_m_s=6.0 + recorder.seq % 5)) for _ in range(count)]


def new_fleet(store, size):
    machine = load_machine("rope-pump")
    return [add_pump(store, f"Pump {number}", machine, START_S) for number in range(size)]


def measure_ingest(folder):
    recorder = Recorder()
    with Store.open(folder / "ingest") as store, Mosquitto(folder) as broker:
        fleet = new_fleet(store, PUMPS)
        first, *live = recorder.batches(made(recorder, 1 + LIVE_ROUNDS), size=1)
        backlog = recorder.batches(made(recorder, 8 * BATCH_RECORDS), size=BATCH_RECORDS)
        peer = peer_rate(broker.url, pack(sender_of(fleet[0]).signer, first))
        # Diagnosis is held back, and is measured apart.
        with Host(store, broker.url, lambda: recorder.now_s) as host, host._analysis.busy:
            rates = [ingest_rate(broker.url, fleet, part) for part in ([first], live, backlog)]
        with store.read() as db:
            if records.counts(db, fleet[-1]).stored != recorder.seq:
                sys.exit("Some records were not stored.")
    return peer, rates[1], rates[2]


def steady_cost_s(folder, pump_count=10, rounds=72):
    """One record at a time, each with its own commits, as in a fleet that is spread evenly."""
    recorder = Recorder()
    with Store.open(folder / "steady") as store, Mosquitto(folder) as broker:
        fleet = new_fleet(store, pump_count)
        history = recorder.batches(made(recorder, 1000))
        for pump in fleet:
            ingest_batches(store, pump, history, recorder.now_s)
        catch_up(store, recorder.now_s)
        with Host(store, broker.url, lambda: recorder.now_s) as host:
            host.drain()
            began = time.process_time()
            for _ in range(rounds):
                batch = recorder.batch(made(recorder, 1))
                for pump in fleet:
                    payload = pack(sender_of(pump).signer, batch)
                    host._inbox.put(topic(pump.id, UP), payload)
                    host._ingest.finish()
                    host._analysis.finish()
            return (time.process_time() - began) / (rounds * pump_count)


def bytes_a_record(folder, pump_count=2, days=120):
    recorder = Recorder()
    with Store.open(folder / "storage") as store:
        fleet = new_fleet(store, pump_count)
        empty = used_bytes(store)
        for _ in range(days):
            batches = recorder.batches(made(recorder, 144), size=1)
            letters = [Letter(sender_of(pump), batch) for batch in batches for pump in fleet]
            accept(store, letters, recorder.now_s)
            catch_up(store, recorder.now_s)
        return (used_bytes(store) - empty) / (pump_count * recorder.seq)


def used_bytes(store):
    with store.read() as db:
        pages, size = (db.exec_driver_sql(f"PRAGMA page_{of}").scalar() for of in ("count", "size"))
    return pages * size


def main():
    with tempfile.TemporaryDirectory() as name:
        peer, live, backlog = measure_ingest(Path(name))
        cost_s, size = steady_cost_s(Path(name)), bytes_a_record(Path(name))
    print(f"A subscriber that does nothing: {peer:,.0f} messages a second")
    print(f"Live ingest: {live:,.0f} messages a second. Catch-up: {backlog:,.0f} records a second")
    print(f"One record, all in: {1000 * cost_s:.1f} ms, and {size:.0f} bytes")
    print(f"Peak memory: {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024:.0f} MB")
    cores, megabytes = cost_s * FLEET_PUMPS / 600, size * RECORDS_A_YEAR / 1e6
    checks = [
        ("Live ingest, times the subscriber", live / peer, "at least 0.2", live >= 0.2 * peer),
        ("Catch-up, times the subscriber", backlog / peer, "at least 1", backlog >= peer),
        ("Cores for 10,000 pumps, projected", cores, "under 0.25", cores < 0.25),
        ("MB a pump-year, projected", megabytes, "at most 15", megabytes <= 15),
    ]
    for title, figure, target, is_met in checks:
        print(f"{title}: {figure:.2f} ({target}){'' if is_met else ' MISSED'}")
    sys.exit(0 if all(check[-1] for check in checks) else 1)


if __name__ == "__main__":
    main()
