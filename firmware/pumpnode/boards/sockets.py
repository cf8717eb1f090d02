"""MicroPython's sockets and TLS as a Stream. Both boards and the virtual one use it."""

import errno
import select
import socket
import ssl

from pumpnode.boards.board import CertificateError, Stream

_CERTIFICATE_NOT_VERIFIED = -0x2700  # Mbed TLS's code, where the build has no error texts


def connect(address: str, port: int, datagrams: bool) -> "SocketStream":
    """`address` is numeric, so the look-up does not block."""
    kind = socket.SOCK_DGRAM if datagrams else socket.SOCK_STREAM
    target = socket.getaddrinfo(address, port, socket.AF_INET)[0][-1]
    stream = SocketStream(socket.socket(socket.AF_INET, kind), target if datagrams else None)
    try:
        if not datagrams:
            stream.socket.connect(target)
    except OSError as error:
        if error.errno != errno.EINPROGRESS:
            stream.close()
            raise
    return stream


class SocketStream(Stream):
    """Datagrams go to `target` and come from anyone, since an mDNS answer has its own source."""

    def __init__(self, raw: socket.socket, target: object = None) -> None:
        raw.setblocking(False)
        self.socket = self._raw = raw
        self._target = target
        self._poll = select.poll()

    def ready(self, writing: bool, wait_ms: int = 0) -> bool:
        self._poll.register(self.socket, select.POLLOUT if writing else select.POLLIN)
        return bool(self._poll.poll(wait_ms))

    def read_into(self, buffer: memoryview) -> int | None:
        try:
            return self.socket.readinto(buffer)
        except (OSError, ValueError) as error:
            raise _explained(error) from None

    def write(self, data: memoryview) -> int | None:
        if self._target:
            return self.socket.sendto(data, self._target)  # type: ignore[arg-type]
        try:
            return self.socket.write(data)
        except (OSError, ValueError) as error:
            raise _explained(error) from None

    def start_tls(self, server_name: str, ca_der: bytes) -> None:
        context = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
        context.verify_mode = ssl.CERT_REQUIRED  # type: ignore[attr-defined]
        context.load_verify_locations(cadata=ca_der)
        self._poll = select.poll()
        self.socket = context.wrap_socket(  # type: ignore[assignment]
            self._raw, server_hostname=server_name, do_handshake_on_connect=False
        )

    def close(self) -> None:
        try:
            self.socket.close()
        finally:
            self._raw.close()


def _explained(error: OSError | ValueError) -> OSError:
    if isinstance(error, OSError) and error.errno != _CERTIFICATE_NOT_VERIFIED:
        return error
    return CertificateError(str(error).strip())
