"""The electrical rig: real MicroPython at both ends, in real time, with only the pins simulated."""

import struct
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import pytest

from pumpnode.boards import pins
from support.pty_board import PtyBoard
from support.scenarios import scenario
from windpump.bench.plant.plant import Plant
from windpump.bench.rig import console
from windpump.bench.rig.signals import Signals, pulses_of
from windpump.bench.runner import board_maker, open_rig, play, run_scenario

GPIOS = {"esp32": pins.ESP32, "rp2": pins.PICO_W}
WIRES = f"import sys; sys.path.append({str(Path(__file__).parent)!r}); import jumper_wires\n"


@contextmanager
def two_boards(folder, monitor, generator, lose_every=0):
    wires = folder / "wires"
    wires.touch()
    joined = {GPIOS[generator][name]: GPIOS[monitor][name] for name in pins.PULSE_INPUTS}
    follow = f"{WIRES}jumper_wires.follow({str(wires)!r}, {joined}, {lose_every})\n"
    drive = f"{WIRES}jumper_wires.drive({str(wires)!r})\n"
    with (
        PtyBoard(folder / "monitor", monitor, prelude=follow).power_on() as first,
        PtyBoard(folder / "generator", generator, prelude=drive).power_on() as second,
    ):
        yield first, second


def changes(folder, gpio):
    """The times in seconds, and the levels."""
    every = np.array(list(struct.iter_unpack("<qBB", (folder / "wires").read_bytes())))
    times_us, _, levels = every[every[:, 1] == gpio].T
    return times_us / 1e6, levels


def test_the_real_counters_count_every_pulse_that_the_generator_plays(tmp_path):
    gale = scenario("10 s", wind="14 m/s")
    with two_boards(tmp_path, "esp32", "rp2") as (monitor, generator):
        result = run_scenario(gale, board_maker(monitor.port, generator.port))
        assert monitor.files() == generator.files() == {}
    assert (result.failures, result.outcome.rig) == ([], "electrical")
    assert "watchdog" not in monitor.resets + generator.resets

    signals = Signals(Plant(gale), gale.machine, gale.duration_s)
    counted = np.sum([pulses_of(entry.record) for entry in result.outcome.stored], axis=0)
    assert tuple(counted) == signals.passed(10).pulses and counted.min() > 5
    for number, name in enumerate(pins.PULSE_INPUTS):
        times_s, levels = changes(tmp_path, pins.PICO_W[name])
        assert list(levels) == [0, 1] * counted[number]
        # hardware/inputs.md: the slowest filter counts from 2.1 holds.
        assert np.diff(times_s).min() >= 1.5 * 2.1 * signals.holds_s[number]
        due_s = np.concatenate([s + signals.closures_s(s)[number] for s in range(10)])
        late_s = times_s[::2] - due_s
        assert np.median(late_s) - late_s.min() < 0.1


def test_a_wire_that_loses_one_pulse_in_fifty_fails_the_run(tmp_path):
    with two_boards(tmp_path, "esp32", "rp2", lose_every=50) as (monitor, generator):
        cut = scenario("7 s", ("1 s", "power-cut", "2 s"), wind="14 m/s")
        result = run_scenario(cut, board_maker(monitor.port, generator.port))
    assert "every pulse counted" in [check.name for check in result.failures]
    assert (result.outcome.stopped_by, result.outcome.starts) == (None, 2)


@pytest.mark.soak
def test_an_unplugged_generator_ends_the_run(tmp_path, monkeypatch):
    monkeypatch.setattr(console, "RETURN_S", 0.2)
    with two_boards(tmp_path, "rp2", "rp2") as (monitor, generator):
        with open_rig(scenario("1 h"), board_maker(monitor.port, generator.port)) as rig:
            rig.advance_to(1)
            generator.power_off()
            stopped_by = play(rig).outcome.stopped_by
        assert monitor.files() == {}
    assert stopped_by.startswith(generator.port) and "unplugged" in stopped_by


@pytest.mark.soak
def test_records_that_end_in_mid_run_are_judged_with_slack(tmp_path):
    longer = scenario("11 min", ("2 min", "link-down", "1 min"), ("5 min", "host-restart"))
    with two_boards(tmp_path, "rp2", "esp32") as (monitor, generator):
        result = run_scenario(longer, board_maker(monitor.port, generator.port))
    assert (result.failures, result.outcome.counts.stored) == ([], 2)
