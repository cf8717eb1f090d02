"""Reads a calculation file and works it out: one task, or stages that feed each other."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

import numpy as np
from pydantic import Field, ValidationError

from windpump.elements.calculator.links import resolve
from windpump.elements.calculator.own_rows import Tables, choose, tables_in_file
from windpump.elements.calculator.registry import ELEMENTS, Task, formulas
from windpump.elements.catalogue import with_own_rows
from windpump.elements.tasks.given import FROM_FILE, BadKey, Given, refuse_if
from windpump.elements.tasks.result import Result, verdict
from windpump.errors import InputError
from windpump.inputs.text import read_text, shown
from windpump.inputs.toml_errors import KeyProblem, explain_values
from windpump.inputs.toml_file import MAX_BYTES, Section, read_tables
from windpump.inputs.toml_layout import KeyPath

MAX_STAGES = 50
_EXTREME = "has numbers too large or too small to work with. Check the values and their units."


class _Step(Section):
    element: str
    task: str
    given: dict[str, Any]


class _Stage(_Step):
    name: Annotated[str, Field(min_length=1, max_length=60)]


class _File(Section):
    title: Annotated[str, Field(max_length=200)] = ""
    catalogue: dict[str, list[dict[str, Any]]] = Field(default_factory=dict)
    # A worked case says what it expects. That is for whoever tests it.
    expect: Any = None
    tolerance: Any = None


class _OneTask(_File, _Step):
    pass


class _Chain(_File):
    stages: Annotated[list[_Stage], Field(min_length=1, max_length=MAX_STAGES)]


@dataclass(frozen=True)
class Stage:
    name: str  # empty in a file of one task
    element: str
    task: Task
    given: Given
    result: Result
    sources: Mapping[KeyPath, str]  # of the values that earlier stages supplied

    def figures(self) -> dict[str, Any]:
        """By their names with units, in the order of the working."""
        values = {name: getattr(self.result, name) for name in formulas(type(self.result))}
        return {name: value for name, value in values.items() if value is not None}


@dataclass(frozen=True)
class Calculation:
    title: str
    stages: tuple[Stage, ...]
    own_rows: Tables

    @property
    def adequate(self) -> bool | None:
        return verdict(tuple(check for stage in self.stages for check in stage.result.checks))


def calculate_file(path: Path | str, own_rows: Tables | None = None) -> Calculation:
    return calculate(read_text(path, MAX_BYTES), str(path), own_rows)


def calculate(text: str, source: str, own_rows: Tables | None = None) -> Calculation:
    """Raises InputError, which names `source`, the line and the key."""
    text = text.removeprefix("\ufeff")
    tables = read_tables(text, source)
    place: KeyPath = ()  # of the table in hand, for blaming a key in it
    try:
        file = (_Chain if "stages" in tables else _OneTask).model_validate(tables)
        added, more = tables_in_file(file.catalogue), own_rows or {}
        added = {table: added.get(table, []) + more.get(table, []) for table in added | more}
        stages: list[Stage] = []
        for index, step in enumerate(file.stages if isinstance(file, _Chain) else [file]):
            place = ("stages", index) if isinstance(file, _Chain) else ()
            task = _task(step, stages)
            place = (*place, "given")
            with with_own_rows(added):
                stages.append(_run(step, task, stages))
    except (ValidationError, BadKey) as error:
        raise InputError(explain_values(_at(place, error), tables, text, source)) from None
    return Calculation(shown(file.title, 200), tuple(stages), added)


def work_out(task: Task, given: Given) -> Result:
    """Runs a task, and refuses figures that are no longer numbers."""
    try:
        with np.errstate(all="ignore"):
            result = task.function(given)
    except InputError:
        raise
    except (ArithmeticError, ValueError):
        raise BadKey((), _EXTREME) from None
    for name, value in vars(result).items():
        may_be_endless = name.endswith(("safety_factor", "life_s", "film_ratio"))
        if isinstance(value, float) and not (abs(value) < 1e290 or (may_be_endless and value > 0)):
            raise BadKey((), _EXTREME)
    return result


def _task(step: _Step, earlier: list[Stage]) -> Task:
    is_taken = isinstance(step, _Stage) and any(stage.name == shown(step.name) for stage in earlier)
    refuse_if(is_taken, "name", "is taken by an earlier stage. Choose another.")
    refuse_if(
        step.element not in ELEMENTS, "element", f"is not known. {choose(step.element, ELEMENTS)}"
    )
    tasks = ELEMENTS[step.element]
    refuse_if(step.task not in tasks, "task", f"is not known. {choose(step.task, tasks)}")
    return tasks[step.task]


def _run(step: _Step, task: Task, earlier: list[Stage]) -> Stage:
    known = {
        stage.name: {name: v for name, v in vars(stage.given).items() if v is not None}
        | stage.figures()
        for stage in earlier
    }
    sources: dict[KeyPath, str] = {}
    given = task.given.model_validate(resolve(step.given, known, sources), context=FROM_FILE)
    name = shown(step.name) if isinstance(step, _Stage) else ""
    return Stage(name, step.element, task, given, work_out(task, given), sources)


def _at(place: KeyPath, error: ValidationError | BadKey) -> ValidationError:
    """The error as if the whole file had been validated, so that its lines can be found."""
    details: list[Any]
    if isinstance(error, BadKey):
        problem = KeyProblem((*place, *error.path), error.complaint)
        details = [{"type": "value_error", "loc": (), "input": None, "ctx": {"error": problem}}]
    else:
        details = [{**detail, "loc": (*place, *detail["loc"])} for detail in error.errors()[:1000]]
    return ValidationError.from_exception_data("calculation", details)
