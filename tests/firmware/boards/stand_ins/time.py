"""A board's `time`: ticks that wrap at 2^30, and the port's own epoch."""

import utime
import world

_MASK = 2**30 - 1
_WRAPS_AT_US = 6_000_000
_EPOCH_UNIX = 946_684_800 if world.IS_ESP32 else 0

# asyncio imports these from here. It keeps a clock of its own, which does not wrap.
ticks_add, ticks_diff = utime.ticks_add, utime.ticks_diff


def ticks_us():
    return (world.now_us - _WRAPS_AT_US) & _MASK


def ticks_ms():
    return (world.now_us - _WRAPS_AT_US) // 1000 & _MASK


def sleep(seconds):
    world.advance(int(seconds * 1e6))


def gmtime(seconds):
    return utime.gmtime(seconds + _EPOCH_UNIX)[:8]
