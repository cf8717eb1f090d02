"""Serving an application from a thread, beside the rest of the host."""

import errno
import os
import socket
import threading
from typing import Self

import uvicorn
from starlette.types import ASGIApp

from windpump.errors import InputError, RunError

MOST_CONNECTIONS = 500
STOP_WITHIN_S = 3
EVERY_ADDRESS = {"", "0.0.0.0", "::"}


class _Server(uvicorn.Server):
    def __init__(self, config: uvicorn.Config) -> None:
        super().__init__(config)
        self.settled = threading.Event()

    async def startup(self, sockets: list[socket.socket] | None = None) -> None:
        try:
            await super().startup(sockets)
        finally:
            self.settled.set()


class WebServer:
    """Port 0 takes a free port, which `url` gives after `start`."""

    def __init__(self, app: ASGIApp, host: str = "127.0.0.1", port: int = 0) -> None:
        self.host = host
        self.port = port
        # No access log: the paths hold the farmers' links.
        config = uvicorn.Config(
            app,
            log_config=None,
            access_log=False,
            server_header=False,
            lifespan="off",
            ws="none",
            limit_concurrency=MOST_CONNECTIONS,
            timeout_graceful_shutdown=STOP_WITHIN_S,
        )
        self._server = _Server(config)
        self._thread: threading.Thread | None = None

    @property
    def url(self) -> str:
        host = socket.gethostname() if self.host in EVERY_ADDRESS else self.host
        return f"http://[{host}]:{self.port}" if ":" in host else f"http://{host}:{self.port}"

    def start(self) -> None:
        listener = self._listen()
        self.port = listener.getsockname()[1]
        self._thread = threading.Thread(
            target=self._server.run, args=([listener],), name="web", daemon=True
        )
        self._thread.start()
        while self._thread.is_alive() and not self._server.settled.wait(0.1):
            pass
        if not self._server.started:
            listener.close()
            raise RunError(f"The web server at {self.url} did not start.")

    def stop(self) -> None:
        if self._thread:
            self._server.should_exit = True
            self._thread.join()
            self._thread = None

    def __enter__(self) -> Self:
        self.start()
        return self

    def __exit__(self, *_: object) -> None:
        self.stop()

    def _listen(self) -> socket.socket:
        if not 0 <= self.port <= 65535:
            raise InputError(f"There is no port {self.port}. Give --port one from 1 to 65535.")
        family = socket.AF_INET6 if ":" in self.host else socket.AF_INET
        # asyncio turns off Nagle's delay only on sockets that name their protocol.
        listener = socket.socket(family, socket.SOCK_STREAM, socket.IPPROTO_TCP)
        try:
            if os.name == "posix":
                listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
            listener.bind((self.host, self.port))
            listener.listen()
        except OSError as error:
            listener.close()
            if error.errno == errno.EADDRINUSE:
                raise InputError(
                    f"Port {self.port} on {self.host} is taken, perhaps by another windpump. "
                    "Stop that program, or choose another port with --port."
                ) from None
            raise InputError(
                f"The pages cannot listen on {self.host}, port {self.port}: {error.strerror}. "
                "Check --listen and --port."
            ) from None
        return listener
