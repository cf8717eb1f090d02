"""True against reported signals, with the faults and alerts marked."""

from collections.abc import Iterator
from itertools import groupby

import numpy as np

from windpump.bench.outcome import Outcome
from windpump.bench.plant.arrays import Floats
from windpump.files.charts import BLUE, GREY, Axis, Mark, Series, Svg, line_chart
from windpump.models.intervals import Intervals

_WIDTH, _HEIGHT = 960, 260
_MOST_MARKS = 12
_ROOM_FOR_LABELS = 1.35
_UNITS = (("days", 86_400), ("hours", 3600), ("minutes", 60), ("seconds", 1))
_SIGNALS = (
    ("Wind", "m/s", "wind_m_s"),
    ("Rotor speed", "rpm", "rpm"),
    ("Flow", "L/min", "flow_l_min"),
)


def signal_charts(outcome: Outcome) -> Iterator[tuple[str, Svg]]:
    """Each with its caption."""
    duration_s = outcome.scenario.duration_s
    unit, unit_s = next((u for u in _UNITS if duration_s > 3 * u[1]), _UNITS[-1])
    across = Axis(f"{unit} from the start", 0, duration_s / unit_s)
    marks = [Mark(label, x=at_s / unit_s) for at_s, label in _happenings(outcome)]
    truth = np.reshape(outcome.trace, (-1, len(_SIGNALS)))
    true_s = (np.arange(len(truth)) + 0.5) * outcome.trace_step_s
    reported = _reported(outcome)
    for (name, y_unit, column), true_values in zip(_SIGNALS, truth.T, strict=True):
        times_s, values = _steps(reported, getattr(reported, column))
        series = [
            Series("true", true_s / unit_s, true_values, GREY),
            Series("reported", times_s / unit_s, values, BLUE),
        ]
        peak = float(np.nanmax([1.0, *true_values, *values]))
        up = Axis(y_unit, 0, _ROOM_FOR_LABELS * peak, text=_of_even_width)
        title = f"{name}, true and reported"
        yield name, line_chart(title, series, across, up, marks, _WIDTH, _HEIGHT)


def _of_even_width(value: float) -> str:
    """So that the charts' time axes line up."""
    return f"{value:,.10g}".rjust(5)


def _reported(outcome: Outcome) -> Intervals:
    counted = sorted((e for e in outcome.stored if e.counted), key=lambda entry: entry.start_s)
    starts_s = [entry.start_s - outcome.scenario.started_s for entry in counted]
    return Intervals.from_records(outcome.scenario.machine, [e.record for e in counted], starts_s)


def _steps(intervals: Intervals, values: Floats) -> tuple[Floats, Floats]:
    """A level for each record, and a break wherever there is none."""
    before_gap = np.append(intervals.start_s[1:], np.inf)[: len(values)] > intervals.end_s + 5
    times_s = np.column_stack([intervals.start_s, intervals.end_s, intervals.end_s])
    levels = np.column_stack([values, values, np.where(before_gap, np.nan, values)])
    return times_s.ravel(), levels.ravel()


def _happenings(outcome: Outcome) -> list[tuple[float, str]]:
    """Alerts come first where there are too many to mark. The page's tables have them all."""
    scenario = outcome.scenario
    opened = _labelled("alert", [(a.opened_s - scenario.started_s, a.kind) for a in outcome.alerts])
    faults = _labelled("fault", [(event.at_s, event.fault) for event in scenario.events])
    stopped = [(float(outcome.played_s), "run stopped")] if outcome.stopped_by else []
    return [*stopped, *opened, *faults][:_MOST_MARKS]


def _labelled(what: str, names_at: list[tuple[float, str]]) -> list[tuple[float, str]]:
    """One label for all that happens at one moment."""
    return [
        (at_s, f"{what}: {', '.join(dict.fromkeys(name for _, name in together))}")
        for at_s, together in groupby(sorted(names_at), key=lambda named: named[0])
    ]
