"""Dataclasses of plain values, to and from the JSON of a saved state."""

from dataclasses import fields, is_dataclass
from typing import Any, TypeVar

Saved = TypeVar("Saved")
_SINGLE = (float, int, str, type(None))


def restored(fresh: Saved, saved: dict[str, Any] | None) -> Saved:
    """Keys that the saved state lacks keep their defaults, and unknown ones are passed over."""
    if saved:
        for name, default in vars(fresh).items():
            if name in saved:
                nested = is_dataclass(default)
                setattr(
                    fresh, name, restored(default, saved[name]) if nested else plain(saved[name])
                )
    return fresh


def plain(value: Any) -> Any:  # noqa: ANN401
    """A copy made of dictionaries, lists and single values."""
    if isinstance(value, _SINGLE):
        return value
    if isinstance(value, list):
        return [item if isinstance(item, _SINGLE) else plain(item) for item in value]
    if isinstance(value, dict):
        return {name: plain(item) for name, item in value.items()}
    return {field.name: plain(getattr(value, field.name)) for field in fields(value)}
