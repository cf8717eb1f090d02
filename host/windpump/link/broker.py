"""The broker that needs no set-up: rumqttd, from the package `iotcore`, in a child process."""

import errno
import socket
import subprocess
import sys
import time
from typing import Self

from windpump.errors import InputError, RunError
from windpump.inputs.text import shown

_START_TIMEOUT_S = 30
_LOOPBACK_OF = {"0.0.0.0": "127.0.0.1", "::": "::1"}


class EmbeddedBroker:
    """Port 0 takes a free one, and keeps it when started again."""

    def __init__(self, host: str = "127.0.0.1", port: int = 0) -> None:
        self.host, self.port = host, port
        self._process: subprocess.Popen[bytes] | None = None

    @property
    def url(self) -> str:
        """Where this computer reaches it."""
        return f"mqtt://{_bracketed(self._local_host)}:{self.port}"

    @property
    def is_running(self) -> bool:
        return self._process is not None and self._process.poll() is None

    def start(self) -> None:
        """Returns once it takes connections."""
        self.kill()
        self._reserve()
        command = [
            "-P",
            "-m",
            "windpump.link.broker_process",
            _bracketed(self.host),
            str(self.port),
        ]
        # In a session of its own, so that Ctrl-C reaches only the host, which stops it last.
        self._process = subprocess.Popen(
            [sys.executable, *command],
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            start_new_session=True,
        )
        deadline = time.monotonic() + _START_TIMEOUT_S
        while self.is_running and time.monotonic() < deadline:
            try:
                socket.create_connection((self._local_host, self.port), timeout=1).close()
            except OSError:
                time.sleep(0.01)
            else:
                return
        self.kill()
        raise RunError("The embedded broker did not start. Name another one with --broker.")

    def kill(self) -> None:
        process, self._process = self._process, None
        if process:
            with process:
                process.kill()

    def stop(self) -> None:
        """The broker keeps nothing, so there is nothing to wait for."""
        self.kill()

    def __enter__(self) -> Self:
        self.start()
        return self

    def __exit__(self, *_: object) -> None:
        self.stop()

    @property
    def _local_host(self) -> str:
        return _LOOPBACK_OF.get(self.host, self.host)

    def _reserve(self) -> None:
        """Finds out here, where it can be explained, whether the address can be used."""
        family = socket.AF_INET6 if ":" in self.host else socket.AF_INET
        try:
            with socket.create_server((self.host, self.port), family=family) as probe:
                self.host, self.port = probe.getsockname()[:2]
        except (OSError, TypeError) as error:
            if getattr(error, "errno", None) in (errno.EADDRINUSE, errno.EACCES):
                raise InputError(
                    f"Port {self.port} is taken or not allowed. Choose another with --mqtt-port, "
                    f"or use the broker that is there with --broker {self.url}."
                ) from None
            raise InputError(
                f'"{shown(self.host)}" is not an address of this computer. '
                "Use --listen 0.0.0.0 for all of them."
            ) from None


def _bracketed(host: str) -> str:
    return f"[{host}]" if ":" in host else host
