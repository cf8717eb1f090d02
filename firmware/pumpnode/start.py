"""Starts the application on a real board, and sees that it never stays down."""

import asyncio
import sys
import time

import machine

from pumpnode.config import NotProvisioned
from pumpnode.node import Node

if sys.platform == "esp32":
    from pumpnode.boards.esp32 import Esp32 as ThisBoard
else:
    from pumpnode.boards.pico_w import PicoW as ThisBoard

_PAUSE_AFTER_CRASH_S = 5  # long enough to interrupt over USB, and short of the watchdog

# For tools that interrupt the firmware over USB.
board: ThisBoard | None = None
node: Node | None = None


def run() -> None:
    try:
        _run_and_recover()
    except KeyboardInterrupt:
        if board:
            board.stand_by()
        if node:
            node.device.sampler.stop()


def _run_and_recover() -> None:
    global board, node
    try:
        board = ThisBoard()
        node = Node(board)
        asyncio.run(node.run())
    except NotProvisioned:
        print("windpump: this board is not set up. Run `windpump provision`.")
    except Exception as error:
        sys.print_exception(error)
        try:
            _restart("crash: " + type(error).__name__)
        except Exception as second_error:
            sys.print_exception(second_error)
        machine.reset()


def _restart(cause: str) -> None:
    """The open record is saved before the pause, and the clock is moved on by it."""
    if node:
        node.device.board.feed_watchdog()
        node.device.sampler.stop()
        node.device.board.feed_watchdog()
    time.sleep(_PAUSE_AFTER_CRASH_S)
    if node:
        node.device.clock.run_s += _PAUSE_AFTER_CRASH_S
        node.device.restart(cause)
