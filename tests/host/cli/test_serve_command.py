import os
import re
import signal
import socket
import subprocess
import sys
import time
from contextlib import contextmanager
from urllib.request import ProxyHandler, build_opener

import pytest

from support.command import windpump
from support.mosquitto import free_port
from support.records import Recorder
from support.talker import Talker, wait_until
from windpump.store import Store, pumps, records


@contextmanager
def serving(folder):
    """Gives the process and what it printed on starting."""
    command = [sys.executable, "-m", "windpump", "serve", "--data", folder]
    with subprocess.Popen(
        [*command, "--port", "0", "--mqtt-port", "0"],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
    ) as process:
        try:
            printed = ""
            while "Serving" not in printed:
                printed += (line := process.stdout.readline())
                assert line, process.stderr.read()
            yield process, printed
        finally:
            process.kill()


def is_closed(url):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", int(url.rpartition(":")[2]))) != 0


@pytest.mark.parametrize(
    "stop", [signal.SIGINT, pytest.param(signal.SIGTERM, marks=pytest.mark.soak), signal.SIGKILL]
)
def test_a_pump_added_while_serving_is_heard_and_nothing_outlives_the_host(tmp_path, stop):
    with serving(tmp_path) as (process, printed):
        broker_url = re.search(r"mqtt://\S+", printed)[0]
        added = windpump("pump", "add", "North", "--machine", "rope-pump", "--data", tmp_path)
        link = re.search(r"Farmer +(\S+)", added.out)[1]
        with Store.open(tmp_path) as store, store.read() as db:
            pump = pumps.named(db, "North")
        recorder = Recorder(start_s=time.time() - 1800)
        with Talker(broker_url, pump) as device:
            assert device.ask(recorder.batch(recorder.records(3))).last_seq == 2
        with build_opener(ProxyHandler({})).open(link) as page:
            assert b"North" in page.read()
        with build_opener(ProxyHandler({})).open(f"{link.partition('/p/')[0]}/health") as health:
            assert health.status == 200

        os.killpg(process.pid, stop)  # as a terminal does
        out, err = process.communicate(timeout=60)
    if stop != signal.SIGKILL:
        assert (process.returncode, out, err) == (0, "Stopped.\n", "")
    wait_until(lambda: is_closed(broker_url))
    with Store.open(tmp_path) as store, store.read() as db:
        assert records.counts(db, pump).stored == 3


@pytest.mark.parametrize(("taken", "free"), [("--port", "--mqtt-port"), ("--mqtt-port", "--port")])
def test_a_taken_port_gets_a_message(tmp_path, taken, free):
    with socket.create_server(("127.0.0.1", 0)) as other:
        port = other.getsockname()[1]
        outcome = windpump("serve", "--data", tmp_path, taken, port, free, 0)
    assert outcome.status == 2
    assert f"Port {port}" in outcome.err
    assert f"with {taken}" in outcome.err


def test_a_broker_that_is_not_there_gets_a_message_without_the_password(tmp_path):
    url = f"mqtt://host:hunter2@127.0.0.1:{free_port()}"
    outcome = windpump("serve", "--data", tmp_path, "--port", 0, "--broker", url)
    assert outcome.status == 2
    assert "cannot reach the broker" in outcome.err
    assert "hunter2" not in outcome.err
