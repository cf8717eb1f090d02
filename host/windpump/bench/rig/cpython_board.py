"""The virtual board under CPython, for computers that have no MicroPython.

The application is the same. Plain files stand in for littlefs, and there is no TLS or heap limit.
"""

import json
import select
import shutil
import socket
import sys
from importlib import import_module
from pathlib import Path

_LOOPBACK = "127.0.0.1"


def _connect(port: int) -> socket.socket:
    connection = socket.create_connection((_LOOPBACK, port))
    connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return connection


class _Wire:
    def __init__(self, port: int) -> None:
        self._socket = _connect(port)
        self._lines = self._socket.makefile("rb")

    def send(self, line: bytes) -> None:
        self._socket.sendall(line)

    def receive(self) -> bytes:
        return self._lines.readline() or sys.exit()


class _Stream:
    def __init__(self, port: int) -> None:
        self._socket = _connect(port)

    def ready(self, writing: bool, wait_ms: int = 0) -> bool:
        return writing or bool(select.select([self._socket], [], [], wait_ms / 1000)[0])

    def read_into(self, buffer: memoryview) -> int:
        return self._socket.recv_into(buffer)

    def write(self, data: memoryview) -> int:
        return self._socket.send(data)

    def close(self) -> None:
        self._socket.close()


def main(firmware: str) -> None:
    """Runs in the board's folder."""
    sys.path.insert(0, firmware)
    board, feed, radio, world = (
        import_module(f"pumpnode.boards.fed.{name}") for name in ("board", "feed", "radio", "world")
    )
    if not Path("flash.bin").exists():
        shutil.rmtree("files", ignore_errors=True)
        shutil.copytree("provisioned", "files")
        Path("flash.bin").touch()
    fed = world.World(feed.Feed(_Wire(json.loads(Path("ports.json").read_text())["rig"])))
    fed_radio = radio.FedRadio(fed)
    fed_radio.dial = lambda _address, port, _datagrams: _Stream(port)
    fed_board = board.FedBoard(fed, fed_radio, "files")
    fed_board.flash_used_bytes = lambda: 0
    board.run(fed_board)


if __name__ == "__main__":
    main(sys.argv[1])
