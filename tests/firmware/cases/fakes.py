"""Flash and sensors for the cases, which run on MicroPython."""

import binascii
import json

import vfs

from pumpcore.histogram import Histogram
from pumpcore.profile import BATTERY, WELL_LEVEL, Limits, PartTables, Profile, Sensor
from pumpcore.record import Analog, Flow, Gusts, Record, Signal, Span
from pumpcore.table import Table
from pumpnode import ticks
from pumpnode.boards.board import POWER_ON, Board, Sleeper
from pumpnode.folder import Folder
from pumpnode.node import Node

KEY = bytes(range(32))
PUMP_ID = "0123456789ab"
UNIX = 1_748_736_000
BLOCK = 4096


class PowerCut(BaseException):
    pass


class Restarted(BaseException):
    pass


class Flash:
    """Mounted at /flash. The write numbered `cut_at` is half done, and no later one at all."""

    def __init__(self, blocks=48, image=None):
        self.data = bytearray(image or b"\xff" * (blocks * BLOCK))
        self.writes = self.cut_at = 0
        self.erases = [0] * (len(self.data) // BLOCK)
        if not image:
            vfs.VfsLfs2.mkfs(self, progsize=256)
        self.power_on()

    def power_on(self):
        self.writes = self.cut_at = 0
        if "/flash" in [path for _, path in vfs.mount()]:
            vfs.umount("/flash")
        vfs.mount(vfs.VfsLfs2(self, progsize=256), "/flash")

    def readblocks(self, block, buffer, offset=0):
        at = block * BLOCK + offset
        buffer[:] = memoryview(self.data)[at : at + len(buffer)]

    def writeblocks(self, block, data, offset=0):
        self.writes += 1
        if self.cut_at and self.writes >= self.cut_at:
            data = data[: len(data) // 2] if self.writes == self.cut_at else b""
        at = block * BLOCK + offset
        self.data[at : at + len(data)] = data
        if self.writes == self.cut_at:
            raise PowerCut

    def ioctl(self, operation, block):
        if operation == 6:
            self.erases[block] += 1
            self.writeblocks(block, b"\xff" * BLOCK)
        return {4: len(self.erases), 5: BLOCK}.get(operation, 0)


def profile():
    """Wind 1 m/s a hertz, one pulse a turn, one a litre. Each turn uses 1e-9 of the rope."""
    flat = Table.of(1.0, 100.0, [[1.0, 1.0]])
    return Profile(
        Sensor(1.0, 0.0, 0.0, 60_000, 5_000, 2000),
        Sensor(60.0, 0.0, 0.0, 26_000, 20_000, 200),
        Sensor(60.0, 0.0, 0.0, 8_400, 60_000, 5000),
        BATTERY | WELL_LEVEL,
        Limits(30.0, 10.0, 900.0),
        Table.of(1.0, 100.0, [[0.01, 0.01]]),
        Table.of(1.0, 2000.0, [[0.0, 1200.0]]),
        250,
        2,
        [PartTables("rope", 1e-9, 1.0, 0.0, 10.0, (flat, flat))],
    )


def record(seq, boot=0):
    """A record of the usual size, with `100 + seq` litres."""
    litres = 100 + seq
    total = 100 * (seq + 1) + seq * (seq + 1) // 2
    bins = Histogram(10, 3 + seq % 5, [10, 20, 30, 50, 70, 120, 120, 70, 50, 30, 20, 10])
    return Record(
        Span(seq, seq, boot, 600 * seq, UNIX + 600 * seq, 600),
        0,
        2,
        Signal(5000, 5000 * (seq + 1), 1500, 14_000, bins),
        Signal(3000, 3000 * (seq + 1), 900, 9000, bins),
        Flow(litres, total, 4000, 600),
        13_000,
        80,
        Gusts(250, [(10 + (seq + at) % 9, 40 + at, 2) for at in range(16)]),
        Analog(12_800),
    )


class Train:
    """A contact that closes at `hz`."""

    def __init__(self):
        self.hz = self.phase = 0.0
        self.count = 0xFFFF - 20  # the counter wraps within seconds
        self.edge_us = 0

    def run(self, until_us, seconds):
        self.phase += self.hz * seconds
        pulses = int(self.phase)
        if pulses:
            self.phase -= pulses
            self.count = (self.count + pulses) & 0xFFFF
            self.edge_us = (until_us - int(1e6 * self.phase / self.hz)) & ticks.MASK


class FakeBoard(Board):
    NAME = "fake"
    data_path = "/flash/windpump"

    def __init__(self, cause=POWER_ON):
        self.wind, self.rotor, self.flow = Train(), Train(), Train()
        self.now_us = ticks.MASK - 3_500_000  # so that the ticks wrap too
        self.cause = cause
        self.feeds = 0
        self.probes_on = False
        self.pattern = None

    def wait(self, seconds):
        self.now_us = (self.now_us + 1_000_000 * seconds) & ticks.MASK
        for train in (self.wind, self.rotor, self.flow):
            train.run(self.now_us, seconds)

    def read_pulses(self):
        wind, rotor, flow = [(t.count, t.edge_us) for t in (self.wind, self.rotor, self.flow)]
        return wind + rotor + flow + (self.now_us,)

    def sleeper(self):
        sleeper = Sleeper()
        sleeper.wake = lambda: None
        return sleeper

    def count_pulses(self, holds_us):
        pass

    def power_probes(self, on):
        self.probes_on = on

    def read_analog(self):
        return 12_600, 12_000 * self.probes_on, 0

    def show(self, pattern):
        self.pattern = pattern

    def button_was_pressed(self):
        return False

    def feed_watchdog(self):
        self.feeds += 1

    def reset_cause(self):
        return self.cause

    def reset(self):
        raise Restarted


def provisioned(blocks=48):
    flash, folder = Flash(blocks), Folder(FakeBoard.data_path)
    device = {"format": 1, "pump_id": PUMP_ID, "name": "<b>North</b>", "unix": UNIX, "revision": 1}
    device["key"] = binascii.hexlify(KEY).decode()
    device["settings"] = {"broker_host": "127.0.0.1", "wifi_password": "wifi-secret"}
    folder.replace("device.json", json.dumps(device).encode())
    folder.replace("profile.bin", profile().encode())
    return flash


def boot(cause=POWER_ON):
    return Node(FakeBoard(cause)).device


def run(device, seconds, wind_hz=None, rotor_hz=None, flow_hz=None):
    board = device.board
    for train, hz in ((board.wind, wind_hz), (board.rotor, rotor_hz), (board.flow, flow_hz)):
        train.hz = train.hz if hz is None else hz
    for _ in range(seconds):
        board.wait(1)
        device.sampler.sample(1)


def drain(journal):
    """Takes every unconfirmed record, as a host would."""
    found = []
    while journal.unconfirmed():
        backlog = journal.backlog()
        found += [Record.decode(data) for data in backlog.records]
        journal.confirm(backlog.last_seq + 1)
    return found


def raises(kind, function, *arguments):
    try:
        function(*arguments)
    except kind:
        return True
    return False
