"""The firmware in a child process: real MicroPython where it is installed, or else CPython."""

import json
import socket
import subprocess
import sys
from importlib.util import find_spec
from io import BufferedReader
from pathlib import Path
from typing import Literal

from windpump.bench.rig.board import BenchBoard, BoardLost
from windpump.bench.rig.builds import bytecode
from windpump.device.firmware import VIRTUAL, firmware_folder, sources

HEAP_KIB = 128
_SILENCE_S = 60
_LOOK_EVERY_S = 0.2
_LAST_LINES = 12


def best_runtime() -> str:
    return "micropython" if find_spec("micropython_unix") else "cpython"


class VirtualBoard(BenchBoard):
    """Keeps its flash and log in `folder`. `ports` are the "dns" server's and the "hotspot"'s."""

    def __init__(
        self,
        folder: Path,
        firmware: Path | None = None,
        runtime: str | None = None,
        ports: dict[str, int] | None = None,
        heap_kib: int = HEAP_KIB,
        code_place: Literal["rom", "heap"] = "rom",
    ) -> None:
        super().__init__()
        self.runtime = runtime or best_runtime()
        self.folder = folder
        self.log = folder / "board.log"
        self._firmware = firmware or firmware_folder()
        self._ports = ports or {}
        self._memory = [str(heap_kib), code_place]
        self._arguments: list[str] = []
        self._process: subprocess.Popen[bytes] | None = None
        self._line: tuple[socket.socket, BufferedReader] | None = None

    def provision(self, files: dict[str, bytes]) -> None:
        (self.folder / "provisioned").mkdir(parents=True, exist_ok=True)
        (self.folder / "flash.bin").unlink(missing_ok=True)
        for name, data in files.items():
            (self.folder / "provisioned" / name).write_bytes(data)
        if self.runtime == "micropython":
            compiled = self.folder / "virtual.mpy"
            compiled.write_bytes(bytecode(VIRTUAL, sys.platform, self._firmware))
            self._arguments = [str(compiled.resolve()), *self._memory]
        else:
            self._arguments = [str(sources(self._firmware)["pumpnode"].resolve().parents[1])]

    def power_on(self) -> None:
        with socket.create_server(("127.0.0.1", 0)) as server, self.log.open("ab") as log:
            ports = self._ports | {"rig": server.getsockname()[1]}
            (self.folder / "ports.json").write_text(json.dumps(ports))
            # In a session of its own, so that Ctrl-C reaches only the rig.
            self._process = subprocess.Popen(
                [
                    sys.executable,
                    "-u",
                    "-m",
                    f"{__package__}.{self.runtime}_board",
                    *self._arguments,
                ],
                cwd=self.folder,
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                start_new_session=True,
            )
            connection = self._accept(server, self._process)
        connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        connection.settimeout(_SILENCE_S)
        self._line = connection, connection.makefile("rb")

    def _accept(self, server: socket.socket, process: subprocess.Popen[bytes]) -> socket.socket:
        server.settimeout(_LOOK_EVERY_S)
        for _ in range(round(_SILENCE_S / _LOOK_EVERY_S)):
            try:
                return server.accept()[0]
            except TimeoutError:
                if process.poll() is not None:
                    break
        raise self._lost("The firmware did not start.")

    def power_off(self) -> None:
        process, line = self._process, self._line
        self._process = self._line = None
        if process:
            process.kill()
            process.wait()
        for part in line or ():
            part.close()

    def read_line(self) -> bytes:
        assert self._line
        try:
            line = self._line[1].readline()
        except TimeoutError:
            raise self._lost(f"The firmware has been silent for {_SILENCE_S} s.") from None
        except OSError:
            line = b""
        if not line:
            raise self._lost("The firmware stopped.")
        return line

    def write_line(self, line: bytes) -> None:
        assert self._line
        try:
            self._line[0].sendall(line)
        except OSError:
            raise self._lost("The firmware stopped.") from None

    def _lost(self, what: str) -> BoardLost:
        last_lines = self.log.read_text(errors="replace").splitlines()[-_LAST_LINES:]
        return BoardLost("\n".join([what, *last_lines]))
