"""One reader's language, units and time zone."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime
from functools import cache
from zoneinfo import ZoneInfo

import babel
from babel.dates import format_date, format_skeleton
from babel.lists import format_list
from babel.numbers import format_decimal

from windpump.errors import InputError
from windpump.language.catalogue import LANGUAGES, translations
from windpump.language.units import UNIT_SYSTEMS, Unit, UnitSystem

UNKNOWN = "?"
MINUTE_S, HOUR_S, DAY_S = 60, 3600, 86_400
MONTH_S, YEAR_S = 30.4375 * DAY_S, 365.25 * DAY_S


@cache
def _conventions(language: str) -> babel.Locale:
    # British order, day before month, is the one that most readers of English know.
    return babel.Locale.parse("en_GB" if language == "en" else language)


@dataclass(frozen=True)
class Locale:
    """Texts take named values: `locale.text("Water today: {volume}", volume=locale.volume(90))`.

    Digits are 0 to 9 and the clock has 24 hours in every language. English output stays within
    the GSM alphabet, so that it costs one SMS where it can.
    """

    language: str = "en"
    units: str = "metric"
    timezone: str = "UTC"

    def __post_init__(self) -> None:
        if self.language not in LANGUAGES:
            raise InputError(
                f"There is no language {self.language!r}. Choose one of {', '.join(LANGUAGES)}."
            )
        if self.units not in UNIT_SYSTEMS:
            raise InputError(
                f"There are no units {self.units!r}. Choose one of {', '.join(UNIT_SYSTEMS)}."
            )
        try:
            ZoneInfo(self.timezone)
        except (KeyError, ValueError, OSError):
            raise InputError(
                f"There is no time zone {self.timezone!r}. Write it like Africa/Nairobi."
            ) from None

    @property
    def is_rtl(self) -> bool:
        return _conventions(self.language).text_direction == "rtl"

    @property
    def zone(self) -> ZoneInfo:
        return ZoneInfo(self.timezone)

    @property
    def system(self) -> UnitSystem:
        return UNIT_SYSTEMS[self.units]

    def text(self, msgid: str, /, **values: object) -> str:
        """With no values, braces are left alone, so a name from a user's file can pass through."""
        translated = translations(self.language).gettext(msgid) if msgid else ""
        return translated.format(**values) if values else translated

    def plural(self, singular: str, plural: str, count: int, /, **values: object) -> str:
        """The form that suits `count`, which the texts know as `{count}`."""
        translated = translations(self.language).ngettext(singular, plural, count)
        return translated.format(count=self.number(count), **values)

    def number(self, value: float, decimals: int = 0) -> str:
        if not math.isfinite(value):
            return UNKNOWN
        pattern = "#,##0" + ("." + "0" * decimals if decimals else "")
        # Adding zero turns -0.0 into 0.0.
        rounded = round(float(value), decimals) + 0.0
        return format_decimal(rounded, pattern, locale=_conventions(self.language))

    def percent(self, fraction: float) -> str:
        return f"{self.number(100 * fraction)}%"

    def volume(self, litres: float) -> str:
        return self._quantity(litres, self.system.volume, decimals_below=0)

    def flow(self, l_min: float) -> str:
        return self._quantity(l_min, self.system.flow, decimals_below=10)

    def wind(self, m_s: float) -> str:
        unit = self.system.wind
        return self._quantity(m_s, unit, decimals_below=100 if unit.size == 1 else 0)

    def length(self, metres: float) -> str:
        return self._quantity(metres, self.system.length, decimals_below=100)

    def rpm(self, rpm: float) -> str:
        return f"{self.number(rpm)} {self.text('rpm')}"

    def local(self, unix_s: float) -> datetime:
        return datetime.fromtimestamp(unix_s, self.zone)

    def time(self, unix_s: float) -> str:
        """14:05"""
        return f"{self.local(unix_s):%H:%M}"

    def day(self, unix_s: float, *, year: bool = True) -> str:
        """21 Dec 2026"""
        return self._date(unix_s, "yMMMd" if year else "MMMd")

    def month(self, unix_s: float) -> str:
        """Dec 2026"""
        return self._date(unix_s, "yMMM")

    def weekday(self, unix_s: float) -> str:
        """Mon"""
        return format_date(self.local(unix_s).date(), "EEE", _conventions(self.language))

    def moment(self, unix_s: float) -> str:
        """21 Dec 14:05"""
        return f"{self.day(unix_s, year=False)} {self.time(unix_s)}"

    def duration(self, seconds: float) -> str:
        """In the one unit that reads best, such as "40 minutes" or "3 days"."""
        if not math.isfinite(seconds):
            return UNKNOWN
        seconds = abs(seconds)
        if seconds < MINUTE_S:
            return self.text("less than a minute")
        minutes, hours = round(seconds / MINUTE_S), round(seconds / HOUR_S)
        if minutes < 90 and minutes != 60:
            return self.plural("{count} minute", "{count} minutes", minutes)
        if hours < 36 and hours != 24:
            return self.plural("{count} hour", "{count} hours", hours)
        if seconds < 2 * MONTH_S:
            return self.plural("{count} day", "{count} days", round(seconds / DAY_S))
        if seconds < 2 * YEAR_S:
            return self.plural("{count} month", "{count} months", round(seconds / MONTH_S))
        return self.plural("{count} year", "{count} years", round(seconds / YEAR_S))

    def all_of(self, items: Iterable[str]) -> str:
        """a, b and c"""
        return format_list(list(items), locale=_conventions(self.language))

    def one_of(self, items: Iterable[str]) -> str:
        """a, b or c"""
        return format_list(list(items), "or", locale=_conventions(self.language))

    def _date(self, unix_s: float, skeleton: str) -> str:
        conventions = _conventions(self.language)
        return format_skeleton(skeleton, self.local(unix_s), self.zone, locale=conventions)

    def _quantity(self, value: float, unit: Unit, decimals_below: float) -> str:
        converted = value / unit.size
        decimals = 1 if 0 < abs(converted) < decimals_below else 0
        return f"{self.number(converted, decimals)} {self.text(unit.symbol)}"
