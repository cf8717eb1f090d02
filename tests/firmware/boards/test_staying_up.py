"""The watchdog, crashes, Ctrl-C and reset causes."""

import pytest

LOOK = 0.5, "look"


def fed_s(run):
    return sorted({at_s for [at_s] in run.all("fed")})


def test_the_watchdog_is_fed_by_each_sample(board):
    run = board.run(20.5)
    assert (run.ending, fed_s(run)) == ("time up", list(range(1, 21)))


def test_a_counter_that_hangs_resets_the_board(board):
    run = board.run(30, (4.5, "hang_counters"))
    assert (run.ending, run.ended_s) == ("watchdog", 12)


def test_a_stalled_sampler_resets_the_board_though_other_tasks_run(board):
    run = board.run(30, (4.5, "stall_sampler"))
    assert (run.ending, run.ended_s) == ("watchdog", 13)
    assert run.high_spans_s(board.pins["led"])[-1][0] >= 12


@pytest.mark.parametrize(
    ("reset", "cause"), [("power", "power-on"), ("watchdog", "watchdog"), ("reset", "reset")]
)
def test_the_cause_of_a_reset_is_known(board, reset, cause):
    assert board.run(1, LOOK, reset=reset).looks[0]["reset"] == cause


def test_a_crash_keeps_the_counts_and_the_time_and_says_why(board):
    run = board.run(30, (4.5, "break_sampler"), hz={"flow": 2})
    assert (run.ending, run.ended_s) == ("reset", 10)
    assert "ZeroDivisionError" in run.printed
    assert board.last_record().flow.pulses == 10
    [seen] = board.run(1, LOOK, reset="reset").looks
    assert seen["reset"] == "crash: ZeroDivisionError"
    assert seen["run_s"] == 12  # two seconds are allowed for the restart


def test_a_crash_after_a_slow_call_is_not_cut_short_by_the_watchdog(board):
    run = board.run(30, (4.5, "break_sampler"), (4.6, "slow_call", 6))
    assert run.ending == "reset"


def test_a_damaged_profile_resets_the_board_after_a_pause(board):
    (board.data / "profile.bin").write_bytes(b"\xff")
    run = board.run(30)
    assert (run.ending, run.ended_s) == ("reset", 5)


def test_a_radio_that_will_not_start_resets_the_board(board):
    run = board.run(30, radio_is_broken=True)
    assert (run.ending, run.ended_s) == ("reset", 5)
    assert "WiFi Out of Memory" in run.printed


def test_a_board_that_is_not_set_up_waits_at_the_prompt(board):
    (board.data / "device.json").unlink()
    run = board.run(30)
    assert "windpump provision" in run.printed
    assert (run.all("prompt"), run.ending, fed_s(run)) == ([[0]], "time up", [])


def test_ctrl_c_gives_a_quarter_of_an_hour_and_then_the_board_restarts(board):
    run = board.run(2000, (4.5, "ctrl_c"), (20, "look"))
    assert run.all("prompt") == [[4.5]]
    assert run.looks[0]["run_s"] == board.last_record().span.seconds == 4
    assert run.ending == "watchdog"
    assert run.ended_s == pytest.approx(4.5 + 900, abs=8)


def test_a_tool_can_ask_for_more_time(board):
    run = board.run(2000, (4.5, "ctrl_c"), (100, "stand_by"))
    assert run.ended_s == pytest.approx(100 + 900, abs=8)


def test_ctrl_c_late_in_a_slow_call_still_holds_off_the_watchdog(board):
    run = board.run(30, (4.1, "slow_call", 7.8), (11.5, "ctrl_c"))
    assert (run.all("prompt"), run.ending) == ([[11.5]], "time up")


def test_ctrl_c_breaks_a_loop_of_crashes(board):
    run = board.run(30, (4.5, "break_sampler"), (8, "ctrl_c"))
    assert (run.all("prompt"), run.ending) == ([[8]], "time up")
