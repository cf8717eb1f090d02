"""The real host on a simulated clock: in this process, or in a child that can be killed."""

import logging
import mmap
import subprocess
import sys
from pathlib import Path

from windpump.errors import RunError
from windpump.link import client
from windpump.service import Host
from windpump.store import Store


class SharedClock:
    """Unix time, kept in a file that every process maps."""

    def __init__(self, folder: Path) -> None:
        with (folder / "clock").open("a+b") as file:
            file.truncate(8)
            self._value = memoryview(mmap.mmap(file.fileno(), 8)).cast("q")

    def __call__(self) -> float:
        return float(self._value[0])

    def set(self, unix_s: int) -> None:
        self._value[0] = unix_s


class ThreadHost:
    """It says nothing of losing its broker, since the bench does that on purpose."""

    def __init__(self, store: Store, broker_url: str) -> None:
        self._address = client.BrokerAddress.parse(broker_url)
        logging.getLogger(client.__name__).addFilter(self._is_of_another_broker)
        self._host = Host(store, broker_url, SharedClock(store.folder))
        self._host.start(wait_s=0)

    def drain(self) -> None:
        self._host.drain()

    def wait_until_listening(self) -> None:
        if not self._host.wait_until_listening():
            raise RunError("The host could not reach the bench's broker.")

    def stop(self) -> None:
        self._host.stop()
        logging.getLogger(client.__name__).removeFilter(self._is_of_another_broker)

    def _is_of_another_broker(self, record: logging.LogRecord) -> bool:
        return str(self._address) not in record.getMessage()


class ProcessHost:
    """`stop` is a hard kill."""

    def __init__(self, store: Store, broker_url: str) -> None:
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", __name__, str(store.folder), broker_url],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            start_new_session=True,
        )

    def drain(self) -> None:
        self._call("drain")

    def wait_until_listening(self) -> None:
        self._call("wait_until_listening")

    def _call(self, method: str) -> None:
        assert self._process.stdin and self._process.stdout
        try:
            self._process.stdin.write(f"{method}\n".encode())
            self._process.stdin.flush()
        except OSError:
            pass  # the missing answer tells of it
        if not self._process.stdout.readline():
            raise RunError("The bench's host stopped by itself.")

    def stop(self) -> None:
        with self._process:
            self._process.kill()


def _serve_calls(folder: str, broker_url: str) -> None:
    with Store.open(Path(folder)) as store:
        host = ThreadHost(store, broker_url)
        for method in sys.stdin:
            getattr(host, method.strip())()
            print("done", flush=True)
        host.stop()


if __name__ == "__main__":
    _serve_calls(*sys.argv[1:])
