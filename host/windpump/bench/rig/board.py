"""What the rig needs of a board, and the rig's end of the frames."""

from abc import ABC, abstractmethod
from collections.abc import Callable

from pumpcore import frames
from windpump.errors import RunError

_MOST_BAD_LINES = 200


class BoardLost(RunError):
    """The board is unplugged, silent, noisy or crashed. The message says which."""

    def __init__(self, message: str, find_cause: Callable[[], str] | None = None) -> None:
        super().__init__(message)
        self._find_cause = find_cause

    def explained(self) -> str:
        """The message, after a closer look at the board. That may take some seconds."""
        first, *rest = str(self).split("\n")
        return "\n".join([f"{first} {self._find_cause()}" if self._find_cause else first, *rest])


class BenchBoard(ABC):
    """`runtime` is "micropython" or "cpython". `rig` is "virtual", "serial" or "electrical"."""

    runtime: str
    rig = "virtual"
    broker_port = 0
    chunk_s = 50  # of readings in one frame, which the heap must hold several times over

    def __init__(self) -> None:
        self._question: tuple[int, int] | None = None
        self._answer = b""

    @abstractmethod
    def provision(self, files: dict[str, bytes]) -> None:
        """Gives the board an empty journal and these files."""

    @abstractmethod
    def power_on(self) -> None: ...

    @abstractmethod
    def power_off(self) -> None:
        """Stops the firmware at once, wherever it is."""

    @abstractmethod
    def read_line(self) -> bytes:
        """Raises BoardLost rather than wait for ever."""

    @abstractmethod
    def write_line(self, line: bytes) -> None: ...

    def close(self) -> None:
        self.power_off()

    def serve(self, kind: int, body: bytes) -> bytes:
        """The answer to a question that is between this kind of board and its own driver."""
        return b""

    def start(self) -> None:
        self._question = None
        self.power_on()

    def question(self) -> tuple[int, bytes]:
        """The kind and body of the next new question. A repeated one gets its answer again."""
        for _ in range(_MOST_BAD_LINES):
            frame = frames.decode(self.read_line())
            if not frame:
                continue
            number, kind, body = frame
            if (number, kind) != self._question:
                self._question = number, kind
                return kind, body
            self.write_line(self._answer)
        raise BoardLost(
            f"The line to the board is too noisy: {_MOST_BAD_LINES} bad frames running."
        )

    def answer(self, body: bytes = b"") -> None:
        assert self._question
        self._answer = frames.encode(*self._question, body)
        self.write_line(self._answer)
