"""The board's end of the line to the rig."""

from pumpcore import frames


class Wire:
    def send(self, line: bytes) -> None:
        raise NotImplementedError

    def receive(self) -> bytes:
        """The next line; empty if none has come in good time."""
        raise NotImplementedError


class Feed:
    def __init__(self, wire: Wire) -> None:
        self._wire = wire
        self._number = 0

    def ask(self, kind: int, body: bytes = b"") -> bytes:
        """Asks until a sound answer comes. The rig answers a repeat without acting on it again."""
        self._number = (self._number + 1) & 0xFF
        question = frames.encode(self._number, kind, body)
        self._wire.send(question)
        while True:
            answer = frames.decode(self._wire.receive())
            if not answer:
                self._wire.send(question)
            elif answer[0] == self._number and answer[1] == kind:
                return answer[2]
