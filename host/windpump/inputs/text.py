"""Text files as people save them: any Unicode encoding, any line end."""

import codecs
import re
from collections.abc import Iterable
from difflib import get_close_matches
from pathlib import Path

from windpump.errors import InputError

LEGACY_ENCODING = "cp1252"
# UTF-32 comes first: its little-endian mark begins with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
# Western words have an accent or two together. Longer runs are another alphabet in another code
# page. A letter joined to a symbol is one Chinese or Korean character, or UTF-8 that was damaged.
_FOREIGN_RUN = re.compile(
    rb"[\xc0-\xff]{3}|[\x80-\xff]{4}|[\xc2-\xc5][\x80-\x91\x95-\x9f\xa1-\xba\xbc-\xbf]"
    rb"|[\xb0-\xb4\xb6\xb8-\xbe][\xa1-\xaf\xb0-\xba\xbc-\xff]|[\xc0-\xd6\xd9-\xf6][\xa1-\xa8\xb0-\xb8]"
)


def detect_encoding(data: bytes, is_whole: bool = True) -> str:
    """The codec that a file marks or shows: UTF-8, -16 or -32, else Windows-1252."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:4096]
    even_zeros, odd_zeros = head[0::2].count(0), head[1::2].count(0)
    if max(even_zeros, odd_zeros) > len(head) / 4 > 8 * min(even_zeros, odd_zeros):
        return "utf-16-be" if even_zeros > odd_zeros else "utf-16-le"
    try:
        # The first part of a file may end inside a character.
        codecs.getincrementaldecoder("utf-8")().decode(data, final=is_whole)
    except UnicodeDecodeError:
        return LEGACY_ENCODING
    return "utf-8"


def decode_text(data: bytes, source: str) -> str:
    """The text of a file, with no byte-order mark and with `\\n` line ends."""
    encoding = detect_encoding(data)
    if encoding == LEGACY_ENCODING and (run := _FOREIGN_RUN.search(data)):
        raise _undecodable(data, run.start(), source)
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        raise _undecodable(data, error.start, source) from None
    if "\0" in text:
        raise InputError(f"{source}: this is not a text file. Save it as plain text, in UTF-8.")
    return re.sub(r"\r\r\n|\r\n?", "\n", text.lstrip("\ufeff"))


def read_text(path: Path | str, limit_bytes: int) -> str:
    """The decoded text of a file. No more than the limit is ever read."""
    try:
        with open(path, "rb") as file:
            data = file.read(limit_bytes + 1)
    except OSError as error:
        raise unreadable(path, error) from None
    if len(data) > limit_bytes:
        raise too_large(str(path), limit_bytes)
    return decode_text(data, str(path))


def unreadable(path: Path | str, error: OSError) -> InputError:
    return InputError(f"{path}: cannot be read ({error.strerror}). Check the path.")


def too_large(source: str, limit_bytes: int) -> InputError:
    return InputError(
        f"{source}: larger than the limit of {limit_bytes:,} bytes. "
        "Check that it is the right file."
    )


def shown(text: str, limit: int = 60) -> str:
    """A user's text, made short and safe to print on a terminal."""
    short = text if len(text) <= limit else text[:limit] + "..."
    return "".join(char if char.isprintable() else ascii(char)[1:-1] for char in short)


def near_spelling(word: str, known: Iterable[str]) -> str | None:
    """The known word that was most likely meant, if any is close."""
    by_lower_case = {name.lower(): name for name in known}
    matches = get_close_matches(word[:100].lower(), by_lower_case, n=1, cutoff=0.65)
    return by_lower_case[matches[0]] if matches else None


def _undecodable(data: bytes, offset: int, source: str) -> InputError:
    line = data.count(b"\n", 0, offset) + 1
    return InputError(f"{source}:{line}: the text encoding is unknown. Save the file as UTF-8.")
