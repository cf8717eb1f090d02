"""Searching long lists, and cutting them into pages."""

import math
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Generic, TypeVar

PER_PAGE = 24
_MOST_QUERY_CHARS = 100
Item = TypeVar("Item")


@dataclass(frozen=True)
class Page(Generic[Item]):
    items: Sequence[Item]
    number: int
    last: int


def page_of(items: Sequence[Item], number: int) -> Page[Item]:
    """A number past either end gives the page at that end."""
    last = max(1, math.ceil(len(items) / PER_PAGE))
    number = min(max(number, 1), last)
    return Page(items[(number - 1) * PER_PAGE : number * PER_PAGE], number, last)


def matches(query: str, text: str) -> bool:
    """Every word is found, whatever its capitals, accents and vowel marks."""
    return all(word in _bare(text) for word in _bare(query[:_MOST_QUERY_CHARS]).split())


def _bare(text: str) -> str:
    letters = unicodedata.normalize("NFKD", text.casefold())
    return "".join(letter for letter in letters if not unicodedata.combining(letter))
