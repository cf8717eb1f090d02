"""A spell of lost output, and whether the loss grows with speed, as only a slipping rope's does."""

import math
from dataclasses import dataclass, field

from windpump.health.curves import Curves
from windpump.health.readings import Reading
from windpump.health.trends import Line

# Slopes are of the logarithm of turns per litre, against that of speed. A rope that slips all the
# time has 1, a leak in proportion to the flow has 0, and worn pistons have less.
SLIP_SLOPE = 0.3
SPAN_H = 24.0
LEAST_SCATTER = 0.015
MOST_EXCESS = 0.3  # share-hours, so that a long spell can end within hours
SPEED_PER_WIND = 1.4  # about, in their logarithms
SHORT = 0.12  # of what even a slack rope would give


def gripped_l_min(r: Reading, curves: Curves) -> float:
    """The flow with a rope that never slips."""
    return curves.litres_per_turn * (r.rpm - curves.model.priming_rpm)


@dataclass
class Episode:
    """Two lines, since neither serves in all weather.

    `by_wind` is not misled by stops within a window, but needs the wind to change. `by_step` takes
    changes of speed between windows with no stop, and so is not misled by a leak that is growing.
    """

    excess: float = 0.0  # a cumulative sum of the loss: the spell lasts while it is above zero
    by_wind: Line = field(default_factory=Line)
    by_step: Line = field(default_factory=Line)
    last: list[float] = field(default_factory=list)
    short_h: float = 0.0
    short_rpm: float = 0.0  # the mean speed of those hours

    def follow(self, excess: float, hours: float) -> bool:
        """Whether the window belongs to a spell. Its first does not, as it may be half healthy."""
        began = self.excess > 0
        self.excess = min(max(self.excess + hours * excess, 0.0), MOST_EXCESS)
        if began and not self.excess:
            self.by_wind, self.by_step, self.last, self.short_h = Line(), Line(), [], 0.0
        return began and self.excess > 0

    def add(self, r: Reading, kept: float, short: float, wind_ok: bool, hours: float) -> None:
        """`kept` is the share of the water that came, of that with a rope that never slips."""
        x, y = math.log(r.rpm), -math.log(max(kept, 0.02))
        if wind_ok and r.axial_wind_m_s > 0:
            self.by_wind.add(SPEED_PER_WIND * math.log(r.axial_wind_m_s), y, hours, SPAN_H)
        if not (wind_ok and r.lightness < r.peak_lightness - 0.02):
            if self.last:
                self.by_step.add(x - self.last[0], y - self.last[1], hours, SPAN_H)
            self.last = [x, y]
        if short > SHORT:
            self.short_h = min(self.short_h + hours, SPAN_H)
            self.short_rpm += (r.running_rpm - self.short_rpm) * hours / self.short_h

    def slope_range(self) -> tuple[float, float]:
        """Two standard errors either side. A stop only ever flattens `by_step`, so it may raise
        the lower bound, but sets the upper one only if the wind cannot."""
        slope, error = self.by_wind.slope(LEAST_SCATTER)
        step_slope, step_error = self.by_step.slope(LEAST_SCATTER)
        least = max(slope - 2 * error, step_slope - 2 * step_error)
        most = slope + 2 * error if self.by_wind.weight else step_slope + 2 * step_error
        return least, most

    @property
    def hours(self) -> float:
        return max(self.by_wind.weight, self.by_step.weight)
