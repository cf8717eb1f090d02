"""The device's MQTT packets and name look-up, against the examples of their standards."""

import struct

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pumpnode.link import dns, mqtt
from pumpnode.link.tls_time import TlsTime

DAY_S = 86400


def received(stream, most_bytes, step):
    receiver, packets, at = mqtt.Receiver(most_bytes), [], 0
    while at < len(stream):
        space = receiver.space()
        count = min(step, len(space), len(stream) - at)
        space[:count] = stream[at : at + count]
        at += count
        if packet := receiver.filled(count):
            packets.append(packet)
    return packets


@pytest.mark.parametrize(
    ("length", "encoded"), [(127, "7f"), (128, "8001"), (16383, "ff7f"), (16384, "808001")]
)
def test_lengths_are_those_of_the_standard(length, encoded):
    assert mqtt.publish("t", bytes(length - 3)).hex().startswith("30" + encoded + "000174")


@given(st.lists(st.integers(0, 900), max_size=8), st.integers(1, 400))
def test_packets_come_whole_however_they_are_cut_and_oversized_ones_are_skipped(sizes, step):
    payloads = [bytes([size % 251]) * size for size in sizes]
    stream = b"".join(mqtt.publish("a/b", payload) for payload in payloads) + b"\xd0\x00"
    *published, last = received(stream, 505, step)
    assert [bytes(mqtt.payload_of(body)) for _, body in published] == [
        payload for payload in payloads if len(payload) <= 500
    ]
    assert last[0] == mqtt.PINGRESP


def test_a_length_that_never_ends_is_refused():
    with pytest.raises(OSError, match="does not speak MQTT"):
        received(b"\x30" + b"\xff" * 8, 100, 1)


def test_a_question_is_laid_out_as_rfc_1035_says():
    header = struct.pack(">6H", 0x1234, 0x0100, 1, 0, 0, 0)
    assert dns.question("a.example.", b"\x12\x34") == header + b"\1a\7example\0\0\1\0\1"


def test_the_address_is_found_behind_an_alias():
    answer = (
        struct.pack(">6H", 0x1234, 0x8180, 1, 2, 0, 0)
        + b"\1a\7example\0\0\1\0\1"
        + struct.pack(">HHHIH", 0xC00C, 5, 1, 60, 4)
        + b"\1b\xc0\x0e"
        + struct.pack(">HHHIH", 0xC027, 1, 1, 60, 4)
        + bytes([127, 0, 0, 9])
    )
    assert dns.address_in(answer, b"\x12\x34") == "127.0.0.9"
    assert dns.address_in(answer, b"\x12\x35") is None
    assert dns.address_in(answer[:-1], b"\x12\x34") is None


@given(st.binary(max_size=80))
def test_no_answer_breaks_the_look_up(noise):
    address = dns.address_in(b"ab" + noise, b"ab")
    assert address is None or dns.is_address(address)


@pytest.mark.parametrize(("best_known_day", "valid_from_day"), [(10, 800), (0, 3000), (9000, 100)])
def test_a_stale_or_wrong_time_finds_its_way_to_a_47_day_certificate(
    best_known_day, valid_from_day
):
    tls_time = TlsTime(provisioned_unix=0)
    while not 0 <= tls_time.guess(best_known_day * DAY_S) / DAY_S - valid_from_day <= 47:
        assert tls_time.refused()
    tls_time.accepted()
    assert tls_time.guess(12345) == 12345
