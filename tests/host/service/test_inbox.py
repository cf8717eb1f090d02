from pumpcore.messages import Batch, Hello, State, pack
from pumpcore.signing import UP, Signer, topic
from support.records import START_S
from windpump.service.allowance import BURST
from windpump.service.inbox import LANE_MESSAGES, Inbox
from windpump.service.ingest import Letter, accept, sender_of
from windpump.service.pumps import add_pump
from windpump.store import live


def hello(inbox, pump, number, key=None):
    signer = Signer(pump.id, key or pump.key)
    inbox.put(topic(pump.id, UP), pack(signer, Hello(b"12345678", number)))


def test_a_flood_fills_only_its_own_lane(store, pump):
    quiet = add_pump(store, "Quiet", pump.machine, START_S)
    inbox = Inbox(store)
    for number in range(1000):
        hello(inbox, pump, number)
    hello(inbox, quiet, 0)
    assert inbox.take()[1].sender.pump_number == quiet.number
    assert inbox.take_refusals() == {(pump.id, "flood"): 1000 - LANE_MESSAGES}


def test_forgeries_and_replays_cannot_crowd_a_pump_out(store, pump):
    inbox = Inbox(store)
    for number in range(100):
        hello(inbox, pump, number, key=bytes(32))
        hello(inbox, pump, 0)
    hello(inbox, pump, 1)
    assert [letter.message.journal for letter in inbox.take()] == [0, 1]
    assert inbox.is_empty


def test_a_state_needs_a_rising_and_believable_time(store, pump):
    states = [State(START_S + at_s, 2, at_s, 0, 0) for at_s in (10, 10, 5, 10**6, 11)]
    receipt = accept(store, [Letter(sender_of(pump), state) for state in states], START_S + 20)
    assert receipt.refusals == {(pump.id, "repeated"): 2, (pump.id, "future"): 1}
    with store.read() as db:
        assert live.of_pump(db, pump).state.wind_mhz == 11


def test_a_state_that_was_held_back_shows_life_only_at_its_own_time(store, pump):
    accept(store, [Letter(sender_of(pump), State(START_S, 2, 0, 0, 0))], START_S + 86400)
    with store.read() as db:
        assert live.of_pump(db, pump).heard_s == START_S


def test_a_device_past_its_rate_is_refused_and_no_other(store, pump):
    quiet = add_pump(store, "Quiet", pump.machine, START_S)
    inbox, taken = Inbox(store, lambda: START_S), 0
    for seq in range(0, 128 * 400, 128):
        batch = Batch(1, seq, seq + 127, 0, 0, [b""] * 128)
        inbox.put(topic(pump.id, UP), pack(sender_of(pump).signer, batch))
        taken += len(inbox.take())
    assert BURST // 128 <= taken < 100
    assert inbox.take_refusals() == {(pump.id, "flood"): 400 - taken}
    hello(inbox, quiet, 0)
    assert len(inbox.take()) == 1
