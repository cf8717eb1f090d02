"""Every element and its tasks, and what their annotations say of their keys and results."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass, fields
from typing import Any, get_args

from pydantic.fields import FieldInfo

from windpump.elements.tasks import (
    bearing_pair,
    bolted_joint,
    brake,
    clutch,
    column,
    coupling,
    hoist,
    hub_fastener,
    hydraulic_cylinder,
    journal_bearing,
    rolling_bearing,
    shaft,
    spring,
    spur_gear,
    v_belt,
    weld,
)
from windpump.elements.tasks.given import Given
from windpump.elements.tasks.result import Result


@dataclass(frozen=True)
class Task:
    function: Callable[[Any], Result]

    @property
    def name(self) -> str:
        return self.function.__name__.replace("_", "-")

    @property
    def summary(self) -> str:
        return " ".join((inspect.getdoc(self.function) or "").split())

    @property
    def given(self) -> type[Given]:
        model: type[Given] = self.function.__annotations__["given"]
        return model

    @property
    def result(self) -> type[Result]:
        kind: type[Result] = self.function.__annotations__["return"]
        return kind


def _tasks(*functions: Callable[[Any], Result]) -> dict[str, Task]:
    return {task.name: task for task in map(Task, functions)}


ELEMENTS = {
    "shaft": _tasks(
        shaft.check, shaft.size, shaft.choose_material, shaft.check_section, shaft.size_section
    ),
    "rolling-bearing": _tasks(
        rolling_bearing.check,
        rolling_bearing.size,
        rolling_bearing.select,
        rolling_bearing.set_life,
        bearing_pair.check_pair,
    ),
    "journal-bearing": _tasks(
        journal_bearing.check, journal_bearing.sweep_clearance, journal_bearing.sweep_length
    ),
    "bolted-joint": _tasks(bolted_joint.check, bolted_joint.size, bolted_joint.list_choices),
    "spring": _tasks(spring.check, spring.size),
    "v-belt": _tasks(v_belt.check, v_belt.size),
    "brake": _tasks(brake.check, brake.size),
    "hub-fastener": _tasks(hub_fastener.check, hub_fastener.size),
    "spur-gear": _tasks(spur_gear.check, spur_gear.size, spur_gear.train),
    "coupling": _tasks(coupling.check, coupling.size),
    "clutch": _tasks(clutch.check, clutch.size),
    "hoist": _tasks(hoist.size_drive, hoist.size_rope, hoist.check_rope, hoist.size_drum),
    "hydraulic-cylinder": _tasks(hydraulic_cylinder.check, hydraulic_cylinder.size),
    "weld": _tasks(weld.check, weld.size),
    "column": _tasks(column.check, column.size),
}


def note_of(field: FieldInfo) -> str:
    """A key's symbol and meaning."""
    return next(item for item in field.metadata if isinstance(item, str))


def formulas(result: type[Result]) -> dict[str, str]:
    """The name of each figure, in the order of the working, and how it is found."""
    notes = {field.name: get_args(field.type) for field in fields(result)}
    return {name: note[1] for name, note in notes.items() if name not in Result.__annotations__}
