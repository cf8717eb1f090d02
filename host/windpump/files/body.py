"""Reads the chosen cells of every data row into arrays, a block of rows at a time."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import chain, islice

import numpy as np

from windpump.files.columns import cell_unit
from windpump.files.log import Floats
from windpump.files.names import Column
from windpump.files.numbers import decimal_mark, is_number, parse_numbers
from windpump.files.report import Report, counted
from windpump.files.stamp_columns import StampColumns
from windpump.files.stamps import OFFSET, is_date, parse_stamps
from windpump.files.table import Row, Table
from windpump.inputs.text import shown

_BLOCK_CELLS = 4_000  # small enough to stay in the processor's cache
_MAX_FOOTER_ROWS = 30
_ROWS_FOR_THE_MARK = 200


@dataclass(frozen=True)
class Body:
    lines: Floats
    stamps: Floats
    values: dict[int, Floats]


@dataclass
class _Oddities:
    """How many of something there were, and where and what the first was."""

    count: int = 0
    line: int = 0
    problem: str = ""

    def add(self, line: int, problem: str, count: int = 1) -> None:
        if not self.count:
            self.line, self.problem = line, problem
        self.count += count


@dataclass
class BodyReader:
    table: Table
    columns: list[Column]
    stamp: StampColumns
    is_from_logger: bool
    report: Report
    unpack: Callable[[str], str] | None = None

    def __post_init__(self) -> None:
        self._odd_rows, self._odd_cells = _Oddities(), _Oddities()
        self._mark = decimal_mark(chain.from_iterable(self.table.sample[:_ROWS_FOR_THE_MARK]))

    def read(self, indices: list[int]) -> Body:
        units = {index: cell_unit(self.table, index) for index in indices}
        blocks = [self._read_block(rows, units) for rows in self._blocks()]
        body = Body(
            np.concatenate([block.lines for block in blocks]),
            np.concatenate([block.stamps for block in blocks]),
            {i: np.concatenate([block.values[i] for block in blocks]) for i in indices},
        )
        self._judge_odd_rows(body.lines)
        if cells := self._odd_cells.count:
            self.report.note(
                f"{counted(cells, 'unreadable value')} counted as missing. "
                f"On line {self._odd_cells.line}, {self._odd_cells.problem}."
            )
        return body

    def _blocks(self) -> Iterator[list[Row]]:
        size = _BLOCK_CELLS // len(self.columns) + 100
        while block := list(islice(self.table.rows, size)):
            yield block

    def _read_block(self, rows: list[Row], units: dict[int, str]) -> Body:
        width = len(self.columns)
        rows = [row for row in rows if len(row[1]) == width or self._fit(row)]
        parts = [[cells[index] for _, cells in rows] for index in self.stamp.indices]
        texts = list(map(self.stamp.join, *parts)) if self.stamp.join else parts[0]
        stamps = parse_stamps(texts)
        undated = np.isnan(stamps[:, :OFFSET]).all(axis=1)
        if undated.any():
            for position in np.flatnonzero(undated):
                self._skip(rows[position], texts[position].strip())
            rows = [rows[position] for position in np.flatnonzero(~undated)]
        values = {index: self._values(rows, index, unit) for index, unit in units.items()}
        return Body(np.array([line for line, _ in rows], np.float64), stamps[~undated], values)

    def _fit(self, row: Row) -> bool:
        """Pads a short row. A long one has shifted cells, unless it only ends in blanks."""
        line, cells = row
        width = len(self.columns)
        if any(cell.strip() for cell in cells[width:]) and not self._is_remark(cells):
            problem = (
                f"the row has {len(cells)} cells under {width} headings. "
                "Look for a decimal comma, or two rows run together"
            )
            self._leave_out(line, cells[self.table.date_index].strip(), problem)
            return False
        cells += [""] * (width - len(cells))
        return True

    def _skip(self, row: Row, stamp: str) -> None:
        line, cells = row
        if self._is_remark(cells):
            return
        problem = f'"{shown(stamp)}" is not a date and time. Write it like 2025-03-01T06:00:00Z'
        self._leave_out(line, stamp, problem)

    def _leave_out(self, line: int, stamp: str, problem: str) -> None:
        """A row with no date may yet turn out to be a footer."""
        if is_date(stamp) and not self.is_from_logger:
            raise self.report.refusal(problem + ".", line)
        self._odd_rows.add(line, problem)
        if self._odd_rows.count > _MAX_FOOTER_ROWS and not self.is_from_logger:
            raise self.report.refusal(self._odd_rows.problem + ".", self._odd_rows.line)

    def _is_remark(self, cells: list[str]) -> bool:
        """A blank row, a comment, or the heading again where two files were joined."""
        text = "".join(cells).strip()
        if not text or (text.startswith("#") and not is_number(cells[-1].strip())):
            return True
        heading = [column.name for column in self.table.columns]
        return text.startswith("# ") or [cell.strip() for cell in cells] == heading

    def _values(self, rows: list[Row], index: int, unit: str) -> Floats:
        texts = [cells[index] for _, cells in rows]
        texts = list(map(self.unpack, texts)) if self.unpack else texts
        values, unreadable = parse_numbers(texts, unit, self._mark)
        if unreadable:
            line, cells = rows[unreadable[0]]
            name = shown(self.columns[index].name)
            problem = f'"{shown(cells[index])}" under "{name}" is not a number'
            if not self.is_from_logger:
                raise self.report.refusal(
                    f"{problem}. Write it like 5.2, or leave the cell empty if it is missing.", line
                )
            self._odd_cells.add(line, problem, len(unreadable))
        return values

    def _judge_odd_rows(self, lines: Floats) -> None:
        """A footer is left out, and so are a logger's few glitches. Anything more is refused."""
        odd = self._odd_rows
        if not odd.count and lines.size:
            return
        is_footer = lines.size and odd.line > lines[-1] and odd.count <= _MAX_FOOTER_ROWS
        is_glitch = self.is_from_logger and odd.count < lines.size
        if not is_footer and not is_glitch:
            raise self.report.refusal(f"{odd.problem or 'no row has a date'}.", odd.line or None)
        cause = odd.problem.rpartition(". ")[0]
        self.report.note(f"{counted(odd.count, 'row')} left out. On line {odd.line}, {cause}.")
