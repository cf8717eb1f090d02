from hypothesis import given, settings
from hypothesis import strategies as st

from pumpcore.codec import Reader, Writer
from pumpcore.record import Record
from support.records import Recorder, in_flash
from windpump.service.filing.glance import glance_at
from windpump.service.filing.overlap import end_of, start_of
from windpump.service.filing.plausibility import fault_of

_recorder = Recorder()
_recorder.totals = [2**40] * 3
SOUND = [in_flash(_recorder.record(wind_m_s)).encode() for wind_m_s in (0.0, 1.0, 8.0)]


def as_decoded(data):
    record = Record.decode(data)
    span = record.span
    assert fault_of(record) is None
    assert span.first_seq == span.last_seq
    times = span.first_seq, span.boot, span.run_s, span.start_unix, span.seconds
    return *times, start_of(record).totals, end_of(record).totals


def numbers_in(data):
    reader = Reader(data)
    return [reader.number() for byte in data if byte < 0x80]


def test_sound_records_pass():
    assert glance_at(SOUND) == list(map(as_decoded, SOUND))


def test_no_single_wrong_number_or_cut_gets_past():
    spoiled = [data[:size] for data in SOUND for size in range(len(data))]
    for numbers in map(numbers_in, SOUND):
        for at in range(len(numbers)):
            for wrong in (0, 1, 31, 33, 201, 601, 3601, 2**25, 2**31, 2**32 + 1, 2**62, 2**70):
                writer = Writer()
                writer.numbers(*numbers[:at], wrong, *numbers[at + 1 :])
                spoiled.append(writer.finish())
    passed = [pair for pair in zip(spoiled, glance_at(spoiled), strict=True) if pair[1]]
    assert 0 < len(passed) < len(spoiled)
    assert all(glance == as_decoded(data) for data, glance in passed)


@settings(max_examples=150)
@given(st.sampled_from(SOUND), st.integers(0, 119), st.integers(0, 3), st.binary(max_size=12))
def test_damage_spoils_no_neighbour(data, at, size, other):
    spoiled = data[:at] + other + data[at + size :]
    before, glance, after = glance_at([data, spoiled, data])
    assert before == after == as_decoded(data)
    assert glance is None or glance == as_decoded(spoiled)
