"""What the LED shows. A pattern is milliseconds on, off, on, off and so on, repeated."""

from pumpcore.record import PUMPING, RESTING, UNKNOWN

_STARTING = (500, 500)
_PUMPING = (80, 920)
_CALM = (80, 4920)
_FAULT = (80, 170, 80, 170, 80, 1420)


def pattern(state: int) -> tuple[int, ...]:
    return {UNKNOWN: _STARTING, PUMPING: _PUMPING, RESTING: _CALM}.get(state, _FAULT)
