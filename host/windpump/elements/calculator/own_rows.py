"""A user's own catalogue rows, from a calculation file or from a spreadsheet's CSV."""

import csv
import io
import re
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import get_args

from windpump.elements.catalogue import Row, rows
from windpump.elements.tasks.bolted_joint_keys import Series
from windpump.elements.tasks.given import BadKey, refuse_if
from windpump.elements.tasks.rolling_bearing_keys import Kind
from windpump.errors import InputError
from windpump.inputs.text import near_spelling, read_text, shown
from windpump.inputs.toml_file import MAX_BYTES

MAX_OWN_ROWS = 2000
Tables = dict[str, list[Row]]

# The tables that take more rows, and the columns that a row may leave out.
EXTENDABLE = {
    "rolling-bearings": (
        "outside_diameter_mm",
        "width_mm",
        "static_rating_N",
        "fatigue_load_limit_N",
        "limit_speed_rpm",
        "origin",
    ),
    "steels": ("hardness_HB", "series", "origin"),
    "threads": (),
    "bolt-classes": (),
    "gasket-materials": (),
    "spring-wire": (),
    "v-belt-sections": (),
    "v-belt-lengths": (),
    "friction-linings": (),
    "oil-viscosity": (),
    "pins": ("size",),
    "setscrews": ("size", "seating_torque_lbf_in"),
    "key-sizes": ("size",),
    "cylinder-sizes": (),
    "motors": ("for_hoists",),
    "weld-electrodes": ("elongation_min_pct", "elongation_max_pct"),
}
_CHOICES = {
    ("rolling-bearings", "kind"): get_args(Kind),
    ("threads", "series"): get_args(Series),
    ("spring-wire", "wire_data"): ("current", "older"),
    ("friction-linings", "contains_asbestos"): ("yes", "no"),
    ("pins", "type"): ("dowel-pin", "taper-pin"),
    ("pins", "series"): ("inch", "metric"),
    ("setscrews", "holding_data"): ("cautious", "textbook"),
    ("key-sizes", "series"): ("inch", "metric"),
    ("key-sizes", "key_shape"): ("square", "rectangular"),
    ("motors", "for_hoists"): ("yes", "no"),
}
_NAMES = (
    "designation",
    "material",
    "thread",
    "property_class",
    "section",
    "lining",
    "oil",
    "electrode",
    "size",
    "series",
    "origin",
)


def tables_in_file(catalogue: Mapping[str, Sequence[Mapping[str, object]]]) -> Tables:
    """From the `[[catalogue.TABLE]]` tables. Raises BadKey."""
    tables: Tables = {}
    for table, written in catalogue.items():
        refuse_if(
            table not in EXTENDABLE,
            ("catalogue", table),
            f"takes no rows. {choose(table, EXTENDABLE)}",
        )
        refuse_if(
            len(written) > MAX_OWN_ROWS, ("catalogue", table), f"has over {MAX_OWN_ROWS} rows."
        )
        for index, cells in enumerate(written):
            try:
                tables.setdefault(table, []).append(_row(table, cells))
            except BadKey as error:
                raise BadKey(("catalogue", table, index, *error.path), error.complaint) from None
    return tables


def load_catalogues(paths: Iterable[Path]) -> Tables:
    """CSV files with the columns of a shipped table, which is known by those columns."""
    tables: Tables = {}
    for path in paths:
        table, found = _read_csv(read_text(path, MAX_BYTES), str(path))
        tables.setdefault(table, []).extend(found)
    return tables


def choose(written: str, known: Iterable[str]) -> str:
    near = near_spelling(written, known)
    return (f'Did you mean "{near}"? ' if near else "") + f"Choose from: {', '.join(known)}."


def _read_csv(text: str, source: str) -> tuple[str, list[Row]]:
    delimiter = max(",;\t", key=text.lstrip().partition("\n")[0].count)
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    try:
        lines = [(reader.line_num, cells) for cells in reader if "".join(cells).strip()]
    except csv.Error as error:
        raise InputError(f"{source}:{reader.line_num}: {error}. Save it as CSV.") from None
    header = [name.strip() for name in lines[0][1]] if lines else []
    table = max(EXTENDABLE, key=lambda name: len(set(header) & set(rows(name)[0])))
    if not 2 <= len(lines) <= MAX_OWN_ROWS + 1 or not set(header) & set(rows(table)[0]):
        raise InputError(
            f"{source}:1: a catalogue has a table's column names, then 1 to {MAX_OWN_ROWS} rows. "
            "`windpump calc --table rolling-bearings` prints one to copy."
        )
    if twice := [name for name in header if name and header.count(name) > 1]:
        raise InputError(f"{source}:{lines[0][0]}: the column {shown(twice[0])} is there twice.")
    found = []
    for line, cells in lines[1:]:
        if "".join(cells[len(header) :]).strip():
            raise InputError(f"{source}:{line}: more cells than columns. Check the separators.")
        named = {name: cell for name, cell in zip(header, cells, strict=False) if cell.strip()}
        try:
            found.append(_row(table, named))
        except BadKey as error:
            raise InputError(f"{source}:{line}: {shown(str(error), 400)}") from None
    return table, found


def _row(table: str, cells: Mapping[str, object]) -> Row:
    columns = list(rows(table)[0])
    for name in cells:
        refuse_if(name not in columns, name, f"is not a column of {table}. {choose(name, columns)}")
    return {name: _cell(table, name, str(cells.get(name, "")).strip()) for name in columns}


def _cell(table: str, name: str, text: str) -> str:
    if not text:
        refuse_if(name not in EXTENDABLE[table], name, "is missing. Add it.")
        return ""
    if choices := _CHOICES.get((table, name)):
        refuse_if(text.lower() not in choices, name, f"is not known. {choose(text, choices)}")
        return text.lower()
    if name in _NAMES:
        return shown(text)
    complaint = "must be a plain number above 0, in the column's unit, with a point for decimals."
    # A comma before three digits may mark thousands, so only other decimal commas are read.
    number = re.sub(r"^(\d+),(\d{1,2}|\d{4,})$", r"\1.\2", text)
    try:
        refuse_if(not 1e-12 < float(number) < 1e12, name, complaint)
    except ValueError:
        raise BadKey(name, complaint) from None
    return number
