"""Arithmetic on ticks that wrap at 2^30, as those of both boards do, on any platform."""

MASK = 0x3FFFFFFF
_HALF_MASK = MASK >> 1


def between(later: int, earlier: int) -> int:
    """Signed, and right for spans under half the period. It never leaves the small integers."""
    span = (later - earlier) & MASK
    return span if span <= _HALF_MASK else span - MASK - 1
