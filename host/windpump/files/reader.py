"""The one reader of wind and pump logs."""

from dataclasses import replace
from datetime import tzinfo
from pathlib import Path

import numpy as np

from windpump.errors import InputError
from windpump.files import timeline, wind_units
from windpump.files.body import Body, BodyReader
from windpump.files.columns import (
    L_MIN_PER_UNIT,
    choose_others,
    choose_wind,
    described_columns,
    flow_unit,
)
from windpump.files.date_order import choose_order
from windpump.files.families import OWN_FORMAT, Family, recognise
from windpump.files.log import DURATION, Detected, Floats, Hints, Log
from windpump.files.names import M_S_PER_UNIT, Column
from windpump.files.report import Report, counted
from windpump.files.sources import open_table
from windpump.files.stamp_columns import find_stamp_columns, stated_date_order, stated_zone
from windpump.files.stamps import ORDERS
from windpump.files.table import Table
from windpump.files.zones import parse_zone
from windpump.inputs.text import shown

_NO_HINTS = Hints()
_HIGHEST = {"wind_m_s": 90.0, "wind_sd_m_s": 90.0, "gust_m_s": 99.0}
_HIGHEST |= {"rpm": 6000.0, "rpm_max": 6000.0, "flow_l_min": 6000.0, DURATION: 400 * 86400}
_SPEEDS = ("wind_m_s", "wind_sd_m_s", "gust_m_s")


def read_log(path: Path | str, hints: Hints = _NO_HINTS) -> Log:
    """Reads a log of any kind in docs/log-files.md.

    Raises InputError for a bad file, and for an ambiguous one with the hint that would settle it.
    """
    report = Report(str(path))
    given_zone = _given_zone(hints.timezone)
    hints = replace(hints, wind_unit=wind_units.given_unit(hints.wind_unit))
    if hints.date_order not in (None, *ORDERS):
        raise InputError(f'--date-order "{shown(str(hints.date_order))}" must be dmy or mdy.')
    with open_table(Path(path), report) as table:
        return _read_table(table, hints, given_zone, report)


def _given_zone(hint: str | None) -> tzinfo | None:
    zone = parse_zone(hint) if hint else None
    if hint and zone is None:
        raise InputError(
            f'--timezone "{shown(hint)}" is not known. '
            "Give a name such as Africa/Nairobi, or an offset such as UTC+3."
        )
    return zone


def _read_table(table: Table, hints: Hints, given_zone: tzinfo | None, report: Report) -> Log:
    family = recognise(table)
    columns = described_columns(table, family)
    stamp = family.stamp or find_stamp_columns(table)
    wind = choose_wind(columns, table, family, hints.wind_column, report)
    others = choose_others(columns, table, wind[0], report)
    headings = [column.words for column in columns]
    if family.name == OWN_FORMAT and "duration s" in headings:
        others[DURATION] = headings.index("duration s")
    reader = BodyReader(table, columns, stamp, family.is_from_logger, report, family.unpack)
    body = reader.read([*wind, *others.values()])

    unit = wind_units.stated_unit(columns[wind[0]], family, hints.wind_unit, report)
    if unit is None:
        speeds = np.concatenate([body.values[i] for i in (*wind, others.get("gust_m_s", wind[0]))])
        unit = wind_units.proven_unit(speeds, columns[wind[0]], table, family, report)
    values = _measurements(body, columns, wind, others, unit, report)

    order = hints.date_order or family.date_order or stated_date_order(table, stamp)
    clock_s, order = choose_order(body, order, table.sampled(table.date_index)[0], report)
    zone = given_zone or family.zone or stated_zone(table, stamp)
    offsets_s, zone_name = timeline.utc_offsets(clock_s, body, zone, report)

    name = ", ".join(shown(columns[index].name) for index in wind)
    name = name if len(wind) == 1 else f"hypot({name})"
    detected = Detected(
        family.name, table.storage, name, unit, zone_name, order, family.stamps_mark, ()
    )
    return _in_order(values, clock_s, offsets_s, body.lines, family, detected, report)


def _measurements(
    body: Body,
    columns: list[Column],
    wind: tuple[int, ...],
    others: dict[str, int],
    wind_unit: str,
    report: Report,
) -> dict[str, Floats]:
    """The columns of a log in its own units. An optional one with no values is dropped."""
    values = {}
    for name, indices in {"wind_m_s": wind, **{k: (i,) for k, i in others.items()}}.items():
        column, scale = columns[indices[0]], 1.0
        if name in _SPEEDS:
            has_its_own = column.speed_unit != columns[wind[0]].speed_unit
            scale = M_S_PER_UNIT[(column.speed_unit if has_its_own else None) or wind_unit]
        elif name == "flow_l_min":
            scale = L_MIN_PER_UNIT[flow_unit(column) or "l min"]
        parts = [body.values[index] for index in indices]
        written = parts[0] if len(parts) == 1 else np.hypot(parts[0], parts[1])
        values[name] = _possible(written, scale, _HIGHEST[name], column, body.lines, report)
    filled = {name: x for name, x in values.items() if not np.isnan(x).all()}
    if not filled:
        name = shown(columns[wind[0]].name)
        raise report.refusal(f'"{name}" has no values. Choose another with --wind-column.')
    return {"wind_m_s": values["wind_m_s"]} | filled


def _possible(
    written: Floats, scale: float, highest: float, column: Column, lines: Floats, report: Report
) -> Floats:
    """Loggers mark a missing value with one that cannot be, such as -9999."""
    impossible = (written < 0) | (written > highest / scale)
    if count := np.count_nonzero(impossible):
        first = impossible.argmax()
        report.note(
            f'{counted(int(count), "impossible value")} under "{shown(column.name)}" counted as '
            f"missing, such as {written[first]:g} on line {lines[first]:.0f}."
        )
    return np.where(impossible, np.nan, written) * scale


def _in_order(
    values: dict[str, Floats],
    clock_s: Floats,
    offsets_s: Floats,
    lines: Floats,
    family: Family,
    detected: Detected,
    report: Report,
) -> Log:
    own_stamps_s = stamps_s = clock_s - offsets_s
    if family.is_typical_year:
        stamps_s = timeline.into_one_year(clock_s, report) - offsets_s
    kept = timeline.rising_rows(stamps_s, values["wind_m_s"], lines, report)
    interval_s = timeline.usual_step_s(stamps_s[kept], report)
    return Log(
        time_s=stamps_s[kept] - (interval_s if family.stamps_mark == "end" else 0.0),
        **{name: column[kept] for name, column in values.items()},
        interval_s=interval_s,
        rows=len(lines),
        first_stamp_s=float(own_stamps_s[kept[0]]),
        last_stamp_s=float(own_stamps_s[kept[-1]]),
        detected=replace(detected, notes=tuple(report.notes)),
    )
