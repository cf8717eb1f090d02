"""`windpump collect`, through the real mpremote, from the field firmware."""

import json
import time

import pytest

from pumpnode.config import RECONFIGURED
from support.records import Recorder
from windpump.device.port import BoardPort
from windpump.service import collecting
from windpump.service.ingest import ingest_batches
from windpump.store import records, rollups
from windpump.store.database import StoreError
from windpump.store.entry import Dating

JOURNAL = "/windpump/journal/"


def recent(count, **how):
    recorder = Recorder(start_s=time.time() - 600 * count - 3600)
    return recorder, recorder.records(count, **how)


def segments(files):
    return sorted(path for path in files if path.startswith(JOURNAL) and path != JOURNAL + "id")


def flow_pulses(desk):
    return sum(entry.record.flow.pulses for entry in desk.entries())


@pytest.mark.parametrize("platform", ["rp2", pytest.param("esp32", marks=pytest.mark.soak)])
def test_records_made_without_the_time_are_dated_and_the_board_is_told_it(desk, platform):
    board = desk.board_of(desk.north, platform, hz={"flow": 2})
    before_s = time.time()
    board.power_on(ran_for_s=1300)
    after_s = time.time()
    report = desk.collect(board, "--json").json()

    assert (report["pump"], report["new"], report["estimated"]) == ("north", 3, 0)
    first, second, third = desk.entries()
    assert before_s - 3 <= first.start_s + 1300 <= after_s + 3
    assert (second.start_s, third.start_s) == (first.end_s, second.end_s)
    assert first.dating == Dating.BATCH
    with desk.store.read() as db:
        litres = rollups.totals(db, desk.north).litres
    litres_a_second = 2 * desk.north.machine.sensors.flow.litres_per_pulse
    assert litres == pytest.approx((third.end_s - first.start_s) * litres_a_second, rel=0.002)
    assert desk.look(board, "device.clock.offset_s") == pytest.approx(first.start_s, abs=3)


def test_time_and_pulses_go_on_while_another_tool_has_the_board_stopped(desk):
    board = desk.board_of(desk.north, hz={"flow": 2}).power_on(ran_for_s=100)
    powered_s = time.time() - 100
    with BoardPort(board.port) as port:
        port.interrupt()
        port.run("import boot\nboot._zero_us -= 200_000_000")  # 200 s pass on the board
    desk.collect(board)
    assert desk.entries()[0].start_s == pytest.approx(powered_s - 200, abs=20)
    desk.collect(board)
    assert flow_pulses(desk) >= 2 * 299


def test_nothing_is_stored_twice_and_the_board_keeps_only_its_newest_file(desk):
    recorder, made = recent(90)
    ingest_batches(desk.store, desk.north, recorder.batches(made[:50], size=8), time.time())
    files = desk.journal_files(made)
    board = desk.board_of(desk.north, files=files).power_on()

    report = desk.collect(board, "--json").json()
    assert (report["records"], report["new"], report["damaged"]) == (90, 40, 0)
    assert desk.collect(board).status == 0
    stored = [entry for entry in desk.entries() if entry.record.span.boot == 0]
    assert [entry.data for entry in stored] == [record.encode() for record in made]
    assert [entry.start_s for entry in stored] == [record.span.start_unix for record in made]
    assert desk.look(board, "device.journal.last.flow.total") == made[-1].flow.total
    assert segments(board.files()) == segments(files)[-1:] != segments(files)


def test_nothing_is_freed_if_the_store_cannot_commit(desk, monkeypatch):
    def refuse(*_):
        raise StoreError("the disk is full")

    monkeypatch.setattr(collecting, "ingest_batches", refuse)
    files = desk.journal_files(recent(50)[1])
    board = desk.board_of(desk.north, files=files).power_on()
    outcome = desk.collect(board)
    assert (outcome.status, board.resets) == (1, ["reset"])
    assert segments(board.files()) == segments(files)


def test_coarsened_and_damaged_records_are_told_of_and_lose_no_water(desk):
    _, made = recent(260)
    files = desk.journal_files(made, most_segments=5)
    oldest = bytearray(files[segments(files)[0]])
    oldest[1000] ^= 0x10
    files[segments(files)[0]] = bytes(oldest)
    outcome = desk.collect(desk.board_of(desk.north, files=files).power_on())
    assert "were coarsened" in outcome.out
    assert "Damaged places in the board's flash: 1." in outcome.out
    assert "without detail: 4." in outcome.out  # number 12, and the short ones before 16
    assert flow_pulses(desk) == made[-1].flow.total


def test_noise_on_the_line_is_not_taken_for_damage(desk):
    board = desk.board_of(desk.north, files=desk.journal_files(recent(20)[1]))
    spoiled = []

    def spoil_once(data):
        middle = len(data) // 2
        if len(data) < 1000 or spoiled:
            return data
        spoiled.append(middle)
        return data[:middle] + (b"B" if data[middle] == ord("A") else b"A") + data[middle + 1 :]

    board.tamper_back = spoil_once
    report = desk.collect(board.power_on(), "--json").json()
    assert spoiled and report["damaged"] == 0 and report["new"] >= 20


def test_a_board_that_keeps_crashing_gives_up_its_records(desk):
    _, made = recent(4, dated=False)
    files = desk.journal_files(made) | {"/windpump/profile.bin": b"\xff"}
    outcome = desk.collect(desk.board_of(desk.north, files=files).power_on(), "--json")
    report = outcome.json()
    assert (outcome.status, report["is_running"]) == (1, False)
    assert (report["new"], report["estimated"]) == (4, 4)
    assert "crashes: FormatError" in report["warnings"][0]


def test_firmware_that_was_not_running_is_started_with_the_time(desk):
    board = desk.board_of(desk.north, files=desk.journal_files(recent(4)[1])).power_on()
    with BoardPort(board.port) as port:
        port.interrupt()
        port.serial.write(b"\x04")  # a soft reset, as most tools make
        while not board.resets:
            port.listen(0)
    outcome = desk.collect(board)
    assert outcome.status == 0 and "was not running" in outcome.err
    assert flow_pulses(desk) > 0
    assert desk.look(board, "device.clock.unix()") == pytest.approx(time.time(), abs=60)


def test_a_board_that_lost_its_identity_is_known_by_its_journal(desk):
    recorder, made = recent(6)
    ingest_batches(desk.store, desk.north, [recorder.batch(made[:2])], time.time())
    files = desk.journal_files(made) | {"/windpump/device.json": b"{}"}
    board = desk.board_of(desk.north, files=files).power_on()
    assert desk.provision(board, "--json").json()["upgraded"]
    desk.collect(board)
    assert flow_pulses(desk) == made[-1].flow.total


def test_a_blank_board_is_told_apart(desk):
    outcome = desk.collect(desk.blank_board().power_on())
    assert outcome.status == 2 and "not set up" in outcome.err


def test_a_configuration_on_trial_stays_on_trial(desk, config_file):
    trial = {"/windpump/config.trial": config_file(desk.north, 2, {"battery_mode": True})}
    link = {"wifi_ssid": "farm", "broker_host": "broker.example"}
    board = desk.board_of(desk.north, settings=link, files=trial, wifi_is_up=False).power_on()
    desk.collect(board)
    assert desk.look(board, "[device.config.on_trial, device.reset_cause]") == [True, RECONFIGURED]


@pytest.mark.soak
def test_a_full_journal_of_undated_records_is_fetched_whole(desk):
    _, made = recent(5000, dated=False)
    files = desk.journal_files(made)
    assert len(segments(files)) >= 115
    end_s = made[-1].span.run_s + 600
    memory = {"farewell": ["no link for a day", 0, end_s, 0]}
    board = desk.board_of(desk.north, "rp2", files=files)
    board.power_on()
    with BoardPort(board.port) as port:
        port.interrupt()
        port.run(f"with open('/windpump/memory.json', 'w') as f: f.write({json.dumps(memory)!r})")
        port.reset()
    board.wait_for_restart()
    started_s = time.time() - end_s
    report = desk.collect(board, "--json").json()
    with desk.store.read() as db:
        assert records.counts(db, desk.north).stored >= 5000
    assert flow_pulses(desk) == made[-1].flow.total and not report["estimated"]
    assert desk.entries()[0].start_s == pytest.approx(started_s, abs=10)
    assert len(segments(board.files())) <= 2
