"""The board's input filter, between a bouncing contact and the pulse counter."""

import numpy as np

from windpump.bench.plant.arrays import Floats


class InputStage:
    """A level counts only once it has held for `hold_s`, high or low. The contact starts open."""

    def __init__(self, hold_s: float) -> None:
        self._hold_s = hold_s
        self._closed = False
        self._counted_closed = False
        self._unsettled_s: Floats = np.empty(0)

    def edges(self, transitions_s: Floats, until_s: float) -> Floats:
        """When each closure is counted, given all transitions since the last call to `until_s`."""
        times_s = np.concatenate([self._unsettled_s, transitions_s])
        self._closed ^= len(transitions_s) % 2 == 1
        if not len(times_s):
            return times_s
        settled_s = times_s + self._hold_s
        held = np.flatnonzero(settled_s <= np.append(times_s[1:], until_s))
        self._unsettled_s = times_s[-1:] if settled_s[-1] > until_s else times_s[:0]
        closed = ((len(times_s) - 1 - held) % 2 == 0) == self._closed
        levels = np.concatenate([[self._counted_closed], closed])
        self._counted_closed = bool(levels[-1])
        return np.asarray(settled_s[held[closed & ~levels[:-1]]])
