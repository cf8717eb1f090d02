"""Line and bar charts as inline SVG, for pages and reports.

They use no script, style sheet or `style` attribute, so a strict content security policy lets
them through. Text takes the page's colour, and all of it is escaped. NaN means "not known".
"""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from html import escape

import numpy as np
from numpy.typing import ArrayLike, NDArray

# From Okabe and Ito's set, which colour-blind readers can tell apart.
BLUE, RED, GREEN, AMBER, PINK, GREY = COLOURS = (
    "#0072b2",
    "#d55e00",
    "#009e73",
    "#e69f00",
    "#cc79a7",
    "#8a8f98",
)
_LETTER_PX = 6.6
_LINE_PX = 18


class Svg(str):
    """Markup that a Jinja template inserts as it is."""

    def __html__(self) -> str:
        return str(self)


@dataclass(frozen=True)
class Axis:
    """Ends that are left out fit the data. `ticks` and `text` suit dates and other locales."""

    label: str = ""
    low: float | None = None
    high: float | None = None
    ticks: Sequence[float] | None = None
    text: Callable[[float], str] = field(default=lambda value: f"{value:,.10g}")


@dataclass(frozen=True, eq=False)
class Series:
    name: str
    x: ArrayLike
    y: ArrayLike
    colour: str | None = None
    dashed: bool = False
    dots: bool = False  # in place of a line


@dataclass(frozen=True)
class Mark:
    """A labelled line across the plot, at an `x` or a `y`. Off the plot, it is left out."""

    label: str
    x: float | None = None
    y: float | None = None


_PLAIN = Axis()


def line_chart(
    title: str,
    series: Sequence[Series],
    x: Axis = _PLAIN,
    y: Axis = _PLAIN,
    marks: Sequence[Mark] = (),
    width: int = 480,
    height: int = 260,
) -> Svg:
    """`title` is for screen readers. The y axis takes in zero unless its ends are given."""
    columns = [(np.asarray(s.x, float), np.asarray(s.y, float)) for s in series]
    colours = [s.colour or COLOURS[i % len(COLOURS)] for i, s in enumerate(series)]
    legend, top = _legend(series, colours, width) if len(series) > 1 else ("", 0)
    across = _Scale(x, [xs for xs, _ in columns], width // 70, snug=True)
    up = _Scale(y, [ys for _, ys in columns], height // 50)
    shapes = [legend, *_frame(across, up, top, width, height)]
    for one, (xs, ys), colour in zip(series, columns, colours, strict=True):
        shapes.append(_trace(one, across.at(xs), up.at(ys), colour))
    return _svg(title, width, height, [*shapes, *_marks(marks, across, up)])


def bar_chart(
    title: str,
    labels: Sequence[str],
    values: ArrayLike,
    y: Axis = _PLAIN,
    marks: Sequence[Mark] = (),
    colours: Sequence[str] | None = None,
    width: int = 480,
    height: int = 260,
) -> Svg:
    """Upright bars. If the labels would touch, only every so many is written."""
    heights, count = np.asarray(values, float), max(len(labels), 1)
    label_px = _LETTER_PX * max(map(len, labels), default=0) + 10
    every = math.ceil(count * label_px / (width - 50))
    ticks = range(0, len(labels), every)
    across = _Scale(Axis("", -0.5, count - 0.5, ticks, lambda index: labels[int(index)]), [], 1)
    up = _Scale(y, [heights, [mark.y or 0 for mark in marks]], height // 50)
    shapes = _frame(across, up, 0, width, height)
    bar_px = 0.8 * (across.end - across.start) / count
    for index in np.flatnonzero(np.isfinite(heights)).tolist():
        top, bottom = sorted((float(up.at(heights[index])), float(up.at(0))))
        left, colour = float(across.at(index)) - bar_px / 2, colours[index] if colours else BLUE
        hint = f"{labels[index]}: {y.text(float(f'{heights[index]:.4g}'))}"
        shapes.append(_box(left, top, bar_px, bottom - top, colour, hint))
    return _svg(title, width, height, [*shapes, *_marks(marks, across, up)])


def row_chart(
    title: str,
    labels: Sequence[str],
    values: ArrayLike,
    x: Axis = _PLAIN,
    marks: Sequence[Mark] = (),
    colours: Sequence[str] | None = None,
    width: int = 480,
) -> Svg:
    """Level bars with their values beside them, for long labels. A bar stops at the axis's end."""
    lengths = np.asarray(values, float)
    letters = min(max(map(len, labels), default=0), int(width / 2 / _LETTER_PX))
    across, down = _Scale(x, [lengths], width // 100), _Scale(Axis("", 0, 1), [], 1)
    across.start, across.end = letters * _LETTER_PX + 12, width - 48
    down.end = _LINE_PX * (len(marks) > 0)
    down.start = down.end + _LINE_PX * len(labels) + 4
    shapes = [*_bottom_axis(across, down.start), *_marks(marks, across, down)]
    for index, label in enumerate(labels):
        middle = down.end + _LINE_PX * (index + 0.5) + 2
        short = label if len(label) <= letters else label[: letters - 1] + "…"
        shapes.append(_text(across.start - 6, middle + 4, short, "end"))
        if np.isfinite(lengths[index]):
            left, right = sorted((float(across.at(0)), float(across.at(lengths[index]))))
            colour = colours[index] if colours else BLUE
            shapes.append(_box(left, middle - 6, right - left, 12, colour, label))
            value = x.text(float(f"{lengths[index]:.3g}"))
            shapes.append(_text(right + 5, middle + 4, value, "start"))
    height = round(down.start) + _LINE_PX * (2 if x.label else 1) + 4
    return _svg(title, width, height, shapes)


class _Scale:
    """From values to pixels, once `start` and `end` are set."""

    def __init__(
        self, axis: Axis, data: Sequence[ArrayLike], steps: int, snug: bool = False
    ) -> None:
        values = np.concatenate([np.ravel(one) for one in (*data, [] if snug else [0.0])])
        known = values[np.isfinite(values)] if np.isfinite(values).any() else np.zeros(1)
        low = float(known.min()) if axis.low is None else axis.low
        high = float(known.max()) if axis.high is None else axis.high
        if high - low <= max(1e-9 * abs(low), 1e-30):
            high = low + max(1.0, abs(low) / 10)
        step = _round_step((high - low) / max(steps, 2))
        if not snug:
            low = math.floor(low / step) * step if axis.low is None else low
            high = math.ceil(high / step) * step if axis.high is None else high
        counts = range(math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9) + 1)
        given = None if axis.ticks is None else [t for t in axis.ticks if low <= t <= high]
        self.ticks = [count * step for count in counts] if given is None else given
        self.axis, self.low, self.high = axis, low, high
        self.start = self.end = 0.0

    def at(self, values: ArrayLike) -> NDArray[np.float64]:
        held = np.clip(np.asarray(values, float), self.low, self.high)
        share: NDArray[np.float64] = (held - self.low) / (self.high - self.low)
        return self.start + share * (self.end - self.start)


def _round_step(least: float) -> float:
    decade = 10.0 ** math.floor(math.log10(least))
    return next(times * decade for times in (1, 2, 5, 10) if times * decade >= least * 0.999)


def _frame(across: _Scale, up: _Scale, top: int, width: int, height: int) -> list[str]:
    """Places both scales, and draws the axes."""
    names = [up.axis.text(tick) for tick in up.ticks]
    across.start, across.end = _LETTER_PX * max(map(len, names), default=0) + 12, width - 18
    up.start = height - 4 - _LINE_PX * (2 if across.axis.label else 1)
    up.end = top + 8 + _LINE_PX * bool(up.axis.label)
    shapes = [_text(2, top + 13, up.axis.label, "start"), *_bottom_axis(across, up.start)]
    for name, level in zip(names, up.at(up.ticks), strict=True):
        shapes.append(_rule(across.start, level, across.end, level, 'opacity=".15"'))
        shapes.append(_text(across.start - 6, level + 4, name, "end"))
    return shapes


def _bottom_axis(across: _Scale, level: float) -> Iterator[str]:
    yield _rule(across.start, level, across.end, level, 'opacity=".5"')
    for tick, place in zip(across.ticks, across.at(across.ticks), strict=True):
        yield _rule(place, level, place, level + 4, 'opacity=".5"')
        yield _text(place, level + 16, across.axis.text(tick))
    yield _text((across.start + across.end) / 2, level + 16 + _LINE_PX, across.axis.label)


def _marks(marks: Sequence[Mark], across: _Scale, up: _Scale) -> Iterator[str]:
    dashes, taken_to = 'opacity=".6" stroke-dasharray="3 3"', dict[int, float]()
    for mark in sorted(marks, key=lambda mark: mark.x or 0):
        if mark.y is not None and up.low <= mark.y <= up.high:
            level = float(up.at(mark.y))
            yield _rule(across.start, level, across.end, level, dashes)
            yield _text(across.start + 4, level - 4, mark.label, "start")
        elif mark.x is not None and across.low <= mark.x <= across.high:
            place, half = float(across.at(mark.x)), len(mark.label) * _LETTER_PX / 2
            middle = min(place, across.end + 16 - half)
            row = next(r for r in range(len(marks)) if taken_to.get(r, -1e9) < middle - half)
            taken_to[row] = middle + half
            yield _rule(place, up.start, place, up.end + 14 * row, dashes)
            yield _text(middle, up.end - 4 + 14 * row, mark.label)


def _legend(series: Sequence[Series], colours: list[str], width: int) -> tuple[str, int]:
    shapes, left, top = [], 2.0, 0
    for one, colour in zip(series, colours, strict=True):
        needed = 48 + 0.9 * _LETTER_PX * len(one.name)
        if left > 2 and left + needed > width:
            left, top = 2.0, top + _LINE_PX
        shapes.append(_trace(one, np.array([left + 2, left + 20]), np.full(2, top + 9.0), colour))
        shapes.append(_text(left + 26, top + 13, one.name, "start"))
        left += needed
    return "".join(shapes), top + _LINE_PX + 4


def _trace(one: Series, xs: NDArray[np.float64], ys: NDArray[np.float64], colour: str) -> str:
    known = np.isfinite(xs) & np.isfinite(ys)
    if one.dots:
        spots = np.unique(np.round([xs[known], ys[known]]), axis=1)
        path = "".join(f"M{x:.0f} {y:.0f}h0" for x, y in spots.T)
    else:
        runs = np.split(
            np.flatnonzero(known), np.flatnonzero(np.diff(np.flatnonzero(known)) > 1) + 1
        )
        lines = (_thinned(xs[run], ys[run]) for run in runs if run.size)
        path = "".join(f"M{' '.join(line)}h0" for line in lines)
    dashes = ' stroke-dasharray="5 5"' if one.dashed else ""
    return (
        f'<path d="{path}" fill="none" stroke="{escape(colour)}" stroke-linecap="round" '
        f'stroke-width="{4 if one.dots else 2}" stroke-linejoin="round"{dashes}/>'
    )


def _thinned(xs: NDArray[np.float64], ys: NDArray[np.float64]) -> Iterator[str]:
    """The lowest and highest point in each column of pixels, so that no peak is lost."""
    starts = np.flatnonzero(np.diff(np.floor(xs), prepend=-1))
    for start, end in zip(starts, [*starts[1:], len(xs)], strict=True):
        column = ys[start:end]
        for index in sorted({start + column.argmin(), start + column.argmax()}):
            yield f"{round(xs[index], 1):g} {round(ys[index], 1):g}"


def _box(left: float, top: float, width: float, height: float, colour: str, hint: str) -> str:
    return (
        f'<rect x="{left:.1f}" y="{top:.1f}" width="{width:.1f}" height="{height:.1f}" '
        f'fill="{escape(colour)}"><title>{escape(hint)}</title></rect>'
    )


def _rule(x1: float, y1: float, x2: float, y2: float, look: str) -> str:
    return f'<path d="M{x1:.1f} {y1:.1f}L{x2:.1f} {y2:.1f}" stroke="currentColor" {look}/>'


def _text(x: float, y: float, text: str, anchor: str = "middle") -> str:
    return text and f'<text x="{x:.0f}" y="{y:.0f}" text-anchor="{anchor}">{escape(text)}</text>'


def _svg(title: str, width: int, height: int, shapes: list[str]) -> Svg:
    return Svg(
        f'<svg class="chart" viewBox="0 0 {width} {height}" role="img" direction="ltr" '
        f'aria-label="{escape(title)}" font-size="12" fill="currentColor">{"".join(shapes)}</svg>'
    )
