"""Finds the table among a file's rows: its preamble, its headings and its data."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import chain

from windpump.files import limits, names
from windpump.files.names import Column
from windpump.files.numbers import is_number, is_text
from windpump.files.stamps import is_date, is_numeric_date

Row = tuple[int, list[str]]  # the line number, and the cells
NO_TABLE = (
    "holds no rows with a date and a value. Give a log with a heading row and a row for each "
    'interval, such as "time,wind_m_s" and then "2025-03-01T06:00:00Z,5.2".'
)
_MAX_HEADING_ROWS = 5
_SAMPLED_ROWS = 60


@dataclass(frozen=True)
class Table:
    """`columns` is empty if there is no heading. `sample` is the first of `rows`, seen early."""

    storage: str
    preamble: list[list[str]]
    columns: list[Column]
    date_index: int
    sample: list[list[str]]
    rows: Iterator[Row]

    def sampled(self, index: int) -> list[str]:
        return [cells[index] for cells in self.sample if index < len(cells) and cells[index]]


def find_table(rows: Iterator[Row], storage: str) -> Table | None:
    head = _head(rows)
    grid = [[cell.strip() for cell in cells] for _, cells in head]
    # An EPW file has no heading row, and this line ends its preamble.
    labels = [cells[0].upper() for cells in grid[:-1]]
    if "DATA PERIODS" in labels:
        start = labels.index("DATA PERIODS") + 1
        return Table(storage, grid[:start], [], 0, grid[start:], chain(head[start:], rows))
    date_index = _date_column(grid)
    if date_index is None:
        return None
    start = _first_data_row(grid, date_index)
    heading = _heading_row(grid, start, date_index)
    if heading is None:
        return Table(storage, grid[:start], [], date_index, grid[start:], chain(head[start:], rows))
    # A first row with a spoilt stamp is data too, to be reported like any other.
    while start - 1 > heading and any(map(is_number, grid[start - 1])):
        start -= 1
    columns = _columns(grid[heading], grid[heading + 1 : start])
    data = chain(head[start:], rows)
    return Table(storage, grid[:heading], columns, date_index, grid[start:], data)


def _head(rows: Iterator[Row]) -> list[Row]:
    """The first rows that are not blank."""
    head, size = [], 0
    for row in rows:
        size += sum(map(len, row[1])) + len(row[1]) + 1
        if any(cell.strip() for cell in row[1]):
            head.append(row)
        if len(head) >= limits.HEAD_ROWS or size > limits.HEAD_CHARACTERS:
            break
    return head


def _date_column(grid: list[list[str]]) -> int | None:
    """The column in which the last rows have dates. Numbers count only under a heading of time."""
    last = [cells for cells in grid[-_SAMPLED_ROWS:] if len(cells) > 1]
    valued = [cells for cells in last if any(map(is_number, cells))]
    dates = Counter(i for cells in valued or last for i, cell in enumerate(cells) if is_date(cell))
    numbers = Counter(i for row in valued for i, cell in enumerate(row) if is_numeric_date(cell))
    most = max((dates + numbers).values(), default=0)
    for index in sorted(dates):
        if dates[index] * 2 >= most:
            return index
    for index in sorted(numbers):
        labels = (names.words(row[index]) for row in grid if is_text(_cell(row, index)))
        if numbers[index] * 2 >= most and any(map(_names_a_time, labels)):
            return index
    return min(dates, default=None)


def _names_a_time(words: str) -> bool:
    return bool(names.TIME.search(words) or names.CALENDAR[0].match(words))


def _cell(cells: list[str], index: int) -> str:
    return cells[index] if index < len(cells) else ""


def _first_data_row(grid: list[list[str]], date_index: int) -> int:
    """A preamble has dates too, but not beside numbers and above more of the same."""
    as_text = any(is_date(_cell(cells, date_index)) for cells in grid[-_SAMPLED_ROWS:])
    has_date = is_date if as_text else is_numeric_date
    dated = [i for i, cells in enumerate(grid) if has_date(_cell(cells, date_index))]
    valued = [i for i in dated if sum(map(is_number, grid[i])) > (not as_text)] or dated
    typical = grid[valued[len(valued) // 2]]
    start = next(i for i in valued if _is_like(grid[i], typical))
    while start > 0 and has_date(_cell(grid[start - 1], date_index)):
        start -= 1
    return start


def _is_like(cells: list[str], typical: list[str]) -> bool:
    """A row of a preamble starts with a label where the data has none."""
    return (
        not is_text(cells[0])
        or is_date(cells[0])
        or (is_text(typical[0]) and not is_date(typical[0]))
    )


def _heading_row(grid: list[list[str]], start: int, date_index: int) -> int | None:
    """The row above the data that best names a time and the wind. The nearer wins a tie."""

    def score(row: int) -> tuple[int, int]:
        cells = grid[row]
        names_time = _names_a_time(names.words(_cell(cells, date_index)))
        names_wind = any(map(names.is_about_wind, cells))
        is_toa5 = row > 0 and grid[row - 1][0] == "TOA5"
        is_full = sum(map(bool, cells)) * 2 > sum(map(bool, grid[start]))
        return 9 * is_toa5 + 3 * is_full + 2 * names_time + names_wind - 3 * _is_units(cells), row

    above = range(max(0, start - _MAX_HEADING_ROWS), start)
    labelled = [row for row in above if sum(map(is_text, grid[row])) > 1]
    return max(labelled, key=score, default=None)


def _is_units(cells: list[str]) -> bool:
    return any(re.fullmatch(r"[(\[]?(m/s|km/h|mph|knots)[)\]]?", cell) for cell in cells)


def _columns(heading: list[str], below: list[list[str]]) -> list[Column]:
    """Rows under the heading hold units, and words such as Avg and Max."""
    columns = [Column(name.removeprefix("# ").strip()) for name in heading]
    for cells in below:
        for index, cell in enumerate(cells[: len(columns)]):
            column = columns[index]
            is_unit = names.speed_unit(cell) and not names.is_about_wind(cell)
            if is_unit:
                columns[index] = replace(column, unit=cell)
            else:
                columns[index] = replace(column, detail=f"{column.detail} {cell}".strip())
    return columns
