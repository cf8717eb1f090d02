"""Style sheets and scripts. They go inside the page, so one request brings all of it."""

import base64
import hashlib
import re
from functools import cache
from importlib.resources import files

from markupsafe import Markup

STYLES = ("base.css", "farmer.css", "maintainer.css")
SCRIPTS = ("farmer.js", "maintainer.js")


@cache
def static_bytes(name: str) -> bytes:
    return (files(__package__) / "static" / name).read_bytes()


@cache
def inline(name: str) -> Markup:
    """The file without its comments and indents."""
    text = re.sub(r"/\*.*?\*/", "", static_bytes(name).decode(), flags=re.DOTALL)
    lines = (line.strip() for line in text.splitlines())
    return Markup("\n".join(line for line in lines if line and not line.startswith("//")))


@cache
def content_security_policy() -> str:
    """Allows exactly these styles and scripts, and nothing from another host."""
    return (
        f"default-src 'none'; style-src {_hashes(STYLES)}; script-src {_hashes(SCRIPTS)}; "
        "img-src 'self'; connect-src 'self'; manifest-src 'self'; worker-src 'self'; "
        "form-action 'self'; frame-ancestors 'none'; base-uri 'none'"
    )


def _hashes(names: tuple[str, ...]) -> str:
    digests = (hashlib.sha256(inline(name).encode()).digest() for name in names)
    return " ".join(f"'sha256-{base64.b64encode(digest).decode()}'" for digest in digests)
