"""The messages between device and host. The device speaks first; the host only ever answers.

    Hello   -> Welcome          on connecting, and daily for the time
    Batch   -> Confirm          once the records are committed
    Status  -> Config or Wear   if the host has something new; often no answer
    State                       at once on a change
    Gone                        the last will; only a hint

Bytes after a body's last known field are ignored, so later versions may append fields.
"""

from pumpcore.codec import FormatError, Reader, Writer
from pumpcore.host_only import host_only
from pumpcore.signing import DOWN, UP, Signer

NONCE_BYTES = 8
MOST_BATCH_RECORDS = 128
MOST_PARTS = 64
WHOLE_LIFE = 1_000_000_000_000  # wear is counted in these fractions of a part's life


class Message:
    KIND = 0
    DIRECTION = UP

    def write(self, writer: Writer) -> None:
        """Writes the body."""

    @staticmethod
    def read(reader: Reader) -> "Message":
        raise NotImplementedError


class Hello(Message):
    KIND = 1

    def __init__(self, nonce: bytes, journal: int) -> None:
        self.nonce = nonce
        self.journal = journal

    def write(self, writer: Writer) -> None:
        writer.blob(self.nonce)
        writer.numbers(self.journal)

    @staticmethod
    @host_only
    def read(reader: Reader) -> "Hello":
        return Hello(reader.blob(), reader.number())


class Welcome(Message):
    """The time, and the sequence number after the last that the host holds of that journal."""

    KIND = 2
    DIRECTION = DOWN

    def __init__(self, nonce: bytes, unix: int, next_seq: int) -> None:
        self.nonce = nonce
        self.unix = unix
        self.next_seq = next_seq

    @host_only
    def write(self, writer: Writer) -> None:
        writer.blob(self.nonce)
        writer.numbers(self.unix, self.next_seq)

    @staticmethod
    def read(reader: Reader) -> "Welcome":
        return Welcome(reader.blob(), reader.number(), reader.number())


class Batch(Message):
    """Encoded records that cover `first_seq` to `last_seq`, in order. Sequences start at 0.

    In the device's present `boot`, Unix time is a record's `run_s` plus `run_offset_s`. That
    dates the records made before the first Welcome.
    """

    KIND = 3

    def __init__(
        self,
        journal: int,
        first_seq: int,
        last_seq: int,
        boot: int,
        run_offset_s: int,
        records: list[bytes],
    ) -> None:
        self.journal = journal
        self.first_seq = first_seq
        self.last_seq = last_seq
        self.boot = boot
        self.run_offset_s = run_offset_s
        self.records = records

    def write(self, writer: Writer) -> None:
        writer.numbers(self.journal, self.first_seq, self.last_seq - self.first_seq)
        writer.numbers(self.boot, self.run_offset_s, len(self.records))
        for record in self.records:
            writer.blob(record)

    @staticmethod
    @host_only
    def read(reader: Reader) -> "Batch":
        number = reader.number
        journal, first_seq = number(), number()
        last_seq, boot, run_offset_s = first_seq + number(), number(), number()
        records = [reader.blob() for _ in range(reader.count(MOST_BATCH_RECORDS))]
        return Batch(journal, first_seq, last_seq, boot, run_offset_s, records)


class Confirm(Message):
    """The host has committed this range, or set it aside; the device may free it.

    `config_revision` is the host's newest. A device that is behind sends a Status to fetch it.
    """

    KIND = 4
    DIRECTION = DOWN

    def __init__(self, journal: int, first_seq: int, last_seq: int, config_revision: int) -> None:
        self.journal = journal
        self.first_seq = first_seq
        self.last_seq = last_seq
        self.config_revision = config_revision

    @host_only
    def write(self, writer: Writer) -> None:
        writer.numbers(self.journal, self.first_seq, self.last_seq - self.first_seq)
        writer.numbers(self.config_revision)

    @staticmethod
    def read(reader: Reader) -> "Confirm":
        journal, first_seq = reader.number(), reader.number()
        return Confirm(journal, first_seq, first_seq + reader.number(), reader.number())


class State(Message):
    """The state, with the rates of that moment. `unix` only rises, so it is also the counter."""

    KIND = 5

    def __init__(self, unix: int, state: int, wind_mhz: int, rotor_mhz: int, flow_mhz: int) -> None:
        self.unix = unix
        self.state = state
        self.wind_mhz = wind_mhz
        self.rotor_mhz = rotor_mhz
        self.flow_mhz = flow_mhz

    def write(self, writer: Writer) -> None:
        writer.numbers(self.unix, self.state, self.wind_mhz, self.rotor_mhz, self.flow_mhz)

    @staticmethod
    @host_only
    def read(reader: Reader) -> "State":
        number = reader.number
        return State(number(), number(), number(), number(), number())


class Health:
    """How the device itself is doing.

    `backlog` counts unconfirmed sequence numbers. `upload_every_s` is the longest it will
    normally stay silent. `config_tried` is the newest revision it has seen; above
    `config_revision`, it means that one was rolled back and must not be sent again.
    """

    def __init__(
        self,
        firmware: str,
        reset_cause: str,
        free_heap_bytes: int,
        backlog: int,
        damaged_entries: int,
        upload_every_s: int,
        config_revision: int,
        config_tried: int,
    ) -> None:
        self.firmware = firmware
        self.reset_cause = reset_cause
        self.free_heap_bytes = free_heap_bytes
        self.backlog = backlog
        self.damaged_entries = damaged_entries
        self.upload_every_s = upload_every_s
        self.config_revision = config_revision
        self.config_tried = config_tried

    def write(self, writer: Writer) -> None:
        writer.text(self.firmware)
        writer.text(self.reset_cause)
        writer.numbers(self.free_heap_bytes, self.backlog, self.damaged_entries)
        writer.numbers(self.upload_every_s, self.config_revision, self.config_tried)

    @staticmethod
    @host_only
    def read(reader: Reader) -> "Health":
        firmware, reset_cause = reader.text(), reader.text()
        return Health(firmware, reset_cause, *[reader.number() for _ in range(6)])


class Status(Message):
    """Health and the light models' totals. `wear` follows the order of the profile's parts.

    As in State, `unix` is the counter.
    """

    KIND = 6

    def __init__(
        self,
        nonce: bytes,
        unix: int,
        health: Health,
        energy_j: int,
        expected_ml: int,
        wear: list[int],
    ) -> None:
        self.nonce = nonce
        self.unix = unix
        self.health = health
        self.energy_j = energy_j
        self.expected_ml = expected_ml
        self.wear = wear

    def write(self, writer: Writer) -> None:
        writer.blob(self.nonce)
        writer.numbers(self.unix)
        self.health.write(writer)
        writer.numbers(self.energy_j, self.expected_ml)
        writer.number_list(self.wear)

    @staticmethod
    @host_only
    def read(reader: Reader) -> "Status":
        number = reader.number
        nonce, unix, health = reader.blob(), number(), Health.read(reader)
        return Status(nonce, unix, health, number(), number(), reader.number_list(MOST_PARTS))


class Config(Message):
    """A profile, and changed settings. The device takes each revision once, and never an older.

    `veiled_settings` is `Signer.veil(salt, JSON)`, since it may hold passwords. It holds only
    the keys that differ from what was provisioned.
    """

    KIND = 7
    DIRECTION = DOWN

    def __init__(
        self, revision: int, salt: bytes, veiled_settings: bytes, profile: bytes | memoryview
    ) -> None:
        self.revision = revision
        self.salt = salt
        self.veiled_settings = veiled_settings
        self.profile = profile

    @host_only
    def write(self, writer: Writer) -> None:
        writer.numbers(self.revision)
        for data in (self.salt, self.veiled_settings, self.profile):
            writer.blob(data)

    @staticmethod
    def read(reader: Reader) -> "Config":
        return Config(reader.number(), reader.blob(), reader.blob(), reader.blob_in_place())


class Wear(Message):
    """The host's wear for each part, in answer to the Status with this nonce."""

    KIND = 8
    DIRECTION = DOWN

    def __init__(self, nonce: bytes, wear: list[int]) -> None:
        self.nonce = nonce
        self.wear = wear

    @host_only
    def write(self, writer: Writer) -> None:
        writer.blob(self.nonce)
        writer.number_list(self.wear)

    @staticmethod
    def read(reader: Reader) -> "Wear":
        return Wear(reader.blob(), reader.number_list(MOST_PARTS))


class Gone(Message):
    KIND = 9

    @staticmethod
    @host_only
    def read(reader: Reader) -> "Gone":
        return Gone()


_ALL: tuple[type[Message], ...] = (
    Hello,
    Welcome,
    Batch,
    Confirm,
    State,
    Status,
    Config,
    Wear,
    Gone,
)
_BY_KIND = {kind.KIND: kind for kind in _ALL}


def pack(signer: Signer, message: Message) -> bytes:
    writer = Writer()
    message.write(writer)
    return signer.seal(message.DIRECTION, message.KIND, writer.finish())


def unpack(signer: Signer, direction: str, payload: bytes | memoryview) -> Message:
    """Raises FormatError or SignatureError. Nothing is parsed before the signature is checked."""
    kind, body = signer.open(direction, payload)
    known = _BY_KIND.get(kind)
    if known is None or direction != known.DIRECTION:
        raise FormatError(f"message kind {kind} is not known")
    return known.read(Reader(body))
