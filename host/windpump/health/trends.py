"""Running means and straight lines that forget the distant past."""

import math
from dataclasses import dataclass


@dataclass
class Trend:
    """A mean, and the mean doubt of its baseline, over the last `span_h` hours of evidence."""

    hours: float = 0.0
    level: float = 0.0
    doubt: float = 0.0

    def add(self, value: float, doubt: float, hours: float, span_h: float) -> None:
        share = hours / (self.hours + hours)
        self.level += share * (value - self.level)
        self.doubt += share * (doubt - self.doubt)
        self.hours = min(self.hours + hours, span_h)


@dataclass
class Line:
    """A least-squares line through about the last `span` of weight."""

    weight: float = 0.0
    points: float = 0.0
    mean_x: float = 0.0
    mean_y: float = 0.0
    xx: float = 0.0
    xy: float = 0.0
    yy: float = 0.0

    def add(self, x: float, y: float, weight: float, span: float) -> None:
        share = weight / (self.weight + weight)
        dx, dy = x - self.mean_x, y - self.mean_y
        self.mean_x += share * dx
        self.mean_y += share * dy
        self.xx = (1 - share) * (self.xx + share * dx * dx)
        self.xy = (1 - share) * (self.xy + share * dx * dy)
        self.yy = (1 - share) * (self.yy + share * dy * dy)
        self.weight = min(self.weight + weight, span)
        self.points = self.weight / weight

    def slope(self, least_scatter: float) -> tuple[float, float]:
        """With its standard error, which is infinite until there is a line to speak of."""
        if self.points < 5 or self.xx < 1e-5:
            return 0.0, math.inf
        scatter = max(self.yy - self.xy**2 / self.xx, least_scatter**2)
        return self.xy / self.xx, math.sqrt(scatter / (self.xx * (self.points - 2)))
