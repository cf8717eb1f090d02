"""A user's own catalogue rows, from a calculation file or from a spreadsheet's CSV."""

import csv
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
_MOST_TITLE_LINES = 20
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
    table, delimiter, skipped = _find_header(text, source)
    reader = csv.reader(text.split("\n")[skipped:], delimiter=delimiter, skipinitialspace=True)
    found: list[Row] = []
    try:
        header = _header(table, next(reader))
        for cells in reader:
            if "".join(cells).strip():
                refuse_if(len(found) == MAX_OWN_ROWS, "it", f"has over {MAX_OWN_ROWS} rows.")
                is_ragged = bool("".join(cells[len(header) :]).strip())
                refuse_if(is_ragged, "it", "has more cells than columns. Check the separators.")
                named = {name: cell for name, cell in zip(header, cells, strict=False) if name}
                found.append(_row(table, _with_points(named) if delimiter == ";" else named))
        refuse_if(not found, "it", "has no rows under its column names. Add some.")
    except (BadKey, csv.Error) as error:
        raise InputError(
            f"{source}:{skipped + reader.line_num}: {shown(str(error), 400)}"
        ) from None
    return table, found


def _plain(name: str) -> str:
    return re.sub(r"[\W_]", "", name).lower()


def _find_header(text: str, source: str) -> tuple[str, str, int]:
    """The table, the separator, and how many lines of titles come first."""
    for skipped, line in enumerate(text.split("\n")[:_MOST_TITLE_LINES]):
        delimiter = max(",;\t", key=line.count)
        names = {_plain(name) for name in line.split(delimiter)}
        shared = {table: len(names & set(map(_plain, rows(table)[0]))) for table in EXTENDABLE}
        table = max(shared, key=lambda table: shared[table])
        if shared[table] >= min(2, len(names)):
            return table, delimiter, skipped
    raise InputError(
        f"{source}:1: a catalogue starts with a table's column names. "
        "`windpump calc --table rolling-bearings` prints one to copy."
    )


def _header(table: str, written: list[str]) -> list[str]:
    """A column of the user's own, such as a price, gets no name. A misspelt one is refused."""
    known = {_plain(name): name for name in rows(table)[0]}
    header = [known.get(_plain(name), "") for name in written]
    absent = [name for name in known.values() if name not in header]
    for name, as_written in zip(header, written, strict=True):
        refuse_if(bool(name) and header.count(name) > 1, name, "is there twice. Keep one.")
        if not name and (near := near_spelling(as_written, absent)):
            raise BadKey(as_written, f'is not a column of {table}. Did you mean "{near}"?')
    return header


def _with_points(cells: dict[str, str]) -> dict[str, str]:
    """Semicolons go with decimal commas, and there a point may mark thousands."""
    numbers = {name: cell.strip() for name, cell in cells.items() if name not in _NAMES}
    for name, cell in numbers.items():
        is_unclear = bool(re.fullmatch(r"[1-9]\d{0,2}\.\d{3}", cell))
        refuse_if(is_unclear, name, f"= {cell} is unclear. Use a decimal comma, and no point.")
    return cells | {name: cell.replace(",", ".") for name, cell in numbers.items()}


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
    complaint = "must be a plain number above 0, in the column's unit, with no mark for thousands."
    try:
        refuse_if(not 1e-12 < float(text) < 1e12, name, complaint)
    except ValueError:
        raise BadKey(name, complaint) from None
    return text
