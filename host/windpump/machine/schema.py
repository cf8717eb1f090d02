"""The whole machine file."""

from typing import Annotated, Literal, Self, TypeVar

from pydantic import Field, PrivateAttr, ValidationInfo, model_validator

from windpump.inputs.toml_file import KeyProblem, Section
from windpump.machine.assembly import check_assembly
from windpump.machine.design import Design
from windpump.machine.drive import Drive
from windpump.machine.parts import AnyPart
from windpump.machine.parts.base import Part
from windpump.machine.pump import PistonPumpSpec, RopePumpSpec
from windpump.machine.rotor import Rotor
from windpump.machine.sensors import Sensors
from windpump.machine.site import Site
from windpump.machine.values import Name

FORMAT = 1
SomePart = TypeVar("SomePart", bound=Part)
_ROPE_LIFE = {"calendar_life": "18 month", "travel_life": "59000 km"}
# A file that lists no parts still gets dates for the ones that wear out first.
_USUAL_PARTS = {
    "rope": [{"name": kind, "kind": kind, **_ROPE_LIFE} for kind in ("rope", "pistons")],
    "piston": [{"name": "piston seals", "kind": "seals", "calendar_life": "1 year"}],
}


class Machine(Section):
    format: Literal[1]
    name: Name
    site: Site
    rotor: Rotor
    drive: Drive
    pump: Annotated[RopePumpSpec | PistonPumpSpec, Field(discriminator="kind")]
    sensors: Sensors
    design: Design | None = None
    parts: Annotated[
        tuple[Annotated[AnyPart, Field(discriminator="kind")], ...], Field(max_length=100)
    ] = ()
    _text: str = PrivateAttr("")

    @model_validator(mode="before")
    @classmethod
    def _prepare(cls, table: object) -> object:
        if not isinstance(table, dict):
            return table
        if isinstance(version := table.get("format"), int) and version > FORMAT:
            raise KeyProblem(("format",), f"is newer than format {FORMAT}. Upgrade windpump.")
        kind = str(table["pump"].get("kind")) if isinstance(table.get("pump"), dict) else ""
        return {"drive": {}, "parts": _USUAL_PARTS.get(kind, []), **table}

    @model_validator(mode="after")
    def _finish(self, info: ValidationInfo) -> Self:
        check_assembly(self)
        if isinstance(info.context, str):
            self._text = info.context
        return self

    @property
    def text(self) -> str:
        """The file as it was written. It refers to no other file."""
        return self._text

    def parts_of(self, kind: type[SomePart]) -> list[SomePart]:
        return [part for part in self.parts if isinstance(part, kind)]
