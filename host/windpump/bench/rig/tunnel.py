"""The rig's end of a board's connection to the broker."""

import select
import socket

from pumpcore import frames
from pumpcore.codec import Reader

_PIECE_BYTES = 1024
_STEP_S = 10


class Tunnel:
    """It leads only to the bench's own broker, at `port` on this computer."""

    def __init__(self) -> None:
        self._socket: socket.socket | None = None

    def serve(self, kind: int, body: bytes, port: int) -> bytes:
        try:
            if kind == frames.DIAL:
                self.close()
                self._socket = socket.create_connection(("127.0.0.1", port), _STEP_S)
                self._socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                return frames.OPEN
            if kind == frames.SEND and self._socket:
                self._socket.sendall(body)
                return frames.OPEN
            if kind == frames.RECEIVE and self._socket:
                if not select.select([self._socket], [], [], Reader(body).number() / 1000)[0]:
                    return frames.OPEN
                data = self._socket.recv(_PIECE_BYTES)
                return data and frames.OPEN + data
        except OSError:
            self.close()
        if kind == frames.HANG_UP:
            self.close()
        return b""

    def close(self) -> None:
        if self._socket:
            self._socket.close()
            self._socket = None
