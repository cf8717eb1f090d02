"""What the bench runs at the REPL of a board. Each function can safely be called twice."""

import binascii
import os
import sys

import machine

# The field firmware may have started the watchdog, and nothing stops one. So it is always run,
# and it also brings back a board that the bench has abandoned.
_watchdog = machine.WDT(timeout=8000)
_left_s = 900


def stay(seconds: int) -> None:
    global _left_s
    _left_s = seconds


def _count_down(_timer: object) -> None:
    if _left_s:
        stay(_left_s - 1)
        _watchdog.feed()


_timer = machine.Timer(1 if sys.platform == "esp32" else -1)
_timer.init(mode=machine.Timer.PERIODIC, period=1000, callback=_count_down)


def put(path: str, at: int, base64: bytes) -> None:
    with open(path, "ab") as file:
        if os.stat(path)[6] == at:
            file.write(binascii.a2b_base64(base64))


def remove(path: str) -> None:
    try:
        is_folder = os.stat(path)[0] & 0x4000
    except OSError:
        return
    for name in os.listdir(path) if is_folder else ():
        remove(path + "/" + name)
    (os.rmdir if is_folder else os.remove)(path)
