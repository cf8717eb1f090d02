"""A real board's console, over a line that may corrupt and drop bytes.

mpremote trusts its line. Here code carries a checksum, runs only if that is right, and is sent
again until a sound answer comes. So all of it must be safe to run twice.
"""

import ast
import re
import time
from base64 import b64encode
from binascii import crc32
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from pumpcore import frames
from windpump.bench.rig.board import BoardLost
from windpump.device.firmware import firmware_folder
from windpump.device.port import BoardPort, LinkLost
from windpump.errors import InputError

PROMPT = b"\x04>"  # ends whatever the raw REPL has run
ANSWER_S = 3.0
RETURN_S = 5.0
_STARTING_S = 15.0
_TRIES = 10
_LOOK_EVERY_S = 0.05
_PIECE_BYTES = 384
_BURST_BYTES = 128
_LONGEST_LINE_BYTES = 4096
_LAST_LINES = 12
_LINE_END = re.compile(rb"\n|\x04>")
_RAW_REPL = b"\r\x01"
_CHECKED = "import binascii as _b\n_s={code!r}\nif _b.crc32(_s)=={crc}:exec(_s)"
_ANSWER = (
    "\n_s=bytes(({number},0))+str({result}).encode()"
    "\nprint('~'+_b.b2a_base64(_s+_b.crc32(_s).to_bytes(4,'little')).decode())"
)


class Console:
    """`printed` holds the last lines that were not frames."""

    def __init__(self, name: str) -> None:
        self.name = name
        self.printed: deque[str] = deque(maxlen=_LAST_LINES)
        self.is_gone = self._has_ended = False
        self._port = BoardPort(name)
        self._unread = bytearray()
        self._number = 0

    def close(self) -> None:
        self._port.close()

    def lost(self, what: str, find_cause: Callable[[], str] | None = None) -> BoardLost:
        return BoardLost("\n".join([f"{self.name}: {what}", *self.printed]), find_cause)

    def write(self, data: bytes) -> None:
        with self._plugged_in():
            self._port.serial.write(data)

    def write_slowly(self, data: bytes) -> None:
        """The ESP32's console has no flow control, and holds only 260 bytes."""
        for at in range(0, len(data), _BURST_BYTES):
            time.sleep(_LOOK_EVERY_S * bool(at))
            self.write(data[at : at + _BURST_BYTES])

    def read_line(self, until_s: float) -> bytes:
        """Empty if none has ended by then, on the monotonic clock."""
        while time.monotonic() < until_s:
            end = _LINE_END.search(self._unread)
            if end or len(self._unread) >= _LONGEST_LINE_BYTES:
                line = bytes(self._unread[: end.end() if end else None])
                del self._unread[: len(line)]
                self._note(line)
                return line
            self._receive(least_bytes=1)
        return b""

    def forget_repeats(self, line: bytes) -> None:
        """Of a question that the board went on asking while its answer was being worked out."""
        self._receive(least_bytes=0)
        while line and self._unread.startswith(line):
            del self._unread[: len(line)]

    def interrupt(self) -> None:
        """Raises InputError if no MicroPython answers."""
        try:
            self._port.interrupt()
        except LinkLost:
            raise self._unplugged() from None
        with self._plugged_in():
            self._port.serial.timeout = _LOOK_EVERY_S
        self._unread.clear()

    def restart(self) -> None:
        """From the REPL to a new interpreter that holds only `tools/bench.py`.

        This soft reset runs no `main.py`. The watchdog outlives it, so the tool follows at once.
        """
        tool = _compact(firmware_folder() / "tools" / "bench.py")
        for _ in range(_TRIES):
            self.run("_is_old=True")
            self.write(_RAW_REPL + b"\x04")
            until_s, has_reset = time.monotonic() + ANSWER_S, False
            while (line := self.read_line(until_s)) and not (has_reset and b"raw REPL" in line):
                has_reset |= b"soft reboot" in line
            if self.run(tool, "'_is_old' in globals()") == "False":
                return self.printed.clear()
        raise self.lost("the board will not restart.")

    def run(self, source: str, result: str = "''") -> str:
        """Gives the expression `result`, as text."""
        self._number = number = (self._number + 1) & 0xFF
        for _ in range(_TRIES):
            self._send(source + _ANSWER.format(number=number, result=result))
            answers = [f[2] for f in self._frames_within(ANSWER_S) if f[:2] == (number, 0)]
            if answers:
                return answers[0].decode(errors="replace")
        raise self.lost("the board cannot be set up. The line is too noisy, or else it says why.")

    def start(self, source: str) -> None:
        """Returns once the program has asked something. It will ask again."""
        for _ in range(_TRIES):
            self.printed.clear()
            self._send(source)
            for frame in self._frames_within(_STARTING_S):
                if frame[1]:
                    self._unread[:0] = frames.encode(*frame)
                    return
            if not self.printed or not self._has_ended:
                break
        raise self.lost("the firmware did not start.")

    def put(self, path: str, data: bytes) -> None:
        """The file must not exist yet."""
        for at in range(0, len(data), _PIECE_BYTES):
            self.run(f"put({path!r},{at},{b64encode(data[at : at + _PIECE_BYTES])!r})")

    def reset(self) -> None:
        """Should the order be lost on the way, the watchdog carries it out."""
        self.run("stay(0)")
        self._send("machine.reset()")

    def why_silent(self) -> str:
        """Looks at a board that has stopped asking, or whose port has gone."""
        if self.is_gone and not self._reopen():
            return "It is unplugged."
        try:
            self.interrupt()
            is_same = self.run("", "'stay' in globals()") == "True"
        except (BoardLost, InputError):
            self.is_gone = True
            return "It does not answer Ctrl-C either. Check its cable and its power."
        if is_same:
            return "It is still running, so check its cable."
        return "It has restarted by itself. A weak supply does that, and so does a hung firmware."

    def _reopen(self) -> bool:
        self._port.close()
        until_s = time.monotonic() + RETURN_S
        while self.is_gone and time.monotonic() < until_s:
            time.sleep(_LOOK_EVERY_S)
            with suppress(InputError):
                self._port, self.is_gone = BoardPort(self.name), False
        return not self.is_gone

    def _send(self, source: str) -> None:
        code = source.encode()
        self.write(_RAW_REPL + _CHECKED.format(code=code, crc=crc32(code)).encode() + b"\x04")

    def _frames_within(self, seconds: float) -> Iterator[tuple[int, int, bytes]]:
        """Or until the code has ended."""
        until_s, self._has_ended = time.monotonic() + seconds, False
        while not self._has_ended and (line := self.read_line(until_s)):
            self._has_ended = line.endswith(PROMPT)
            if frame := frames.decode(line):
                yield frame

    def _receive(self, least_bytes: int) -> None:
        with self._plugged_in():
            serial = self._port.serial
            self._unread += serial.read(max(least_bytes, serial.in_waiting))

    def _note(self, line: bytes) -> None:
        text = re.sub(rb"[^ -~]", b"", line.removesuffix(PROMPT)).decode().removeprefix(">OK")
        if text and "~" not in text and "raw REPL" not in text:
            self.printed.append(text[:200])

    @contextmanager
    def _plugged_in(self) -> Iterator[None]:
        try:
            yield
        except OSError:
            raise self._unplugged() from None

    def _unplugged(self) -> BoardLost:
        self.is_gone = True
        return self.lost("the board's port has gone.", self.why_silent)


def _compact(path: Path) -> str:
    """The shorter the code, the likelier it is to come through whole."""
    module = ast.parse(path.read_bytes())
    for function in (node for node in module.body if isinstance(node, ast.FunctionDef)):
        function.returns = None
        for argument in function.args.args:
            argument.annotation = None
    return ast.unparse(ast.Module(module.body[1:], [])).replace("    ", " ").replace("\n\n", "\n")
