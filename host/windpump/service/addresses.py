"""Where the pages were last served, kept in the data folder so that any command can print links."""

from contextlib import suppress
from pathlib import Path

DEFAULT_PORT = 8000
_FILE_NAME = "public-url.txt"


def remember_public_url(folder: Path, url: str) -> None:
    with suppress(OSError):  # a full disk is no reason not to serve
        (folder / _FILE_NAME).write_text(f"{url}\n", encoding="utf-8")


def public_url(folder: Path) -> str:
    with suppress(OSError, ValueError):
        url = (folder / _FILE_NAME).read_text(encoding="utf-8").strip()
        if url.startswith("http") and url.isprintable():
            return url
    return f"http://127.0.0.1:{DEFAULT_PORT}"
