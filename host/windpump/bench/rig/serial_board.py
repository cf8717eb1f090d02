"""A real board on a serial port.

Its program is started only from the REPL, and all its files are in one folder that is removed
afterwards. `main.py` and the field's records are never opened, and any reset leaves the bench.
"""

import logging
import time
from pathlib import Path

from windpump.bench.rig.board import BenchBoard, BoardLost
from windpump.bench.rig.builds import bytecode
from windpump.bench.rig.console import PROMPT, Console
from windpump.bench.rig.tunnel import Tunnel
from windpump.errors import InputError
from windpump.inputs.text import shown

FOLDER = "/windpump-bench"
_DATA = f"{FOLDER}/data"
_START = f"sys.path[:0]=[{FOLDER!r}]\nimport program\nprogram.main({_DATA!r},stay)"
_PLATFORMS = ("esp32", "rp2")
_SIGNS_OF_A_RESTART = (b"rst:0x", b'Type "help()"')  # from the ESP32's ROM, and from the REPL

_log = logging.getLogger(__name__)


class SerialBoard(BenchBoard):
    runtime = "micropython"
    rig = "serial"
    entry = "pumpnode.boards.fed.tethered"
    silence_s = 30.0

    def __init__(self, port: str, firmware: Path | None = None) -> None:
        super().__init__()
        self._console = Console(port)
        self._tunnel = Tunnel()
        self._files: dict[str, bytes] | None = None
        self._last_line = self._last_answer = b""
        self._give_up_s = 0.0
        self._bad_lines = 0
        try:
            self._console.interrupt()
            platform = self._console.run("import sys", "sys.platform")
            if platform not in _PLATFORMS:
                raise InputError(
                    f'{port}: this board is a "{shown(platform)}". Use an ESP32 or a Pico.'
                )
        except BaseException:
            self._console.close()
            raise
        try:
            self._program = bytecode(self.entry, platform, firmware)
        except BaseException:
            self.close()
            raise

    def provision(self, files: dict[str, bytes]) -> None:
        self._files = files

    def power_on(self) -> None:
        self._restart()
        if self._files is not None:
            self._install(self._files)
            self._files = None
        self._console.start(_START)

    def power_off(self) -> None:
        """The board gets no more answers, so it stands still until it is restarted."""
        self._tunnel.close()

    def close(self) -> None:
        """Leaves the board as it was found, running its own `main.py`."""
        console = self._console
        try:
            self.power_off()
            if console.is_gone:
                raise console.lost("the board has gone.")
            self._restart()
            console.run(f"remove({FOLDER!r})")
            console.reset()
        except BoardLost:
            _log.warning(
                "%s: %s may be left on the board until the next run.", console.name, FOLDER
            )
        finally:
            console.close()

    def _restart(self) -> None:
        try:
            self._console.interrupt()
        except InputError:
            self._console.is_gone = True
            raise self._console.lost("the board does not answer Ctrl-C.") from None
        self._console.restart()

    def _install(self, files: dict[str, bytes]) -> None:
        self._console.run(f"remove({FOLDER!r})\nos.mkdir({FOLDER!r})\nos.mkdir({_DATA!r})")
        self._console.put(f"{FOLDER}/program.mpy", self._program)
        for name, data in files.items():
            self._console.put(f"{_DATA}/{name}", data)

    def question(self) -> tuple[int, bytes]:
        self._give_up_s, self._bad_lines = time.monotonic() + self.silence_s, 0
        return super().question()

    def read_line(self) -> bytes:
        console = self._console
        self._last_line = line = console.read_line(self._give_up_s)
        if line.endswith(PROMPT):
            raise console.lost("the firmware stopped.")
        if any(sign in line for sign in _SIGNS_OF_A_RESTART):
            raise console.lost("the board restarted by itself.")
        if line:
            self._bad_lines += b"~" in line or not line.isascii()
            return line
        if self._bad_lines > 1:
            raise BoardLost(
                f"{console.name}: the line is too noisy: no frame has got through for "
                f"{self.silence_s:g} s. Try a shorter or better cable."
            )
        raise console.lost(
            f"the board has been silent for {self.silence_s:g} s.", console.why_silent
        )

    def write_line(self, line: bytes) -> None:
        self._console.forget_repeats(self._last_line)
        is_repeat, self._last_answer = line == self._last_answer, line
        (self._console.write_slowly if is_repeat else self._console.write)(line)

    def serve(self, kind: int, body: bytes) -> bytes:
        return self._tunnel.serve(kind, body, self.broker_port)
