"""How much one pump may send. A message costs one unit, or one for each record in it."""

from dataclasses import dataclass

BURST = 10_000  # over twice what a full journal holds
PER_SECOND = 20
_MOST_REMEMBERED = 1000


@dataclass(slots=True)
class Allowance:
    """A token bucket. It fills by whichever is faster, real time or the host's own clock."""

    clock_s: float
    real_s: float
    left: float = BURST
    _seen: set[int] | None = None

    def spend(self, units: int, payload: bytes, clock_s: float, real_s: float) -> bool:
        passed_s = max(clock_s - self.clock_s, real_s - self.real_s)
        self.clock_s, self.real_s = clock_s, real_s
        self.left = min(BURST, self.left + PER_SECOND * passed_s)
        if units > self.left:
            return False
        if self.left > BURST / 2:
            self._seen = None
        elif self._is_repeat(payload):
            return False
        self.left -= units
        return True

    def _is_repeat(self, payload: bytes) -> bool:
        """The lower half is kept for new messages, so that a replay cannot use it all up."""
        if self._seen is None or len(self._seen) >= _MOST_REMEMBERED:
            self._seen = set()
        is_repeat = hash(payload) in self._seen
        self._seen.add(hash(payload))
        return is_repeat
