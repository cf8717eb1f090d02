"""What the application asks of a board. Nothing here may block for more than a moment."""

POWER_ON = "power-on"


class CertificateError(OSError):
    """The broker's certificate is not from our authority, not its own, or not valid today."""


class Sleeper:
    """One task's way to wait. All waiting goes through these, so a bench can own the time."""

    async def sleep(self, ms: int) -> None:
        raise NotImplementedError

    def wake(self) -> None:
        """Ends the present sleep early, if there is one."""
        raise NotImplementedError


class Stream:
    """A socket that never blocks."""

    def ready(self, writing: bool, wait_ms: int = 0) -> bool:
        """Whether a read, or a write, would get somewhere or fail. Only a bench ever waits."""
        raise NotImplementedError

    def read_into(self, buffer: memoryview) -> int | None:
        """None if nothing has come; 0 if the other end has closed."""
        raise NotImplementedError

    def write(self, data: memoryview) -> int | None:
        raise NotImplementedError

    def start_tls(self, server_name: str, ca_der: bytes) -> None:
        """The handshake then takes place inside the reads and writes."""
        raise NotImplementedError

    def close(self) -> None:
        raise NotImplementedError


class Radio:
    def join(self, ssid: str, password: str) -> None:
        """Only begins to; `is_joined` tells when it has."""
        raise NotImplementedError

    def is_joined(self) -> bool:
        raise NotImplementedError

    def name_server(self) -> tuple[str, int]:
        raise NotImplementedError

    def connect(self, address: str, port: int, datagrams: bool = False) -> Stream:
        """Only begins to; the stream is ready for writing when it has."""
        raise NotImplementedError

    def open_hotspot(self, ssid: str) -> tuple[str, int]:
        """Gives the address and port on which to serve the status page."""
        raise NotImplementedError

    def off(self) -> None:
        raise NotImplementedError


class Board:
    NAME = ""
    data_path = "/windpump"
    radio: Radio

    def ticks_ms(self) -> int:
        raise NotImplementedError

    def sleeper(self) -> Sleeper:
        raise NotImplementedError

    async def run(self) -> None:
        """The board's own background work, if it has any."""

    def count_pulses(self, holds_us: tuple[int, int, int]) -> None:
        """Starts counting wind, rotor and flow. A level counts once it has held this long."""
        raise NotImplementedError

    def read_pulses(self) -> tuple[int, ...]:
        """For wind, rotor and flow: the count modulo 2^16, then the microsecond ticks of the last
        edge. Last come the microsecond ticks now.
        """
        raise NotImplementedError

    def power_probes(self, on: bool) -> None:
        raise NotImplementedError

    def read_analog(self) -> tuple[int, int, int]:
        """The battery in millivolts, then the well's and the tank's probe in microamps."""
        raise NotImplementedError

    def show(self, pattern: tuple[int, ...]) -> None:
        raise NotImplementedError

    def button_was_pressed(self) -> bool:
        raise NotImplementedError

    def set_clock(self, unix: int) -> None:
        """Sets the real-time clock, which only TLS reads."""
        raise NotImplementedError

    def feed_watchdog(self) -> None:
        raise NotImplementedError

    def reset_cause(self) -> str:
        raise NotImplementedError

    def reset(self) -> None:
        raise NotImplementedError
