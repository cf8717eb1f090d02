"""What the stand-in peripherals share: the test's plan, a simulated clock, and a log."""

import json
import sys

with open(sys.argv[1]) as file:
    plan = json.load(file)
IS_ESP32 = plan["platform"] == "esp32"

now_us = 0
log = []
_agenda = []


class Ended(BaseException):
    """The board has reset, or the test's time is up. The firmware cannot catch either."""


def note(kind, *values):
    log.append([kind, now_us / 1e6] + list(values))  # noqa: RUF005


def at(due_us, action):
    _agenda.append((int(due_us), action))
    _agenda.sort(key=lambda entry: entry[0])


def advance(span_us):
    until_us = now_us + span_us
    while _agenda and _agenda[0][0] <= until_us:
        due_us, action = _agenda.pop(0)
        _move_to(due_us)
        action()
    _move_to(until_us)


def _move_to(time_us):
    global now_us
    now_us = max(now_us, time_us)


def end(reason):
    raise Ended(reason)
