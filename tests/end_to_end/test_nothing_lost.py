"""Power, link, broker, host and board all fail, and every closed record is still stored once."""

import random
import re
import shutil
from dataclasses import replace
from functools import partial

import pytest

from support.needs import program
from support.scenarios import scenario
from windpump.bench.plant.faults import Event
from windpump.bench.plant.weather import Climate
from windpump.bench.rig.virtual_board import VirtualBoard
from windpump.bench.runner import open_rig, play, run_scenario
from windpump.device.firmware import firmware_folder
from windpump.store import live, rollups

HOUR_S, DAY_S = 3600, 86400


@pytest.fixture(autouse=True)
def _real_micropython():
    program("micropython")


def test_each_fault_of_the_rig_loses_nothing_and_raises_nothing():
    result = run_scenario(
        scenario(
            "4 h",
            ("15 min", "clock-jump"),
            ("35 min", "broker-restart", "12 min"),
            ("1 h", "contact-bounce", "20 min"),
            ("85 min", "host-restart", "12 min"),
            ("2 h", "link-down", "80 min"),
            ("145 min", "power-cut", "7 min"),
            machine="piston-pump",
            more='[expect]\nnever = ["any fault"]',
        )
    )
    assert not result.failures
    assert any(not made.record.span.start_unix for made in result.outcome.made)
    assert result.outcome.counts.estimated == 0


def power_cuts(count, first_s, seed):
    """Half of them fall in the second in which a record is written."""
    chance, at_s, cuts = random.Random(seed), first_s, []
    for number in range(count):
        at_s = (at_s // 600 + 2) * 600 + number % 2 * chance.randrange(600)
        cuts.append(Event(at_s, "power-cut", chance.randrange(1, 300)))
        at_s += cuts[-1].lasts_s
    return cuts


def test_power_cuts_in_mid_write_lose_no_closed_record():
    cuts = power_cuts(12, 0, seed=1)
    result = run_scenario(
        replace(scenario("1 h"), duration_s=cuts[-1].at_s + 900, events=tuple(cuts))
    )
    assert not result.failures
    assert result.outcome.writes_cut >= 2


def test_the_host_carries_totals_and_wear_on_to_a_wiped_board():
    with open_rig(scenario("3 h")) as rig:
        rig.advance_to(HOUR_S)
        rig.site.drain()
        rig.provision()
        rig.advance_to(HOUR_S + 1200)
        rig.power_off()  # so that it reports its wear again
        rig.advance_to(HOUR_S + 1210)
        rig.site.drain()
        with rig.site.store.read() as db:
            totals, status = rollups.totals(db, rig.pump), live.of_pump(db, rig.pump).status
    assert len({made.journal for made in rig.made}) == 2
    assert totals.litres == pytest.approx(sum(made.truth.litres for made in rig.made), rel=0.005)
    assert status.wear[0] / 1e12 == pytest.approx(totals.use["rope"], rel=0.02)


@pytest.mark.soak
def test_a_thousand_power_cuts_and_a_month_offline():
    """The outage begins with a power cut, so that none of its records knows the time."""
    before = power_cuts(500, 0, seed=1)
    outage_s = before[-1].at_s + HOUR_S
    outage = [Event(outage_s, "power-cut", 90), Event(outage_s, "link-down", 30 * DAY_S)]
    after = power_cuts(499, outage_s + 30 * DAY_S + HOUR_S, seed=2)
    long_run = replace(
        scenario("1 h"),
        wind=Climate(7.0),
        duration_s=after[-1].at_s + HOUR_S,
        events=(*before, *outage, *after),
    )
    with open_rig(long_run) as rig:
        result = play(rig)
    print(*result.checks, f"{result.outcome.writes_cut} cuts in mid-write", sep="\n")
    assert not result.failures
    assert result.outcome.writes_cut > 200
    assert result.outcome.counts.estimated == 0


@pytest.mark.soak
def test_a_full_journal_is_coarsened_within_the_heap_and_stored_whole(tmp_path):
    firmware = shutil.copytree(firmware_folder(), tmp_path / "firmware")
    source = firmware / "pumpnode/journal/journal.py"
    source.write_text(re.sub(r"MOST_SEGMENTS = \d+", "MOST_SEGMENTS = 5", source.read_text()))
    offline = scenario("60 h", ("10 min", "link-down"))
    with open_rig(offline, partial(VirtualBoard, firmware=firmware)) as rig:
        result = play(rig)
        assert "MemoryError" not in rig.board.log.read_text()
    assert not result.failures
    assert max(entry.record.span.seconds for entry in result.outcome.stored) >= HOUR_S
