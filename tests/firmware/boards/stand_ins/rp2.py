"""`rp2`, with state machines that act as the program should. An emulator tests that it does."""

import machine
import world

_IN_X_16, _PUSH = 0x4030, 0x8020


class PIO:
    SHIFT_LEFT = 0


def asm_pio(*, in_shiftdir):
    """As on the board, the function runs twice and sees only the assembler's names."""

    def assemble(function):
        names, words = function.__globals__, []
        saved = names.copy()
        names.clear()
        for output in [], words:
            names["word"] = output.append
            function()
        names.clear()
        names.update(saved)
        return {"words": words, "in_shiftdir": in_shiftdir}

    return assemble


class StateMachine:
    def __init__(self, number, program, *, freq, jmp_pin):
        assert 0 <= number < 4, "the radio takes its state machine from the second block"
        self._set_up = dict(program, freq=freq, gpio=jmp_pin.gpio, put=[])
        self._x, self._shifted, self._fifo = 5, 0, []  # nothing clears X
        self._handler, self._is_hard, self._is_active = None, False, False
        jmp_pin.on_closure.append(self._step)

    def irq(self, handler, *, hard=False):
        self._handler, self._is_hard = handler, hard

    def put(self, value):
        self._set_up["put"].append(value)

    def active(self, on):
        self._is_active = on
        world.note("state machine", self._set_up)

    def _step(self):
        if self._is_active and self._set_up["put"]:
            self._x = (self._x - 1) & 0xFFFFFFFF
            machine.interrupt(self._handler, self, self._is_hard)

    def exec(self, instruction):
        if instruction == _IN_X_16:
            self._shifted = self._shifted << 16 | self._x & 0xFFFF
        else:
            assert instruction == _PUSH
            self._fifo.append(self._shifted)
            self._shifted = 0

    def get(self):
        machine.wait_for_counter()
        return self._fifo.pop(0)
