"""Ingest against a paho subscriber that does nothing; 10,000 pumps on one host; and storage.

Rates are messages or records for each second of this process's CPU time, on one Mosquitto, so that
they hold on a busy computer. Each is the median of three turns. The devices run in another
process, and each waits for its answer.

With --postgres it prints what PostgreSQL costs, which has no targets. With --seconds 600 every
pump of the fleet reports, and not a tenth of them.
"""

import argparse
import multiprocessing
import statistics
import sys
import tempfile
import threading
import time
from collections import deque
from contextlib import ExitStack
from functools import partial
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1]))

from paho.mqtt.client import CallbackAPIVersion, Client

from pumpcore.messages import pack
from pumpcore.signing import DOWN, UP, Signer, topic
from support.big_fleet import cpu_s, measure_fleet
from support.mosquitto import Mosquitto
from support.postgres import Postgres
from support.records import START_S, Recorder, in_flash
from windpump.link.client import BrokerAddress, MqttLink
from windpump.machine import load_machine
from windpump.service import Host, catch_up
from windpump.service.ingest import Letter, accept, sender_of
from windpump.service.pumps import add_pump
from windpump.store import Store, records

PUMPS = 500
LIVE_ROUNDS = 20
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


def peer_rate(url, payload, count=10_000):
    seen, done = [], threading.Event()

    def receive(*_):
        seen.append(None)
        if len(seen) == count:
            done.set()

    address, subscribed = BrokerAddress.parse(url), threading.Event()
    client = Client(CallbackAPIVersion.VERSION2)
    client.on_message, client.on_subscribe = receive, lambda *_: subscribed.set()
    client.connect(address.host, address.port)
    client.subscribe("peer")
    client.loop_start()
    subscribed.wait()
    child = in_child(pour, url, [payload] * count)
    began = time.process_time()
    done.wait(30)
    rate = len(seen) / (time.process_time() - began)
    child.kill()
    client.disconnect()
    client.loop_stop()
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


def measure_ingest(store, broker):
    recorder, fleet, turns = Recorder(), new_fleet(store, PUMPS), []
    first = recorder.batch(made(recorder, 1))
    ingest = partial(ingest_rate, broker.url, fleet)
    # Diagnosis is held back, and is measured with the fleet.
    with Host(store, broker.url, lambda: recorder.now_s) as host, host._analysis.busy:
        ingest([first])
        for _ in range(3):
            peer = peer_rate(broker.url, pack(sender_of(fleet[0]).signer, first))
            live = ingest(recorder.batches(made(recorder, LIVE_ROUNDS), size=1))
            backlog = ingest(recorder.batches(made(recorder, 2 * BATCH_RECORDS), BATCH_RECORDS))
            turns.append((peer, live, backlog))
    with store.read() as db:
        if any(records.counts(db, pump).stored != recorder.seq for pump in fleet[::50]):
            sys.exit("Some records were not stored.")
    return [statistics.median(rates) for rates in zip(*turns, strict=True)]


def bytes_a_record(store, pump_count=2, days=120):
    recorder, fleet = Recorder(), new_fleet(store, pump_count)
    empty = used_bytes(store)
    for _ in range(days):
        batches = recorder.batches(made(recorder, 144), size=1)
        letters = [Letter(sender_of(pump), batch) for batch in batches for pump in fleet]
        accept(store, letters, recorder.now_s)
        catch_up(store, recorder.now_s)
    return (used_bytes(store) - empty) / (pump_count * recorder.seq)


def used_bytes(store):
    size = "page_count * page_size FROM pragma_page_count, pragma_page_size"
    with store.read() as db:
        if db.dialect.name == "postgresql":
            size = "pg_database_size(current_database())"
        return db.exec_driver_sql(f"SELECT {size}").scalar()


def measure(is_postgres, seconds):
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        broker = stack.enter_context(Mosquitto(folder))
        server = stack.enter_context(Postgres()) if is_postgres else None

        def new_store(name):
            url = server.new_database() if server else f"sqlite:///{folder / name}"
            return stack.enter_context(Store.open(folder, url)), url

        def server_cpu_s():
            return sum(map(cpu_s, server.children())) if server else 0

        rates = measure_ingest(new_store("ingest")[0], broker)
        fleet = measure_fleet(*new_store("fleet"), broker.url, FLEET_PUMPS, seconds, server_cpu_s)
        return rates, fleet, bytes_a_record(new_store("storage")[0])


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--postgres", action="store_true")
    parser.add_argument("--seconds", type=int, default=60, choices=range(60, 601, 60))
    options = parser.parse_args()
    (peer, live, backlog), fleet, size = measure(options.postgres, options.seconds)
    megabytes = size * RECORDS_A_YEAR / 1e6
    print(f"A subscriber that does nothing: {peer:,.0f} messages a second")
    print(f"Live ingest: {live:,.0f} messages a second. Catch-up: {backlog:,.0f} records a second")
    print(f"{FLEET_PUMPS:,} pumps: {fleet.records:,} records in {options.seconds} s")
    print(f"Starting, with the daily jobs: {fleet.start_cpu_s:.0f} CPU-seconds")
    print(f"One record, all in: {1000 * 600 * fleet.cores / FLEET_PUMPS:.1f} ms, {size:.0f} bytes")
    if options.postgres:
        print(f"PostgreSQL's own cores: {fleet.other_cores:.3f}")
    checks = [
        ("Live ingest, times the subscriber", live / peer, "at least 0.2", live >= 0.2 * peer),
        ("Catch-up, times the subscriber", backlog / peer, "at least 1", backlog >= peer),
        ("Cores for the fleet", fleet.cores, "under 0.25", fleet.cores < 0.25),
        ("MB of memory for the fleet", fleet.megabytes, "under 500", fleet.megabytes < 500),
        ("Seconds that diagnosis lags", fleet.lag_s, "under 5", fleet.lag_s < 5),
        ("MB a pump-year, from 120 days", megabytes, "at most 15", megabytes <= 15),
    ]
    for title, figure, target, is_met in checks:
        verdict = "" if options.postgres else f" ({target}){'' if is_met else ' MISSED'}"
        print(f"{title}: {figure:.2f}{verdict}")
    sys.exit(0 if options.postgres or all(check[-1] for check in checks) else 1)


if __name__ == "__main__":
    main()
