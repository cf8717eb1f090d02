"""The host's connection to an MQTT broker. It reconnects, and subscribes again, by itself."""

import logging
import os
import secrets
import selectors
import socket
import ssl
import threading
from collections import deque
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass, field
from typing import cast
from urllib.parse import parse_qs, unquote, urlsplit

from paho.mqtt.client import Client, MQTTMessage
from paho.mqtt.enums import CallbackAPIVersion
from paho.mqtt.reasoncodes import ReasonCode

from windpump.errors import InputError
from windpump.link.buffering import BufferedClient, BufferedSocket

PASSWORD_VARIABLE = "WINDPUMP_BROKER_PASSWORD"
_PORTS = {"mqtt": 1883, "mqtts": 8883}
_KEEP_ALIVE_S = 30
_FIRST_RETRY_S, _LONGEST_RETRY_S = 0.05, 5
_MESSAGES_AT_ONCE = 64
_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class BrokerAddress:
    host: str
    port: int
    tls: bool = False
    user: str = ""
    password: str = field(default="", repr=False)
    ca_file: str | None = None

    @staticmethod
    def parse(url: str) -> "BrokerAddress":
        """`mqtt[s]://[USER[:PASSWORD]@]HOST[:PORT][?ca=FILE]`. No error quotes the URL."""
        try:
            parts = urlsplit(url if "://" in url else f"mqtt://{url}")
            port, options = parts.port or _PORTS[parts.scheme], parse_qs(parts.query)
            ca_file = options.pop("ca", [None])[0]
            if not parts.hostname or parts.path.strip("/") or parts.fragment or options:
                raise ValueError
            parts.hostname.encode("idna")
        except (KeyError, ValueError):
            raise InputError(
                "--broker is not a broker's address. Write it like mqtt://HOST:1883, or "
                "mqtts://USER@HOST:8883 for TLS."
            ) from None
        if ca_file and parts.scheme != "mqtts":
            raise InputError("--broker names a certificate, but not TLS. Start it with mqtts://.")
        password = unquote(parts.password or "") or os.environ.get(PASSWORD_VARIABLE, "")
        user = unquote(parts.username or "")
        return BrokerAddress(parts.hostname, port, parts.scheme == "mqtts", user, password, ca_file)

    def __str__(self) -> str:
        host = f"[{self.host}]" if ":" in self.host else self.host
        return f"{'mqtts' if self.tls else 'mqtt'}://{host}:{self.port}"


def new_client(address: BrokerAddress, role: str, kind: type[Client] = Client) -> Client:
    """A paho client that is set up for this broker, and not yet connected."""
    client = kind(CallbackAPIVersion.VERSION2, f"windpump-{role}-{secrets.token_hex(4)}")
    if address.user:
        client.username_pw_set(address.user, address.password or None)
    if address.tls:
        try:
            client.tls_set_context(ssl.create_default_context(cafile=address.ca_file))
        except OSError as error:
            raise InputError(
                f"{address.ca_file}: cannot be read as a certificate: {error.strerror}. "
                "Give the broker's CA certificate as a PEM file."
            ) from None
    client.reconnect_delay_set(_FIRST_RETRY_S, _LONGEST_RETRY_S)  # type: ignore[arg-type]
    client.on_socket_open = lambda _client, _data, opened: _send_at_once(opened)
    return client


class MqttLink:
    """Everything travels at QoS 0: only the host's confirmation proves delivery.

    `receive` is called with the topic and payload on the network's thread, and must be quick.
    """

    def __init__(
        self, address: BrokerAddress, topic_filter: str, receive: Callable[[str, bytes], None]
    ) -> None:
        self.address = address
        self._topic_filter, self._receive = topic_filter, receive
        self._subscribed, self._settled = threading.Event(), threading.Event()
        self._problem = "it did not answer"
        self._stopping = threading.Event()
        self._retry_s = _FIRST_RETRY_S
        self._outgoing: deque[tuple[str, bytes]] = deque()
        self._thread = threading.Thread(target=self._run, name="network", daemon=True)
        self._client = client = new_client(address, "host", BufferedClient)
        client.on_connect = lambda _c, _d, _flags, reason, _p: self._connected(reason)
        client.on_subscribe = lambda _c, _d, _id, reasons, _p: self._granted(reasons[0])
        client.on_disconnect = lambda *_: self._lost()
        client.on_message = lambda _c, _d, message: self._arrived(message)

    @property
    def is_listening(self) -> bool:
        return self._subscribed.is_set()

    def wait_until_listening(self, timeout_s: float) -> bool:
        return self._subscribed.wait(timeout_s)

    def start(self, wait_s: float = 10) -> None:
        """Returns once subscribed. With no wait it returns at once, and keeps trying."""
        client, address = self._client, self.address
        if not wait_s:
            client.connect_async(address.host, address.port, _KEEP_ALIVE_S)
            self._start_thread()
            return
        try:
            client.connect(address.host, address.port, _KEEP_ALIVE_S)
        except ssl.SSLCertVerificationError as error:
            raise InputError(
                f"{address}: the broker's certificate is not trusted: {error.verify_message}. "
                "For a private CA, end the address with ?ca=FILE."
            ) from None
        except OSError as error:
            raise InputError(
                f"{address}: cannot reach the broker: {error.strerror or error}. "
                "Check that it is running, and its address and port."
            ) from None
        self._start_thread()
        self._settled.wait(wait_s)
        if not self.is_listening:
            self.stop()
            raise InputError(
                f"{address}: the broker will not serve the host: {self._problem}. Check the user, "
                f"the password (in {PASSWORD_VARIABLE}), and whether it wants mqtt:// or mqtts://."
            )

    def publish(self, topic: str, payload: bytes) -> None:
        self.publish_all([(topic, payload)])

    def publish_all(self, messages: Iterable[tuple[str, bytes]]) -> None:
        """Topics and payloads. They are dropped while there is no connection."""
        if self._client.socket() and self._thread.is_alive():
            self._outgoing.extend(messages)
            self._ring()

    def stop(self) -> None:
        self._stopping.set()
        if self._thread.is_alive():
            self._ring()
            self._thread.join()
        self._subscribed.clear()

    def _start_thread(self) -> None:
        self._bell, self._listener = socket.socketpair()
        self._bell.setblocking(False)
        self._thread.start()

    def _ring(self) -> None:
        with suppress(OSError):
            self._bell.send(b"!")

    def _run(self) -> None:
        """paho's own loop wakes, reads and writes once for every message."""
        with self._bell, self._listener:
            while True:
                if self._client.socket():
                    try:
                        self._converse()
                    except Exception:
                        _log.exception("%s: the connection failed.", self.address)
                        self._lost()
                if self._stopping.wait(self._retry_s):
                    return
                self._retry_s = min(2 * self._retry_s, _LONGEST_RETRY_S)
                with suppress(OSError):
                    self._client.reconnect()

    def _converse(self) -> None:
        """Until the connection ends."""
        client = self._client
        line = cast(BufferedSocket, client.socket())
        with selectors.DefaultSelector() as selector:
            selector.register(self._listener, selectors.EVENT_READ)
            selector.register(line, selectors.EVENT_READ)
            while client.socket():
                is_last = self._stopping.is_set()
                for _ in range(len(self._outgoing)):
                    client.publish(*self._outgoing.popleft())
                client.loop_write()
                if is_last:
                    client.disconnect()
                    return
                line.flush()
                writing = selectors.EVENT_WRITE if line.unsent else 0
                selector.modify(line, selectors.EVENT_READ | writing)
                for ready, _ in selector.select(0 if line.pending() else 1):
                    if ready.fileobj is self._listener:
                        self._listener.recv(4096)
                for _ in range(_MESSAGES_AT_ONCE):
                    if client.loop_read() or not line.pending():
                        break
                client.loop_misc()

    def _connected(self, reason: ReasonCode) -> None:
        if reason.is_failure:
            self._fail(str(reason).lower())
        else:
            self._client.subscribe(self._topic_filter)

    def _granted(self, reason: ReasonCode) -> None:
        if reason.is_failure:
            self._fail(f"it refused the subscription to {self._topic_filter}")
            return
        if self._settled.is_set():
            _log.warning("%s: connected again.", self.address)
        self._retry_s = _FIRST_RETRY_S
        self._subscribed.set()
        self._settled.set()

    def _lost(self) -> None:
        if self.is_listening and not self._stopping.is_set():
            _log.warning("%s: the connection was lost. Trying again.", self.address)
        self._subscribed.clear()
        if not self._settled.is_set():
            self._fail("it closed the connection")

    def _fail(self, problem: str) -> None:
        if self._settled.is_set() and problem != self._problem:
            _log.warning("%s: %s.", self.address, problem)
        self._problem = problem
        self._settled.set()

    def _arrived(self, message: MQTTMessage) -> None:
        try:
            self._receive(message.topic, bytes(message.payload))
        except Exception:  # one that escaped would end the network's thread for good
            _log.exception("A message could not be handled.")


def _send_at_once(opened: object) -> None:
    if isinstance(opened, socket.socket | BufferedSocket):
        opened.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
