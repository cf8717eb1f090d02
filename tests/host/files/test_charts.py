import re
from xml.etree import ElementTree

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from jinja2 import Environment

from windpump.files.charts import Axis, Mark, Series, bar_chart, line_chart, row_chart

MARKUP = '<b onload="x">&'


def texts(svg):
    return [text.text for text in ElementTree.fromstring(svg).iter("text")]


def trace(svg):
    return next(p.get("d") for p in ElementTree.fromstring(svg) if p.get("fill") == "none")


def points(svg):
    return np.array(re.findall(r"[\d.]+", trace(svg).replace("h0", "")), float).reshape(-1, 2)


def test_bars_are_in_proportion_and_an_unknown_one_is_left_out():
    svg = bar_chart("Water", ["Mon", "Tue", "Wed"], [10, np.nan, 30])
    first, last = (float(bar.get("height")) for bar in ElementTree.fromstring(svg).iter("rect"))
    assert last == pytest.approx(3 * first, rel=0.01)
    assert {"Mon", "Tue", "Wed", "0", "30"} <= set(texts(svg))


def test_a_row_stops_at_the_end_of_its_axis_and_still_shows_its_value():
    svg = row_chart("Margins", ["pin", "key", "rod"], [2, 4, 126], Axis(high=4))
    widths = [float(bar.get("width")) for bar in ElementTree.fromstring(svg).iter("rect")]
    assert widths == pytest.approx([widths[2] / 2, widths[2], widths[2]], rel=0.01)
    assert "126" in texts(svg)


def test_a_line_breaks_where_a_value_is_unknown():
    assert trace(line_chart("", [Series("", range(5), [1, 2, np.nan, 2, 1])])).count("M") == 2


def test_a_long_series_is_thinned_without_losing_its_peak():
    values = np.zeros(200_000)
    values[123_457] = 10
    svg = line_chart("", [Series("", np.arange(values.size), values)])
    assert len(svg) < 15_000
    short = line_chart("", [Series("", [0, 1], [0, 10])])
    assert points(svg)[:, 1].min() == points(short)[:, 1].min()


def test_crowded_labels_are_thinned():
    labels = [f"day {day}" for day in range(90)]
    assert 4 <= sum(text in labels for text in texts(bar_chart("", labels, range(90)))) <= 10


def test_text_stays_text_and_the_chart_stays_markup():
    axis, marks = Axis(MARKUP), [Mark(MARKUP, x=0.5), Mark(MARKUP, y=0.5)]
    for svg in (
        line_chart(MARKUP, [Series(MARKUP, [0, 1], [0, 1])] * 2, axis, axis, marks),
        bar_chart(MARKUP, [MARKUP], [1], axis, marks),
        row_chart(MARKUP, [MARKUP], [1], axis, marks),
    ):
        assert ElementTree.fromstring(svg).get("aria-label") == MARKUP
        assert MARKUP in texts(svg) and "<b" not in svg and "style" not in svg
        assert Environment(autoescape=True).from_string("{{ svg }}").render(svg=svg) == svg


@settings(max_examples=40, deadline=None, derandomize=True)
@given(st.lists(st.floats(width=32), max_size=6))
def test_any_numbers_give_a_drawing_with_finite_coordinates(values):
    labels = ["x"] * len(values)
    for svg in (
        line_chart("", [Series("", values, values), Series("", values, values, dots=True)]),
        bar_chart("", labels, values),
        row_chart("", labels, values),
    ):
        assert ElementTree.fromstring(svg).tag == "svg"
        assert not re.search("nan|inf", svg)
