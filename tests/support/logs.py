"""Small log files for tests."""

from datetime import UTC, datetime

import pytest

from windpump.errors import InputError
from windpump.files import Hints, read_log


def unix_s(text):
    return datetime.fromisoformat(text).replace(tzinfo=UTC).timestamp()


def read(folder, content, **hints):
    path = folder / "log.csv"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return read_log(path, Hints(**hints))


def refusal(folder, content, **hints):
    with pytest.raises(InputError) as caught:
        read(folder, content, **hints)
    return str(caught.value)


def notes(log):
    return "\n".join(log.detected.notes)


def stamped(*stamps):
    """A log with these stamps, whose wind is the number of the row."""
    return "time;wind_m_s\n" + "".join(f"{text};{n}\n" for n, text in enumerate(stamps, 1))
