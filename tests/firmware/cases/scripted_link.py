"""A radio, a broker and a host for the cases, in simulated time, so that days take a moment."""

import asyncio
import json

from fakes import KEY, PUMP_ID, UNIX, FakeBoard, Restarted, provisioned

from pumpcore import messages
from pumpcore.signing import DOWN, Signer, topic
from pumpnode import ticks
from pumpnode.boards.board import POWER_ON, Radio, Sleeper, Stream
from pumpnode.folder import Folder
from pumpnode.link import mqtt
from pumpnode.node import Node

OURS = Signer(PUMP_ID, KEY)
WRAP_S = 400  # when the millisecond ticks wrap
_CONNECT, _SUBSCRIBE, _PING = 1, 8, 12
_END_OF_2099 = 4_102_444_800


class TimeIsUp(BaseException):
    pass


class Network(Radio):
    """`log` holds the second of each thing that the device did, its name, and any message.

    `passes` says whether bytes get through. `fault` gives the error of a handshake, if any.
    """

    def __init__(self, board):
        self.board = board
        self.log = []
        self.is_on = False
        self.passes = self.host_is_up = True
        self.fault = lambda: None
        self.on_ping = lambda: None
        self.unix, self.next_seq, self.config = UNIX, 0, None

    def note(self, what, message=None):
        self.log.append((self.board.now_ms // 1000, what, message))

    def times_s(self, what):
        return [at_s for at_s, name, _ in self.log if name == what]

    def join(self, ssid, password):
        self.is_on = True

    def is_joined(self):
        return self.is_on

    def off(self):
        self.is_on = False
        self.note("radio off")

    def name_server(self):
        return "127.0.0.1", 53

    def connect(self, address, port, datagrams=False):
        self.note("socket")
        if error := self.fault():
            raise error
        return Connection(self, is_deaf=datagrams)

    def answer(self, message):
        self.note(type(message).__name__, message)
        if isinstance(message, messages.Hello):
            now = self.unix + self.board.now_ms // 1000
            return messages.Welcome(message.nonce, now, self.next_seq)
        if isinstance(message, messages.Batch):
            self.next_seq = message.last_seq + 1
            revision = self.config.revision if self.config else 1
            return messages.Confirm(message.journal, message.first_seq, message.last_seq, revision)
        return self.config if isinstance(message, messages.Status) else None


class Connection(Stream):
    """As with a real broker, the host's answers come only after a subscription."""

    def __init__(self, network, is_deaf):
        self._network, self._is_deaf = network, is_deaf
        self._is_subscribed, self._waiting = False, b""

    def ready(self, writing, wait_ms=0):
        return writing or bool(self._waiting)

    def read_into(self, buffer):
        count = min(len(buffer), len(self._waiting))
        buffer[:count], self._waiting = self._waiting[:count], self._waiting[count:]
        return count

    def write(self, data):
        if self._network.passes and not self._is_deaf:
            self._waiting += self._reply(data)
        return len(data)

    def _reply(self, packet):
        network, kind = self._network, packet[0] >> 4
        self._is_subscribed |= kind == _SUBSCRIBE
        if kind == _PING:
            network.note("ping")
            network.on_ping()
        if kind == mqtt.PUBLISH and network.host_is_up:
            payload = mqtt.payload_of(packet[3 if packet[1] & 0x80 else 2 :])
            answer = network.answer(messages.unpack(OURS, "up", payload))
            if answer and self._is_subscribed:
                return mqtt.publish(topic(PUMP_ID, DOWN), messages.pack(OURS, answer))
        return {_CONNECT: b"\x20\2\0\0", _SUBSCRIBE: b"\x90\3\0\1\0", _PING: b"\xd0\0"}.get(
            kind, b""
        )

    def close(self):
        pass


class LinkedBoard(FakeBoard, Sleeper):
    """Time passes while the link sleeps. Unless it `samples`, only the clock runs."""

    def __init__(self, cause=POWER_ON, samples=False):
        super().__init__(cause)
        self.radio = Network(self)
        self.now_ms = self._end_ms = self.rtc_unix = 0
        self.on_sleep = lambda: None
        self._samples, self._is_woken = samples, False
        self.node = Node(self)
        self.device = self.node.device

    def live(self, seconds):
        """The cause of the restart that ended it, or None."""
        self._end_ms = self.now_ms + 1000 * seconds
        try:
            asyncio.run(self.node.uplink.run())
        except TimeIsUp:
            return None
        except Restarted:
            return self.device.memory.farewell[0]

    def ticks_ms(self):
        return (self.now_ms - 1000 * WRAP_S) & ticks.MASK

    def sleeper(self):
        return self

    def wake(self):
        self._is_woken = True

    async def sleep(self, ms):
        self.on_sleep()
        until_ms, self._is_woken = self.now_ms + (ms and max(ms, 1000)), False  # spares polls
        while self.now_ms < until_ms and not self._is_woken:
            if self.now_ms >= self._end_ms:
                raise TimeIsUp
            second = self.now_ms // 1000
            self.now_ms = min(until_ms, 1000 * (second + 1) if self._samples else self._end_ms)
            seconds = self.now_ms // 1000 - second
            if not self._samples:
                self.device.clock.run_s += seconds
            elif seconds:
                self.wait(1)
                self.device.sampler.sample(1)

    def set_clock(self, unix):
        if unix >= _END_OF_2099:  # MicroPython's calendar promises no more on a 32-bit board
            raise OverflowError
        self.rtc_unix = unix


def provisioned_with(blocks=48, **settings):
    flash, folder = provisioned(blocks), Folder(FakeBoard.data_path)
    device = json.loads(folder.read("device.json"))
    device["settings"].update(settings)
    folder.replace("device.json", json.dumps(device).encode())
    return flash
