"""Debian's PostgreSQL, on loopback, in a folder of its own."""

import os
import shutil
import signal
import subprocess
import tempfile
import time
from contextlib import suppress
from itertools import count
from pathlib import Path

import psycopg

from support.mosquitto import free_port
from support.needs import lacking


def _programs():
    debian = sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb"))
    found = debian[-1] if debian else shutil.which("initdb")
    return Path(found).parent if found else lacking("PostgreSQL's server")


class Postgres:
    """It has the same methods as the brokers. `settings` are the server's own."""

    def __init__(self, **settings):
        self.port, self._process, self._numbers = free_port(), None, count()
        self._programs = _programs()
        self._settings = {"listen_addresses": "127.0.0.1", "unix_socket_directories": ""}
        self._settings |= {"port": self.port, "dynamic_shared_memory_type": "mmap"} | settings
        # It refuses to run as root, and its own user cannot enter pytest's folders.
        self._folder = tempfile.mkdtemp(prefix="windpump-postgres-")
        self._as_user = {"cwd": self._folder, "stdout": subprocess.DEVNULL}
        if os.geteuid() == 0:
            shutil.chown(self._folder, "postgres")
            self._as_user["user"] = "postgres"
        options = "--no-sync --no-locale -E UTF8 -A trust -U windpump -D data"
        subprocess.run([self._programs / "initdb", *options.split()], check=True, **self._as_user)

    def url(self, name="postgres"):
        return f"postgresql://windpump@127.0.0.1:{self.port}/{name}"

    def new_database(self):
        """The URL of an empty one."""
        name = f"site_{next(self._numbers)}"
        self.run(f"CREATE DATABASE {name}")
        return self.url(name)

    def run(self, statement):
        with psycopg.connect(self.url(), autocommit=True) as connection:
            connection.execute(statement)

    def start(self):
        command = [self._programs / "postgres", "-D", "data"]
        command += [f"--{name}={value}" for name, value in self._settings.items()]
        deadline = time.monotonic() + 120
        while time.monotonic() < deadline:
            # It will not start while any process of a killed server is left.
            if self._process is None or self._process.poll() is not None:
                self._process = subprocess.Popen(
                    command, stderr=subprocess.DEVNULL, **self._as_user
                )
            with suppress(psycopg.OperationalError):
                return self.run("SELECT 1")
            time.sleep(0.05)
        raise RuntimeError("PostgreSQL would not start")

    def kill(self):
        """Every one of its processes, with no chance to write anything."""
        self._process.send_signal(signal.SIGSTOP)
        for pid in self.children():
            os.kill(pid, signal.SIGKILL)
        self._process.kill()
        self._process.wait()

    def children(self):
        found = []
        for status in Path("/proc").glob("[0-9]*/stat"):
            with suppress(OSError):
                if int(status.read_text().rpartition(")")[2].split()[1]) == self._process.pid:
                    found.append(int(status.parent.name))
        return found

    def stop(self):
        self._process.send_signal(signal.SIGQUIT)
        self._process.wait()

    def __enter__(self):
        self.start()
        return self

    def __exit__(self, *_):
        self.stop()
        shutil.rmtree(self._folder, ignore_errors=True)
