"""What the host does with a device's messages, whether they came by MQTT or by USB."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from pumpcore.codec import FormatError
from pumpcore.messages import (
    Batch,
    Confirm,
    Gone,
    Hello,
    Message,
    State,
    Status,
    Welcome,
    unpack,
)
from pumpcore.signing import MOST_MESSAGE_BYTES, UP, SignatureError, Signer
from windpump.service.filing.clerk import Clerk
from windpump.service.filing.dating import SLACK_S
from windpump.service.filing.plausibility import MOST_SEQ
from windpump.store import Store, live
from windpump.store.live import Live
from windpump.store.pumps import Pump

_LONGEST_NONCE_BYTES = 32
_MOST_READING = 2**32


class Refused(Exception):
    """A message that changes nothing. Its text is the reason, under which it is counted."""


class Sender(NamedTuple):
    pump_number: int
    signer: Signer


class Letter(NamedTuple):
    """A message whose signature has been checked."""

    sender: Sender
    message: Message


@dataclass
class Receipt:
    """A Status among the `answers` stands in the place of whatever answer it deserves."""

    answers: list[Letter] = field(default_factory=list)
    refusals: Counter[tuple[str, str]] = field(default_factory=Counter)
    changed_pumps: set[int] = field(default_factory=set)
    unknown_ids: set[str] = field(default_factory=set)
    new_records: int = 0


def sender_of(pump: Pump) -> Sender:
    return Sender(pump.number, Signer(pump.id, pump.key))


def verify(sender: Sender, payload: bytes) -> Letter:
    """Raises Refused. Nothing is parsed before the signature is checked."""
    if len(payload) > MOST_MESSAGE_BYTES:
        raise Refused("oversized")
    try:
        message = unpack(sender.signer, UP, payload)
    except SignatureError:
        raise Refused("bad-signature") from None
    except FormatError:
        raise Refused("malformed") from None
    if not _is_sound(message):
        raise Refused("malformed")
    return Letter(sender, message)


def accept(store: Store, letters: Sequence[Letter], now_s: float, by_link: bool = True) -> Receipt:
    """Commits the messages together. On a StoreError none is stored, and none may be answered."""
    receipt, numbers = Receipt(), {letter.sender.pump_number for letter in letters}
    with store.write() as db:
        devices = live.lock(db, numbers)
        expected = [data for _, m in letters if isinstance(m, Batch) for data in m.records]
        clerk, touched = Clerk(db, numbers, now_s, expected), {}
        for letter in letters:
            device, pump_id = devices.get(letter.sender.pump_number), letter.sender.signer.pump_id
            if device is None or device.pump_id != pump_id:  # it is another database by now
                receipt.unknown_ids.add(pump_id)
                continue
            try:
                if _handle(letter, device, clerk, receipt, now_s) and by_link:
                    touched[device.pump_number] = device
            except Refused as reason:
                receipt.refusals[pump_id, str(reason)] += 1
        clerk.finish()
        live.save(db, touched.values())
    receipt.changed_pumps, receipt.new_records = set(clerk.changed), clerk.new_records
    return receipt


def ingest_batches(store: Store, pump: Pump, batches: Iterable[Batch], now_s: float) -> int:
    """Stores batches that were fetched by hand, and gives the number of records that were new.

    They say nothing of the link, so the pump does not count as heard from. A running host
    diagnoses them; without one, call `catch_up`.
    """
    letters = [Letter(sender_of(pump), batch) for batch in batches]
    if not all(_is_sound(letter.message) for letter in letters):
        raise FormatError("a batch's sequence numbers are impossible")
    return accept(store, letters, now_s, by_link=False).new_records if letters else 0


def _is_sound(message: Message) -> bool:
    if isinstance(message, Batch):
        return message.last_seq < MOST_SEQ and message.boot < _MOST_READING
    if isinstance(message, Hello):
        return len(message.nonce) <= _LONGEST_NONCE_BYTES
    if isinstance(message, Status):
        return len(message.nonce) <= _LONGEST_NONCE_BYTES and message.health.config_tried < 2**30
    if isinstance(message, State):
        return max(message.wind_mhz, message.rotor_mhz, message.flow_mhz) <= _MOST_READING
    return True


def _handle(letter: Letter, device: Live, clerk: Clerk, receipt: Receipt, now_s: float) -> bool:
    """Whether `device` changed. A Hello could be a replay, so it is no sign of life."""
    sender, message = letter
    if isinstance(message, Hello):
        next_seq = clerk.next_seq(sender.pump_number, message.journal)
        receipt.answers.append(Letter(sender, Welcome(message.nonce, round(now_s), next_seq)))
        return False
    if isinstance(message, Batch):
        is_new = clerk.file(sender.pump_number, message)
        confirm = Confirm(
            message.journal, message.first_seq, message.last_seq, device.config_revision
        )
        receipt.answers.append(Letter(sender, confirm))
        if not is_new:
            raise Refused("repeated")
        device.heard_s, device.gone_s = now_s, None
    elif isinstance(message, State):
        _take_counter(device, message.unix, device.state, now_s)
        device.state_body = live.body_of(message)
    elif isinstance(message, Status):
        _take_counter(device, message.unix, device.status, now_s)
        device.status_body = live.body_of(message)
        receipt.answers.append(letter)
    elif isinstance(message, Gone):
        if device.gone_s is not None:
            raise Refused("repeated")
        device.gone_s = now_s
    return True


def _take_counter(device: Live, unix: int, last: State | Status | None, now_s: float) -> None:
    if unix > now_s + SLACK_S:
        raise Refused("future")
    # A last counter in the future means that the host's clock has since been put back.
    if last and unix <= last.unix <= now_s + SLACK_S:
        raise Refused("repeated")
    if unix >= now_s - SLACK_S:
        device.heard_s, device.gone_s = now_s, None
    else:  # held back on the way: it shows only that the device was alive then
        device.heard_s = max(device.heard_s or 0, unix)
