"""A board's serial port, through mpremote. Every wait has an end, and every failure a message.

What passes over the port may hold passwords, so no message quotes it.
"""

import ast
import contextlib
import errno
import io
import json
import os
import secrets
import struct
import time
from collections.abc import Callable, Iterator
from typing import Any, Self

import serial
from mpremote.transport import TransportError
from mpremote.transport_serial import SerialTransport
from serial.tools import list_ports

from windpump.device.firmware import firmware_folder
from windpump.errors import InputError, RunError
from windpump.inputs.text import shown

# A board that is starting misses a Ctrl-C. A second one too soon would cut its saving short.
INTERRUPT_WAITS_S = (3.0, 3.0, 6.0)
ANSWER_WAIT_S = 30.0
RETURN_WAIT_S = 20.0
_LOOK_EVERY_S = 0.05
_PAUSE_BEFORE_RESET_S = 0.1
_MOST_CONSOLE_BYTES = 4096
_PIECE_BYTES = 1024
_LINE_FAILURES = (TransportError, OSError, struct.error)


class LinkLost(RunError):
    """The board has stopped answering."""


class BoardError(RunError):
    """Code on the board raised an exception."""


class _Transport(SerialTransport):  # type: ignore[misc]
    last_read = b""

    def read_until(
        self,
        min_num_bytes: int,
        ending: bytes,
        timeout: float | None = None,
        data_consumer: Callable[[bytes], None] | None = None,
        timeout_overall: float | None = None,
    ) -> bytes:
        """mpremote's own waits for as long as anything at all keeps coming."""
        data, until_s = bytearray(), time.monotonic() + (timeout_overall or ANSWER_WAIT_S)
        while not data.endswith(ending) and time.monotonic() < until_s:
            data += self.serial.read(1)
        self.last_read = bytes(data)
        return self.last_read

    def get_in_step(self, wait_s: float) -> None:
        """Passes over late answers to earlier tries, which look just like the prompt."""
        mark = secrets.token_hex(4).encode()
        self.serial.write(b"print('%s', end='')\x04" % mark)
        answer = mark + b"\x04\x04"
        if not self.read_until(1, answer, timeout_overall=wait_s).endswith(answer):
            raise TransportError("out of step")


class BoardPort:
    """A context manager that holds the port. `interrupt` comes before any code is run.

    It never asks for a soft reset, which would leave the firmware's watchdog unfed.
    """

    def __init__(self, name: str) -> None:
        self.name = name
        self._transport = _open(name)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    @property
    def serial(self) -> serial.Serial:
        """For talking to a program that `start` has left running."""
        return self._transport.serial

    def close(self) -> None:
        try:
            self._transport.close()
        except OSError:  # unplugged
            self.serial.close()

    def interrupt(self) -> bytes:
        """Stops whatever runs on the board, and takes its raw REPL. Gives its last words."""
        with self._talking():
            for wait_s in INTERRUPT_WAITS_S:
                self.serial.timeout = wait_s
                with contextlib.suppress(TransportError):
                    self._transport.enter_raw_repl(soft_reset=False, timeout_overall=wait_s)
                    printed = self._transport.last_read
                    self._transport.get_in_step(wait_s)
                    self.serial.timeout = ANSWER_WAIT_S
                    return printed
        raise InputError(
            f"{self.name}: no MicroPython answers there. Check that this is the board's port, "
            "and that MicroPython is on the board (micropython.org/download). Then unplug the "
            "board and plug it in again."
        )

    def run(self, source: str) -> bytes:
        """Gives what the code prints."""
        with self._talking():
            printed, traceback = self._transport.exec_raw(source)
        if traceback:
            raise BoardError(f"{self.name}: the board reports {error_in(traceback)}.")
        return bytes(printed)

    def start(self, source: str) -> None:
        """Does not wait for the code to end."""
        with self._talking():
            self._transport.exec_raw_no_follow(source)

    def reset(self, how: str = "machine.reset()") -> None:
        """The pause lets the board's acknowledgement out before its port goes away."""
        self.start(f"import machine, time\ntime.sleep({_PAUSE_BEFORE_RESET_S})\n{how}")

    def load(self, tool: str) -> None:
        """Runs `tools/<tool>.py` in pieces, since the heap may have little room to compile in."""
        piece = "import json"
        for statement in ast.parse((firmware_folder() / "tools" / f"{tool}.py").read_bytes()).body:
            source = "" if isinstance(statement, ast.Expr) else ast.unparse(statement)
            if len(piece) + len(source) > _PIECE_BYTES:
                self.run(piece)
                piece = ""
            piece += "\n" + source
        self.run(piece)

    def call(self, function: str, *arguments: object) -> Any:  # noqa: ANN401
        """The result of a function that has been loaded, by way of JSON."""
        printed = self.run(f"print(json.dumps({function}({', '.join(map(repr, arguments))})))")
        try:
            return json.loads(printed.splitlines()[-1])
        except (IndexError, ValueError):
            raise BoardError(
                f"{self.name}: the board's answer is garbled. Try a shorter or better cable."
            ) from None

    def listen(self, seconds: float) -> bytes:
        """The end of what a restarting board prints. A Pico's port goes away and comes back."""
        heard, until_s = b"", time.monotonic() + seconds
        while True:
            time.sleep(_LOOK_EVERY_S)
            try:
                heard = (heard + self.serial.read(self.serial.in_waiting))[-_MOST_CONSOLE_BYTES:]
            except OSError:
                self.reopen()
            if time.monotonic() >= until_s:
                return heard

    def reopen(self) -> None:
        self.close()
        until_s = time.monotonic() + RETURN_WAIT_S
        while time.monotonic() < until_s:
            with contextlib.suppress(InputError):
                self._transport = _open(self.name)
                return
            time.sleep(_LOOK_EVERY_S)
        raise LinkLost(
            f"{self.name}: the port did not come back after the board's restart. {_ports_here()}"
        )

    @contextlib.contextmanager
    def _talking(self) -> Iterator[None]:
        try:
            with contextlib.redirect_stdout(io.StringIO()):  # mpremote prints what puzzles it
                yield
        except _LINE_FAILURES:
            raise LinkLost(
                f"{self.name}: the board stopped answering. Check the cable and run the command "
                "again; nothing has been lost."
            ) from None


def error_in(traceback: bytes) -> str:
    """The exception's name. Its text might quote data, so only an OSError's code is added."""
    lines = traceback.decode(errors="replace").rpartition("Traceback")[2].splitlines()[1:]
    last = next((line for line in lines if not line.startswith(" ")), "an error")
    kind, _, text = last.partition(": ")
    if kind != "OSError":
        return shown(kind)
    return shown(f"{kind} ({os.strerror(int(text)) if text.isdecimal() else text})")


def _open(name: str) -> _Transport:
    if "://" in name:  # pyserial would go to the network
        raise InputError(
            f"--port must be a serial port, like /dev/ttyUSB0 or COM3. {_ports_here()}"
        )
    try:
        transport = _Transport(name)
    except Exception:  # a port that vanishes as it is opened gives errors of the platform's own
        raise InputError(f"{shown(name, 200)}: {_why_not_open(name)}") from None
    transport.serial.timeout = transport.serial.write_timeout = ANSWER_WAIT_S
    return transport


def _why_not_open(name: str) -> str:
    """mpremote does not say, so the port is tried once more."""
    try:
        serial.Serial(name, exclusive=True).close()
    except Exception as error:
        code, text = getattr(error, "errno", None), str(error)
    else:
        code, text = errno.EBUSY, ""
    # On Windows there is no code, and a port in use is "access denied".
    if code in (errno.EBUSY, errno.EAGAIN) or "PermissionError" in text:
        return "the port is busy. Close the program that has it open, such as Thonny or mpremote."
    if code == errno.EACCES:
        return (
            "you may not use this port. On Linux, join the group that owns it, usually with "
            "`sudo usermod -aG dialout $USER`, and log in again."
        )
    if code != errno.ENOENT and os.path.exists(name):
        return f"this is not a serial port. {_ports_here()}"
    return f"there is no board there. Plug it in, with a cable that carries data. {_ports_here()}"


def _ports_here() -> str:
    names = sorted(port.device for port in list_ports.comports() if port.vid is not None)
    return f"USB ports here: {', '.join(names)}." if names else "No USB serial port is in sight."
