"""A chart whose numbers are in SI until it is drawn."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from windpump.elements.calculator.view import label
from windpump.elements.tasks.units import System, key_of, shown_unit, shown_value
from windpump.files.charts import Axis, Mark, Series, Svg, line_chart


@dataclass(frozen=True)
class Line:
    name: str
    points: Sequence[tuple[Any, Any]]  # a y of None leaves a gap
    dashed: bool = False
    dots: bool = False


@dataclass(frozen=True)
class Plot:
    """`x_name` and `y_name` end in their units, as the names of results do."""

    caption: str
    x_name: str
    y_name: str
    lines: Sequence[Line]
    marks: Sequence[Mark] = ()

    def svg(self, system: System) -> Svg:
        def converted(name: str, value: float | None) -> float:
            is_known = value is not None and math.isfinite(value)
            return shown_value(name, value or 0.0, system) if is_known else math.nan

        series = [
            Series(
                line.name,
                [converted(self.x_name, x) for x, _ in line.points],
                [converted(self.y_name, y) for _, y in line.points],
                dashed=line.dashed,
                dots=line.dots,
            )
            for line in self.lines
        ]
        marks = [
            Mark(mark.label, y=converted(self.y_name, mark.y))
            if mark.x is None
            else Mark(mark.label, x=converted(self.x_name, mark.x))
            for mark in self.marks
        ]
        # A short label leaves room for the marks' own, along the top.
        is_named = label(key_of(self.y_name), system) in self.caption.lower()
        up = Axis((is_named and shown_unit(self.y_name, system)) or label(self.y_name, system))
        across = Axis(label(self.x_name, system))
        return line_chart(self.caption, series, across, up, marks)
