"""A monitor, stopped for work over USB. Whatever happens, it is started again afterwards."""

import contextlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from windpump.device.boards import identify
from windpump.device.flash import Flash
from windpump.device.port import BoardPort, LinkLost, error_in
from windpump.errors import InputError, RunError

# A Ctrl-C before the firmware is up shows nothing, so a slow board gets a second, longer wait.
START_WAITS_S = (4.0, 15.0)


class DoesNotStart(RunError):
    """The installed firmware crashes, or is not there."""


@dataclass(frozen=True)
class Running:
    firmware: str
    reset_cause: str


@dataclass(frozen=True)
class BoardClock:
    """In this `boot`, Unix time is `run_s` plus an offset. The board's own is 0 if it has none."""

    boot: int
    true_offset_s: int
    own_offset_s: int


class Monitor:
    """`running` is None if there was no firmware to stop."""

    running: Running | None
    flash: Flash

    def __init__(self, port: BoardPort, clock: Callable[[], float]) -> None:
        self.port, self.clock = port, clock
        self.board = identify(port)
        self._take_hold()

    def read_clock(self) -> BoardClock | None:
        if not self.running:
            return None
        boot, run_s, offset_s = self.port.call("read_clock")
        return BoardClock(boot, round(self.clock()) - run_s, offset_s)

    def let_go(self) -> None:
        """Drops the stopped firmware, with its open record and totals."""
        self.port.call("let_go")
        self.running = None

    def restart(self) -> None:
        """Firmware that was running is given the time, and keeps it through the restart."""
        self.port.reset(f"restart({round(self.clock())})")

    def start_afresh(self) -> Running:
        """Restarts the board, sees that what is installed comes up, and stops it again."""
        for wait_s in START_WAITS_S:
            self.restart()
            printed = self.port.listen(wait_s)
            try:
                printed += self.port.interrupt()
            except LinkLost:  # a Pico that was slow to let go of its port
                self.port.reopen()
                printed += self.port.interrupt()
            self._take_hold()
            # Ctrl-C leaves a traceback of its own on a board that was still loading.
            if b"Traceback" in printed and error_in(printed) != "KeyboardInterrupt":
                raise DoesNotStart(f"{self.port.name}: the firmware crashes: {error_in(printed)}.")
            if self.running:
                return self.running
        raise DoesNotStart(f"{self.port.name}: the firmware does not start.")

    def _take_hold(self) -> None:
        self.port.load("monitor")
        facts = self.port.call("take_hold")
        self.running = Running(**facts) if facts else None
        self.flash = Flash(self.port)


@contextlib.contextmanager
def stopped_monitor(port_name: str, clock: Callable[[], float]) -> Iterator[Monitor]:
    with BoardPort(port_name) as port:
        port.interrupt()
        restart: Callable[[], None] = port.reset
        try:
            monitor = Monitor(port, clock)
            restart = monitor.restart
            yield monitor
        except LinkLost:
            raise  # if it still has power, its watchdog will restart it
        except BaseException as failure:
            with contextlib.suppress(InputError, RunError):
                if isinstance(failure, KeyboardInterrupt):  # it may have come in mid-command
                    port.interrupt()
                restart()
            raise
        restart()
