"""The limit on guessing passwords."""

import threading
from collections import OrderedDict

WINDOW_S = 15 * 60
# A stranger who fails at one address must not lock the owner out at another, so the limit on a
# name alone is the loosest.
MOST_BY_NAME_AND_ADDRESS = 5
MOST_BY_ADDRESS = 20
MOST_BY_NAME = 50
MOST_REMEMBERED = 30_000

_Key = tuple[str | None, str | None]


class Attempts:
    """An attempt counts from its start, so that guesses sent all at once gain nothing."""

    def __init__(self) -> None:
        self._times: OrderedDict[_Key, list[float]] = OrderedDict()
        self._lock = threading.Lock()

    def begin(self, name: str, address: str, now_s: float) -> float:
        """The seconds to wait, or 0 if this attempt may go ahead."""
        with self._lock:
            limits = _limits(name, address)
            recent = {
                key: [at_s for at_s in self._times.get(key, []) if at_s > now_s - WINDOW_S]
                for key in limits
            }
            full = [times[0] for key, times in recent.items() if len(times) >= limits[key]]
            if full:
                return max(full) + WINDOW_S - now_s
            for key, times in recent.items():
                self._times[key] = [*times, now_s]
                self._times.move_to_end(key)
            while len(self._times) > MOST_REMEMBERED:
                self._times.popitem(last=False)
            return 0

    def succeeded(self, name: str, address: str) -> None:
        with self._lock:
            self._times.pop((name, address), None)
            for key in _limits(name, address):
                if self._times.get(key):
                    self._times[key].pop()


def _limits(name: str, address: str) -> dict[_Key, int]:
    return {
        (name, address): MOST_BY_NAME_AND_ADDRESS,
        (None, address): MOST_BY_ADDRESS,
        (name, None): MOST_BY_NAME,
    }
