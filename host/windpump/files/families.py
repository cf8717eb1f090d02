"""What each make of logger leaves unsaid in its files. A table of no known make is still read."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import tzinfo
from typing import Literal

from windpump.files import names, stamps, weewx
from windpump.files.names import Column
from windpump.files.stamp_columns import StampColumns
from windpump.files.table import Table
from windpump.files.zones import parse_zone

OWN_FORMAT = "windpump log"
CUMULUS = "Cumulus monthly log"
DAVIS = "Davis WeatherLink text"
CUMULUS_PRESSURE_INDEX = 10


@dataclass(frozen=True)
class Family:
    """What is known of a file beyond its cells. A field left as None is found from the table."""

    name: str
    stamps_mark: Literal["start", "end"] = "end"
    columns: list[Column] | None = None
    stamp: StampColumns | None = None
    zone: tzinfo | None = None
    date_order: str | None = None
    wind_unit: str | None = None
    # Takes the wind out of a cell that holds more.
    unpack: Callable[[str], str] | None = None
    # A mast has several anemometers, with the main one first.
    is_mast: bool = False
    is_typical_year: bool = False
    # A logger's odd row is a glitch to step over. In a file that people edit it is a slip to fix.
    is_from_logger: bool = True


def recognise(table: Table) -> Family:
    for test in (_epw, _tmy3, _cumulus, _davis, _nrg, _windographer, _dwd, _isd):
        if family := test(table):
            return family
    headings = " | ".join(column.name for column in table.columns)
    if table.storage == weewx.STORAGE:
        return Family("WeeWX database")
    if any(cells[0] == "TOA5" for cells in table.preamble):
        return Family("Campbell TOA5", is_mast=True)
    if re.search(r"S/N|Time, GMT|Line#", headings) or "Onset Computer" in _preamble(table):
        return Family("Onset HOBO export")
    if re.search(r"(?i)hora \(?utc|hora medicao", headings):
        return Family("INMET station CSV", zone=parse_zone("UTC"))
    if "WindDirDegrees" in headings:
        return Family("Weather Underground history", "start")
    if "High Wind Speed - " in headings:
        return Family("Davis WeatherLink web export")
    if re.search(r"(?i)feels ?like", headings) and re.search(r"(?i)(in|out)door", headings):
        return Family("Ecowitt console CSV")
    is_own = {"time", "wind m s"} <= {names.words(column.name) for column in table.columns}
    return Family(OWN_FORMAT if is_own else "a plain table", "start", is_from_logger=False)


def _preamble(table: Table) -> str:
    return "\n".join("\t".join(cells) for cells in table.preamble)


def _numbered(table: Table, known: dict[int, Column]) -> list[Column]:
    width = max(*map(len, table.sample), *known)
    return [known.get(number, Column(f"field {number}")) for number in range(1, width + 1)]


def _epw(table: Table) -> Family | None:
    location = next((cells for cells in table.preamble if cells[0].upper() == "LOCATION"), [])
    if table.columns or len(location) < 10 or len(table.sample[0]) < 22:
        return None
    hourly = len({tuple(cells[:4]) for cells in table.sample[:2]}) == len(table.sample[:2])

    def stamp(year: str, month: str, day: str, hour: str, minute: str) -> str:
        """Hour 1 is the hour that ends at 01:00. The minute counts only in shorter records."""
        if not hourly and hour.isdecimal() and minute not in ("0", "60"):
            return f"{year}-{month}-{day} {int(hour[:4]) - 1}:{minute.zfill(2)}"
        return f"{year}-{month}-{day} {hour}:00"

    return Family(
        "EPW",
        columns=_numbered(table, {22: Column("field 22", "m/s", "wind speed")}),
        stamp=StampColumns((0, 1, 2, 3, 4), stamp),
        zone=parse_zone(location[-2] if len(location) == 11 and location[-1] else location[8]),
        is_typical_year=True,
    )


def _tmy3(table: Table) -> Family | None:
    if not any(column.words == "wspd source" for column in table.columns):
        return None
    stations = (cells for cells in table.preamble if len(cells) >= 7 and cells[0].isdigit())
    zone = next((parse_zone(cells[3]) for cells in stations), None)
    return Family("TMY3", zone=zone, is_typical_year=True)


def _cumulus(table: Table) -> Family | None:
    """No heading; the date, the time (or Unix time, in later versions) and 14 values or more."""
    first = table.sample[0]
    if table.columns or len(first) < 16 or not re.match(r"\d\d[-/.]\d\d[-/.]\d\d\b", first[0]):
        return None
    has_unix_time = stamps.has_clock(first[0]) and stamps.is_numeric_date(first[1])
    if not has_unix_time and not re.fullmatch(r"\d\d?[:.]\d\d", first[1]):
        return None
    known = {6: Column("field 6 (average wind)"), 7: Column("field 7 (gust)")}
    stamp = StampColumns((1,)) if has_unix_time else StampColumns((0, 1), "{} {}".format)
    return Family(CUMULUS, columns=_numbered(table, known), stamp=stamp, date_order="dmy")


def _davis(table: Table) -> Family | None:
    """The heading takes two rows. The lower has "Speed" twice: the mean, and then the highest."""
    lower = [column.name for column in table.columns]
    if lower[:2] != ["Date", "Time"] or lower.count("Speed") != 2:
        return None
    speeds = iter(("Wind Speed", "Hi Speed"))
    columns = [replace(c, name=next(speeds)) if c.name == "Speed" else c for c in table.columns]
    return Family(DAVIS, columns=columns)


def _nrg(table: Table) -> Family | None:
    """SymphoniePRO names its units in the heading; the older Symphonie only in the preamble."""
    channels = [re.match(r"(?i)ch(\d+)(_|avg|sd|max|min)", c.name) for c in table.columns]
    if not any(channels) or not re.search(r"NRG|SDR|Symphonie|_Anem_", _all_labels(table)):
        return None
    units, channel = {}, ""
    for key, value, *_ in (cells for cells in table.preamble if len(cells) > 1):
        if key.rstrip(":# ") == "Channel":
            channel = value
        elif key.rstrip(":") == "Units":
            units[channel] = value
    columns = [
        replace(column, unit=units.get(found[1], "")) if found and found[2] != "_" else column
        for column, found in zip(table.columns, channels, strict=True)
    ]
    return Family("NRG Symphonie export", "start", columns, is_mast=True)


def _all_labels(table: Table) -> str:
    return " ".join([_preamble(table), *(column.name for column in table.columns)])


def _windographer(table: Table) -> Family | None:
    preamble = _preamble(table)
    marks = re.search(r"Time stamps indicate the (\w+)", preamble)
    if not marks and "Windographer" not in preamble:
        return None
    calm = re.search(r"Calm threshold\s*=\s*[\d.,\s]*(.*)", preamble)
    return Family(
        "Windographer export",
        "end" if marks and marks[1] == "end" else "start",
        wind_unit=names.speed_unit(calm[1]) if calm else None,
        is_mast=True,
    )


def _dwd(table: Table) -> Family | None:
    """The German weather service names its columns by code."""
    if not any(column.name == "MESS_DATUM" for column in table.columns):
        return None
    meaning = dict.fromkeys(("F", "FF", "FF_10", "FM"), "wind") | {"FX": "gust", "FX_10": "gust"}
    columns = [
        Column(column.name, "m/s", meaning[column.name]) if column.name in meaning else column
        for column in table.columns
    ]
    daily = all(len(cell) == 8 for cell in table.sampled(table.date_index))
    return Family("DWD station file", "start" if daily else "end", columns, zone=parse_zone("UTC"))


def _isd(table: Table) -> Family | None:
    """NOAA's hourly files pack direction, quality, kind, speed and quality into one cell."""
    if not {"STATION", "DATE", "WND"} <= {column.name for column in table.columns}:
        return None
    columns = [Column("WND", "0.1 m/s") if c.name == "WND" else c for c in table.columns]

    def speed(cell: str) -> str:
        found = re.fullmatch(r"\d{3},\w,\w,(\d{4}),(\w)", cell)
        return cell if not found else "" if found[1] == "9999" or found[2] in "37" else found[1]

    return Family("NOAA hourly (ISD)", columns=columns, zone=parse_zone("UTC"), unpack=speed)
