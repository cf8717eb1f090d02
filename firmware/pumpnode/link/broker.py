"""One connection to the broker. Every step has a deadline, and any failure is an OSError."""

import binascii
import os

from pumpcore.messages import Gone, Message, pack
from pumpcore.settings import Settings
from pumpcore.signing import DOWN, MOST_MESSAGE_BYTES, UP, Signer, topic
from pumpnode.boards.board import Board, Sleeper, Stream
from pumpnode.link import dns, mqtt
from pumpnode.link.deadline import Deadline

KEEP_ALIVE_S = 400
_JOINING_S = 30
_LOOKING_UP_S = 10
_CONNECTING_S = 45  # a TLS handshake takes a small board many seconds
_STEP_S = 20
_MOST_DNS_BYTES = 512
_MOST_TOPIC_BYTES = 128
_REFUSED_SUBSCRIPTION = 0x80


class Broker:
    def __init__(self, board: Board, sleeper: Sleeper, signer: Signer) -> None:
        self._board = board
        self._sleeper = sleeper
        self._signer = signer
        self._up_topic = topic(signer.pump_id, UP)
        self._stream = Stream()
        self._is_open = False
        self._receiver = mqtt.Receiver(MOST_MESSAGE_BYTES + _MOST_TOPIC_BYTES)

    def deadline(self, step: str, seconds: int = _STEP_S) -> Deadline:
        return Deadline(self._board, self._sleeper, step, seconds)

    async def open(self, settings: Settings) -> None:
        radio, pump_id = self._board.radio, self._signer.pump_id
        if not radio.is_joined():
            radio.join(settings.wifi_ssid, settings.wifi_password)
            deadline = self.deadline("joining Wi-Fi", _JOINING_S)
            while not radio.is_joined():
                await deadline.pause(1000)

        address = await self._look_up(settings.broker_host)
        self._stream, self._is_open = radio.connect(address, settings.broker_port), True
        deadline = self.deadline("connecting to the broker", _CONNECTING_S)
        await deadline.until_ready(self._stream, writing=True)
        if settings.ca_certificate:
            ca_der = binascii.a2b_base64(settings.ca_certificate)
            self._stream.start_tls(settings.broker_host, ca_der)

        will = pack(self._signer, Gone())
        user, password = settings.broker_user, settings.broker_password
        request = mqtt.connect(pump_id, KEEP_ALIVE_S, self._up_topic, will, user, password)
        if await self._request(request, mqtt.CONNACK, deadline):
            raise OSError("the broker refused us; check the user and password")
        request = mqtt.subscribe(topic(pump_id, DOWN))
        if await self._request(request, mqtt.SUBACK, deadline) >= _REFUSED_SUBSCRIPTION:
            raise OSError("the broker refused the subscription")

    async def _look_up(self, host: str) -> str:
        if dns.is_address(host):
            return host
        radio, query_id = self._board.radio, os.urandom(2)
        server, port = dns.MULTICAST if host.endswith(".local") else radio.name_server()
        stream = radio.connect(server, port, datagrams=True)
        try:
            deadline = self.deadline("looking up the broker's name", _LOOKING_UP_S)
            await deadline.write(stream, dns.question(host, query_id))
            await deadline.until_ready(stream, writing=False)
            answer = memoryview(bytearray(_MOST_DNS_BYTES))
            address = dns.address_in(bytes(answer[: stream.read_into(answer) or 0]), query_id)
        finally:
            stream.close()
        if not address:
            raise OSError("the broker's name is not known")
        return address

    async def _request(self, packet: bytes, answer_kind: int, deadline: Deadline) -> int:
        """The answer's last byte, which is its return code."""
        await deadline.write(self._stream, packet)
        while True:
            kind, body = await self._next_packet(deadline)
            if kind == answer_kind:
                return body[-1] if len(body) else 0

    async def _next_packet(self, deadline: Deadline) -> tuple[int, memoryview]:
        stream, receiver = self._stream, self._receiver
        while True:
            await deadline.until_ready(stream, writing=False)
            count = stream.read_into(receiver.space())
            if count == 0:
                raise OSError("the broker closed the connection")
            packet = receiver.filled(count) if count else None
            if packet:
                return packet

    async def publish(self, message: Message) -> None:
        packet = mqtt.publish(self._up_topic, pack(self._signer, message))
        await self.deadline("sending").write(self._stream, packet)

    async def ping(self) -> None:
        await self.deadline("sending").write(self._stream, mqtt.PING)

    async def receive(self, deadline: Deadline) -> memoryview | None:
        """The next message's payload, or None for the answer to a ping."""
        while True:
            kind, body = await self._next_packet(deadline)
            if kind == mqtt.PUBLISH:
                return mqtt.payload_of(body)
            if kind == mqtt.PINGRESP:
                return None

    async def say_goodbye(self) -> None:
        """Without this, closing makes the broker publish the last will."""
        await self.deadline("sending").write(self._stream, mqtt.DISCONNECT)

    def close(self) -> None:
        if self._is_open:
            self._is_open = False
            try:
                self._stream.close()
            except OSError:
                pass
