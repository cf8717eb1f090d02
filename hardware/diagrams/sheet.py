"""Schemdraw on a grid: every part, wire and label is placed by its coordinates."""

# Schemdraw leaves its constructors unannotated.
# mypy: allow-untyped-calls

from itertools import pairwise
from typing import Literal

import schemdraw
from schemdraw import elements

Point = tuple[float, float]
Align = Literal["left", "center", "right"]
GREY, BLUE = "#666666", "#0b62a4"
FONT = "Arial, Helvetica, sans-serif"


class Sheet:
    def __init__(self, title: str, title_at: Point) -> None:
        self.drawing = schemdraw.Drawing(canvas="svg", show=False)
        self.drawing.config(fontsize=12, font=FONT, lw=1.5, bgcolor="white", margin=1.2)
        self.text(title_at, title, "left", size=16)

    def text(
        self, at: Point, words: str, align: Align = "center", size: int = 12, colour: str = "black"
    ) -> None:
        x, y = at
        # Schemdraw sets a label a tenth of a unit up and to the right of its point.
        label = elements.Label().at((x - 0.1, y - 0.1)).theta(0).color(colour)
        self.drawing.add(label.label(words, halign=align, valign="center", fontsize=size, ofst=0))

    def note(self, at: Point, *lines: str) -> None:
        for row, line in enumerate(lines):
            self.text((at[0], at[1] - 0.5 * row), line, "left", 11, GREY)

    def wire(self, *points: Point, colour: str = "black", dashed: bool = False) -> None:
        for start, end in pairwise(points):
            line = elements.Line().endpoints(start, end).color(colour)
            self.drawing.add(line.linestyle("--" if dashed else "-"))

    def part(self, element: elements.Element2Term, start: Point, end: Point, label: str) -> None:
        """The label goes above a level part, and to the right of an upright one."""
        self.drawing.add(element.endpoints(start, end))
        x, y = (start[0] + end[0]) / 2, (start[1] + end[1]) / 2
        if start[1] == end[1]:
            self.text((x, y + 0.75 + 0.17 * label.count("\n")), label)
        else:
            self.text((x + 0.45, y), label, "left")

    def to_ground(self, element: elements.Element2Term, node: Point, label: str) -> None:
        """A diode drawn this way has its cathode on the node."""
        foot = node[0], node[1] - 2.2
        self.dot(node)
        self.part(element, foot, node, label)
        self.ground(foot)

    def box(self, corner: Point, opposite: Point, label: str = "") -> None:
        (left, bottom), (right, top) = corner, opposite
        self.wire(corner, (right, bottom), opposite, (left, top), corner)
        if label:
            self.text(((left + right) / 2, (bottom + top) / 2), label)

    def dot(self, at: Point, is_open: bool = False) -> None:
        self.drawing.add(elements.Dot(open=is_open).at(at))

    def ground(self, at: Point) -> None:
        self.drawing.add(elements.Ground().at(at).theta(0))

    def net(self, at: Point, name: str, side: str) -> None:
        """A named end, which joins those of the same name on the other sheets."""
        self.dot(at, is_open=True)
        places: dict[str, tuple[float, float, Align]] = {
            "left": (-0.3, 0, "right"),
            "right": (0.3, 0, "left"),
            "top": (0, 0.45, "center"),
        }
        across, up, align = places[side]
        self.text((at[0] + across, at[1] + up), name, align, colour=BLUE)

    def svg(self) -> bytes:
        return bytes(self.drawing.get_imagedata("svg"))
