"""A pump's charts, in the reader's language and units."""

import math
from dataclasses import dataclass
from datetime import date

import numpy as np

from windpump.files.charts import BLUE, GREEN, GREY, RED, Axis, Series, Svg, line_chart
from windpump.language import Locale
from windpump.language.locale import HOUR_S
from windpump.models.intervals import Intervals
from windpump.models.pump_model import PumpModel
from windpump.service.water import midnight_s
from windpump.web.period import RECORDS_UP_TO_DAYS, Period, Trace

WIDTH, HEIGHT, CURVE_HEIGHT = 320, 160, 230
_MOST_TICKS = 4
_CURVE_POINTS = 80


@dataclass(frozen=True)
class Chart:
    title: str
    svg: Svg


def flow_chart(trace: Trace, period: Period, locale: Locale) -> Chart:
    unit = locale.system.flow
    lines = [Series(locale.text("Measured"), trace.time_s, trace.flow_l_min / unit.size, BLUE)]
    if np.isfinite(trace.expected_l_min).any():
        expected = trace.expected_l_min / unit.size
        lines.insert(0, Series(locale.text("Modelled"), trace.time_s, expected, GREY, dashed=True))
    return _over_time(_flow_label(locale), lines, period, locale)


def history_charts(trace: Trace, period: Period, locale: Locale) -> list[Chart]:
    wind = Series("", trace.time_s, trace.wind_m_s / locale.system.wind.size, GREEN)
    rotor = Series("", trace.time_s, trace.rpm, RED)
    return [
        _over_time(_wind_label(locale), [wind], period, locale),
        _over_time(_rotor_label(locale), [rotor], period, locale),
        flow_chart(trace, period, locale),
    ]


def curve_charts(model: PumpModel, measured: Intervals, locale: Locale) -> list[Chart]:
    """Speed against wind shows the load, and flow against speed shows the pump."""
    wind_unit, flow_unit = locale.system.wind.size, locale.system.flow.size
    winds = np.linspace(0, 1.1 * np.nanmax([8.0, *measured.wind_m_s]), _CURVE_POINTS)
    running = model.running_rpm(winds)
    speeds = np.linspace(0, np.nanmax([1.0, *running, *measured.rpm]), _CURVE_POINTS)
    modelled, seen = locale.text("Modelled"), locale.text("Measured")
    load = [
        Series(modelled, winds / wind_unit, running, GREY),
        Series(locale.text("No load"), winds / wind_unit, model.unloaded_rpm(winds), RED, True),
        Series(seen, measured.wind_m_s / wind_unit, measured.rpm, BLUE, dots=True),
    ]
    output = [
        Series(modelled, speeds, model.flow_l_min(speeds) / flow_unit, GREY),
        Series(seen, measured.rpm, measured.flow_l_min / flow_unit, BLUE, dots=True),
    ]
    wind, rotor, flow = (
        _numbers(locale, label(locale)) for label in (_wind_label, _rotor_label, _flow_label)
    )
    return [
        Chart(title, line_chart(title, lines, x, y, width=WIDTH, height=CURVE_HEIGHT))
        for title, lines, x, y in (
            (locale.text("Speed against wind shows the load"), load, wind, rotor),
            (locale.text("Flow against speed shows the pump"), output, rotor, flow),
        )
    ]


def _wind_label(locale: Locale) -> str:
    return f"{locale.text('Wind')} ({locale.text(locale.system.wind.symbol)})"


def _rotor_label(locale: Locale) -> str:
    return f"{locale.text('Rotor')} ({locale.text('rpm')})"


def _flow_label(locale: Locale) -> str:
    return f"{locale.text('Flow')} ({locale.text(locale.system.flow.symbol)})"


def _numbers(locale: Locale, label: str = "") -> Axis:
    def text(value: float) -> str:
        decimals = next((n for n in range(3) if math.isclose(round(value, n), value)), 3)
        return locale.number(value, decimals)

    return Axis(label, text=text)


def _over_time(title: str, lines: list[Series], period: Period, locale: Locale) -> Chart:
    across, up = _time_axis(period, locale), _numbers(locale)
    return Chart(title, line_chart(title, lines, across, up, width=WIDTH, height=HEIGHT))


def _time_axis(period: Period, locale: Locale) -> Axis:
    """Ticks fall on round hours, days, months or years."""
    ticks: list[int]
    if period.days <= RECORDS_UP_TO_DAYS:
        ticks = list(range(period.from_s, period.until_s, 6 * period.days * HOUR_S))
    elif period.days <= 120:
        ticks = period.midnights_s(math.ceil(period.days / _MOST_TICKS))
    else:
        first, last = (12 * day.year + day.month - 1 for day in (period.first, period.last))
        every = math.ceil((last - first) / _MOST_TICKS)
        every = 12 * math.ceil(every / 12) if every > 6 else every
        months = [month for month in range(first, last + 1) if month % every == 0]
        ticks = [midnight_s(date(m // 12, m % 12 + 1, 1), period.zone) for m in months]

    def text(time_s: float) -> str:
        if period.days > 800:
            return str(locale.local(time_s).year)
        if period.days > 120:
            words = locale.month(time_s)
        elif locale.local(time_s).hour > 1:
            words = locale.time(time_s)
        else:
            words = locale.day(time_s, year=False)
        # The chart runs left to right, which would put an Arabic or Hebrew date in the wrong order.
        return f"\u202b{words}\u202c" if locale.is_rtl else words

    return Axis(low=period.from_s, high=period.until_s, ticks=ticks, text=text)
