"""The few MQTT 3.1.1 packets that the device needs, with no I/O.

Everything goes at QoS 0: only the host's own answer proves a delivery, so a broker's adds nothing.
"""

CONNACK = 2
PUBLISH = 3
SUBACK = 9
PINGRESP = 13

PING = b"\xc0\x00"
DISCONNECT = b"\xe0\x00"

_CLEAN_SESSION_WITH_WILL = 0x06
_HAS_PASSWORD = 0x40
_HAS_USER = 0x80
_SKIPPING_BYTES = 256


def connect(
    client_id: str, keep_alive_s: int, will_topic: str, will: bytes, user: str, password: str
) -> bytes:
    flags, fields = _CLEAN_SESSION_WITH_WILL, [client_id.encode(), will_topic.encode(), will]
    if user:
        flags |= _HAS_USER
        fields.append(user.encode())
        if password:
            flags |= _HAS_PASSWORD
            fields.append(password.encode())
    start = _field(b"MQTT") + bytes((4, flags)) + keep_alive_s.to_bytes(2, "big")
    return _packet(0x10, start + b"".join([_field(field) for field in fields]))


def subscribe(topic: str) -> bytes:
    return _packet(0x82, b"\x00\x01" + _field(topic.encode()) + b"\x00")


def publish(topic: str, payload: bytes) -> bytes:
    return _packet(0x30, _field(topic.encode()) + payload)


def payload_of(body: memoryview) -> memoryview:
    """Of a PUBLISH. The topic is passed over, since the signature says whose message it is."""
    return body[2 + (body[0] << 8 | body[1]) :] if len(body) >= 2 else body


def _field(data: bytes) -> bytes:
    return len(data).to_bytes(2, "big") + data


def _packet(first_byte: int, body: bytes) -> bytes:
    header, length = bytearray((first_byte,)), len(body)
    while length > 0x7F:
        header.append(length & 0x7F | 0x80)
        length >>= 7
    header.append(length)
    return bytes(header) + body


class Receiver:
    """Fill `space()` with bytes as they come, and tell `filled` how many.

    A packet over `most_bytes` is skipped. Were it an error, one retained message could lock the
    device out for good.
    """

    def __init__(self, most_bytes: int) -> None:
        self._most_bytes = most_bytes
        self._byte = memoryview(bytearray(1))
        self._begin()

    def _begin(self) -> None:
        self._kind = -1
        self._length = self._shift = self._received = 0
        self._body: memoryview | None = None

    def space(self) -> memoryview:
        if self._body is None:
            return self._byte
        if self._length > self._most_bytes:
            return self._body[: min(len(self._body), self._length - self._received)]
        return self._body[self._received :]

    def filled(self, count: int) -> tuple[int, memoryview] | None:
        """The kind and body of a packet, once it is whole."""
        if self._body is None:
            self._take_header_byte(self._byte[0])
        else:
            self._received += count
        if self._body is None or self._received < self._length:
            return None
        packet = (self._kind, self._body) if self._length <= self._most_bytes else None
        self._begin()
        return packet

    def _take_header_byte(self, byte: int) -> None:
        if self._kind < 0:
            self._kind = byte >> 4
            return
        self._length |= (byte & 0x7F) << self._shift
        self._shift += 7
        if byte < 0x80:
            fits = self._length <= self._most_bytes
            self._body = memoryview(bytearray(self._length if fits else _SKIPPING_BYTES))
        elif self._shift == 28:
            raise OSError("the other end does not speak MQTT")
