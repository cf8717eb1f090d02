"""Unit strings. The grammar is our own and small; Pint only ever looks up a single name."""

import math
import re
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import TYPE_CHECKING

from windpump.inputs.text import near_spelling

if TYPE_CHECKING:
    import pint

# Angle is a dimension here, so that a percentage cannot pass for degrees, nor Hz for rad/s.
_BASES = ("meter", "gram", "second", "ampere", "kelvin", "radian")


class UnitProblem(ValueError):
    """What is wrong with a unit, worded to follow the quantity that has it."""


@dataclass(frozen=True)
class Unit:
    """A value in this unit is `value * scale + offset` in SI. `powers` are of m kg s A K rad."""

    scale: float
    powers: tuple[float, ...]
    offset: float = 0.0


def _unit(scale: float, m: int = 0, kg: int = 0, s: int = 0, a: int = 0, rad: int = 0) -> Unit:
    return Unit(scale, (m, kg, s, a, 0, rad))


def _degrees(scale: float, offset: float = 0.0) -> Unit:
    return Unit(scale, (0, 0, 0, 0, 1, 0), offset)


# Pint takes longer to start than most commands take to run, so everyday names do not wake it.
EVERYDAY = {
    **{name: _unit(x, m=1) for name, x in {"um": 1e-6, "mm": 1e-3, "cm": 0.01, "m": 1.0}.items()},
    **{name: _unit(x, m=1) for name, x in {"km": 1e3, "in": 0.0254, "ft": 0.3048}.items()},
    **{name: _unit(x, m=3) for name, x in {"mL": 1e-6, "L": 1e-3}.items()},
    **{name: _unit(x, kg=1) for name, x in {"g": 1e-3, "kg": 1.0}.items()},
    **{name: _unit(x, s=1) for name, x in {"us": 1e-6, "ms": 1e-3, "s": 1.0, "min": 60.0}.items()},
    **{name: _unit(x * 3600, s=1) for name, x in {"h": 1.0, "hour": 1.0, "day": 24.0}.items()},
    **{name: _unit(x * 86400, s=1) for name, x in {"week": 7.0, "month": 30.4375}.items()},
    **{name: _unit(x, m=1, kg=1, s=-2) for name, x in {"N": 1.0, "kN": 1e3}.items()},
    **{name: _unit(x, m=2, kg=1, s=-3) for name, x in {"W": 1.0, "kW": 1e3}.items()},
    **{name: _unit(x, m=-1, kg=1, s=-2) for name, x in {"Pa": 1.0, "kPa": 1e3}.items()},
    **{name: _unit(x, m=-1, kg=1, s=-2) for name, x in {"MPa": 1e6, "GPa": 1e9}.items()},
    "year": _unit(365.25 * 86400, s=1),
    "rad": _unit(1.0, rad=1),
    "deg": _unit(math.pi / 180, rad=1),
    "rpm": _unit(math.tau / 60, s=-1, rad=1),
    "Hz": _unit(1.0, s=-1),
    "V": _unit(1.0, m=2, kg=1, s=-3, a=-1),
    "%": _unit(0.01),
    "K": _degrees(1.0),
    "degC": _degrees(1.0, 273.15),
    "degF": _degrees(5 / 9, 459.67 * 5 / 9),
}
# Workshop spellings that Pint lacks or reads as something else ("Nm" is a yarn count there).
_SPELLINGS = {
    "Nm": "N*m",
    "kNm": "kN*m",
    "Nmm": "N*mm",
    "kmh": "km/h",
    "rev": "turn",
    "RPM": "rpm",
    "°": "deg",
    "°C": "degC",
    "°F": "degF",
    "celsius": "degC",
    "fahrenheit": "degF",
    "degree_Celsius": "degC",
    "degree_Fahrenheit": "degF",
}
_AMBIGUOUS = {"ton": "tonne or short_ton", "tons": "tonne or short_ton"}
_TYPOGRAPHY = str.maketrans(
    {"\u00b7": "*", "\u22c5": "*", "\u00b5": "u", "\u03bc": "u", "\u00ba": "°"}
    | {"²": "^2", "³": "^3", "\u2074": "^4"}
)
_NAME = r"°[CF]?|%|1|[A-Za-z](?:[A-Za-z_]|2O)*+"
_POWER = r"(?:\^(?P<power>-?\d(?:\.\d{1,3})?)|(?P<digit>[2-4]))?"
_FACTOR = re.compile(rf"(?:(?P<name>{_NAME})|\((?P<group>[^()]+)\)){_POWER}(?P<then>[*/. ]|$)")


@lru_cache(maxsize=512)
def parse_unit(text: str) -> Unit:
    """Names joined by `*`, `/` or a space, with powers of one digit and one level of brackets."""
    text = " ".join(text.translate(_TYPOGRAPHY).replace("**", "^").split())
    text = re.sub(r" ?([*/^]) ?", r"\1", text)
    if text in ("", "1"):
        return _unit(1.0)
    text = "1" + text if text.startswith("/") else text
    factors: list[tuple[Unit, float]] = []
    position, joint = 0, "*"
    while joint:
        if not (found := _FACTOR.match(text, position)):
            raise UnitProblem("has a unit that cannot be read")
        unit = parse_unit(found["group"]) if found["group"] else _named(found["name"])
        power = float(found["power"] or found["digit"] or 1)
        factors.append((unit, -power if joint == "/" else power))
        position, joint = found.end(), found["then"]
    return _product(factors)


def _product(factors: list[tuple[Unit, float]]) -> Unit:
    """Among other factors, a degree is a difference of temperature: its offset drops out."""
    if len(factors) == 1 and factors[0][1] == 1:
        return factors[0][0]
    try:
        scale = math.prod(unit.scale**power for unit, power in factors)
    except (OverflowError, ZeroDivisionError):
        raise UnitProblem("has a unit that cannot be read") from None
    powers = (sum(unit.powers[i] * power for unit, power in factors) for i in range(len(_BASES)))
    return Unit(scale, tuple(powers))


def _named(name: str) -> Unit:
    if name in _AMBIGUOUS:
        raise UnitProblem(f'has the ambiguous unit "{name}" (say {_AMBIGUOUS[name]})')
    if name == "1" or name in _SPELLINGS:
        return parse_unit(_SPELLINGS.get(name, ""))
    return EVERYDAY.get(name) or _from_pint(name)


def _from_pint(name: str) -> Unit:
    import pint

    try:
        zero, one = (_registry().Quantity(x, name).to_root_units() for x in (0.0, 1.0))
    except (pint.PintError, ValueError, AttributeError):
        raise _unknown(name) from None
    powers = {base: complex(power).real for base, power in one.unit_items()}
    # Decibels and their like have no scale factor.
    if zero.magnitude != 0 or not set(powers) <= set(_BASES):
        raise _unknown(name)
    grams_to_kg = 1e-3 ** powers.get("gram", 0)
    return Unit(one.magnitude * grams_to_kg, tuple(powers.get(base, 0) for base in _BASES))


def _unknown(name: str) -> UnitProblem:
    near = near_spelling(name, [*EVERYDAY, "lbf", "psi", "mph", "bar", "hp", "litre"])
    return UnitProblem(f'has the unknown unit "{name}"' + (f' ("{near}"?)' if near else ""))


@cache
def _registry() -> "pint.UnitRegistry[float]":
    import pint

    return pint.UnitRegistry()
