"""The device's time: seconds counted by the sampler, plus an offset that the host gives.

The board's real-time clock dates nothing, so its epoch and its jumps do not matter.
"""

_LEAST_CORRECTION_S = 3  # less is the network's delay, and would only jog the records about


class Clock:
    """`run_s` carries on from the journal's last record. `offset_s` is 0 until the host speaks."""

    def __init__(self, boot: int, run_s: int, offset_s: int = 0) -> None:
        self.boot = boot
        self.run_s = run_s
        self.offset_s = offset_s

    def unix_at(self, run_s: int) -> int:
        """0 while the time is unknown."""
        return run_s + self.offset_s if self.offset_s else 0

    def unix(self) -> int:
        return self.unix_at(self.run_s)

    def set(self, unix: int) -> None:
        """A host that has fallen back to 1970 is not believed: records would predate the epoch."""
        if unix > self.run_s and abs(unix - self.unix()) >= _LEAST_CORRECTION_S:
            self.offset_s = unix - self.run_s
