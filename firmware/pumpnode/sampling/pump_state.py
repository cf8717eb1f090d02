"""What the pump seems to be doing, for the LED, the hotspot page and waking the radio.

A calm is no evidence, so a fault stands until water flows or the rotor turns again.
"""

from pumpcore.profile import Profile
from pumpcore.record import NO_WATER, OVERSPEED, PUMPING, RESTING, STUCK, UNKNOWN

ALARMS = (NO_WATER, STUCK, OVERSPEED)

_SETTLING_S = 10
_FLOWING_S = 10
_RESTING_S = 90
_DRY_S = 150  # longer than any pipe takes to fill
_STUCK_S = 600
_OVERSPEED_S = 3
_OVERSPEED_HOLD_S = 900  # a gale gives one alarm, and not one for each gust


class PumpState:
    def __init__(self, profile: Profile) -> None:
        self.state = UNKNOWN
        self._limits = profile.limits
        self._dry_limit_s = _DRY_S + profile.flow.timeout_ms // 1000
        self._flowing_s = self._still_s = self._dry_s = self._stuck_s = 0
        self._fast_s = self._overspeed_left_s = 0

    def step(self, wind_m_s: float, rpm: float, flowing: bool) -> bool:
        """One second. True if the state changed."""
        limits = self._limits
        if flowing:
            self._flowing_s = min(self._flowing_s + 1, _FLOWING_S)
            self._still_s = self._dry_s = self._stuck_s = 0
        else:
            self._flowing_s = 0
            self._still_s = min(self._still_s + 1, _RESTING_S)
            if rpm > limits.delivery_rpm:
                self._dry_s = min(self._dry_s + 1, self._dry_limit_s)
            if rpm:
                self._stuck_s = 0
            elif wind_m_s >= limits.start_wind_m_s:
                self._stuck_s = min(self._stuck_s + 1, _STUCK_S)
        self._fast_s = self._fast_s + 1 if rpm > limits.overspeed_rpm else 0
        if self._fast_s >= _OVERSPEED_S:
            self._overspeed_left_s = _OVERSPEED_HOLD_S
        elif self._overspeed_left_s:
            self._overspeed_left_s -= 1

        before, self.state = self.state, self._judge()
        return self.state != before

    def _judge(self) -> int:
        if self._overspeed_left_s:
            return OVERSPEED
        if self._dry_s == self._dry_limit_s:
            return NO_WATER
        if self._stuck_s == _STUCK_S:
            return STUCK
        if self._flowing_s == _FLOWING_S:
            return PUMPING
        if self._still_s >= (_SETTLING_S if self.state == UNKNOWN else _RESTING_S):
            return RESTING
        return self.state
