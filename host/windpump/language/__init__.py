"""Words, numbers, dates and units as one reader wants them."""

from windpump.language.catalogue import LANGUAGES, N_
from windpump.language.locale import Locale
from windpump.language.refusal import Refusal
from windpump.language.units import UNIT_SYSTEMS

__all__ = ["LANGUAGES", "N_", "UNIT_SYSTEMS", "Locale", "Refusal"]
