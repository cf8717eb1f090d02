"""A paho client that makes one system call for many small messages, and not six for each."""

import socket
import ssl
from contextlib import suppress
from io import BytesIO
from typing import Any

from paho.mqtt.client import Client

_READ_BYTES = 8192  # more would keep the other threads from the interpreter for too long
_NOT_YET = (BlockingIOError, ssl.SSLWantReadError, ssl.SSLWantWriteError)


class BufferedSocket:
    """What paho asks of a socket. Nothing is sent until `flush`."""

    def __init__(self, plain: socket.socket) -> None:
        self._plain = plain
        self._read, self._read_bytes, self.unsent = BytesIO(), 0, bytearray()
        self.fileno, self.setblocking = plain.fileno, plain.setblocking
        self.setsockopt = plain.setsockopt

    def recv(self, size: int) -> bytes:
        if data := self._read.read(size):
            return data
        data = self._plain.recv(_READ_BYTES)
        self._read, self._read_bytes = BytesIO(data), len(data)
        return self._read.read(size)

    def pending(self) -> int:
        """Bytes that `select` does not know of."""
        decrypted = self._plain.pending() if isinstance(self._plain, ssl.SSLSocket) else 0
        return self._read_bytes - self._read.tell() + decrypted

    def send(self, data: bytes) -> int:
        self.unsent += data
        return len(data)

    def flush(self) -> None:
        try:
            while self.unsent:
                del self.unsent[: self._plain.send(self.unsent)]
        except _NOT_YET:
            pass
        except OSError:  # paho learns of it at its next read
            self.unsent.clear()

    def close(self) -> None:
        self.flush()
        with suppress(OSError):
            self._plain.close()


class BufferedClient(Client):
    def _create_socket(self) -> Any:  # noqa: ANN401
        return BufferedSocket(super()._create_socket())  # type: ignore[arg-type]
