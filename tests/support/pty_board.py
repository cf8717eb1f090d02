"""A board on a serial port: real MicroPython, its own REPL and littlefs, behind a pseudo-terminal.

Only the peripherals are stand-ins. No byte reaches the interpreter before it has given up the
computer's file system for the board's.
"""

import json
import os
import select
import socket
import subprocess
import sys
import threading
import time
from pathlib import Path

from pumpnode.boards import pins
from support import needs

_ON_BOARD = Path(__file__).parent / "on_pty_board"
_STAND_INS = Path(__file__).parents[1] / "firmware" / "boards" / "stand_ins"
_MACHINES = {"esp32": "Generic ESP32 module with ESP32", "rp2": "Raspberry Pi Pico W with RP2040"}
_PATIENCE_S = 120


class PtyBoard:
    """A context manager. `port` is for mpremote; as on USB, a Pico's goes away at each reset.

    `hz` and `volts` are by the name of the input. `implementation` changes what
    `sys.implementation` says. `heard` is all that the computer has sent, and `resets` the cause
    of each restart. `tamper` may change the bytes on their way to the board, and `tamper_back`
    those from it. `prelude` is source that runs first in each life.
    """

    def __init__(
        self,
        folder,
        platform="esp32",
        *,
        hz=None,
        volts=None,
        heap="2m",
        flash_kib=848,
        prelude="",
        wifi_is_up=True,
        file_system="VfsLfs2",
        **implementation,
    ):
        needs.program("micropython")
        folder.mkdir(parents=True, exist_ok=True)
        gpios = pins.ESP32 if platform == "esp32" else pins.PICO_W
        self.port = str(folder / "tty")
        self._prelude = prelude
        self.heard, self.resets = bytearray(), []
        self.tamper = self.tamper_back = lambda data: data
        self._heap, self._plan_file, self._image = heap, folder / "plan.json", folder / "flash.img"
        self._plan = {
            "platform": platform,
            "implementation": {"_machine": _MACHINES.get(platform, platform)} | implementation,
            "image": str(self._image),
            "file_system": file_system,
            "hz": {gpios[name]: value for name, value in (hz or {}).items()},
            "volts": {gpios[name]: value for name, value in (volts or {}).items()},
            "switched_by": {gpios[name]: gpios["probe_power"] for name in ("well", "tank")},
            "wifi_is_up": wifi_is_up,
            "radio_is_broken": False,
        }
        self._image.write_bytes(b"\xff" * 1024 * flash_kib)
        self._thread = self._cut_at = None
        self._is_ready, self._is_off = threading.Event(), threading.Event()
        self._complaints, self._heard_before_reset = b"", 0

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.power_off()

    def power_on(self, ran_for_s=0):
        """Returns once `main.py` waits or has ended. The first `ran_for_s` pass at full speed."""
        self.power_off()
        self._is_ready.clear()
        self._is_off.clear()
        self._heard_before_reset = len(self.heard)
        self._thread = threading.Thread(target=self._supervise, args=(ran_for_s,), daemon=True)
        self._thread.start()
        assert self._is_ready.wait(_PATIENCE_S) and not self._is_off.is_set(), self._complaints
        return self

    def power_off(self):
        self._is_off.set()
        if self._thread:
            self._thread.join()

    def wait_for_restart(self):
        """Until the board has done each reset that it was sent, and is up again."""
        until_s = time.monotonic() + _PATIENCE_S
        while not self._is_off.is_set() and (self._reset_is_due or not self._is_ready.is_set()):
            assert time.monotonic() < until_s, "the board did not restart"
            time.sleep(0.01)

    def cut_power_at(self, text, occurrence=1):
        """Pulls the cable, which also powers the board, when the computer sends this text."""
        self._cut_at = text, self.heard.count(text) + occurrence

    def files(self):
        """Switches the board off, and gives the bytes of every file by path."""
        listed = json.loads(self._on_flash("print(json.dumps(flash.read_all()))"))
        return {path: bytes.fromhex(content) for path, content in listed.items()}

    def put(self, files):
        """Switches the board off, and writes these by path. None removes one."""
        encoded = {path: None if data is None else data.hex() for path, data in files.items()}
        self._on_flash("flash.change(json.load(sys.stdin))", json.dumps(encoded))

    @property
    def _reset_is_due(self):
        return b"import machine, time" in self.heard[self._heard_before_reset :]

    def _on_flash(self, source, given=""):
        self.power_off()
        mount = f"flash.mount_as_root({str(self._image)!r}, {self._plan['file_system']!r})"
        command = _micropython("16m", "-c", f"import flash, json, sys\n{mount}\n{source}")
        done = subprocess.run(**command, input=given, capture_output=True, text=True, timeout=60)
        assert not done.returncode and not done.stderr, done.stdout + done.stderr
        return done.stdout

    def _supervise(self, ran_for_s):
        cause = "power"
        self._plug_in()
        try:
            while cause := self._live(cause, ran_for_s):
                self._is_ready.clear()
                self.resets.append(cause)
                self._heard_before_reset = len(self.heard)
                ran_for_s = 0
                if cause == "soft":
                    self._to_computer(b"MPY: soft reboot\r\n")
                elif self._plan["platform"] == "rp2":
                    self._unplug()
                    self._plug_in()
        finally:
            self._unplug()
            self._is_off.set()
            self._is_ready.set()

    def _plug_in(self):
        import tty

        self._near, self._far = os.openpty()
        tty.setraw(self._far)
        os.set_blocking(self._near, False)
        os.symlink(os.ttyname(self._far), self.port)

    def _unplug(self):
        os.remove(self.port)
        os.close(self._near)
        os.close(self._far)

    def _live(self, cause, ran_for_s):
        """One life of the interpreter. Gives the cause of the next, or None if power has gone."""
        is_soft = cause == "soft"  # a soft reset in the raw REPL returns to it, without `main.py`
        life = {"reset": "reset" if is_soft else cause, "runs_main": not is_soft}
        self._plan_file.write_text(json.dumps(self._plan | life | {"ran_for_s": ran_for_s}))
        start = f"{self._prelude}\n__import__('boot').power_on(globals())"
        console, theirs = socket.socketpair()
        command = _micropython(self._heap, "-i", "-c", start, self._plan_file)
        with (
            console,
            theirs,
            subprocess.Popen(**command, stdin=theirs, stdout=theirs, stderr=subprocess.PIPE) as run,
        ):
            try:
                return self._relay(console, run.stderr.fileno(), b"\x01" * is_soft)
            finally:
                run.kill()

    def _relay(self, console, control, waiting):
        console.setblocking(False)
        self._complaints, words = b"", []
        while not self._is_off.is_set():
            is_mounted = b"mounted" in words
            sources = [console, control, *[self._near] * is_mounted]
            sinks = [console] if waiting and is_mounted else []
            readable, writable, _ = select.select(sources, sinks, [], 0.02)
            if writable:
                waiting = waiting[console.send(waiting) :]
            if console in readable:
                self._to_computer(console.recv(65536))
            elif control in readable:
                if not (said := os.read(control, 4096)):
                    return "soft" if is_mounted else None
                self._complaints += said
                words = self._complaints.split(b"\n")
                if b"ready" in words:
                    self._is_ready.set()
                for cause in {b"reset", b"watchdog"}.intersection(words):
                    return cause.decode()
            elif self._near in readable:
                waiting += self._from_computer()
        return None

    def _from_computer(self):
        data = os.read(self._near, 4096)
        self.heard += data
        if self._cut_at and self.heard.count(self._cut_at[0]) >= self._cut_at[1]:
            self._cut_at = None
            self._is_off.set()
        return self.tamper(data)

    def _to_computer(self, data):
        """What nobody reads is dropped in the end, as on a serial line."""
        data = self.tamper_back(data)
        while data and select.select([], [self._near], [], 2)[1]:
            data = data[os.write(self._near, data) :]


def _micropython(heap, *arguments):
    return {
        "args": [sys.executable, "-m", "micropython_unix", "-X", f"heapsize={heap}", *arguments],
        "env": os.environ
        | {"MICROPYPATH": f"{_ON_BOARD}:{_STAND_INS}:.frozen", "HOME": os.devnull},
        "cwd": _ON_BOARD,
    }
