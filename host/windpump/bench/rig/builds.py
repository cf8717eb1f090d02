"""Builds of the firmware, kept so that a suite of short scenarios pays for each only once."""

from functools import lru_cache
from pathlib import Path
from tempfile import TemporaryDirectory

from windpump.device.firmware import build, sources


def bytecode(entry: str, platform: str, firmware: Path | None) -> bytes:
    texts = tuple(path.read_bytes() for path in sources(firmware).values())
    return _built(entry, platform, firmware, texts)


@lru_cache(maxsize=16)
def _built(entry: str, platform: str, firmware: Path | None, _texts: tuple[bytes, ...]) -> bytes:
    with TemporaryDirectory(prefix="windpump-build-") as folder:
        return build(entry, platform, Path(folder), firmware).read_bytes()
