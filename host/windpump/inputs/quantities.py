"""Quantities written with their units ("32 mm"), read into plain SI floats."""

import json
import math
import re
from typing import Annotated, Any

from pydantic import BeforeValidator

from windpump.errors import InputError
from windpump.inputs.text import shown
from windpump.inputs.units import Unit, UnitProblem, parse_unit

MAX_CHARACTERS = 80
_QUANTITY = re.compile(r"([-+]?(?:\d+(?:_\d+)*\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)\s*(.*)", re.DOTALL)
_PER_SECOND, _RAD_PER_SECOND = parse_unit("1/s").powers, parse_unit("rad/s").powers


class ValueProblem(ValueError):
    """What is wrong with a value, worded to follow `key = value`."""


def parse_quantity(text: str, si_unit: str) -> float:
    """A quantity from the command line, in `si_unit`. Raises InputError."""
    try:
        return _convert(text, si_unit, f"1.5 {si_unit}")
    except ValueProblem as problem:
        raise InputError(f"{json.dumps(shown(text), ensure_ascii=False)} {problem}") from None


def in_unit(si_unit: str, example: str) -> BeforeValidator:
    """The validator of a new kind of quantity: `Annotated[float, in_unit("N/m", "5 N/mm")]`.

    Ask for a difference of temperature with the unit `delta_degC`.
    """
    return BeforeValidator(lambda value: _convert(value, si_unit, example))


def quantity(si_unit: str, example: str) -> Any:  # noqa: ANN401
    """A new kind of quantity, made at run time. Type checkers can only follow `in_unit`."""
    return Annotated[float, in_unit(si_unit, example)]


def in_unit_of(written: str, si_value: float) -> str:
    """An SI value as text, in the unit that another quantity was written in."""
    try:
        _, name = _number_and_unit(written)
        unit = parse_unit(name)
    except UnitProblem:
        return f"{si_value:g}"
    if unit.powers == _PER_SECOND and si_value:
        return f"{si_value:g} in SI units"  # which may be Hz or rad/s
    return f"{(si_value - unit.offset) / unit.scale:g} {shown(name)}".strip()


def _convert(value: object, si_unit: str, example: str) -> float:
    try:
        number, unit = _number_and_unit(value)
        if not unit and any(_wanted(si_unit).powers):
            raise UnitProblem("has no unit")
        result = _rescale(number, parse_unit(unit), si_unit)
        if not math.isfinite(result):
            raise UnitProblem("is not a finite number")
    except UnitProblem as problem:
        raise ValueProblem(f'{problem}. Write it like "{example}".') from None
    return result


def _number_and_unit(value: object) -> tuple[float, str]:
    if isinstance(value, bool) or not isinstance(value, str | int | float):
        raise UnitProblem("is not a number with a unit")
    text = str(value)
    if len(text) > MAX_CHARACTERS:
        raise UnitProblem(f"is longer than {MAX_CHARACTERS} characters")
    if re.search(r"\d,\d", text):
        raise UnitProblem("has a comma. Use a point for decimals, and nothing between thousands")
    if not (found := _QUANTITY.fullmatch(text.replace("\u2212", "-").strip())):
        raise UnitProblem("does not start with a finite number")
    if re.match(r"(?!1 ?/)[\d.]|/ ?\d", found[2]):
        raise UnitProblem("has more than one number. Use one decimal number, with no spaces in it")
    return float(found[1]), found[2]


def _wanted(si_unit: str) -> Unit:
    return parse_unit(si_unit.removeprefix("delta_"))


def _rescale(number: float, given: Unit, si_unit: str) -> float:
    wanted = _wanted(si_unit)
    offset = 0.0 if si_unit.startswith("delta_") else given.offset - wanted.offset
    value = (number * given.scale + offset) / wanted.scale
    if given.powers == wanted.powers:
        return value
    # A rate with no angle in it counts whole turns: 1 Hz is 60 rpm.
    if (given.powers, wanted.powers) == (_PER_SECOND, _RAD_PER_SECOND):
        return value * math.tau
    if (given.powers, wanted.powers) == (_RAD_PER_SECOND, _PER_SECOND):
        return value / math.tau
    raise UnitProblem(
        f"has the wrong kind of unit: it cannot be turned into {si_unit or 'a ratio'}"
    )


Length = Annotated[float, in_unit("m", "32 mm")]
Area = Annotated[float, in_unit("m^2", "0.5 m^2")]
Volume = Annotated[float, in_unit("m^3", "20 L")]
Mass = Annotated[float, in_unit("kg", "12 kg")]
Duration = Annotated[float, in_unit("s", "6 h")]
Speed = Annotated[float, in_unit("m/s", "7 m/s")]
Angle = Annotated[float, in_unit("rad", "20 deg")]
AngularSpeed = Annotated[float, in_unit("rad/s", "140 rpm")]
Force = Annotated[float, in_unit("N", "2.5 kN")]
Torque = Annotated[float, in_unit("N*m", "15 N*m")]
Power = Annotated[float, in_unit("W", "250 W")]
Pressure = Annotated[float, in_unit("Pa", "400 MPa")]
Density = Annotated[float, in_unit("kg/m^3", "1.2 kg/m^3")]
KinematicViscosity = Annotated[float, in_unit("m^2/s", "15 mm^2/s")]
Inertia = Annotated[float, in_unit("kg*m^2", "4 kg*m^2")]
FlowRate = Annotated[float, in_unit("m^3/s", "60 L/min")]
Voltage = Annotated[float, in_unit("V", "12 V")]
Temperature = Annotated[float, in_unit("K", "20 degC")]
