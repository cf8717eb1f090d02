"""Counting, analog inputs and the LED. Both kinds of ticks wrap six seconds into each run."""

import pytest

PUMPING_HZ = {"wind": 7.3, "rotor": 9.1, "flow": 1.7}


def pulses_until(seconds):
    return [round(hz * seconds) for hz in PUMPING_HZ.values()]


def counted(record):
    return [record.wind.pulses, record.rotor.pulses, record.flow.pulses]


def test_each_input_is_counted_and_timed_across_the_wraps(board):
    looks = [(at_s + 0.5, "look") for at_s in range(3, 12)]
    run = board.run(13, *looks, (12.6, "ctrl_c"), hz=PUMPING_HZ)
    assert run.printed == ""
    assert len(run.looks) == 9
    for seen in run.looks:
        assert seen["hz"] == pytest.approx(list(PUMPING_HZ.values()), rel=0.001)
    assert run.looks[0]["board"] == {"esp32": "esp32", "rp2": "pico-w"}[board.platform]
    assert counted(board.last_record()) == pulses_until(12)


def test_a_slow_call_with_interrupts_off_loses_no_pulse_and_no_second(board):
    run = board.run(13, (3.2, "slow_call", 5), (12.6, "ctrl_c"), hz=PUMPING_HZ)
    record = board.last_record()
    assert run.ending == "time up"
    assert (counted(record), record.span.seconds) == (pulses_until(12), 12)


def test_idle_inputs_count_nothing(board):
    board.run(6, (5.5, "ctrl_c"))
    assert counted(board.last_record()) == [0, 0, 0]


def test_volts_at_the_pins_become_battery_volts_and_loop_currents(board):
    # 12.65 V through 100 k and 15 k; 4 mA and 20 mA through 120 ohms.
    board.run(6, (5.5, "ctrl_c"), volts={"battery": 1.65, "well": 0.48, "tank": 2.4})
    assert board.last_record().analog.values() == pytest.approx((12_650, 4000, 20_000), rel=0.001)


def test_the_probes_are_powered_for_two_seconds_a_minute(board):
    assert board.run(70).high_spans_s(board.pins["probe_power"]) == [(1, 3), (61, 63)]


@pytest.mark.parametrize(
    ("hz", "seconds", "flashes_in_10_s"),
    [(PUMPING_HZ, 30, 10), ({}, 30, 2), ({"wind": 7.3, "rotor": 9.1}, 240, 15)],
    ids=["pumping", "calm", "no water"],
)
def test_the_led_tells_the_states_apart(board, hz, seconds, flashes_in_10_s):
    flashes = board.run(seconds + 1, hz=hz).high_spans_s(board.pins["led"])
    assert flashes[1] == (1, 1.5)  # starting
    lengths_s = [off_s - on_s for on_s, off_s in flashes if seconds - 10 <= on_s < seconds]
    assert lengths_s == pytest.approx([0.08] * flashes_in_10_s)
