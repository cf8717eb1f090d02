"""What ships for users to start from: example files and tables."""

import tomllib
from importlib.resources import files

from windpump.elements.calculator.own_rows import choose
from windpump.elements.calculator.reference import key_rows
from windpump.elements.calculator.registry import ELEMENTS
from windpump.elements.catalogue import table_names, table_text
from windpump.errors import InputError
from windpump.inputs.text import shown

_EXAMPLES = files("windpump.elements") / "examples"


def example_names() -> list[str]:
    """The elements, and then the whole designs."""
    shipped = sorted(entry.name.removesuffix(".toml") for entry in _EXAMPLES.iterdir())
    return [*ELEMENTS, *(name for name in shipped if name not in ELEMENTS)]


def example(name: str) -> str:
    """An element's file ends with its other tasks and the keys that it does not use."""
    if name not in example_names():
        raise InputError(f'--example "{shown(name)}" is not known. {choose(name, example_names())}')
    text = (_EXAMPLES / f"{name}.toml").read_text(encoding="utf-8")
    if name not in ELEMENTS:
        return text
    file = tomllib.loads(text)
    tasks = ELEMENTS[name]
    others = [
        f"#   {key} ({value}{f'; by default {default}' if default else ''}): {meaning}"
        for key, value, default, meaning in key_rows(tasks[file["task"]].given, nested=False)
        if key not in file["given"]
    ]
    lines = ["", "# More keys for [given]:", *others] if others else []
    lines += ["", "# The tasks:", *(f"#   {task.name}: {task.summary}" for task in tasks.values())]
    return text + "\n".join(lines) + "\n"


def table(name: str) -> str:
    if name not in table_names():
        raise InputError(f'--table "{shown(name)}" is not known. {choose(name, table_names())}')
    return table_text(name)
