"""Options that take an amount: a bare number in the usual unit, or a quantity with its own."""

from typing import overload

from windpump.errors import InputError
from windpump.inputs.text import shown


@overload
def amount(option: str, text: str, unit: str, least: float, most: float) -> float: ...
@overload
def amount(option: str, text: None, unit: str, least: float, most: float) -> None: ...
def amount(option: str, text: str | None, unit: str, least: float, most: float) -> float | None:
    """The amount in `unit`, which must lie from `least` to `most`."""
    if text is None:
        return None
    try:
        value = float(text)
    except ValueError:
        from windpump.inputs.quantities import parse_quantity

        try:
            value = parse_quantity(text, unit)
        except InputError as problem:
            raise InputError(f"{option}: {problem}") from None
    if not least <= value <= most:
        allowed = f"{least:g} to {most:g} {unit}".strip()
        raise InputError(f'{option}: "{shown(text)}" is out of range. Give {allowed}.')
    return value + 0.0  # never a negative zero
