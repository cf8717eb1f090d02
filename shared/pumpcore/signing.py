"""The envelope of every message: `version, kind, body, tag`.

The tag is HMAC-SHA256, cut to 128 bits, over the pump's id, the direction, and all before it.
MicroPython has SHA-256 but no `hmac`, so the construction of RFC 2104 is spelled out here.
"""

from hashlib import sha256

from pumpcore.codec import FormatError

WIRE_VERSION = 1
KEY_BYTES = 32
TAG_BYTES = 16
MOST_MESSAGE_BYTES = 16384

UP = "up"
DOWN = "down"
_BLOCK_BYTES = 64


class SignatureError(ValueError):
    """A message that was not signed with this pump's key, for this pump and direction."""


def topic(pump_id: str, direction: str) -> str:
    return f"windpump/{pump_id}/{direction}"


class Signer:
    def __init__(self, pump_id: str, key: bytes) -> None:
        if len(key) != KEY_BYTES:
            raise ValueError(f"a pump's key has {KEY_BYTES} bytes")
        self.pump_id = pump_id
        block = key + bytes(_BLOCK_BYTES - KEY_BYTES)
        self._inner_pad = bytes(byte ^ 0x36 for byte in block)
        self._outer_pad = bytes(byte ^ 0x5C for byte in block)

    def seal(self, direction: str, kind: int, body: bytes) -> bytes:
        signed = bytes((WIRE_VERSION, kind)) + body
        return signed + self._mac(direction, signed)[:TAG_BYTES]

    def open(self, direction: str, payload: bytes | memoryview) -> tuple[int, bytes | memoryview]:
        """The kind and body of a genuine message."""
        if not 2 + TAG_BYTES <= len(payload) <= MOST_MESSAGE_BYTES:
            raise FormatError(f"a message cannot have {len(payload)} bytes")
        expected = self._mac(direction, memoryview(payload)[:-TAG_BYTES])
        difference = 0
        for ours, theirs in zip(expected, payload[-TAG_BYTES:]):
            difference |= ours ^ theirs  # no early exit: the time taken tells nothing
        if difference:
            raise SignatureError("the signature is wrong")
        if payload[0] != WIRE_VERSION:
            raise FormatError(f"message version {payload[0]} is not known")
        return payload[1], payload[2:-TAG_BYTES]

    def veil(self, salt: bytes, data: bytes) -> bytes:
        """Encrypts, or decrypts, with HMAC in counter mode. A salt must never be used twice."""
        stream = b""
        while len(stream) < len(data):
            stream += self._mac("veil", len(stream).to_bytes(4, "big") + salt)
        return bytes(byte ^ mask for byte, mask in zip(data, stream))

    def _mac(self, purpose: str, data: bytes | memoryview) -> bytes:
        inner = sha256(self._inner_pad)
        inner.update(f"{self.pump_id}\0{purpose}\0".encode())
        inner.update(data)
        return sha256(self._outer_pad + inner.digest()).digest()
