"""The real `serve`, under a flood, a backup, and files that cannot grow."""

import queue
import resource
import subprocess
import sys
import threading
from contextlib import suppress

import pytest

from pumpcore.messages import Batch, Hello
from support.big_fleet import peak_megabytes
from support.command import windpump
from support.mosquitto import Mosquitto
from support.records import START_S
from support.talker import Talker, wait_until
from windpump.service.pumps import add_pump
from windpump.store import Store, live, records

pytestmark = pytest.mark.soak


@pytest.fixture
def served(tmp_path, database, pump):
    """The host's process, and its broker's address."""
    with Mosquitto(tmp_path) as broker:
        command = [sys.executable, "-m", "windpump", "serve", "--port=0", "--data", tmp_path]
        command += ["--database", database, "--broker", broker.url]
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
        with subprocess.Popen(command, **pipes) as host:
            try:
                assert any("Serving" in line for line in host.stdout), host.stderr.read()
                yield host, broker.url
            finally:
                host.kill()


def deliver(device, batch):
    """It waits before asking again, as a device does."""
    for _ in range(6):
        device.tell(batch)
        with suppress(queue.Empty):
            while device.answer(wait_s=10).last_seq != batch.last_seq:
                pass
            return
    pytest.fail("it was never confirmed")


def test_a_month_is_caught_up_and_backed_up_during_a_flood(served, store, pump, recorder, database):
    (host, url), stop = served, threading.Event()
    noisy = add_pump(store, "Noisy", pump.machine, START_S)
    batches = recorder.batches(recorder.records(31 * 144), size=9)

    def flood():
        with Talker(url, noisy) as device:
            seq = 0
            while not stop.wait(0.01):
                for _ in range(20):
                    seq += 1
                    device.tell(Batch(1, seq, seq, 0, 0, [seq.to_bytes(8)] * 8))

    def floods():
        with store.read() as db:
            return live.refused(db).get(noisy.id, {}).get("flood", 0)

    flooder = threading.Thread(target=flood)
    flooder.start()
    try:
        with Talker(url, pump) as device:
            for batch in batches[:250]:
                deliver(device, batch)
            path = store.folder / "a.backup"
            assert windpump("backup", path, "--data", store.folder, "--database", database).out
            for batch in batches[250:]:
                deliver(device, batch)
        wait_until(floods)
    finally:
        stop.set()
        flooder.join()
    assert peak_megabytes(host.pid) < 300
    assert windpump("restore", path, "--data", store.folder / "copy").status == 0
    with Store.open(store.folder / "copy") as copy, copy.read() as then, store.read() as now:
        assert [records.counts(db, pump).stored for db in (then, now)] == [250 * 9, recorder.seq]
        assert "flood" not in live.refused(now).get(pump.id, {})


@pytest.mark.parametrize("database", ["sqlite"], indirect=True)
def test_writes_that_fail_confirm_nothing_and_need_no_restart(served, store, pump, recorder):
    host, url = served
    first, second = recorder.batches(recorder.records(2), size=1)
    usual = resource.getrlimit(resource.RLIMIT_FSIZE)
    with Talker(url, pump) as device:
        assert device.ask(first).last_seq == 0
        resource.prlimit(host.pid, resource.RLIMIT_FSIZE, (0, usual[1]))
        device.tell(second)
        assert any("the database failed" in line for line in host.stderr)
        with pytest.raises(queue.Empty):
            device.answer(wait_s=3)
        resource.prlimit(host.pid, resource.RLIMIT_FSIZE, usual)
        assert device.ask(Hello(b"12345678", recorder.journal)).next_seq == 1
        assert device.ask(second).last_seq == 1
