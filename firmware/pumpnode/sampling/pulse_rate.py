"""The rate of one input, from its hardware count and the time of its last edge.

Timing whole periods resolves 5 rpm as well as 1,500; counting alone would not.
"""

from pumpcore.profile import Sensor
from pumpnode import ticks

COUNT_MASK = 0xFFFF
_MHZ_US = 1e9  # one pulse a microsecond, in millihertz


class PulseRate:
    """After each `update`: `pulses` came since the last, and `rate_mhz` is the rate now."""

    def __init__(self, sensor: Sensor, count: int) -> None:
        self.pulses = self.rate_mhz = 0
        self.out_of_range = False
        self._limit_mhz = sensor.limit_mhz
        self._timeout_us = self._quiet_us = sensor.timeout_ms * 1000
        self._count = count

    def update(self, count: int, edge_us: int, now_us: int, elapsed_us: int) -> None:
        pulses = self.pulses = (count - self._count) & COUNT_MASK
        self._count = count
        self.out_of_range = False
        if not pulses:
            if self.rate_mhz:
                self._fade(elapsed_us)
            return

        age_us = ticks.between(now_us, edge_us)
        if not 0 <= age_us <= elapsed_us:  # the edge was counted, but its interrupt was lost
            age_us = elapsed_us // (2 * pulses)
        if self.rate_mhz:
            rate_mhz = pulses * _MHZ_US / max(1, self._quiet_us + elapsed_us - age_us)
        elif pulses > 1:
            rate_mhz = (pulses - 1) * _MHZ_US / elapsed_us
        else:  # one pulse after a rest has no period, but a trickle must not read as nothing
            rate_mhz = _MHZ_US / self._timeout_us
        self._quiet_us = age_us

        if rate_mhz >= self._limit_mhz:
            self.out_of_range = True
            if (pulses - 1) * _MHZ_US / elapsed_us > 1.5 * self._limit_mhz:
                self.pulses = self.rate_mhz = 0  # no sensor gives this; it is electrical noise
                return
            rate_mhz = self._limit_mhz
        self.rate_mhz = max(1, int(rate_mhz + 0.5))

    def _fade(self, elapsed_us: int) -> None:
        """The period can be no shorter than the time since the last edge."""
        self._quiet_us += elapsed_us
        if self._quiet_us > self._timeout_us:
            self.rate_mhz = 0
        else:
            self.rate_mhz = min(self.rate_mhz, int(_MHZ_US / self._quiet_us) + 1)
