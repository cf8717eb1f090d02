"""Writes tables as CSV, gzipped CSV or xlsx, in which text is never taken for a formula."""

import csv
import gzip
import re
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

from windpump.errors import InputError
from windpump.files.whole import written_whole

Cell = str | float | None
Sheet = Iterable[Sequence[Cell]]

MAX_SHEET_ROWS = 1_048_576
_FORMULA_STARTS = tuple("=+-@\t\r\n\uff1d\uff0b\uff0d\uff20")
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
# A spreadsheet that splits cells at semicolons or tabs would find a formula after one.
_FORMULA_WITHIN = re.compile(r'(?<=[;\t\r\n])(?=[ "]*[=+\-@])')


def is_workbook(path: Path) -> bool:
    return path.suffix.lower() == ".xlsx"


def write_sheets(path: Path, sheets: Mapping[str, Sheet]) -> None:
    """The name's ending chooses the kind. Only xlsx takes more than one sheet."""
    with written_whole(path) as draft:
        if is_workbook(path):
            _write_workbook(draft, path, sheets)
            return
        [rows] = sheets.values()
        opener = gzip.open if path.suffix.lower() == ".gz" else open
        with opener(draft, "wt", newline="", encoding="utf-8", errors="replace") as file:
            writer = csv.writer(file, lineterminator="\n")
            writer.writerows([inert(x) if isinstance(x, str) else x for x in row] for row in rows)


def inert(text: str) -> str:
    """For CSV, which cannot mark a cell as text."""
    is_formula = text.startswith(_FORMULA_STARTS) or text.lstrip().startswith(_FORMULA_STARTS)
    return "'" * is_formula + _FORMULA_WITHIN.sub("'", text.replace("\r", "\n"))


def _write_workbook(draft: Path, path: Path, sheets: Mapping[str, Sheet]) -> None:
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell

    def as_text(text: str) -> object:
        cell = WriteOnlyCell(sheet, _NOT_IN_XML.sub("\ufffd", text))
        cell.data_type = "s"
        cell.quotePrefix = text.startswith(_FORMULA_STARTS)  # it stays text when edited
        return cell

    with draft.open("wb") as file:
        book = Workbook(write_only=True)
        for title, rows in sheets.items():
            sheet = book.create_sheet(title)
            for count, row in enumerate(rows):
                if count == MAX_SHEET_ROWS:
                    sheet.close()
                    raise too_long_for_a_sheet(path)
                sheet.append([as_text(x) if isinstance(x, str) else x for x in row])
        book.save(file)


def too_long_for_a_sheet(path: Path) -> InputError:
    return InputError(
        f"{path}: a sheet holds only {MAX_SHEET_ROWS - 1:,} rows. Write CSV, or a shorter period."
    )
