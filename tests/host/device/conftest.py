"""A desk with a store, a registered pump, and boards on pseudo-terminals."""

import contextlib
import functools
import json
import shutil
import tempfile
import time
from pathlib import Path

import pytest

from pumpcore.messages import Config, pack
from pumpcore.signing import Signer
from pumpnode.folder import Folder
from pumpnode.journal.journal import Journal
from support.command import windpump
from support.pty_board import PtyBoard
from windpump.device import install, monitor
from windpump.device.firmware import FIELD, build, firmware_folder
from windpump.device.identity import identity_files
from windpump.device.port import BoardPort
from windpump.machine import load_machine
from windpump.service import device_config
from windpump.service.pumps import add_pump
from windpump.store import Store, pumps, records

_BUILDS = tempfile.TemporaryDirectory()


@functools.cache
def built(platform):
    return build(FIELD, platform, Path(_BUILDS.name, platform))


class Desk:
    def __init__(self, folder, closing):
        self.folder, self._closing, self._made = folder, closing, 0
        self.store = closing.enter_context(Store.open(folder / "data"))
        self.north = self.add("north")

    def add(self, name, machine=None):
        return add_pump(self.store, name, machine or load_machine("rope-pump"), time.time())

    def pump(self, name="north"):
        with self.store.read() as db:
            return pumps.named(db, name)

    def blank_board(self, platform="esp32", **how):
        return self._closing.enter_context(PtyBoard(self._new_folder(), platform, **how))

    def board_of(self, pump, platform="esp32", settings=None, files=None, **how):
        """Switched off, and set up without the command under test."""
        board = self.blank_board(platform, **how)
        revision, profile = device_config(self.store, pump)
        identity = identity_files(pump, revision, profile, settings or {}, time.time())
        board.put(
            {f"/windpump/{name}": content for name, content in identity.items()}
            | {"/pumpnode/start.mpy": built(platform).read_bytes()}
            | {"/main.py": (firmware_folder() / "main.py").read_bytes()}
            | (files or {})
        )
        return board

    def journal_files(self, made, journal_id=7, most_segments=120):
        """As the firmware's own journal writes these records."""
        folder = self._new_folder()
        folder.mkdir()
        (folder / "id").write_text(f"1 {journal_id}")
        journal = Journal(Folder(str(folder)), most_segments)
        for record in made:
            journal.append(record)
            for _ in range(10):
                journal.tidy()
        return {f"/windpump/journal/{path.name}": path.read_bytes() for path in folder.iterdir()}

    def provision(self, board, *options, name="north", check_s=0):
        return self._run("provision", board, name, "--check", check_s, *options)

    def collect(self, board, *options):
        return self._run("collect", board, *options)

    def entries(self, name="north"):
        pump = self.pump(name)
        with self.store.read() as db:
            return records.entries(db, pump)

    def look(self, board, expression):
        """Stops the firmware, which must be running, and works this out with its `device`."""
        with BoardPort(board.port) as port:
            port.interrupt()
            port.run("import json\ndevice = start.node.device")
            return json.loads(port.run(f"print(json.dumps({expression}))"))

    def device_file(self, board):
        return json.loads(board.files()["/windpump/device.json"])

    def _run(self, command, board, *options):
        outcome = windpump(command, "--port", board.port, "--data", self.store.folder, *options)
        board.wait_for_restart()
        return outcome

    def _new_folder(self):
        self._made += 1
        return self.folder / str(self._made)


@pytest.fixture(scope="session")
def empty_store(tmp_path_factory):
    with Store.open(tmp_path_factory.mktemp("empty")) as store:
        return store.folder


@pytest.fixture
def desk(tmp_path, monkeypatch, empty_store):
    shutil.copytree(empty_store, tmp_path / "data")
    # This board hears no Ctrl-C until its firmware is up, so there is no need to wait for that.
    monkeypatch.setattr(monitor, "START_WAITS_S", (0.25, 0.25))
    monkeypatch.setattr(install, "build", lambda _entry, platform, _target: built(platform))
    for variable in ("WINDPUMP_WIFI_PASSWORD", "WINDPUMP_BROKER_PASSWORD", "WINDPUMP_DATABASE"):
        monkeypatch.delenv(variable, raising=False)
    with contextlib.ExitStack() as closing:
        yield Desk(tmp_path, closing)


@pytest.fixture
def config_file(desk):
    """Makes a Config message, as a board keeps it."""

    def make(pump, revision, settings):
        signer, salt = Signer(pump.id, pump.key), bytes(16)
        veiled = signer.veil(salt, json.dumps(settings).encode())
        return pack(signer, Config(revision, salt, veiled, device_config(desk.store, pump)[1]))

    return make
