"""A real `serve` with thousands of pumps, which report at their real pace. Linux only."""

import os
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path

from sqlalchemy import func, insert, literal, select, true, update

from pumpcore.messages import Confirm, pack
from pumpcore.record import INTERVAL_S
from pumpcore.signing import DOWN, UP, Signer, topic
from support.recipients import HttpRecipient
from support.records import fill_history, in_flash
from windpump.link.client import BrokerAddress, MqttLink
from windpump.machine import load_machine
from windpump.service.delivery.people import Details, add_person
from windpump.service.pumps import add_pump
from windpump.service.tally import part_names
from windpump.store import changes, pumps, tables

HISTORY_DAYS = 14
RECORDS_A_STATUS = 36


@dataclass
class FleetCost:
    """`cores` includes `start_cpu_s` once a day, since starting does the daily jobs."""

    records: int
    cores: float
    start_cpu_s: float
    megabytes: float
    lag_s: float
    other_cores: float


def cpu_s(pid):
    fields = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()
    return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")


def peak_megabytes(pid):
    status = Path(f"/proc/{pid}/status").read_text()
    return int(status.partition("VmHWM:")[2].split()[0]) * 1024 / 1e6


def copies_of_one_pump(store, count):
    """Each has a fortnight's diagnosis and daily sums, and its last hours of records."""
    now_s, all_pumps = time.time(), tables.pumps
    start_s = now_s - HISTORY_DAYS * 86400 - INTERVAL_S
    pump = add_pump(store, "0", load_machine("rope-pump"), start_s)
    recorder = fill_history(store, pump, start_s, hours=24 * HISTORY_DAYS)
    with store.write() as db:
        row = dict(db.execute(select(all_pumps)).mappings().one())
        names = ("id", "name", "folded_name", "link_token")
        rows = [
            row | dict.fromkeys(names, str(n)) | {"number": n, "key": os.urandom(32)}
            for n in range(2, count + 1)
        ]
        db.execute(insert(all_pumps), rows)
        db.execute(update(tables.live).values(heard_s=now_s))
        for name in ("live", "journals", "progress", "days", "hours", "records"):
            table = tables.metadata.tables[name]
            copies = select(all_pumps.c.number, *list(table.c)[1:]).join_from(
                all_pumps, table, true()
            )
            copies = copies.where(table.c.pump == pump.number, all_pumps.c.number != pump.number)
            if name in ("hours", "records"):
                copies = copies.where(table.c.start_s > now_s - 7200)
            db.execute(insert(table).from_select(table.c.keys(), copies))
        # Parts are reviewed hourly, so at every sixth record.
        is_due = tables.progress.c.pump % 6 == 0
        db.execute(update(tables.progress).values(review_s=literal(now_s + 7200)))
        db.execute(update(tables.progress).where(is_due).values(review_s=literal(now_s)))
        db.exec_driver_sql("ANALYZE" if db.dialect.name == "postgresql" else "SELECT 1")
    return pump, recorder


def measure_fleet(store, database_url, broker_url, count, seconds, other_cpu_s=lambda: 0):
    """The devices share one connection. In `INTERVAL_S` seconds every pump reports once."""
    pump, recorder = copies_of_one_pump(store, count)
    batch = recorder.batch([in_flash(recorder.record())])
    status = recorder.status(wear=[0] * len(part_names(pump.model)))
    with store.read() as db:
        signers = [Signer(pump_id, key) for pump_id, _, key in pumps.keys(db)]
    signers, confirmed = signers[: round(count * seconds / INTERVAL_S)], set()

    def answered(name, payload):
        if payload[1] == Confirm.KIND:
            confirmed.add(name)

    command = [sys.executable, "-m", "windpump", "serve", "--port=0", "--data", store.folder]
    command += ["--broker", broker_url, "--database", database_url]
    link = MqttLink(BrokerAddress.parse(broker_url), topic("+", DOWN), answered)
    with HttpRecipient() as phone, subprocess.Popen(command, stdout=subprocess.DEVNULL) as host:
        try:
            add_person(store, Details("Maintainer", addresses=[phone.webhook]))
            notes = select(func.count()).select_from(tables.metadata.tables["fleet_notes"])
            _wait_for(store, host, lambda db: db.scalar(notes))
            link.start()
            start_cpu_s, other_s, began_s = cpu_s(host.pid), other_cpu_s(), time.monotonic()
            for at, signer in enumerate(signers):
                time.sleep(max(0, began_s + at * INTERVAL_S / count - time.monotonic()))
                for message in (status, batch) if at % RECORDS_A_STATUS == 0 else (batch,):
                    link.publish(topic(signer.pump_id, UP), pack(signer, message))
            sent_s = time.monotonic()
            _wait_for(store, host, lambda _: len(confirmed) == len(signers))
            _wait_for(store, host, lambda db: not changes.waiting_pumps(db))
            return FleetCost(
                len(signers),
                (cpu_s(host.pid) - start_cpu_s) / seconds + start_cpu_s / 86400,
                start_cpu_s,
                peak_megabytes(host.pid),
                time.monotonic() - sent_s,
                (other_cpu_s() - other_s) / seconds,
            )
        finally:
            link.stop()
            host.kill()


def _wait_for(store, host, condition):
    deadline_s = time.monotonic() + 900
    while True:
        with store.read() as db:
            if condition(db):
                return
        assert host.poll() is None and time.monotonic() < deadline_s
        time.sleep(0.1)
