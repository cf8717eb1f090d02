"""Writes the product's own log format, as CSV, gzipped CSV or xlsx."""

import gzip
import math
import os
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from windpump.errors import InputError
from windpump.files.log import MEASUREMENTS, Floats, LogColumns

_BLOCK_ROWS = 10_000
_MAX_SHEET_ROWS = 1_048_575


def write_log(path: Path | str, log: LogColumns) -> None:
    """Writes the columns that the log has, in the kind that the name ends in: .xlsx, .gz or CSV.

    The file appears whole or not at all. It holds only times and numbers, so never a formula.
    """
    path = Path(path)
    kind = path.suffix.lower()
    if kind == ".xlsx" and len(log.time_s) > _MAX_SHEET_ROWS:
        raise InputError(
            f"{path}: a sheet holds only {_MAX_SHEET_ROWS:,} rows. Write CSV, or a shorter period."
        )
    columns = {name: x for name in MEASUREMENTS if (x := getattr(log, name)) is not None}
    heading, rows = ["time", *columns], _rows(log.time_s, list(columns.values()))
    draft = path.parent / f".{path.name}.{os.getpid()}.part"
    try:
        try:
            if kind == ".xlsx":
                _write_workbook(draft, heading, rows)
            else:
                _write_text(draft, heading, rows, packed=kind == ".gz")
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(
            f"{path}: cannot be written ({error.strerror}). Choose another place."
        ) from None


def _rows(time_s: Floats, columns: list[Floats]) -> Iterator[tuple[str, list[float | None]]]:
    for start in range(0, len(time_s), _BLOCK_ROWS):
        block = slice(start, start + _BLOCK_ROWS)
        micros = np.round(time_s[block] * 1e6).astype(np.int64).astype("datetime64[us]")
        values = np.column_stack([column[block] for column in columns]).tolist()
        for stamp, row in zip(np.datetime_as_string(micros).tolist(), values, strict=True):
            yield f"{stamp.removesuffix('.000000')}Z", [None if math.isnan(x) else x for x in row]


def _write_text(
    path: Path, heading: list[str], rows: Iterator[tuple[str, list[float | None]]], packed: bool
) -> None:
    with gzip.open(path, "wt", newline="") if packed else path.open("w", newline="") as file:
        file.write(",".join(heading) + "\n")
        for stamp, values in rows:
            file.write(",".join([stamp, *("" if x is None else repr(x) for x in values)]) + "\n")


def _write_workbook(
    path: Path, heading: list[str], rows: Iterator[tuple[str, list[float | None]]]
) -> None:
    """Times are text, because a spreadsheet's own dates have no zone."""
    from openpyxl import Workbook

    with path.open("wb") as file:
        book = Workbook(write_only=True)
        sheet = book.create_sheet("log")
        sheet.append(heading)
        for stamp, values in rows:
            sheet.append([stamp, *values])
        book.save(file)
