"""Numbers as people type them into forms."""

import re

from windpump.inputs.text import shown
from windpump.language import N_, Refusal

_MARKS = str.maketrans({"\N{ARABIC DECIMAL SEPARATOR}": ".", "\N{MINUS SIGN}": "-"})
# A comma before exactly three digits could part either thousands or decimals.
_NUMBER = re.compile(r"[+-]?\d{1,12}(\.\d{1,20}|,(?!\d{3}$)\d{1,20})?")


def parse_number(text: str) -> float | None:
    """None for an empty field. Takes a decimal point or comma, and the digits of any script."""
    plain = text.strip().translate(_MARKS)
    if not plain:
        return None
    if not _NUMBER.fullmatch(plain):
        raise Refusal(N_('"{text}" is not a clear number. Write it like 1250.5'), text=shown(text))
    return float(plain.replace(",", "."))
