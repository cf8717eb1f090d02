"""Kinds of value that recur in a machine file. Their bounds keep every later result finite."""

import unicodedata
from collections.abc import Sequence
from typing import Annotated

from pydantic import AfterValidator, Field

from windpump.elements.catalogue import Row, UnknownName, row_named
from windpump.inputs import quantities
from windpump.inputs.quantities import ValueProblem, in_unit
from windpump.inputs.toml_file import KeyProblem

YEAR_S = 365.25 * 86400

Size = Annotated[quantities.Length, Field(ge=1e-4, le=1000)]
Distance = Annotated[quantities.Length, Field(ge=0, le=1000)]
Load = Annotated[quantities.Force, Field(gt=0, le=1e8)]
Weight = Annotated[quantities.Force, Field(ge=0, le=1e8)]
Moment = Annotated[quantities.Torque, Field(gt=0, le=1e8)]
Strength = Annotated[quantities.Pressure, Field(ge=1e6, le=5e9)]
Surface = Annotated[quantities.Area, Field(ge=1e-8, le=1e4)]
Wind = Annotated[quantities.Speed, Field(ge=0.1, le=100)]
Turning = Annotated[quantities.AngularSpeed, Field(ge=0, le=3000)]
Count = Annotated[int, Field(ge=1, le=1000)]
Ratio = Annotated[float, in_unit("", "80 %")]
Share = Annotated[Ratio, Field(ge=0.01, le=1)]
Factor = Annotated[float, Field(ge=1, le=20)]
Coefficient = Annotated[float, Field(ge=0, le=100)]


def _plain_name(name: str) -> str:
    """One spelling for text that looks the same. Persian and emoji need their joiners."""
    name = "".join(" " if unicodedata.category(letter) == "Zs" else letter for letter in name)
    visible = name.replace("\u200c", "").replace("\u200d", "")
    if not visible.isprintable() or not visible.strip():
        raise ValueProblem("must be one line of text, and not blank.")
    return unicodedata.normalize("NFC", " ".join(name.split()))


Name = Annotated[str, Field(max_length=80), AfterValidator(_plain_name)]


def listed_row(table: str, name: str) -> Row:
    try:
        return row_named(table, name)
    except UnknownName as unknown:
        raise ValueProblem(unknown.complaint) from None


def listed_in(table: str) -> AfterValidator:
    """Accepts the name of a row of one of the element tables, and spells it as the table does."""
    return AfterValidator(lambda name: next(iter(listed_row(table, name).values())))


def require(holds: bool, key: str, complaint: str) -> None:
    if not holds:
        raise KeyProblem((key,), complaint)


def require_rising(values: Sequence[float], table: str, key: str | int) -> None:
    for row in range(1, len(values)):
        if values[row] <= values[row - 1]:
            raise KeyProblem((table, row, key), "must be more than in the row above. Sort them.")


def in_mm(length_m: float) -> str:
    return f"{length_m * 1000:.6g} mm"
