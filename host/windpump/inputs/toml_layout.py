"""Where things stand in a TOML text, which `tomllib` does not say."""

import re
import tomllib
from collections.abc import Iterator
from dataclasses import dataclass

KeyPath = tuple[str | int, ...]

# An unclosed string runs to the end of its line or file, so that no text is scanned twice.
_TOKEN = re.compile(
    r"""\#[^\n]*
    | "{3}(?:\\.|[^\\"]|"{1,2}(?!"))*+(?:"{3,5})?
    | '{3}(?:[^']|'{1,2}(?!'))*+(?:'{3,5})?
    | "(?:\\.|[^\\"\n])*+"?
    | '[^'\n]*+'?
    | [][{}=,.\n]
    | [^][{}=,.\s"'\#]+""",
    re.VERBOSE | re.DOTALL,
)


@dataclass(frozen=True)
class _Token:
    text: str
    line: int


def _tokens(text: str) -> Iterator[_Token]:
    line = 1
    for found in _TOKEN.finditer(text):
        if not found[0].startswith("#"):
            yield _Token(found[0], line)
        line += found[0].count("\n")


def line_nested_beyond(text: str, limit: int) -> int | None:
    """The first line whose brackets or dotted keys go deeper than the limit. Takes any text."""
    brackets = dots = 0
    for token in _tokens(text):
        brackets += (token.text in ("[", "{")) - (token.text in ("]", "}"))
        dots = 0 if token.text in ("=", ",", "\n") else dots + (token.text == ".")
        if max(brackets, dots) > limit:
            return token.line
    return None


def key_lines(valid_text: str) -> dict[KeyPath, int]:
    """The line of every table, key and array item."""
    return _Scanner(valid_text).scan()


class _Scanner:
    def __init__(self, text: str) -> None:
        self._ahead = [*_tokens(text + "\n")][::-1]
        self._lines: dict[KeyPath, int] = {}
        self._last_index: dict[KeyPath, int] = {}

    def scan(self) -> dict[KeyPath, int]:
        table: KeyPath = ()
        while self._ahead:
            if self._take("["):
                table = self._header()
            elif not self._take("\n"):
                self._pair(table)
        return self._lines

    def _take(self, *texts: str) -> bool:
        return self._ahead[-1].text in texts and bool(self._ahead.pop())

    def _header(self) -> KeyPath:
        line, is_array = self._ahead[-1].line, self._take("[")
        path = self._key(())
        if is_array:
            self._last_index[path] = self._last_index.get(path, -1) + 1
            path = (*path, self._last_index[path])
        self._lines[path] = line
        while self._take("]"):
            pass
        return path

    def _key(self, path: KeyPath) -> KeyPath:
        while True:
            token = self._ahead.pop()
            quoted = token.text[0] in "\"'"
            path = (*path, tomllib.loads(f"k={token.text}")["k"] if quoted else token.text)
            self._lines.setdefault(path, token.line)
            if not self._take("."):
                return path
            if path in self._last_index:
                path = (*path, self._last_index[path])

    def _pair(self, table: KeyPath) -> None:
        path = self._key(table)
        self._take("=")
        self._value(path)

    def _value(self, path: KeyPath) -> None:
        self._lines.setdefault(path, self._ahead[-1].line)
        if self._take("["):
            index = 0
            while not self._take("]"):
                if not self._take(",", "\n"):
                    self._value((*path, index))
                    index += 1
        elif self._take("{"):
            while not self._take("}"):
                if not self._take(",", "\n"):
                    self._pair(path)
        else:
            while self._ahead[-1].text not in (",", "]", "}", "\n"):
                self._ahead.pop()
