"""A log in memory, and what a user may say about a file."""

from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Literal

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
MEASUREMENTS = ("wind_m_s", "wind_sd_m_s", "gust_m_s", "rpm", "rpm_max", "flow_l_min")
DURATION = "duration_s"


@dataclass(frozen=True)
class Hints:
    """What a file leaves unsaid. Each is the text of the command-line option of the same name."""

    wind_column: str | None = None
    wind_unit: str | None = None
    timezone: str | None = None
    date_order: str | None = None


@dataclass(frozen=True)
class Detected:
    """How a file was read. `notes` holds all that was inferred, assumed or left out: show them."""

    format: str
    storage: str
    wind_column: str
    wind_unit: str
    timezone: str
    date_order: str
    stamps_mark: Literal["start", "end"]
    notes: tuple[str, ...]

    def lines(self) -> list[str]:
        """Plain text for a person. It quotes the file, so do not print it as markup."""
        return [
            f"Read as {self.format} ({self.storage}).",
            f'Wind is "{self.wind_column}", in {self.wind_unit}.',
            f"Times are {self.timezone}, dates {self.date_order}; "
            f"a stamp marks the {self.stamps_mark} of its interval.",
            *self.notes,
        ]


@dataclass(frozen=True, eq=False)
class LogColumns:
    """One row an interval. `time_s` is its start, in Unix time, rising. NaN is a missing value.

    `duration_s` is for rows that are not all of one length.
    """

    time_s: Floats
    wind_m_s: Floats
    wind_sd_m_s: Floats | None = None
    gust_m_s: Floats | None = None
    rpm: Floats | None = None
    rpm_max: Floats | None = None
    flow_l_min: Floats | None = None
    duration_s: Floats | None = None


@dataclass(frozen=True, eq=False, kw_only=True)
class Log(LogColumns):
    """A file as read.

    `interval_s` is the usual step between rows; there may be gaps. `rows` counts the file's data
    rows, repeats included. The two stamps are the file's own, in Unix time, so they are interval
    ends where the logger stamps the end.
    """

    interval_s: float
    rows: int
    first_stamp_s: float
    last_stamp_s: float
    detected: Detected

    @property
    def stamps(self) -> dict[str, str]:
        """`first` and `last` in ISO 8601, with the parts of a second that a fast logger gives."""
        return {
            name: datetime.fromtimestamp(round(at_s, 4), UTC).isoformat().replace("+00:00", "Z")
            for name, at_s in (("first", self.first_stamp_s), ("last", self.last_stamp_s))
        }

    @property
    def mean_wind_m_s(self) -> float | None:
        """The plain mean of the rows that have wind."""
        known = self.wind_m_s[~np.isnan(self.wind_m_s)]
        return float(known.mean()) if known.size else None
