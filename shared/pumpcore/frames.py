"""The bench's frames: one line of `~` and base64 over `number, kind, body, CRC-32`.

The board asks and the rig answers, with the same number. A line survives a console that prints
other things, has no Ctrl-C in it, and is found again after noise by the next line end.
"""

import struct
from binascii import a2b_base64, b2a_base64, crc32

from pumpcore.codec import Reader, Writer
from pumpcore.host_only import host_only

# What a board asks.
START = 1  # -> a Chunk of one reading, at the second of the start
NEXT = 2  # a Report -> a Chunk
AT = 3  # the second; sent before using the network, so that the host's clock is right
MADE = 4  # the second, the journal's id, and a record that is now in flash
RESET = 5  # the second; never answered: the rig starts the board again
CUT = 6  # never answered: the power failed in mid-write
# A board on a serial port reaches the bench's broker through the rig. These are answered with
# nothing if the connection has failed, and otherwise with OPEN.
DIAL = 7
SEND = 8  # bytes for the broker
RECEIVE = 9  # how many milliseconds to wait -> after OPEN, any bytes from the broker
HANG_UP = 10
OPEN = b"+"
# What the pulse generator asks.
LEVELS = 11  # -> for each input, the microseconds that a level must last
PLAY = (
    12  # seconds played, and the worst lateness in ms -> nothing, or OPEN and a second's CLOSUREs
)

CLOSURE = "<I"  # microseconds into its second, times four, plus the number of its input
CLOSURE_BYTES = 4
READING = "<HIHIHII"  # as `Board.read_pulses` gives it
READING_BYTES = 22

# Bits of `Chunk.flags`.
LINK_UP = 1
BUTTON = 2
FINISHING = 4  # the sensors have ended; time goes on only for the journal to be sent
WAS_RESET = 8  # at a start: it was no power cut


def encode(number: int, kind: int, body: bytes) -> bytes:
    data = bytes((number & 0xFF, kind)) + body
    return b"~" + b2a_base64(data + struct.pack("<I", crc32(data)))


def decode(line: bytes) -> tuple[int, int, bytes] | None:
    """The number, kind and body; None for a line that holds no sound frame."""
    start = line.rfind(b"~")
    try:
        data = a2b_base64(line[start + 1 :]) if start >= 0 else b""
    except ValueError:
        return None
    if len(data) < 6 or struct.unpack("<I", data[-4:])[0] != crc32(memoryview(data)[:-4]):
        return None
    return data[0], data[1], data[2:-4]


class Chunk:
    """The world up to `last_second`, with a reading for the end of each second in it.

    The network takes no simulated time: the board waits `patience_ms` of real time for an answer
    before it lets the clock run. If `cut_at_write` is not 0, the power fails in that flash
    operation of the last second. `clock_jump_s` is added to the firmware's own time.
    """

    def __init__(
        self,
        last_second: int,
        flags: int,
        patience_ms: int,
        cut_at_write: int,
        clock_jump_s: int,
        analog: list[int],
        readings: bytes,
    ) -> None:
        self.last_second = last_second
        self.flags = flags
        self.patience_ms = patience_ms
        self.cut_at_write = cut_at_write
        self.clock_jump_s = clock_jump_s
        self.analog = analog
        self.readings = readings

    @host_only
    def encode(self) -> bytes:
        writer = Writer()
        writer.numbers(self.last_second, self.flags, self.patience_ms, self.cut_at_write)
        writer.numbers(max(0, self.clock_jump_s), max(0, -self.clock_jump_s))
        writer.number_list(self.analog)
        writer.blob(self.readings)
        return writer.finish()

    @staticmethod
    def decode(body: bytes) -> "Chunk":
        reader = Reader(memoryview(body))
        number = reader.number
        last_second, flags, patience_ms, cut_at_write = number(), number(), number(), number()
        jump_s, analog = number() - number(), reader.number_list(3)
        return Chunk(last_second, flags, patience_ms, cut_at_write, jump_s, analog, reader.blob())


class Report:
    """The board's outputs. `mqtt_bytes` and `radio_on_s` are since the last report."""

    def __init__(
        self,
        state: int,
        next_seq: int,
        unconfirmed: int,
        flash_used_bytes: int,
        free_heap_bytes: int,
        mqtt_bytes: int,
        radio_on_s: int,
    ) -> None:
        self.state = state
        self.next_seq = next_seq
        self.unconfirmed = unconfirmed
        self.flash_used_bytes = flash_used_bytes
        self.free_heap_bytes = free_heap_bytes
        self.mqtt_bytes = mqtt_bytes
        self.radio_on_s = radio_on_s

    def encode(self) -> bytes:
        writer = Writer()
        writer.numbers(self.state, self.next_seq, self.unconfirmed, self.flash_used_bytes)
        writer.numbers(self.free_heap_bytes, self.mqtt_bytes, self.radio_on_s)
        return writer.finish()

    @staticmethod
    @host_only
    def decode(body: bytes) -> "Report":
        reader = Reader(body)
        return Report(*[reader.number() for _ in range(7)])
