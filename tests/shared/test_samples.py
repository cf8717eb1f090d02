"""Bytes as each release wrote them. They must read the same for ever, so never edit a sample."""

import json
from pathlib import Path

import pytest

from pumpcore.messages import unpack
from pumpcore.profile import Profile
from pumpcore.record import Record
from pumpcore.signing import Signer
from support.fields import fields_of

SIGNER = Signer("0123456789ab", bytes(range(32)))
FILES = sorted((Path(__file__).parent / "samples").glob("*.json"))


def samples(group):
    return [sample for path in FILES for sample in json.loads(path.read_text())[group]]


@pytest.mark.parametrize(
    ("kind", "sample"),
    [(Record, s) for s in samples("records")] + [(Profile, s) for s in samples("profiles")],
)
def test_a_record_or_profile_reads_whole(kind, sample):
    assert fields_of(kind.decode(bytes.fromhex(sample["hex"]))) == sample["fields"]


@pytest.mark.parametrize("sample", samples("messages"), ids=lambda sample: sample["kind"])
def test_a_message_reads_whole(sample):
    message = unpack(SIGNER, sample["direction"], bytes.fromhex(sample["hex"]))
    assert (type(message).__name__, fields_of(message)) == (sample["kind"], sample["fields"])


def test_veiled_settings_read_back():
    [config] = [sample["fields"] for sample in samples("messages") if sample["kind"] == "Config"]
    settings = SIGNER.veil(*(bytes.fromhex(config[key]) for key in ("salt", "veiled_settings")))
    assert json.loads(settings) == {"battery_mode": True}
