"""Excel workbooks, read as the text that their cells stand for."""

import warnings
import zipfile
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager
from datetime import datetime, time, timedelta
from io import BufferedIOBase

from windpump.errors import InputError
from windpump.files import limits
from windpump.files.names import is_about_wind
from windpump.files.report import Report
from windpump.files.table import NO_TABLE, Row, Table, find_table
from windpump.inputs.text import shown

_MAX_SHEETS = 50
_MAX_EXCEL_ROWS = 1_048_576


@contextmanager
def workbook_table(file: BufferedIOBase, report: Report) -> Iterator[Table]:
    """The first sheet with a table of wind, or failing that with any table of times."""
    from openpyxl import load_workbook

    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="openpyxl")
        with _as_damage(report):
            _check_archive(file, report)
            book = load_workbook(file, read_only=True, data_only=True, keep_links=False)
        with closing(book):
            tables = []
            for sheet in book.worksheets[:_MAX_SHEETS]:
                sheet.reset_dimensions()
                rows = _rows(sheet.iter_rows(values_only=True), report)
                if table := find_table(rows, f'xlsx, sheet "{shown(sheet.title)}"'):
                    tables.append(table)
            yield _chosen(tables, report)


def _chosen(tables: list[Table], report: Report) -> Table:
    if not tables:
        raise report.refusal(NO_TABLE)
    windy = [table for table in tables if any(is_about_wind(c.name) for c in table.columns)]
    if len(windy) > 1:
        report.note(
            f"{len(windy)} sheets hold wind, and only the first was read. "
            "Save each of the others as a file of its own."
        )
    return (windy or tables)[0]


@contextmanager
def _as_damage(report: Report) -> Iterator[None]:
    """openpyxl has no error of its own: a damaged file raises whatever it happens to."""
    try:
        yield
    except InputError:
        raise
    except Exception as error:
        raise report.refusal(
            f"the workbook is damaged ({shown(str(error))}). Open it and save it again, or as CSV."
        ) from None


def _check_archive(file: BufferedIOBase, report: Report) -> None:
    """The declared sizes can be trusted, because `zipfile` unpacks no more than those."""
    with zipfile.ZipFile(file) as archive:
        sizes = [(part.filename, part.file_size) for part in archive.infolist()]
    if sum(size for _, size in sizes) > limits.MAX_BYTES:
        raise report.refusal(limits.UNPACKS_TOO_LARGE)
    if not any(name == "xl/workbook.xml" for name, _ in sizes):
        raise report.refusal("is a zip archive but not xlsx. Unpack it, or save it as xlsx or CSV.")
    held = sum(size for name, size in sizes if name.endswith(".xml") and "sheets/" not in name)
    if held > limits.MAX_WORKBOOK_PART_BYTES:
        raise report.refusal(
            f"its text and styles unpack to more than the limit of "
            f"{limits.MAX_WORKBOOK_PART_BYTES:,} bytes. Save the sheet as CSV."
        )


def _rows(values: Iterable[tuple[object, ...]], report: Report) -> Iterator[Row]:
    with _as_damage(report):
        cells = 0
        for number, row in enumerate(values, 1):
            cells += len(row)
            if cells > limits.MAX_WORKBOOK_CELLS:
                raise report.refusal(
                    f"has more than the limit of {limits.MAX_WORKBOOK_CELLS:,} cells. "
                    "Save the columns that matter as CSV."
                )
            if number > _MAX_EXCEL_ROWS:
                raise ValueError("more rows than a sheet can have")
            yield number, [_text(value) for value in row]


def _text(value: object) -> str:
    if isinstance(value, datetime):
        if value.year <= 1900:
            return "24:00"  # in a column of times of day
        return value.date().isoformat() if value.time() == time() else value.isoformat()
    if isinstance(value, timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    return "" if value is None else str(value)
