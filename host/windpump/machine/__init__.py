"""The machine file: one TOML text that describes a pump to every other part of windpump."""

from functools import lru_cache
from importlib.resources import files
from os.path import lexists
from pathlib import Path

from windpump.errors import InputError
from windpump.inputs.text import near_spelling, read_text, shown
from windpump.inputs.toml_file import MAX_BYTES, parse_toml
from windpump.machine.schema import Machine

__all__ = ["Machine", "load_machine", "parse_machine", "shipped_machines"]

_SHIPPED = files(__package__) / "shipped"


def shipped_machines() -> list[str]:
    names = (entry.name for entry in _SHIPPED.iterdir())
    return sorted(name.removesuffix(".toml") for name in names if name.endswith(".toml"))


def load_machine(name_or_path: str | Path) -> Machine:
    """A shipped machine by its name, or else the machine file at that path."""
    name, shipped = str(name_or_path), shipped_machines()
    if isinstance(name_or_path, str) and name in shipped:
        return parse_machine((_SHIPPED / f"{name}.toml").read_text(encoding="utf-8"), name)
    if Path(name).stem == name and not lexists(name):
        near = near_spelling(name, shipped)
        hint = f'Did you mean "{near}"?' if near else f"Those shipped are {', '.join(shipped)}."
        raise InputError(f"{shown(name)}: no such file or shipped machine. {hint}")
    return parse_machine(read_text(name_or_path, MAX_BYTES), name)


@lru_cache(maxsize=256)
def parse_machine(text: str, source: str) -> Machine:
    """`source` names the text in error messages."""
    return parse_toml(text, source, Machine, context=text)
