"""A switch that a turning magnet opens and closes: from pulse rates to the times of its changes."""

import numpy as np

from windpump.bench.plant.arrays import Floats, Indices

HEALTHY_BOUNCE = 0.1  # the longest rebound of a sound contact, as a share of the hold time
WORN_REBOUNDS = 3
DRAWS = 4093


class Contact:
    """Closed for half of each pulse. It starts open, midway between two closures."""

    def __init__(self, hold_s: float, random: np.random.Generator) -> None:
        self._hold_s = hold_s
        # Drawn once and indexed by the number of the change, so that chunks make no difference.
        self._draws = random.uniform(0.2, 1.0, DRAWS)
        self._half_pulses = 0.0
        self._late_s: Floats = np.empty(0)

    def transitions_s(self, start_s: int, hz: Floats, wear: float) -> Floats:
        """Sorted times of level changes in the seconds from `start_s`, one rate for each second.

        `wear` is the longest rebound of a worn contact as a share of the hold time, or 0.
        """
        phase = np.cumsum(np.concatenate([[self._half_pulses], 2 * hz]))
        self._half_pulses = float(phase[-1])
        whole = np.floor(phase).astype(np.intp)
        second = np.repeat(np.arange(len(hz)), np.diff(whole))
        number = np.arange(whole[0] + 1, whole[-1] + 1)
        level_s = 0.5 / hz[second]
        changes_s = (start_s + second) + (number - phase[second]) * level_s
        bounced_s = self._bounce(changes_s, number, level_s, wear)
        times_s = np.sort(np.concatenate([self._late_s, bounced_s]), kind="stable")
        due = np.searchsorted(times_s, start_s + len(hz))
        self._late_s = times_s[due:]
        return times_s[:due]

    def _bounce(self, changes_s: Floats, number: Indices, level_s: Floats, wear: float) -> Floats:
        """Each change with its rebounds, which die away in time for the level to hold."""
        if self._hold_s == 0:
            return changes_s
        flips = 2 * (WORN_REBOUNDS if wear else 1)
        offsets = np.concatenate([[0.0], np.cumsum(0.8 ** np.arange(flips))])
        room_s = np.maximum(level_s - self._hold_s, 0.01 * level_s) / (2 * offsets[-1])
        first_s = np.minimum(max(wear, HEALTHY_BOUNCE) * self._hold_s, room_s)
        first_s *= self._draws[number % DRAWS]
        return np.ravel(changes_s[:, None] + first_s[:, None] * offsets)
