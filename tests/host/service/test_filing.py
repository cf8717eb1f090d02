"""Which records count, and when they were made."""

from functools import reduce
from itertools import count, pairwise

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from pumpcore.merge import merge
from pumpcore.messages import Batch
from support.records import START_S, Recorder
from windpump.service import catch_up
from windpump.service.ingest import Letter, accept, ingest_batches, sender_of
from windpump.service.pumps import add_pump
from windpump.store import records, rollups
from windpump.store.entry import Dating, Origin

DAY_S = 86400
NAMES = map(str, count())
shared_store = settings(
    suppress_health_check=[HealthCheck.function_scoped_fixture], max_examples=40
)


def stored(store, pump):
    with store.read() as db:
        return records.entries(db, pump)


def counts(store, pump):
    with store.read() as db:
        return records.counts(db, pump)


def send(store, pump, recorder, *groups):
    return ingest_batches(store, pump, map(recorder.batch, groups), recorder.now_s)


def pulses(found):
    signals = [(each.record.wind, each.record.rotor, each.record.flow) for each in found]
    return [sum(row[at].pulses for row in signals) for at in range(3)]


def dates(found):
    return [(entry.start_s - START_S, entry.dating) for entry in found]


ranges = st.tuples(st.integers(0, 11), st.integers(0, 5)).map(lambda r: (r[0], min(11, sum(r))))


@shared_store
@given(st.lists(ranges, min_size=1, max_size=10), st.randoms(use_true_random=False))
def test_any_overlap_in_any_order_counts_every_pulse_once(store, pump, spans, random):
    recorder = Recorder()
    fine = [recorder.record(wind_m_s=6.0 + seq % 4) for seq in range(12)]
    sent = [reduce(merge, fine[first : last + 1]) for first, last in spans]
    histories = []
    for _ in range(2):
        pump = add_pump(store, next(NAMES), pump.machine, START_S)
        send(store, pump, recorder, *([record] for record in sent))
        histories.append(stored(store, pump))
        random.shuffle(sent)

    found = histories[0]
    assert [(e.start_s, e.data) for e in found] == [(e.start_s, e.data) for e in histories[1]]
    keys = [entry.key for entry in found]
    assert (keys[0][0], keys[-1][1]) == (0, max(last for _, last in spans))
    assert all(before[1] + 1 == after[0] for before, after in pairwise(keys))
    assert {(seq, seq, Origin.DEVICE) for seq, last in spans if seq == last} <= set(keys)
    for entry in found:
        first, last, _ = entry.key
        assert entry.record.flow.pulses == sum(each.flow.pulses for each in fine[first : last + 1])
        assert (entry.start_s, entry.end_s) == (START_S + 600 * first, START_S + 600 * (last + 1))
    assert counts(store, pump).stored == len({s for a, b in spans for s in range(a, b + 1)})


@shared_store
@given(st.lists(st.tuples(st.booleans(), st.booleans()), min_size=1, max_size=8), st.data())
def test_dates_do_not_depend_on_the_order_of_arrival(store, pump, plan, data):
    recorder, made = Recorder(), []
    for restarts, dated in [*plan, (True, True)]:
        if restarts:
            recorder.restart(off_s=5000)
        made.append((recorder.now_s, recorder.record(dated=dated)))
    histories = []
    for order in (made, data.draw(st.permutations(made))):
        pump = add_pump(store, next(NAMES), pump.machine, START_S)
        send(store, pump, recorder, *([record] for _, record in order))
        histories.append(stored(store, pump))
    assert dates(histories[0]) == dates(histories[1])
    dated_boots = {record.span.boot for _, record in made if record.span.start_unix}
    for (true_s, record), entry in zip(made, histories[0], strict=True):
        assert entry.key[0] == record.span.first_seq
        assert (entry.dating == Dating.ESTIMATED) == (record.span.boot not in dated_boots)
        assert entry.start_s == true_s or entry.dating == Dating.ESTIMATED


def test_the_remainder_of_a_coarse_record_keeps_its_own_winds(store, pump, recorder):
    light, strong = recorder.records(2, wind_m_s=6.0), recorder.records(2, wind_m_s=14.0)
    send(store, pump, recorder, light, [reduce(merge, light + strong)])
    left = stored(store, pump)[-1]
    assert left.key == (2, 3, Origin.REMAINDER)
    histogram = left.record.wind.histogram
    assert sum(histogram.counts) == 1200
    slowest = next(at for at, seconds in enumerate(histogram.counts) if seconds)
    assert histogram.edge_mhz(slowest) > light[0].wind.peak_mhz


def test_pulses_of_damaged_records_are_recovered_from_the_totals(store, pump, recorder):
    made = recorder.records(8)
    send(store, pump, recorder, [made[0], made[2]])
    empty = Batch(recorder.journal, 3, 4, 0, START_S, [])
    [answer] = accept(store, [Letter(sender_of(pump), empty)], recorder.now_s).answers
    assert (answer.message.first_seq, answer.message.last_seq) == (3, 4)
    send(store, pump, recorder, [merge(made[5], made[7])])
    assert pulses(stored(store, pump)) == recorder.totals
    assert counts(store, pump).recovered == 3


@pytest.mark.parametrize(
    "spoil",
    [
        lambda record: setattr(record.span, "seconds", 0),
        lambda record: setattr(record.span, "run_s", 2**62),
        lambda record: vars(record.flow).update(pulses=2**60, total=2**61),
        lambda record: setattr(record.flow, "flowing_s", 601),
        lambda record: setattr(record.rotor, "peak_mhz", 2**40),
        lambda record: setattr(record, "encode", lambda: b"\x09from a later firmware"),
    ],
)
def test_a_bad_record_is_set_aside_and_blocks_nothing(store, pump, recorder, spoil):
    made = recorder.records(3)
    spoil(made[1])
    assert send(store, pump, recorder, made, made) == 2
    assert counts(store, pump) == records.Counts(stored=2, estimated=0, recovered=1, set_aside=1)
    assert pulses(stored(store, pump)) == recorder.totals


def test_a_second_record_with_the_same_number_is_set_aside(store, pump, recorder):
    send(store, pump, recorder, recorder.records(1))
    assert send(store, pump, recorder, Recorder().records(1, wind_m_s=9.0)) == 0
    assert pulses(stored(store, pump)) == recorder.totals
    assert counts(store, pump).set_aside == 1


@settings(shared_store, max_examples=30)
@given(st.lists(st.tuples(st.integers(0, 90), st.integers(0, 255)), min_size=1, max_size=3))
def test_no_signed_bytes_can_stop_the_diagnosis(store, pump, caplog, edits):
    recorder, pump = Recorder(), add_pump(store, next(NAMES), pump.machine, START_S)
    batch = recorder.batch(recorder.records(3))
    data = bytearray(batch.records[1])
    for at, byte in edits:
        data[at % len(data)] = byte
    batch.records[1] = bytes(data)
    ingest_batches(store, pump, [batch], recorder.now_s)
    catch_up(store, recorder.now_s)
    assert caplog.text == ""
    assert all(entry.end_s <= recorder.now_s + 900 for entry in stored(store, pump))


def test_records_made_before_the_first_sync_are_dated_by_their_batch(store, pump, recorder):
    send(store, pump, recorder, recorder.records(2, dated=False))
    assert dates(stored(store, pump)) == [(0, Dating.BATCH), (600, Dating.BATCH)]


def test_an_estimate_lies_between_its_neighbours_and_is_improved(store, pump, recorder):
    first = recorder.records(1)
    recorder.restart(off_s=1000)
    undated, dated = recorder.records(1, dated=False), recorder.records(1)
    recorder.restart(off_s=9000)
    send(store, pump, recorder, first, undated, recorder.records(1))
    [guess] = [entry for entry in stored(store, pump) if entry.key == (1, 1, Origin.DEVICE)]
    assert dates([guess]) == [(600 + 10_000 // 2, Dating.ESTIMATED)]
    send(store, pump, recorder, dated)
    assert dates(stored(store, pump))[1] == (1600, Dating.BOOT)


def test_a_board_that_never_knew_the_time_ends_when_it_is_collected(store, pump, recorder):
    made = recorder.records(4, dated=False)
    batches = [recorder.batch(part, knows_time=False) for part in (made[:2], made[2:])]
    ingest_batches(store, pump, batches, recorder.now_s)
    assert dates(stored(store, pump)) == [(600 * seq, Dating.ESTIMATED) for seq in range(4)]


@pytest.mark.parametrize("jump_s", [7200, -7200, 400 * DAY_S, -946_684_800])
def test_a_jump_of_the_devices_clock_is_not_believed(store, pump, recorder, jump_s):
    for seq in range(6):
        record = recorder.record()
        record.span.start_unix += jump_s * (seq in (2, 3))
        batch = recorder.batch([record])
        batch.run_offset_s += jump_s * (seq in (2, 3))
        ingest_batches(store, pump, [batch], recorder.now_s)
    assert [start_s for start_s, _ in dates(stored(store, pump))] == list(range(0, 3600, 600))


@pytest.mark.parametrize("jump_s", [7200, -7200])
@pytest.mark.parametrize("first_wrong", [0, 3])
def test_a_backlog_made_under_a_wrong_clock_is_put_right(
    store, pump, recorder, jump_s, first_wrong
):
    made = recorder.records(30)
    for record in made[first_wrong:]:
        record.span.start_unix += jump_s
    ingest_batches(store, pump, recorder.batches(made, size=6), recorder.now_s)
    assert [start_s for start_s, _ in dates(stored(store, pump))] == list(range(0, 18000, 600))


def test_a_correction_that_the_hosts_clock_bears_out_is_believed(store, pump, recorder):
    send(store, pump, recorder, recorder.records(2))
    recorder.now_s += DAY_S
    send(store, pump, recorder, recorder.records(6))
    assert dates(stored(store, pump))[2] == (1200 + DAY_S, Dating.OWN)


def test_a_new_board_carries_the_totals_on(store, pump, recorder):
    send(store, pump, recorder, recorder.records(6))
    catch_up(store, recorder.now_s)
    with store.read() as db:
        before = rollups.totals(db, pump)
    new_board = Recorder(start_s=recorder.now_s + DAY_S, journal=2**62)
    send(store, pump, new_board, new_board.records(6))
    catch_up(store, new_board.now_s)
    with store.read() as db:
        after = rollups.totals(db, pump)
    assert after.litres == pytest.approx(2 * recorder.totals[2])
    assert after.use["rope"] == pytest.approx(2 * before.use["rope"])
    assert before.use["rope"] > 0
