"""A quick look at many encoded records, for the usual case in which nothing is wrong with them.

It makes no objects, and is several times as fast as `Record.decode` with `fault_of`. It passes
only what those would pass; whatever it doubts is left to them.
"""

from collections.abc import Sequence
from itertools import accumulate, pairwise

import numpy as np

from pumpcore.histogram import MERGED_BINS
from pumpcore.record import MERGED_GUSTS, RECORD_VERSION
from windpump.service.filing.plausibility import FASTEST_HZ, LONGEST_PER_SEQ_S, MOST_READING

Pulses = tuple[int, int, int]
# seq, boot, run_s, start_unix, seconds, and the running totals at the start and at the end
Glance = tuple[int, int, int, int, int, Pulses, Pulses]

_MOST_NUMBER_BYTES = 9
_COARSEST_SHIFT = 30
_WIND_AT = 9


def glance_at(records: Sequence[bytes]) -> list[Glance | None]:
    """None for each one that is merged, or may be faulty."""
    return list(map(_glance, _numbers_of(records)))


def _numbers_of(records: Sequence[bytes]) -> list[list[int]]:
    """A record is nothing but LEB128 numbers, so all can be read at once."""
    whole = [data if data and data[-1] < 0x80 else b"\0" for data in records]
    if not whole:
        return []
    data = np.frombuffer(b"".join(whole), np.uint8)
    lasts = np.flatnonzero(data < 0x80)
    sizes = np.diff(lasts, prepend=-1)
    values, longer = data[lasts].astype(np.int64), np.flatnonzero(sizes > 1)
    for back in range(1, _MOST_NUMBER_BYTES):
        if not longer.size:
            break
        values[longer] = values[longer] << 7 | data[lasts[longer] - back] & 0x7F
        longer = longer[sizes[longer] > back + 1]
    bounds = np.searchsorted(lasts, list(accumulate(map(len, whole), initial=0)))
    flat = values.tolist()
    numbers = [flat[first:end] for first, end in pairwise(bounds.tolist())]
    for spoiled in np.searchsorted(bounds, longer, "right").tolist():  # by too long a number
        numbers[spoiled - 1] = []
    return numbers


def _glance(n: list[int]) -> Glance | None:
    """Follows the layout of `Record.encode`."""
    try:
        version, seq, width, boot, run_s, start_unix, seconds = n[:7]
        rotor_at = _after_signal(n, _WIND_AT, seconds)
        flow_at = _after_signal(n, rotor_at, seconds)
        flow, flow_total, _, flowing_s, _, correlation, cycles = n[flow_at : flow_at + 7]
        end = _after_gusts(n, flow_at + 7, cycles) + 3
    except (ValueError, IndexError):
        return None
    wind, rotor = n[_WIND_AT], n[rotor_at]
    totals = n[_WIND_AT + 1], n[rotor_at + 1], flow_total
    before = totals[0] - wind, totals[1] - rotor, flow_total - flow
    n[1] = n[5] = n[_WIND_AT + 1] = n[rotor_at + 1] = n[flow_at + 1] = 0  # of any size
    most_pulses = FASTEST_HZ * seconds
    is_sound = (
        version == RECORD_VERSION
        and not width
        and end <= len(n)
        and 0 < seconds <= LONGEST_PER_SEQ_S
        and flowing_s <= seconds
        and correlation <= 200
        and wind <= most_pulses >= rotor
        and flow <= most_pulses
        and min(before) >= 0
        and sum(n) <= MOST_READING  # quicker than the largest, and no smaller
    )
    return (seq, boot, run_s, start_unix, seconds, before, totals) if is_sound else None


def _after_signal(n: list[int], at: int, seconds: int) -> int:
    bins = n[at + 4]
    end = at + 5 + bins
    if not bins:
        return end
    shift = n[end]
    if bins > MERGED_BINS or sum(n[at + 5 : end]) > seconds or shift > _COARSEST_SHIFT:
        raise ValueError
    if n[end + 1] << shift > MOST_READING:
        raise ValueError
    return end + 2


def _after_gusts(n: list[int], at: int, cycles: int) -> int:
    if not cycles:
        return at
    if cycles > MERGED_GUSTS:
        raise ValueError
    end = at + 1
    for _ in range(cycles):
        end += 3 if n[end + 1] & 1 else 2
    if sum(n[at + 1 : end]) * n[at] > MOST_READING:
        raise ValueError
    return end
