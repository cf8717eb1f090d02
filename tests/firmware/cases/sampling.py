"""The one-second loop: records, totals, states and the clock."""

import board_numbers
from fakes import UNIX, Restarted, boot, drain, provisioned, raises, run

from pumpcore import record as records
from pumpnode import led
from pumpnode.folder import Folder
from pumpnode.link.status_page import status_page


def started():
    provisioned()
    return boot()


def test_a_record_holds_what_the_sensors_gave():
    device = started()
    run(device, 300, 6.0, 4.0, 2.0)
    run(device, 300, 10.0)
    [made] = drain(device.journal)
    assert (made.wind.pulses, made.rotor.pulses, made.flow.pulses) == (4800, 2400, 1200)
    assert abs(made.wind.sd_mhz - 2000) < 10
    assert made.analog.values() == (12_600, 12_000, None)
    assert not device.board.probes_on


def test_a_gust_is_the_highest_mean_of_three_seconds():
    device = started()
    run(device, 100, 5.0)
    run(device, 1, 20.0)
    run(device, 499, 5.0)
    made = device.journal.last
    assert (made.wind.peak_mhz, made.gust_mhz) == (20_000, 10_000)


def test_the_light_models_give_the_closed_form():
    device = started()
    run(device, 1200, 8.0, 4.0, 2.0)
    totals = device.memory.totals
    assert abs(totals.energy_j / (8 * 8 * 240 * 0.01 * 1200) - 1) < 0.002
    assert abs(totals.expected_ml / (0.6 * 240 * 20 * 1000) - 1) < 0.002
    assert abs(totals.wear["rope"] / (4800 * 1000) - 1) < 0.002


def test_totals_still_grow_after_decades():
    device = started()
    totals = device.memory.totals
    totals.energy_j, totals.wear["rope"] = 10**13, 9 * 10**11
    run(device, 600, 8.0, 4.0, 2.0)
    assert abs((totals.energy_j - 10**13) / 92_160 - 1) < 0.01
    assert abs((totals.wear["rope"] - 9 * 10**11) / 2_400_000 - 1) < 0.01


def test_a_second_needs_no_large_integer():
    device = started()
    device.clock.set(UNIX)
    run(device, 1, 20.0, 15.0, 8.0)
    before = board_numbers.large_integers[0]
    run(device, 500)
    assert board_numbers.large_integers[0] == before


def test_totals_carry_on_after_a_power_cut_and_only_rise():
    device = started()
    run(device, 1500, 8.0, 4.0, 2.0)
    wear = device.memory.totals.wear["rope"]
    device = boot()
    assert device.memory.totals.wear["rope"] == wear > 0
    run(device, 600, 8.0, 4.0, 2.0)
    made = drain(device.journal)
    assert [each.flow.total for each in made] == [1200, 2400, 3600]
    assert [(each.span.boot, each.span.run_s) for each in made] == [(0, 0), (0, 600), (1, 1200)]


def test_noise_adds_no_wear_and_flags_its_record():
    device = started()
    run(device, 599, 0.0, 0.0, 0.0)
    run(device, 1, rotor_hz=9000.0)
    assert device.journal.last.flags == records.ROTOR_OUT_OF_RANGE
    assert device.memory.totals.wear["rope"] == 0


def test_a_slow_call_loses_neither_pulses_nor_seconds():
    device = started()
    run(device, 500, 8.0, 4.0, 2.0)
    device.board.wait(7)
    device.sampler.sample(7)
    run(device, 93)
    assert (device.journal.last.span.seconds, device.journal.last.flow.pulses) == (600, 1200)


def test_a_slow_call_across_the_end_of_a_record_shares_its_pulses_out():
    device = started()
    run(device, 598, 8.0, 4.0, 2.0)
    device.board.wait(7)
    device.sampler.sample(7)
    run(device, 595)
    assert [each.flow.pulses for each in drain(device.journal)] == [1200, 1200]


def test_a_moment_without_memory_at_the_end_of_a_record_drops_no_litre():
    device = started()
    append, device.journal.append = device.journal.append, lambda _: bytearray(1 << 29)
    run(device, 600, 8.0, 4.0, 2.0)
    device.journal.append = append
    run(device, 600)
    assert sum(each.flow.pulses for each in drain(device.journal)) == 2400


def test_a_damaged_memory_file_stops_nothing():
    for text in (
        b"\xff\x00",
        b"7",
        b'{"wear": [1]}',
        b'{"wear": {"rope": -5}}',
        b'{"energy_j": 1e5}',
        b'{"last_unix": "x"}',
        b'{"farewell": ["a reason", 0]}',
        b'{"farewell": [1, 0, 0, 0]}',
    ):
        provisioned(blocks=12)
        Folder("/flash/windpump").replace("memory.json", text)
        device = boot("reset")
        memory = device.memory
        assert (memory.totals.energy_j, memory.totals.wear, memory.last_unix) == (0, {}, 0), text
        assert device.reset_cause == "reset", text


def test_records_before_the_first_sync_carry_no_date_and_later_ones_meet_the_marks():
    device = started()
    run(device, 700)
    device.clock.set(UNIX + 250)
    run(device, 1600)
    spans = [each.span for each in drain(device.journal)]
    assert [span.start_unix for span in spans] == [0, UNIX + 150, UNIX + 600, UNIX + 1200]
    assert [span.seconds for span in spans] == [600, 450, 600, 600]


def test_no_correction_of_the_clock_makes_a_record_too_long():
    device = started()
    for step in range(12):
        device.clock.set(UNIX + 977 * step * step)
        run(device, 410)
    spans = [each.span for each in drain(device.journal)]
    assert all(60 <= span.seconds <= 660 for span in spans)
    assert all(a.run_s + a.seconds == b.run_s for a, b in zip(spans, spans[1:]))


def test_a_restart_on_purpose_keeps_the_open_record_and_the_time():
    device = started()
    device.clock.set(UNIX)
    run(device, 100, 8.0, 4.0, 2.0)
    assert raises(Restarted, device.restart, "a reason")
    device = boot("watchdog")
    assert device.journal.last.flow.pulses == 200
    assert (device.reset_cause, device.clock.boot, device.clock.unix()) == (
        "a reason",
        0,
        UNIX + 102,
    )
    assert boot("watchdog").clock.unix() == 0


def test_the_time_is_not_kept_if_the_power_failed_during_the_restart():
    device = started()
    device.clock.set(UNIX)
    assert raises(Restarted, device.restart, "a reason")
    assert boot().clock.unix() == 0


def test_unknown_calm_pumping_and_faults_are_told_apart():
    device = started()
    patterns = set()
    for seconds, rates_hz, state in (
        (5, (0.0, 0.0, 0.0), records.UNKNOWN),
        (20, (0.0, 0.0, 0.0), records.RESTING),
        (60, (8.0, 4.0, 2.0), records.PUMPING),
        (330, (8.0, 9.0, 0.0), records.NO_WATER),
        (300, (0.0, 0.0, 0.0), records.NO_WATER),  # a calm mends nothing
        (60, (8.0, 4.0, 2.0), records.PUMPING),
        (700, (7.0, 0.0, 0.0), records.RESTING),  # too little wind to be sure of a start
        (610, (12.0, 0.0, 0.0), records.STUCK),
        (10, (20.0, 17.0, 8.0), records.OVERSPEED),
    ):
        run(device, seconds, *rates_hz)
        assert device.sampler.pump.state == state, (rates_hz, device.sampler.pump.state)
        assert device.board.pattern == led.pattern(state)
        patterns.add(device.board.pattern)
    assert len(patterns) == 4


def test_the_watchdog_is_fed_only_by_sampling():
    device = started()
    run(device, 10)
    device.sampler.stop()
    run(device, 10)
    assert device.board.feeds == 10


def test_a_full_flash_drops_no_litre():
    provisioned(blocks=12)
    device, folder = boot(), Folder("/flash/other")
    while not raises(OSError, folder.append, str(len(folder.names())), bytes(4000)):
        pass
    run(device, 12 * 600, 8.0, 4.0, 2.0)
    assert device.journal.next_seq < 12
    for name in folder.names():
        folder.remove(name)
    run(device, 600)
    made = drain(device.journal)
    assert sum(each.flow.pulses for each in made) == made[-1].flow.total == 13 * 1200
    assert made[-1].span.last_seq == 12


def test_the_hotspot_page_shows_readings_and_no_secret():
    device = started()
    run(device, 30, 8.0, 4.0, 2.0)
    page = status_page(device, "").decode()
    for wanted in ("Pumping", "8.0 m/s", "240 rpm", "120.0 L/min", "12.6 V", "&lt;b&gt;North"):
        assert wanted in page, wanted
    assert "secret" not in page
