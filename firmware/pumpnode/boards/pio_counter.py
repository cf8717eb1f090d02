"""A PIO program that counts closures. A level counts only once it has held, high or low."""

import rp2
from machine import Pin

from pumpnode.boards.hardware import PulseCounter

CLOCK_HZ = 1_000_000
LOOP_US = 2

# X counts down once a closure. Y times the hold, from the number of loops kept in OSR.
# It first waits for an open contact, so one that rests closed counts nothing.
PROGRAM = (
    0x80A0,  # 0  pull block
    0xA047,  # 1  mov y, osr
    0x00C4,  # 2  jmp pin, 4
    0x0001,  # 3  jmp 1             low again: start over
    0x0082,  # 4  jmp y--, 2
    0xA047,  # 5  mov y, osr
    0x00C5,  # 6  jmp pin, 5        high again: start over
    0x0086,  # 7  jmp y--, 6
    0x0049,  # 8  jmp x--, 9
    0xC010,  # 9  irq 0 rel
    0x0001,  # 10 jmp 1
)
READ_COUNT = (0x4030, 0x8020)  # in x, 16; push block


@rp2.asm_pio(in_shiftdir=rp2.PIO.SHIFT_LEFT)
def _program(words: tuple[int, ...] = PROGRAM) -> None:
    # The assembler swaps this module's globals for its own, which have `word` and not PROGRAM.
    for instruction in words:
        word(instruction)  # type: ignore[name-defined]  # noqa: F821


class PioCounter(PulseCounter):
    def __init__(self, number: int, pin: Pin, hold_us: int) -> None:
        super().__init__()
        self._machine = rp2.StateMachine(number, _program, freq=CLOCK_HZ, jmp_pin=pin)
        self._machine.irq(self.note_edge, hard=True)
        self._machine.put(hold_us // LOOP_US)
        self._machine.active(1)

    def count(self) -> int:
        for instruction in READ_COUNT:
            self._machine.exec(instruction)
        return -self._machine.get() & 0xFFFF
