"""Writes docs/calculator-keys.md from the tasks' annotations. Run it as a module to print it."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Annotated, get_args, get_origin

from pydantic.fields import FieldInfo

from windpump.elements.calculator.own_rows import EXTENDABLE
from windpump.elements.calculator.registry import ELEMENTS, Task, formulas, note_of
from windpump.elements.calculator.view import value_text
from windpump.elements.catalogue import rows, table_names
from windpump.elements.tasks.given import Given
from windpump.elements.tasks.units import key_of, shown_unit

REQUIRED = "required"
_PREFACE = """\
# Calculator keys

Every key and result of [`windpump calc`](calculator.md). A key takes any unit of the same kind as
the one shown. A result that the keys given do not settle is left out.

This page is generated from the code:

```sh
python -m windpump.elements.calculator.reference > docs/calculator-keys.md
```
"""


def key_rows(model: type[Given], nested: bool = True) -> Iterator[tuple[str, str, str, str]]:
    """Each key, its kind of value, its default and its meaning."""
    for name, field in model.model_fields.items():
        key, parts = key_of(name), list(_parts(field.annotation))
        default = REQUIRED if field.is_required() else value_text(name, field.default, "si")
        default = {"yes": "true", "no": "false"}.get(default, default)
        yield key, _kind(name, field, parts), default, note_of(field)
        for row in parts if nested else ():
            if isinstance(row, type) and issubclass(row, Given):
                tag = row.model_fields.get("kind")
                which = f" ({get_args(tag.annotation)[0]})" if tag else ""
                yield from ((f"{key}.{line[0]}{which}", *line[1:]) for line in key_rows(row))


def _parts(annotation: object) -> Iterator[object]:
    """The types, and a Literal's choices, that an annotation is made of."""
    arguments = get_args(annotation)
    if not arguments:
        yield annotation
    for argument in arguments[:1] if get_origin(annotation) is Annotated else arguments:
        yield from _parts(argument)


def _kind(name: str, field: FieldInfo, parts: list[object]) -> str:
    unit = shown_unit(name, "si")
    if get_origin(field.annotation) is tuple:
        return f"list of {unit or 'tables'}"
    choices = ", ".join(part for part in parts if isinstance(part, str))
    plain: dict[object, str] = {bool: "true or false", int: "whole number", str: "name"}
    return unit or choices or plain.get(parts[0], "number")


def _table(header: Sequence[str], body: Iterable[Sequence[str]]) -> list[str]:
    def line(cells: Sequence[str]) -> str:
        return f"| {' | '.join(cells)} |".replace("*", r"\*")

    return [
        "",
        line(header),
        "|---" * len(header) + "|",
        *(line((f"`{key}`", *rest)) for key, *rest in body),
    ]


def _element(name: str, tasks: list[Task]) -> list[str]:
    def merged(by_task: dict[str, list[tuple[str, ...]]]) -> list[tuple[str, ...]]:
        """A row that several tasks share is listed once."""
        used: dict[tuple[str, ...], list[str]] = {}
        for task, lines in by_task.items():
            for line in lines:
                used.setdefault(line, []).append(task)
        return [
            (*line, "all" if len(by) == len(tasks) else ", ".join(by)) for line, by in used.items()
        ]

    lines = ["", f"## {name}", ""]
    for task in tasks:
        module = task.function.__module__.rpartition(".")[2]
        call = f"{module}.{task.function.__name__}({task.given.__name__})"
        lines.append(f"- `{task.name}`: {task.summary} In Python, `{call}`.")
    keys = merged({task.name: list(key_rows(task.given)) for task in tasks})
    results = merged(
        {
            task.name: [
                (key_of(n), shown_unit(n, "si"), how) for n, how in formulas(task.result).items()
            ]
            for task in tasks
        }
    )
    lines += _table(("Key", "Value", "Default", "Meaning", "Tasks"), keys)
    return lines + _table(("Result", "Unit", "Working", "Tasks"), results)


def reference_page() -> str:
    lines = [line for name, tasks in ELEMENTS.items() for line in _element(name, [*tasks.values()])]
    lines += [
        "",
        "## Tables",
        "",
        "`windpump calc --table NAME` prints one. Your rows may leave out the columns in brackets.",
    ]
    tables = [
        (
            name,
            "yes" if name in EXTENDABLE else "no",
            ", ".join(f"({c})" if c in EXTENDABLE.get(name, ()) else c for c in rows(name)[0]),
        )
        for name in table_names()
    ]
    return (
        _PREFACE + "\n".join(lines + _table(("Table", "Takes your rows", "Columns"), tables)) + "\n"
    )


if __name__ == "__main__":
    print(reference_page(), end="")
