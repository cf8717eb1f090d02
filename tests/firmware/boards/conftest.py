"""The built field firmware of each board, on real MicroPython with stand-in peripherals."""

import json
import os
import shutil
import subprocess
from pathlib import Path
from types import SimpleNamespace

import pytest

from pumpnode.boards import pins
from pumpnode.folder import Folder
from pumpnode.journal.journal import Journal
from support import needs
from support.machine_edits import edited_model
from windpump.device.firmware import FIELD, build, firmware_folder
from windpump.device.identity import identity_files
from windpump.models.profile import compile_profile

STAND_INS = Path(__file__).parent / "stand_ins"
PUMP = SimpleNamespace(id="0123456789abcdef", name="north", key=bytes(32))
PROVISIONED_UNIX = 1_835_440_496  # Tuesday 29 February 2028, 12:34:56
ANALOG_SENSORS = """flow = { preset = "full-bore" }
battery = { low = "11.8 V" }
well_level = { range = "10 m" }
tank_level = { range = "2 m" }"""


class Run:
    """One life of the board, from power-on until it resets or the time is up."""

    def __init__(self, output):
        *printed, log = output.splitlines()
        self.printed = "\n".join(printed)
        self._log = json.loads(log)
        [[self.ended_s, self.ending]] = self.all("end")
        self.looks = [seen for _, seen in self.all("look")]

    def all(self, kind):
        """Each is the time in seconds, then the values."""
        return [entry[1:] for entry in self._log if entry[0] == kind]

    def high_spans_s(self, gpio):
        times_s = [at_s for at_s, pin, _ in self.all("pin") if pin == gpio]
        return list(zip(times_s[::2], times_s[1::2], strict=False))


class BoardOnDesk:
    def __init__(self, platform, folder, installed, profile):
        self.platform, self.profile = platform, profile
        self.pins = pins.ESP32 if platform == "esp32" else pins.PICO_W
        self._plan_file = folder / "plan.json"
        self._flash = shutil.copytree(installed, folder / "flash")
        self.data = self._flash / "windpump"
        self.data.mkdir()
        self.provision()

    def provision(self, **settings):
        files = identity_files(PUMP, 1, self.profile.encode(), settings, PROVISIONED_UNIX)
        for name, content in files.items():
            (self.data / name).write_bytes(content)

    def run(self, seconds, *events, hz=None, volts=None, **conditions):
        """An event is its time, the name of a method of `power_on.Events`, and any arguments."""
        plan = {
            "platform": self.platform,
            "flash": str(self._flash),
            "seconds": seconds,
            "events": events,
            "hz": {self.pins[name]: value for name, value in (hz or {}).items()},
            "volts": {self.pins[name]: value for name, value in (volts or {}).items()},
            "switched_by": {self.pins[name]: self.pins["probe_power"] for name in ("well", "tank")},
            "reset": "power",
            "wifi_is_up": False,
            "radio_is_broken": False,
        }
        self._plan_file.write_text(json.dumps(plan | conditions))
        done = subprocess.run(
            [needs.program("micropython"), STAND_INS / "power_on.py", self._plan_file],
            env=os.environ | {"MICROPYPATH": f"{STAND_INS}:.frozen"},
            capture_output=True,
            text=True,
            timeout=120,
        )
        assert done.returncode == 0 and not done.stderr, done.stdout + done.stderr
        return Run(done.stdout)

    def last_record(self):
        return Journal(Folder(str(self.data / "journal"))).last


@pytest.fixture(scope="session")
def profile():
    edit = 'flow = { preset = "full-bore" }', ANALOG_SENSORS
    return compile_profile(edited_model("rope-pump", edit))


@pytest.fixture(scope="session")
def installed(tmp_path_factory):
    folders = {platform: tmp_path_factory.mktemp(platform) for platform in ("esp32", "rp2")}
    for platform, folder in folders.items():
        build(FIELD, platform, folder)
        shutil.copy(firmware_folder() / "main.py", folder)
    return folders


@pytest.fixture(params=["esp32", "rp2"])
def board(request, tmp_path, installed, profile):
    return BoardOnDesk(request.param, tmp_path, installed[request.param], profile)
