"""The virtual board: MicroPython's Unix port, with real sockets, TLS and littlefs."""

import json
import socket
import sys

import vfs

from pumpnode.boards import sockets
from pumpnode.boards.board import Stream
from pumpnode.boards.fed import board
from pumpnode.boards.fed.feed import Feed, Wire
from pumpnode.boards.fed.flash import Flash
from pumpnode.boards.fed.radio import FedRadio
from pumpnode.boards.fed.world import World
from pumpnode.folder import Folder

LOOPBACK = "127.0.0.1"
_MOUNT = "/virtual-flash"
_PIECE_BYTES = 1024  # a whole profile could linger in the heap, held by a stale pointer
_TCP, _NO_DELAY = 6, 1


class SocketWire(Wire):
    def __init__(self, port: int) -> None:
        self._socket = socket.socket()
        self._socket.connect(socket.getaddrinfo(LOOPBACK, port)[0][-1])
        self._socket.setsockopt(_TCP, _NO_DELAY, 1)

    def send(self, line: bytes) -> None:
        self._socket.sendall(line)

    def receive(self) -> bytes:
        line = b""
        while not line.endswith(b"\n"):
            more = self._socket.recv(2048)
            if not more:
                sys.exit()  # the rig has gone
            line += more
        return line


class VirtualRadio(FedRadio):
    def __init__(self, world: World, ports: dict[str, int]) -> None:
        super().__init__(world)
        self._ports = ports

    def dial(self, address: str, port: int, datagrams: bool) -> Stream:
        if not address.startswith("127."):
            raise OSError("the virtual board reaches only this computer")
        stream = sockets.connect(address, port, datagrams)
        if not datagrams:
            stream.socket.setsockopt(_TCP, _NO_DELAY, 1)
        return stream

    def name_server(self) -> tuple[str, int]:
        return LOOPBACK, self._ports["dns"]

    def open_hotspot(self, ssid: str) -> tuple[str, int]:
        return LOOPBACK, self._ports["hotspot"]


def main(folder: str) -> None:
    """`folder` holds `ports.json`, the flash, and the files that go into a new flash."""
    here = Folder(folder)
    ports = json.loads(here.read("ports.json"))
    world = World(Feed(SocketWire(ports["rig"])))
    flash = Flash(folder + "/flash.bin", world)
    if flash.is_new:
        vfs.VfsLfs2.mkfs(flash, progsize=256)  # type: ignore[call-arg, arg-type]
    vfs.mount(vfs.VfsLfs2(flash, progsize=256), _MOUNT)  # type: ignore[abstract, arg-type]
    data_path = _MOUNT + "/windpump"
    if flash.is_new:
        _provision(Folder(folder + "/provisioned"), Folder(data_path))
    board.run(board.FedBoard(world, VirtualRadio(world, ports), data_path))


def _provision(source: Folder, target: Folder) -> None:
    for name in source.names():
        for start in range(0, source.size(name), _PIECE_BYTES):
            target.append(name, source.read(name, start, _PIECE_BYTES))
