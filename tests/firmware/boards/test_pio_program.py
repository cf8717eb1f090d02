"""The Pico W's counter program, as the built firmware loads it, in an RP2040 PIO emulator."""

import itertools
import random
import re
from collections import deque
from dataclasses import replace

import numpy as np
import pytest
from adafruit_pioasm import assemble
from pioemu import State, emulate

from windpump.bench.plant.input_stage import InputStage
from windpump.device.firmware import sources

SOURCE = sources()["pumpnode.boards.pio_counter"].read_text(encoding="utf-8")
LISTING = """
    pull block
opening:
    mov y, osr
look:
    jmp pin, still_open
    jmp opening
still_open:
    jmp y--, look
closing:
    mov y, osr
still_closed:
    jmp pin, closing
    jmp y--, still_closed
    jmp x--, counted
counted:
    irq 0 rel
    jmp opening
"""
HOLD_US = 40
GPIO = 3
LOADED_AT = 21  # the SDK fills the 32 words from the top
JMP, IRQ = 0, 6


def words_of(name):
    definition = re.search(rf"^{name} = \((.*?)\)", SOURCE, re.DOTALL | re.MULTILINE)[1]
    return [int(word, 16) for word in re.findall("0x[0-9A-F]{4}", definition)]


def play(lengths_us, starts_high=True, put=HOLD_US // 2):
    """The pin changes after each length. Gives the times of the interrupts, and the last state."""
    levels = [
        (step % 2 == 0) == starts_high for step, us in enumerate(lengths_us) for _ in range(us)
    ]
    relocated = [word + LOADED_AT * (word >> 13 == JMP) for word in words_of("PROGRAM")]
    # The emulator has no `irq`, so a `nop` takes its cycle and the visit is noted.
    [irq_at] = [LOADED_AT + at for at, word in enumerate(relocated) if word >> 13 == IRQ]
    memory = [0] * LOADED_AT + relocated
    memory[irq_at] = assemble("nop")[0]

    def pins(clock: int):
        return levels[clock] << GPIO

    steps = list(
        emulate(
            memory,
            stop_when=lambda _, state: state.clock >= len(levels),
            initial_state=State(program_counter=LOADED_AT, transmit_fifo=deque([put])),
            input_source=pins,
            jmp_pin=GPIO,
            wrap_target=LOADED_AT,
        )
    )
    last = steps[-1][1]
    assert last.clock == len(levels)
    return [before.clock for before, _ in steps if before.program_counter == irq_at], last


def read_count(state):
    steps = emulate(
        words_of("READ_COUNT"),
        stop_when=lambda _, now: now.clock == state.clock + 2,
        initial_state=replace(state, program_counter=0),
        shift_isr_right=False,
    )
    [pushed] = list(steps)[-1][1].receive_fifo
    return -pushed & 0xFFFF


def test_the_words_are_what_an_assembler_makes_of_the_listing():
    assert words_of("PROGRAM") == list(assemble(LISTING))
    assert words_of("READ_COUNT") == list(assemble("in x, 16\npush block"))


@pytest.mark.parametrize("board", ["rp2"], indirect=True)
def test_the_firmware_loads_it_with_each_inputs_hold_time(board):
    set_ups = [set_up for _, set_up in board.run(1).all("state machine")]
    assert [set_up["gpio"] for set_up in set_ups] == [2, 3, 4]
    # The presets davis-6410, hall and full-bore. One clock is one microsecond.
    for set_up, hold_us in zip(set_ups, (2000, 200, 5000), strict=True):
        assert (set_up["words"], set_up["in_shiftdir"]) == (words_of("PROGRAM"), 0)
        assert set_up["freq"] == 1_000_000
        [put], level_us = set_up["put"], hold_us + 20
        [counted_us], _ = play([level_us, level_us], put=put)
        assert counted_us - level_us == pytest.approx(hold_us, abs=5)


@pytest.mark.parametrize("starts_high", [True, False])
def test_an_idle_input_counts_nothing(starts_high):
    interrupts_us, state = play([10 * HOLD_US], starts_high)
    assert (interrupts_us, read_count(state)) == ([], 0)


def test_a_contact_that_rests_closed_counts_from_its_next_closure():
    assert read_count(play([100, 100, 100], starts_high=False)[1]) == 1


@pytest.mark.parametrize("starts_high", [True, False])
def test_chatter_alone_counts_nothing(starts_high):
    assert read_count(play([100] + [HOLD_US - 2] * 12, starts_high)[1]) == 0


def test_chatter_on_both_edges_counts_once_a_closure():
    chatter = [3, 30, 5, 8, 35, 2]
    closure = [100, *chatter, 100, *chatter]
    interrupts_us, state = play(closure * 5 + [100])
    assert len(interrupts_us) == read_count(state) == 5
    for earlier_us, later_us in itertools.pairwise(interrupts_us):
        assert later_us - earlier_us == pytest.approx(sum(closure), abs=2)


@pytest.mark.parametrize("seed", range(4))
def test_it_agrees_with_the_simulators_input_stage(seed):
    # Levels within a few clocks of the hold time may go either way.
    lengths_us = [100, *random.Random(seed).choices([3, 7, 20, 36, 50, 70], k=80)]
    times_us = np.cumsum(lengths_us, dtype=float)
    expected_us = InputStage(HOLD_US).edges(times_us[:-1], times_us[-1])
    interrupts_us, state = play(lengths_us)
    assert len(expected_us) == read_count(state) > 3
    assert interrupts_us == pytest.approx(list(expected_us), abs=6)
