"""The unit of the wind: as given, as stated, or as the values prove. It is never assumed."""

import numpy as np

from windpump.errors import InputError
from windpump.files import families, names
from windpump.files.families import Family
from windpump.files.log import Floats
from windpump.files.names import M_S_PER_UNIT, Column
from windpump.files.numbers import parse_numbers
from windpump.files.report import Report
from windpump.files.table import Table
from windpump.inputs.text import shown

_CONSOLE_UNITS = ("m/s", "km/h", "mph", "knots")
_CHOICES = "m/s, km/h, mph or knots"
_HALF_A_TENTH = 0.0501
_ENOUGH_DISTINCT_VALUES = 5


def given_unit(hint: str | None) -> str | None:
    unit = names.speed_unit(hint) if hint else None
    if hint and not unit:
        raise InputError(f'--wind-unit "{shown(hint)}" is not a unit of speed. Give {_CHOICES}.')
    return unit


def stated_unit(column: Column, family: Family, given: str | None, report: Report) -> str | None:
    stated = column.speed_unit or family.wind_unit
    if given and stated and given != stated:
        report.note(f"The file says {stated}, but --wind-unit {given} was followed.")
    return given or stated


def proven_unit(
    speeds: Floats, column: Column, table: Table, family: Family, report: Report
) -> str:
    """Davis consoles measure whole miles an hour, and the steps survive a change of unit."""
    seen = np.unique(speeds[(speeds > 0) & (speeds < 300)])
    fitting = [unit for unit in _CONSOLE_UNITS if _is_whole_mph(seen, unit)]
    is_proof = family.name == families.DAVIS
    if family.name == families.CUMULUS:
        # Cumulus serves other stations too, and can round any unit to whole numbers.
        enough = len(seen) >= _ENOUGH_DISTINCT_VALUES
        is_proof = enough and (fitting != ["mph"] or _is_in_inches_of_mercury(table))
    if is_proof and len(fitting) == 1:
        report.note(
            f"The file names no unit. It is taken as {fitting[0]}, because the speeds are then "
            "whole miles an hour, as a Davis anemometer gives. --wind-unit overrides this."
        )
        return fitting[0]
    raise report.refusal(
        f'the unit of "{shown(column.name)}" is not stated. Give --wind-unit: {_CHOICES}.'
    )


def _is_whole_mph(speeds: Floats, unit: str) -> bool:
    step = M_S_PER_UNIT["mph"] / M_S_PER_UNIT[unit]
    return bool(np.all(np.abs(speeds - np.round(speeds / step) * step) <= _HALF_A_TENTH))


def _is_in_inches_of_mercury(table: Table) -> bool:
    pressures, _ = parse_numbers(table.sampled(families.CUMULUS_PRESSURE_INDEX), "", None)
    return bool(np.any((pressures > 25) & (pressures < 33)))
