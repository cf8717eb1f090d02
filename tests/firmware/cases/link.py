"""Staying on the network, and getting back on it. The radio and the broker are scripted."""

import errno

from conversation import config
from fakes import UNIX, drain, record, run
from scripted_link import WRAP_S, LinkedBoard, provisioned_with

from pumpcore.record import NO_WATER
from pumpnode.boards.board import CertificateError
from pumpnode.folder import Folder
from pumpnode.link.broker import KEEP_ALIVE_S

HOUR_S, DAY_S = 3600, 86400


def started(samples=False, **settings):
    provisioned_with(**settings)
    board = LinkedBoard(samples=samples)
    return board, board.radio


def gaps_s(times_s):
    return [later - earlier for earlier, later in zip(times_s, times_s[1:])]


def test_a_link_that_passes_nothing_escalates_from_socket_to_radio_to_reset():
    board, network = started()
    network.passes = False
    assert board.live(2 * DAY_S) == "no link for a day"
    assert [what for _, what, _ in network.log[:8]] == (["socket"] * 3 + ["radio off"]) * 2
    assert DAY_S <= board.now_ms // 1000 < DAY_S + 700
    waits_s = [gap_s - 45 for gap_s in gaps_s(network.times_s("socket"))]
    assert waits_s[0] <= 5
    assert 449 <= min(waits_s[8:]) < max(waits_s) <= 601


def test_a_broker_that_answers_is_no_success_without_the_host():
    board, network = started()
    network.host_is_up = False
    assert board.live(2 * DAY_S) == "no link for a day"
    assert network.times_s("radio off")


def test_sampling_goes_on_while_the_link_hangs():
    board, network = started(samples=True)
    network.passes = False
    board.live(610)
    assert (board.feeds, board.device.journal.unconfirmed()) == (610, 1)


def test_a_half_open_socket_is_found_out_and_the_next_one_subscribes_again():
    board, network = started()

    def lose_one_connection():
        network.passes = not 100 < board.now_ms // 1000 < 320

    board.on_sleep = lose_one_connection
    board.live(500)
    assert len(network.times_s("socket")) == len(network.times_s("Hello")) == 2
    assert board.node.uplink.last_error == ""


def test_keep_alives_go_on_across_the_wrap_and_the_time_is_asked_daily():
    board, network = started()
    assert board.live(DAY_S + HOUR_S) is None
    assert len(network.times_s("socket")) == 1
    assert max(gaps_s(network.times_s("ping") + [DAY_S + HOUR_S])) < KEEP_ALIVE_S
    assert len(network.times_s("Hello")) == 2


def test_a_deadline_that_spans_the_wrap_is_neither_lost_nor_cut_short():
    board, network = started()
    network.passes = False
    board.now_ms = 1000 * (WRAP_S - 20)
    board.live(60)
    assert gaps_s(network.times_s("socket"))[0] in (48, 49)


def test_status_tells_the_free_memory_and_the_cause_of_the_reset():
    provisioned_with()
    board = LinkedBoard("watchdog")
    board.live(1)
    [health] = [message.health for _, what, message in board.radio.log if what == "Status"]
    assert health.reset_cause == "watchdog"
    assert health.free_heap_bytes > 0


def test_running_out_of_memory_restarts_the_board_but_at_most_hourly():
    # Mbed TLS's failure to allocate comes as an OSError.
    for error in (MemoryError(), OSError(errno.ENOMEM)):
        board, network = started()
        network.fault = lambda error=error: error
        assert board.live(2 * HOUR_S) == "out of memory"
        assert board.now_ms // 1000 > HOUR_S


def test_a_configuration_with_no_broker_is_rolled_back():
    board, network = started()
    network.config = config(2, {"broker_host": ""})
    assert board.live(HOUR_S) == "new configuration"
    assert LinkedBoard("reset").live(HOUR_S) == "configuration rolled back"
    assert LinkedBoard("reset").device.config.settings.broker_host == "127.0.0.1"


def test_a_host_that_once_gave_an_absurd_time_can_be_reached_again():
    board, network = started()
    network.unix = 10 * UNIX
    run(board.device, 1)
    board.live(1)
    board.device.sampler.stop()
    board = LinkedBoard()
    board.live(HOUR_S)
    assert abs(board.device.clock.unix() - UNIX - board.now_ms // 1000) < 3


def test_a_host_whose_clock_fell_back_to_1970_costs_no_record():
    board, network = started(samples=True)
    run(board.device, 300, flow_hz=2.0)
    network.unix = 20
    board.live(700)
    run(board.device, 600)
    sent = [message for _, what, message in network.log if what == "Batch"]
    assert (len(sent), sent[0].run_offset_s) == (1, 0)
    assert drain(board.device.journal)[-1].flow.total == 2400


def test_a_host_whose_clock_is_put_back_is_followed_and_the_order_is_kept():
    board, network = started(samples=True)
    board.live(700)
    network.unix -= 5 * HOUR_S
    board.live(1200)
    assert abs(board.device.clock.unix() - network.unix - 1900) < 3
    sent = [message for _, what, message in network.log if what == "Batch"]
    assert [(each.first_seq, each.last_seq) for each in sent] == [(0, 0), (1, 1), (2, 2)]


def test_the_link_returns_soon_after_an_expired_certificate_is_renewed():
    board, network = started()
    renewed_s = 2 * HOUR_S

    def check_certificate():
        is_valid = board.now_ms // 1000 > renewed_s and board.rtc_unix < UNIX + 20 * DAY_S
        return None if is_valid else CertificateError("expired")

    network.fault = check_certificate
    board.live(4 * HOUR_S)
    assert any(at_s < renewed_s + 610 for at_s in network.times_s("Hello"))


def test_an_alarm_that_comes_while_the_radio_is_going_off_is_not_kept_waiting():
    board, network = started(battery_mode=True)

    def raise_alarm():
        network.on_ping = lambda: None
        board.device.sampler.pump.state = NO_WATER
        board.node.uplink.state_changed(NO_WATER)

    network.on_ping = raise_alarm
    board.live(HOUR_S - 10)
    assert network.times_s("State") == [0]
    assert (len(network.times_s("socket")), network.is_on) == (2, False)


def test_a_journal_that_the_host_already_holds_is_freed_without_starving_the_watchdog():
    board, network = started()
    journal, folder = board.device.journal, Folder(board.data_path + "/journal")
    for seq in range(320):
        journal.append(record(seq))
    files = [len(folder.names())]
    network.next_seq = 320
    board.on_sleep = lambda: files.append(len(folder.names()))
    board.live(20)
    assert files[0] > 8
    assert (min(gaps_s(files)), files[-1], journal.unconfirmed()) == (-1, 2, 0)
    assert not network.times_s("Batch")
