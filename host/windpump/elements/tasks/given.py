"""What every task's input is made of: kinds of value, and ways to refuse one by name."""

from typing import Annotated, TypeVar

from pydantic import BeforeValidator, ConfigDict, Field, ValidationInfo, model_validator

from windpump.elements.catalogue import UnknownName, row_named
from windpump.elements.tasks.units import key_of, si_unit
from windpump.errors import InputError
from windpump.inputs import quantities
from windpump.inputs.quantities import ValueProblem
from windpump.inputs.toml_file import Section
from windpump.inputs.toml_layout import KeyPath

FROM_FILE = "file"  # the validation context in which a number needs its unit
MAX_ROWS = 50
Value = TypeVar("Value")


class Given(Section):
    """A file gives `bore = "30 mm"`; Python gives `bore_m=0.03`."""

    model_config = ConfigDict(alias_generator=key_of)

    @model_validator(mode="before")
    @classmethod
    def _add_si_units(cls, table: object, info: ValidationInfo) -> object:
        if info.context == FROM_FILE or not isinstance(table, dict):
            return table
        return {key_of(name): with_si_unit(name, v) for name, v in table.items() if v is not None}

    def stated(self, *keys: str) -> list[str]:
        """Those of the keys that were given, and not left to their defaults."""
        given = {key_of(name) for name in self.model_fields_set}
        return [key for key in keys if key in given]

    def one_of(self, *keys: str, required: bool = True) -> None:
        stated = self.stated(*keys)
        if len(stated) > 1:
            raise BadKey(stated[1], f"cannot be given together with {stated[0]}. Keep one.")
        if required and not stated:
            raise BadKey(keys[0], f"is missing. Add it, or {' or '.join(keys[1:])}.")

    def unused(self, by: str, *keys: str) -> tuple[str, ...]:
        """Warnings for the keys that were given to no effect."""
        return tuple(f"{key} is not used by {by}." for key in self.stated(*keys))


def with_si_unit(name: str, value: object) -> object:
    if isinstance(value, list | tuple):
        return [with_si_unit(name, item) for item in value]
    if si_unit(name) and isinstance(value, int | float):
        return f"{float(value)!r} {si_unit(name)}"
    return value


class BadKey(InputError):
    """A key that is missing or impossible. `complaint` is worded to follow `key = value`."""

    def __init__(self, path: str | KeyPath, complaint: str) -> None:
        self.path: KeyPath = (path,) if isinstance(path, str) else path
        self.complaint = complaint
        super().__init__(f"{'.'.join(map(str, self.path))} {complaint}")


class NoSolution(BadKey):
    """A sizing that nothing satisfies. It names the key to relax first."""

    def __init__(self, path: str | KeyPath, cause: str, relax: str) -> None:
        super().__init__(path, f"has no solution: {cause}. To relax it, {relax}.")


def need(value: Value | None, path: str | KeyPath, purpose: str) -> Value:
    if value is None:
        raise BadKey(path, f"is missing. Add it: {purpose} needs it.")
    return value


def refuse_if(is_impossible: bool, path: str | KeyPath, complaint: str) -> None:
    if is_impossible:
        raise BadKey(path, complaint)


def name_in(table: str) -> BeforeValidator:
    """For a name in the first column of a table. 6205 and 8.8 may come without their quotes."""

    def as_listed(value: object) -> object:
        if not isinstance(value, str | int | float):
            return value
        try:
            return next(iter(row_named(table, str(value)).values()))
        except UnknownName as error:
            raise ValueProblem(error.complaint) from None

    return BeforeValidator(as_listed)


POSITIVE, NOT_NEGATIVE = Field(gt=0), Field(ge=0)
SOME_ROWS, FEW_ROWS = Field(min_length=1, max_length=MAX_ROWS), Field(max_length=MAX_ROWS)
Number = Annotated[float, POSITIVE]
NumberOrZero = Annotated[float, NOT_NEGATIVE]
Share = Annotated[float, Field(gt=0, le=1)]
Count = Annotated[int, Field(ge=1, le=10_000)]
LoadRatio = Annotated[float, Field(ge=-1, le=1)]
Reliability = Annotated[float, Field(ge=0.5, le=0.999999)]
Cycles = Annotated[float, Field(ge=1000)]
Length = Annotated[quantities.Length, POSITIVE]
LengthOrZero = Annotated[quantities.Length, NOT_NEGATIVE]
Area = Annotated[quantities.Area, POSITIVE]
Mass = Annotated[quantities.Mass, POSITIVE]
Duration = Annotated[quantities.Duration, POSITIVE]
DurationOrZero = Annotated[quantities.Duration, NOT_NEGATIVE]
Speed = Annotated[quantities.Speed, POSITIVE]
AngularSpeed = Annotated[quantities.AngularSpeed, POSITIVE]
AcuteAngle = Annotated[quantities.Angle, Field(gt=0, lt=1.5707963)]
Force = Annotated[quantities.Force, POSITIVE]
ForceOrZero = Annotated[quantities.Force, NOT_NEGATIVE]
Torque = Annotated[quantities.Torque, POSITIVE]
Power = Annotated[quantities.Power, POSITIVE]
Pressure = Annotated[quantities.Pressure, POSITIVE]
Inertia = Annotated[quantities.Inertia, POSITIVE]
Temperature = Annotated[quantities.Temperature, POSITIVE]
Steel = Annotated[str, name_in("steels")]
Surface = Annotated[str, name_in("surface-factors")]


class Driven(Given):
    """Something that passes on a torque."""

    torque_nm: Annotated[Torque | None, "T; or give power and speed"] = None
    power_w: Annotated[Power | None, "T = power / w"] = None
    speed_rad_s: Annotated[AngularSpeed | None, "w"] = None

    def driving_torque_nm(self) -> float:
        self.one_of("torque", "power")
        if self.power_w is None:
            return need(self.torque_nm, "torque", "this task")
        return self.power_w / need(self.speed_rad_s, "speed", "a torque from a power")
