"""TOML files that people write: machines, scenarios and calculations."""

import re
import tomllib
from pathlib import Path
from typing import Any, TypeVar, get_args

from pydantic import BaseModel, ConfigDict, ValidationError, model_validator

from windpump.errors import InputError
from windpump.inputs.text import near_spelling, read_text, too_large
from windpump.inputs.toml_errors import KeyProblem, explain_syntax, explain_values
from windpump.inputs.toml_layout import line_nested_beyond

__all__ = ["MAX_BYTES", "KeyProblem", "Section", "load_toml", "parse_toml", "read_tables"]

MAX_BYTES = 500_000
MAX_NESTING = 16
_UNIT_SUFFIX = re.compile(r"_(m|m2|m3|kg|s|m_s|rad|rad_s|hz|n|nm|w|pa|kg_m3|m2_s|kg_m2|m3_s|v|k)$")
Model = TypeVar("Model", bound=BaseModel)


def _key_of(field_name: str) -> str:
    return _UNIT_SUFFIX.sub("", field_name)


class Section(BaseModel):
    """A table of a file. The field `pipe_bore_m` is the key `pipe_bore`, whose value has a unit."""

    model_config = ConfigDict(
        frozen=True, extra="forbid", allow_inf_nan=False, alias_generator=_key_of, defer_build=True
    )

    @model_validator(mode="before")
    @classmethod
    def _check_keys(cls, table: object) -> object:
        if not isinstance(table, dict):
            return table
        fields = {field.alias or name: field for name, field in cls.model_fields.items()}
        for key, value in table.items():
            if key not in fields:
                if cls.model_config["extra"] == "forbid":
                    raise KeyProblem((key,), _unknown_key(key, list(fields), table))
            elif isinstance(value, bool) and not _takes_bool(fields[key].annotation):
                # Pydantic would read true as 1.
                raise KeyProblem((key,), "cannot be true or false. Give its value.")
        return table


def _takes_bool(annotation: object) -> bool:
    if any(annotation is kind for kind in (bool, Any, object, True, False)):
        return True
    return any(_takes_bool(part) for part in get_args(annotation))


def _unknown_key(key: str, known: list[str], table: dict[str, Any]) -> str:
    unused = [name for name in known if name not in table]
    if near := near_spelling(key, unused) or near_spelling(key, known):
        return f'is not a known key. Did you mean "{near}"?'
    return f"is not a known key. The keys here are: {', '.join(known)}."


def read_tables(text: str, source: str) -> dict[str, Any]:
    """The tables of a TOML text, within the limits on size and nesting but not yet validated."""
    if len(text) > MAX_BYTES:
        raise too_large(source, MAX_BYTES)
    if line := line_nested_beyond(text, MAX_NESTING):
        raise InputError(
            f"{source}:{line}: nested more than {MAX_NESTING} deep. Check the brackets and dots."
        )
    try:
        return tomllib.loads(text.removeprefix("\ufeff"))
    except tomllib.TOMLDecodeError as error:
        raise InputError(explain_syntax(error, text, source)) from None
    except ValueError:
        raise InputError(f"{source}: a number has thousands of digits. Shorten it.") from None


def parse_toml(text: str, source: str, model: type[Model], context: object = None) -> Model:
    """Validates a TOML text. `source` names it in messages; `context` reaches the validators."""
    tables = read_tables(text, source)
    try:
        return model.model_validate(tables, context=context)
    except ValidationError as error:
        raise InputError(
            explain_values(error, tables, text.removeprefix("\ufeff"), source)
        ) from None


def load_toml(path: Path | str, model: type[Model], context: object = None) -> Model:
    return parse_toml(read_text(path, MAX_BYTES), str(path), model, context)
