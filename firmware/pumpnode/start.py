"""Starts the application on a real board, and sees that it never stays down."""

import asyncio
import sys
import time

from pumpnode.config import NotProvisioned
from pumpnode.node import Node

if sys.platform == "esp32":
    from pumpnode.boards.esp32 import Esp32 as ThisBoard
else:
    from pumpnode.boards.pico_w import PicoW as ThisBoard

_PAUSE_AFTER_CRASH_S = 5  # long enough to interrupt over USB, and short of the watchdog

node: Node | None = None  # for tools that interrupt the firmware over USB


def run() -> None:
    global node
    board = ThisBoard()
    try:
        node = Node(board)
        asyncio.run(node.run())
    except NotProvisioned:
        print("windpump: this board is not set up. Run `windpump provision`.")
    except KeyboardInterrupt:
        board.stand_by()
        if node:
            node.device.sampler.stop()
    except Exception as error:
        sys.print_exception(error)
        try:
            time.sleep(_PAUSE_AFTER_CRASH_S)
            if node:
                node.device.restart("crash: " + type(error).__name__)
        except KeyboardInterrupt:
            board.stand_by()
            return
        except Exception as second_error:
            sys.print_exception(second_error)
        board.reset()
