"""The text of time stamps. A date such as 01/02/25 is read in every order, to be chosen later."""

import math
import re
from collections.abc import Sequence
from datetime import date
from functools import lru_cache

import numpy as np

from windpump.files.log import Floats
from windpump.files.zones import offset_s

DAY_S = 86_400
ORDERS = ("dmy", "mdy", "ymd")
OFFSET = len(ORDERS)  # a parsed stamp is its clock time in each order, and then its UTC offset
_YEARS = range(1850, 2200)
_EPOCH = date(1970, 1, 1).toordinal()
_EXCEL_EPOCH_DAYS = 25_569
_MONTHS = {
    name: number
    for number, spellings in enumerate(
        (
            *("jan ene gen", "feb fev fév", "mar mär mrz", "apr abr avr", "may mai mag mei"),
            *("jun giu", "jul lug", "aug ago aoû", "sep set", "oct okt out ott", "nov"),
            "dec dez dic déc",
        ),
        1,
    )
    for name in spellings.split()
}
_NAME = r"[^\W\d_]{3,9}\.?"
_DATE = (
    r"\d{1,4}[-/.] ?\d\d?[-/.] ?\d{1,4}\.?|\d{4}年\d\d?月\d\d?日|(?:19|20)\d{6}(?=[T _:])"
    rf"|\d\d?[- /.] ?{_NAME}[- /,] ?\d{{2,4}}|{_NAME} \d\d?,? \d{{4}}|\d{{4}}[-/ ]{_NAME}[-/ ]\d\d?"
)
_CLOCK = (
    r"(?P<hour>\d\d?)(?:[:.h]?(?P<minute>\d\d)(?:[:.]?(?P<second>\d\d(?:[.,]\d+)?))?)?"
    r" ?(?:(?P<half>[AaPp])\.?(?: ?[Mm]\.?)?(?![A-Za-z]))?"
    r" ?(?P<zone>(?:UTC|GMT)? ?[-+]\d\d?(?::?\d\d)?|[A-Z]{3,4}|[Zz])?(?: [A-Z]{3,4})?"
)
_STAMP = re.compile(rf"(?:[A-Za-z]{{3,9}},? )??(?P<date>{_DATE})(?:(?:[Tt_:]|,? +){_CLOCK})?")
_ISO_RUN = re.compile(r"(?:(?:19|20)\d\d-\d\d-\d\d[T ]\d\d:\d\d:\d\d(?:\.\d{1,6})?+Z?\n)*+")
_COMPACT = re.compile(r"((?:19|20)\d\d(?:0[1-9]|1[0-2])[0-3]\d)((?:\d\d){0,3})")
_SERIAL = re.compile(r"[2-7]\d{4}(?:[.,]\d+)?")
_UNIX = re.compile(r"[3-9]\d{8}(?:[.,]\d+)?|[1-3]\d{9}(?:[.,]\d+|\d{3}(?:\.0)?|\d{6}|\d{9})?")
_UNREADABLE = (math.nan,) * (OFFSET + 1)


def is_date(cell: str) -> bool:
    return len(cell) < 60 and _STAMP.fullmatch(cell) is not None


def has_clock(cell: str) -> bool:
    found = _STAMP.fullmatch(cell)
    return bool(found and found["hour"])


def is_clock(cell: str) -> bool:
    return bool(re.match(r"\d\d?[:.h]\d\d|\d{4} ?UTC", cell)) and has_clock(f"2000-01-01 {cell}")


def is_compact_date(cell: str) -> bool:
    return _COMPACT.fullmatch(cell) is not None


def is_numeric_date(cell: str) -> bool:
    """A year, YYYYMMDD with or without a time, a spreadsheet's day number or Unix time."""
    forms = (_COMPACT, _SERIAL, _UNIX)
    return bool(re.fullmatch(r"(19|20)\d\d", cell)) or any(x.fullmatch(cell) for x in forms)


def spelled_out(compact: str) -> str:
    """`2025030106` in a form that cannot be taken for Unix time."""
    found = _COMPACT.fullmatch(compact.strip())
    return f"{found[1]} {found[2] or '00'}" if found else compact


def parse_stamps(cells: Sequence[str]) -> Floats:
    """One row a stamp. A time is NaN in an order in which its date cannot be, as is no offset."""
    joined = "\n".join(cells) + "\n"
    zoned = joined.count("Z")
    if zoned in (0, len(cells)) and _ISO_RUN.fullmatch(joined):
        try:
            micros = np.array(joined.replace("Z", "").splitlines(), "datetime64[us]")
        except ValueError:
            pass  # hour 24 or an impossible date, which the slow way handles
        else:
            parsed = np.full((len(cells), OFFSET + 1), 0.0 if zoned else math.nan)
            parsed[:, :OFFSET] = (micros.astype(np.int64) / 1e6)[:, None]
            return parsed
    return np.array([_parse(cell.strip()[:60]) for cell in cells]).reshape(-1, OFFSET + 1)


def _parse(cell: str) -> tuple[float, ...]:
    if not (found := _STAMP.fullmatch(cell)):
        return _parse_number(cell)
    clock_s = _clock_s(*found.group("hour", "minute", "second", "half"))
    offset = offset_s(found["zone"]) if found["zone"] else math.nan
    if offset is None:
        return _UNREADABLE
    dmy, mdy, ymd = _midnights_s(found["date"])
    return dmy + clock_s, mdy + clock_s, ymd + clock_s, offset


def _parse_number(cell: str) -> tuple[float, ...]:
    if _SERIAL.fullmatch(cell):
        days = float(cell.replace(",", ".")) - _EXCEL_EPOCH_DAYS
        return (round(days * DAY_S, 0),) * OFFSET + (math.nan,)
    if _UNIX.fullmatch(cell):
        seconds = float(cell.replace(",", "."))
        while seconds > 1e11:  # milli-, micro- or nanoseconds
            seconds /= 1000
        return (seconds,) * OFFSET + (0.0,)
    return _UNREADABLE


def _clock_s(hour: str | None, minute: str | None, second: str | None, half: str | None) -> float:
    hours, minutes = int(hour or 0), int(minute or 0)
    seconds = float(second.replace(",", ".")) if second else 0.0
    if half and hours <= 12:
        hours = hours % 12 + 12 * (half in "Pp")
    total = hours * 3600 + minutes * 60 + seconds
    return total if minutes <= 60 and seconds < 61 and total <= DAY_S else math.nan


@lru_cache(maxsize=4096)
def _midnights_s(text: str) -> tuple[float, float, float]:
    parts = re.findall(r"\d+|[^\W\d_年月日]+", text)
    if len(parts) == 1:
        parts = [text[:4], text[4:6], text[6:]]
    first, middle, last = parts
    if len(first) == 4 and first.isdigit():
        certain = _midnight_s(first, middle, last)
    elif not first.isdigit():
        certain = _midnight_s(last, first, middle)
    elif not middle.isdigit():
        certain = _midnight_s(last, middle, first)
    else:
        dmy, mdy = _midnight_s(last, middle, first), _midnight_s(last, first, middle)
        return dmy, mdy, _midnight_s(first, middle, last)
    return certain, certain, certain


def _midnight_s(year: str, month: str, day: str) -> float:
    full_year = int(year)
    if len(year) == 2:
        full_year += 2000 if full_year < 70 else 1900
    number = int(month) if month.isdigit() else _MONTHS.get(month[:3].lower(), 0)
    try:
        days = date(full_year, number, int(day)).toordinal() - _EPOCH
    except ValueError:
        return math.nan
    return float(days * DAY_S) if full_year in _YEARS else math.nan
