"""A connection to the bench's broker, carried in frames, so that the board needs no Wi-Fi."""

from pumpcore import frames
from pumpcore.codec import Writer
from pumpnode.boards.board import Stream
from pumpnode.boards.fed.feed import Feed
from pumpnode.boards.fed.radio import FedRadio

_PIECE_BYTES = 512


class TunnelRadio(FedRadio):
    def dial(self, address: str, port: int, datagrams: bool) -> Stream:
        """The rig knows where its broker is, and leads nowhere else."""
        if datagrams or not self.world.feed.ask(frames.DIAL):
            raise OSError("the bench's broker cannot be reached")
        return TunnelStream(self.world.feed)


class TunnelStream(Stream):
    def __init__(self, feed: Feed) -> None:
        self._feed = feed
        self._unread = memoryview(b"")
        self._has_ended = False

    def ready(self, writing: bool, wait_ms: int = 0) -> bool:
        if not (writing or self._unread or self._has_ended):
            writer = Writer()
            writer.numbers(wait_ms)
            answer = self._feed.ask(frames.RECEIVE, writer.finish())
            self._has_ended, self._unread = not answer, memoryview(answer)[1:]
        return writing or self._has_ended or len(self._unread) > 0

    def read_into(self, buffer: memoryview) -> int | None:
        count = min(len(buffer), len(self._unread))
        buffer[:count] = self._unread[:count]
        self._unread = self._unread[count:]
        return count if count or self._has_ended else None

    def write(self, data: memoryview) -> int | None:
        piece = bytes(data[:_PIECE_BYTES])
        if not self._feed.ask(frames.SEND, piece):
            raise OSError("the connection was reset")
        return len(piece)

    def start_tls(self, server_name: str, ca_der: bytes) -> None:
        raise OSError("the bench's serial line carries no TLS")

    def close(self) -> None:
        self._feed.ask(frames.HANG_UP)
