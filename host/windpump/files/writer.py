"""Writes the product's own log format, as CSV, gzipped CSV or xlsx."""

import math
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

from windpump.files.log import DURATION, MEASUREMENTS, Floats, LogColumns
from windpump.files.sheets import (
    MAX_SHEET_ROWS,
    Cell,
    is_workbook,
    too_long_for_a_sheet,
    write_sheets,
)

_BLOCK_ROWS = 10_000


def write_log(path: Path | str, log: LogColumns) -> None:
    """Writes the columns that the log has, in the kind that the name ends in: .xlsx, .gz or CSV."""
    path = Path(path)
    if is_workbook(path) and len(log.time_s) >= MAX_SHEET_ROWS:
        raise too_long_for_a_sheet(path)
    columns = {n: x for n in (*MEASUREMENTS, DURATION) if (x := getattr(log, n)) is not None}

    def sheet() -> Iterator[list[Cell]]:
        yield ["time", *columns]
        yield from log_rows(log.time_s, list(columns.values()))

    write_sheets(path, {"log": sheet()})


def log_rows(time_s: Floats, columns: Sequence[Floats]) -> Iterator[list[Cell]]:
    """Times are text, because a spreadsheet's own dates have no zone."""
    for start in range(0, len(time_s), _BLOCK_ROWS):
        block = slice(start, start + _BLOCK_ROWS)
        micros = np.round(time_s[block] * 1e6).astype(np.int64).astype("datetime64[us]")
        values = np.column_stack([column[block] for column in columns]).tolist()
        for stamp, row in zip(np.datetime_as_string(micros).tolist(), values, strict=True):
            yield [
                f"{stamp.removesuffix('.000000')}Z",
                *(None if math.isnan(x) else x for x in row),
            ]
