"""Which cells of a row make its time stamp, and what the file says of their zone and order."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from datetime import tzinfo

from windpump.files import names, stamps
from windpump.files.table import Table
from windpump.files.zones import parse_zone, zone_named_in

_ZONE_KEY = re.compile(
    r"(?:time ?zone|utc[ _]offset(?P<seconds>_seconds)?|time offset \(hrs\)|offset from utc)"
    r"\s*(?:[:=]\s*|$)(?P<value>.*)",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class StampColumns:
    """`join` takes the cells at `indices` and gives the text of one stamp."""

    indices: tuple[int, ...]
    join: Callable[..., str] | None = None


def find_stamp_columns(table: Table) -> StampColumns:
    index = _best_date_column(table)
    dates = table.sampled(index)
    if calendar := _calendar_columns(table, index):
        return StampColumns(calendar, _from_calendar)
    compact = sum(map(stamps.is_compact_date, dates)) * 2 > len(dates)
    timed = len(dates[0]) > 8 if compact else any(map(stamps.has_clock, dates[:50]))
    clock = None if timed else _clock_column(table, index)
    if clock is None:
        return StampColumns((index,), stamps.spelled_out if compact else None)
    # Hours and minutes run together lose their leading zeros in a spreadsheet.
    digits = max((len(cell) for cell in table.sampled(clock) if cell.isdigit()), default=0)
    width = 0 if digits <= 2 else digits + digits % 2
    return StampColumns(
        (index, clock), lambda day, time: f"{day.strip()} {time.strip().zfill(width) or '?'}"
    )


def _best_date_column(table: Table) -> int:
    """Of several full stamps, one in UTC, else the one called `time`, else the first."""
    for wanted in (r".*\b(utc|gmt)$", r"time$"):
        for index, column in enumerate(table.columns):
            cells = table.sampled(index)[:50] if re.match(wanted, column.words) else []
            if any(map(stamps.has_clock, cells)):
                return index
    return table.date_index


def _calendar_columns(table: Table, index: int) -> tuple[int, ...]:
    """Year, month and day, and as much of the time as has columns."""
    if any(len(cell) > 4 for cell in table.sampled(index)[:1]):
        return ()
    found: list[int] = []
    for pattern in names.CALENDAR:
        matches = (i for i, column in enumerate(table.columns) if pattern.match(column.words))
        if (match := next((i for i in matches if i not in found), None)) is None:
            break
        found.append(match)
    return tuple(found) if len(found) >= 3 else ()


def _from_calendar(year: str, month: str, day: str, *clock: str) -> str:
    time = ":".join(part.strip().zfill(2) for part in clock)
    return f"{year.strip()}-{month.strip()}-{day.strip()} {time}"


def _clock_column(table: Table, date_index: int) -> int | None:
    """A column named for the time of day, or an unnamed one of times beside the date."""
    for index, column in enumerate(table.columns):
        cells = table.sampled(index)[:20] if names.HOUR.match(column.words) else []
        is_event = re.search(r"\b(of|max|min|gust|zone)\b", column.words)
        readable = any(stamps.has_clock(f"2000-01-01 {cell.zfill(4)}") for cell in cells)
        if index != date_index and readable and not is_event:
            return index
    beside = table.sampled(date_index + 1)[:5]
    if beside and all(":" in cell and stamps.is_clock(cell) for cell in beside):
        return date_index + 1
    return None


def stated_zone(table: Table, stamp: StampColumns) -> tzinfo | None:
    """The zone in the headings of the stamp, or else in the preamble."""
    if zone := zone_named_in(_headings(table, stamp)):
        return zone
    for cells, below in zip(table.preamble, [*table.preamble[1:], []], strict=False):
        for index, cell in enumerate(cells):
            if not (key := _ZONE_KEY.match(cell.lstrip("# "))):
                continue
            for value in (key["value"], *cells[index + 1 : index + 2], *below[index : index + 1]):
                in_seconds = key["seconds"] and re.fullmatch(r"-?\d{1,5}", value)
                text = f"{int(value) / 3600:.4f}" if in_seconds else value
                if zone := parse_zone(text) or zone_named_in(text):
                    return zone
    return None


def stated_date_order(table: Table, stamp: StampColumns) -> str | None:
    """The order in a heading such as "Date (MM/DD/YYYY)" or a line "dateFormat: dd/MM/yy"."""
    formats = [" ".join(row) for row in table.preamble if re.match(r"(?i)\W*date ?format", row[0])]
    text = " ".join([_headings(table, stamp), *formats]).lower()
    found = re.search(r"\b([dmy])\1{0,3}[-/.]([dmy])\2{0,3}[-/.]([dmy])\3{0,3}\b", text)
    order = "".join(found.groups()) if found else None
    return order if order in stamps.ORDERS else None


def _headings(table: Table, stamp: StampColumns) -> str:
    columns = (table.columns[i] for i in stamp.indices if i < len(table.columns))
    return " ".join(f"{column.name[:100]} {column.detail[:100]}" for column in columns)
