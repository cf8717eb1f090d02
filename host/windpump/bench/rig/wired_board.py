"""The electrical rig's two boards: the monitor, and the pulse generator that is wired to it."""

from collections.abc import Sequence
from contextlib import suppress
from os.path import realpath
from pathlib import Path

import numpy as np

from pumpcore import frames
from pumpcore.codec import Reader, Writer
from windpump.bench.plant.arrays import Floats
from windpump.bench.rig.board import BoardLost
from windpump.bench.rig.serial_board import SerialBoard
from windpump.errors import InputError

LATEST_MS = 1500
# The slowest input filter counts from 2.1 holds, and half as much again is left for a weak low.
_HOLDS_PER_LEVEL = 3.2
_SHORTEST_LEVEL_US = 200


class Generator(SerialBoard):
    entry = "pumpnode.boards.fed.generator"
    silence_s = 10.0
    _is_playing = False

    def prepare(self, holds_s: Sequence[float]) -> None:
        """Opens every contact. Its clock starts with the first second that it is given."""
        self.start()
        self._is_playing = True
        levels = Writer()
        levels.numbers(
            *(max(_SHORTEST_LEVEL_US, round(_HOLDS_PER_LEVEL * s * 1e6)) for s in holds_s)
        )
        self.question()
        self.answer(levels.finish())
        self.question()

    def add_second(self, closures_s: Sequence[Floats]) -> None:
        """For each input, the times into the second at which it closes."""
        words = [np.rint(1e6 * times_s) * 4 + number for number, times_s in enumerate(closures_s)]
        self._exchange(frames.OPEN + np.sort(np.concatenate(words)).astype("<u4").tobytes())

    def played_s(self) -> int:
        return self._exchange(b"")

    def _exchange(self, body: bytes) -> int:
        self.answer(body)
        reader = Reader(self.question()[1])
        played_s, late_ms = reader.number(), reader.number()
        if late_ms > LATEST_MS:
            raise BoardLost(
                f"The pulse generator fell {late_ms / 1000:.1f} s behind. Either this computer "
                "was held up, or the pulses are too fast for their sensor's hold time."
            )
        return played_s

    def power_off(self) -> None:
        if self._is_playing:
            self._is_playing = False
            with suppress(BoardLost):
                self._console.write(b"\r\x03")


class WiredBoard(SerialBoard):
    """The generator is taken after the monitor and stopped before it, so that the monitor's own
    firmware never counts the bench's pulses.
    """

    rig = "electrical"
    entry = "pumpnode.boards.fed.wired"
    chunk_s = 1
    silence_s = 10.0
    generator: Generator | None = None

    def __init__(self, port: str, stimulus_port: str, firmware: Path | None = None) -> None:
        if realpath(port) == realpath(stimulus_port):
            raise InputError("--stimulus-port is the same as --port. It takes a second board.")
        super().__init__(port, firmware)
        try:
            self.generator = Generator(stimulus_port)
        except BaseException:
            self.close()
            raise
        self.generator.provision({})

    def power_off(self) -> None:
        if self.generator:
            self.generator.power_off()
        super().power_off()

    def close(self) -> None:
        try:
            if self.generator:
                self.generator.close()
        finally:
            super().close()
