"""What the device does with each answer, true or false."""

import asyncio
import json

from fakes import KEY, PUMP_ID, UNIX, Restarted, boot, profile, provisioned, raises, run

from pumpcore.messages import Config, Confirm, Hello, Wear, Welcome, pack
from pumpcore.signing import Signer
from pumpnode.link.conversation import Conversation

OURS = Signer(PUMP_ID, KEY)


class Script:
    """Stands for the broker. Each message is answered with `answers(message)`, then silence."""

    def __init__(self, answers):
        self.answers = answers
        self.waiting = []

    def deadline(self, step):
        return None

    async def publish(self, message):
        self.waiting += self.answers(message)

    async def ping(self):
        self.waiting.append(None)

    async def receive(self, deadline):
        if not self.waiting:
            raise OSError("no answer")
        payload = self.waiting.pop(0)
        return None if payload is None else memoryview(payload)


def falsified(message):
    """Forged, another pump's, altered in each byte, cut short, and empty."""
    true = pack(OURS, message)
    altered = [
        true[:at] + bytes([true[at] ^ 1]) + true[at + 1 :] for at in range(min(40, len(true)))
    ]
    strangers = [Signer(PUMP_ID, bytes(32)), Signer("ba9876543210", KEY)]
    return [pack(signer, message) for signer in strangers] + altered + [true[:-1], b""]


def with_two_records():
    provisioned()
    device = boot()
    run(device, 1200, 8.0, 4.0, 2.0)
    return device


def answered(device, step, answers):
    """Whether the step came to its end."""
    conversation = Conversation(device, Script(answers))
    return not raises(OSError, asyncio.run, getattr(conversation, step)())


def test_only_a_true_welcome_sets_the_time_or_frees_records():
    device = with_two_records()

    def false_welcomes(hello):
        replayed = pack(OURS, Welcome(b"an older", UNIX, 2))
        reflected = pack(OURS, Hello(hello.nonce, hello.journal))
        return falsified(Welcome(hello.nonce, UNIX, 2)) + [replayed, reflected]

    assert not answered(device, "greet", false_welcomes)
    assert (device.clock.unix(), device.journal.unconfirmed()) == (0, 2)
    assert answered(device, "greet", lambda hello: [pack(OURS, Welcome(hello.nonce, UNIX, 1))])
    assert (device.clock.unix(), device.journal.unconfirmed()) == (UNIX, 1)


def test_only_a_true_confirmation_frees_records():
    device = with_two_records()
    journal = device.journal
    true = Confirm(journal.id, 0, 1, 1)
    replayed = [
        pack(OURS, Confirm(journal.id, 0, 0, 1)),
        pack(OURS, Confirm(journal.id + 1, 0, 1, 1)),
    ]
    assert not answered(device, "upload_batch", lambda batch: falsified(true) + replayed)
    assert journal.unconfirmed() == 2
    assert answered(device, "upload_batch", lambda batch: falsified(true) + [pack(OURS, true)])
    assert journal.unconfirmed() == 0


def test_a_journal_that_is_behind_the_host_starts_anew():
    device = with_two_records()
    old_id = device.journal.id
    assert answered(device, "greet", lambda hello: [pack(OURS, Welcome(hello.nonce, UNIX, 9))])
    run(device, 660)
    assert device.journal.id != old_id
    assert device.journal.last.flow.total == device.journal.last.flow.pulses


def test_wear_is_taken_once_and_only_in_answer_to_the_last_status():
    device = with_two_records()
    script = Script(lambda status: [pack(OURS, Wear(status.nonce, [777]))])
    conversation = Conversation(device, script)
    asyncio.run(conversation.tell_status(UNIX))
    [true] = script.waiting
    script.waiting = [pack(OURS, Wear(b"", [1])), pack(OURS, Wear(b"an older", [2]))]
    asyncio.run(conversation.ping())
    assert device.memory.totals.wear["rope"] > 777
    script.waiting = [true]
    asyncio.run(conversation.ping())
    assert device.memory.totals.wear["rope"] == 777
    run(device, 600)
    script.waiting = [true, pack(OURS, Wear(b"", [1]))]
    asyncio.run(conversation.ping())
    assert device.memory.totals.wear["rope"] > 777


def config(revision, settings, profile_bytes=None):
    salt = bytes([revision] * 8)
    veiled = OURS.veil(salt, json.dumps(settings).encode())
    return Config(revision, salt, veiled, profile_bytes or profile().encode())


def offered(device, payloads):
    """The device after the restart that it made, or None if it made none."""
    script = Script(None)
    script.waiting = payloads
    restarted = raises(Restarted, asyncio.run, Conversation(device, script).ping())
    return boot("reset") if restarted else None


def test_a_false_or_old_configuration_changes_nothing():
    device = with_two_records()
    old = pack(OURS, config(1, {"broker_port": 1}))
    assert not offered(device, falsified(config(2, {"broker_port": 1})) + [old])
    assert (boot().config.settings.broker_port, boot().config.tried) == (1883, 1)


def test_a_configuration_is_kept_once_proven_and_cannot_be_replayed_back():
    second = pack(OURS, config(2, {"broker_port": 2}))
    device = offered(with_two_records(), [second])
    assert device.config.on_trial
    assert (device.config.settings.broker_port, device.config.settings.broker_host) == (
        2,
        "127.0.0.1",
    )
    assert boot().config.on_trial  # a power cut is not its fault
    device.config.keep_trial()
    offered(device, [pack(OURS, config(3, {"broker_port": 3}))]).config.keep_trial()
    device = boot("watchdog")
    assert not offered(device, [second])
    assert (device.config.revision, device.config.settings.broker_port) == (3, 3)


def test_a_configuration_that_hangs_the_board_is_rolled_back_and_not_taken_again():
    bad = pack(OURS, config(2, {"broker_port": 2}))
    offered(with_two_records(), [bad])
    device = boot("watchdog")
    assert (device.config.settings.broker_port, device.health().config_tried) == (1883, 2)
    assert not offered(device, [bad])


def test_a_configuration_that_cannot_be_used_is_not_applied_in_part():
    for bad in (config(2, {"broker_port": 2}, b"\x09newer"), config(2, {"broker_port": "x"})):
        device = offered(with_two_records(), [pack(OURS, bad)])
        assert (device.config.revision, device.config.settings.broker_port) == (1, 1883)
        assert not device.config.on_trial
