"""Every key that a machine file may hold, read from the schema."""

from typing import get_args

from windpump.inputs.toml_file import Section
from windpump.machine import Machine


def machine_keys():
    """Pairs of a table (its key, and its `kind` if it has one) and a key in it."""
    return sorted(set(_keys(Machine, "file")))


def _keys(annotation, table):
    if not (isinstance(annotation, type) and issubclass(annotation, Section)):
        for inner in get_args(annotation):
            yield from _keys(inner, table)
        return
    fields = annotation.model_fields
    kinds = (
        [f"{table}.{kind}" for kind in get_args(fields["kind"].annotation)]
        if "kind" in fields
        else [table]
    )
    for name, field in fields.items():
        key = field.alias or name
        yield from ((kind, key) for kind in kinds)
        yield from _keys(field.annotation, key)
