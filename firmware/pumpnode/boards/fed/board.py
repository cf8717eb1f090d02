"""A board on the bench, with the unchanged application on top of it."""

import asyncio
import os

from pumpcore import frames
from pumpcore.codec import Writer
from pumpcore.frames import Chunk, Report
from pumpcore.record import Record
from pumpnode import heap, ticks
from pumpnode.boards.board import POWER_ON, Board, Sleeper
from pumpnode.boards.fed.radio import FedRadio
from pumpnode.boards.fed.timeline import FedSleeper
from pumpnode.boards.fed.world import Observer, World
from pumpnode.node import Node
from pumpnode.sampling.sampler import Listener

_TICKS_AT_START_MS = ticks.MASK - 4500  # so that every run meets the wrap
_WATCHDOG_MS = 8000
_RECORDS_PER_FLASH_SURVEY = 12  # it reads every file


class FedBoard(Board):
    NAME = "bench"
    radio: FedRadio

    def __init__(self, world: World, radio: FedRadio, data_path: str) -> None:
        self.world = world
        self.radio = radio
        self.data_path = data_path
        self.button = self._probes_are_on = False
        self._started_ms = self._fed_ms = world.now_ms
        self._was_reset = bool(world.chunk.flags & frames.WAS_RESET)

    def ticks_ms(self) -> int:
        return (self.world.now_ms - self._started_ms + _TICKS_AT_START_MS) & ticks.MASK

    def sleeper(self) -> Sleeper:
        return FedSleeper(self.world)

    def count_pulses(self, holds_us: tuple[int, int, int]) -> None:
        """The rig models the input filter."""

    def read_pulses(self) -> tuple[int, ...]:
        return self.world.reading()

    def power_probes(self, on: bool) -> None:
        self._probes_are_on = on

    def read_analog(self) -> tuple[int, int, int]:
        battery_mv, well_ua, tank_ua = self.world.chunk.analog
        return (battery_mv, well_ua, tank_ua) if self._probes_are_on else (battery_mv, 0, 0)

    def show(self, pattern: tuple[int, ...]) -> None:
        """The rig is told the state instead."""

    def button_was_pressed(self) -> bool:
        pressed, self.button = self.button, False
        return pressed

    def set_clock(self, unix: int) -> None:
        """TLS goes by the computer's clock here."""

    def feed_watchdog(self) -> None:
        if self.world.now_ms - self._fed_ms > _WATCHDOG_MS:
            raise RuntimeError("the watchdog would have reset the board")
        self._fed_ms = self.world.now_ms

    def reset_cause(self) -> str:
        return "reset" if self._was_reset else POWER_ON

    def reset(self) -> None:
        writer = Writer()
        writer.numbers(self.world.now_ms // 1000)
        self.world.feed.ask(frames.RESET, writer.finish())

    def flash_used_bytes(self) -> int:
        _, block_bytes, blocks, free_blocks = os.statvfs(self.data_path)[:4]
        return (blocks - free_blocks) * block_bytes


class Probe(Observer, Listener):
    """Reads the application's outputs for the rig, and does to it what the rig asks."""

    def __init__(self, board: FedBoard, node: Node) -> None:
        self._board = board
        self._node = node
        self._device = node.device
        self._flash_used_bytes = 0

    def report(self) -> Report:
        device, radio = self._device, self._board.radio
        mqtt_bytes, radio.mqtt_bytes = radio.mqtt_bytes, 0
        return Report(
            device.sampler.pump.state,
            device.journal.next_seq,
            device.journal.unconfirmed(),
            self._flash_used_bytes,
            heap.free_bytes(),
            mqtt_bytes,
            radio.take_seconds_on(),
        )

    def chunk_began(self, chunk: Chunk) -> None:
        device = self._device
        self._board.button |= bool(chunk.flags & frames.BUTTON)
        if chunk.clock_jump_s and device.clock.offset_s:
            device.clock.offset_s = max(1, device.clock.offset_s + chunk.clock_jump_s)
        if chunk.flags & frames.FINISHING:
            device.sampler.stop()
            self._node.uplink.hurry()

    def record_closed(self, record: Record) -> None:
        if record.span.first_seq % _RECORDS_PER_FLASH_SURVEY == 0:
            self._flash_used_bytes = self._board.flash_used_bytes()
        writer = Writer()
        writer.numbers(self._board.world.now_ms // 1000, self._device.journal.id)
        writer.blob(record.encode())
        self._board.world.feed.ask(frames.MADE, writer.finish())


def run(board: FedBoard) -> None:
    node = Node(board)
    board.world.observer = probe = Probe(board, node)
    node.device.sampler.listeners.append(probe)
    asyncio.run(node.run())
