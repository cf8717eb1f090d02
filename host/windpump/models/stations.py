"""The shipped tables of monthly mean wind, and the roughness classes of the ground."""

import csv
from dataclasses import dataclass
from functools import cache
from importlib.resources import files

from windpump.errors import InputError
from windpump.inputs.text import near_spelling, shown

MAST_HEIGHT_M = 10.0  # assumed
ROUGHNESS_CLASSES_M = {
    "sea": 0.0002,
    "smooth": 0.005,
    "open": 0.03,
    "roughly open": 0.1,
    "rough": 0.25,
    "very rough": 0.5,
    "closed": 1.0,
    "chaotic": 2.0,
}


@dataclass(frozen=True)
class Station:
    name: str
    first_month: str
    last_month: str
    monthly_m_s: tuple[float, ...]


@cache
def stations() -> tuple[Station, ...]:
    text = (files(__package__) / "tables" / "stations.csv").read_text(encoding="utf-8")
    _, *rows = csv.reader(line for line in text.splitlines() if not line.startswith("#"))
    return tuple(Station(row[0], row[1], row[2], tuple(map(float, row[3:]))) for row in rows)


def station_named(name: str) -> Station:
    """Case, spaces and punctuation do not matter."""
    for station in stations():
        if _letters(station.name) == _letters(name):
            return station
    names = [station.name for station in stations()]
    near = near_spelling(name, names)
    hint = f'Did you mean "{near}"?' if near else f"Choose from {', '.join(names)}."
    raise InputError(f'--station: "{shown(name)}" is not a shipped station. {hint}')


def _letters(name: str) -> str:
    return "".join(filter(str.isalnum, name.lower()))
