"""Time zones as people and loggers write them, and local clocks turned into UTC."""

import re
from datetime import UTC, datetime, timedelta, timezone, tzinfo
from functools import lru_cache
from zoneinfo import ZoneInfo

import numpy as np

from windpump.files.log import Floats
from windpump.files.report import Report

# CST and its like are read as North American, where the exports that use them come from.
_HOURS = {"Z": 0, "UTC": 0, "GMT": 0, "WET": 0, "WEST": 1, "BST": 1, "CET": 1, "CEST": 2}
_HOURS |= {"MEZ": 1, "MESZ": 2, "EET": 2, "EEST": 3, "WAT": 1, "CAT": 2, "SAST": 2, "EAT": 3}
_HOURS |= {"EST": -5, "EDT": -4, "CST": -6, "CDT": -5, "MST": -7, "MDT": -6, "PST": -8, "PDT": -7}
_HOURS |= {"AKST": -9, "AKDT": -8, "HST": -10, "BRT": -3, "JST": 9, "KST": 9, "AWST": 8}
_HOURS |= {"AEST": 10, "AEDT": 11, "NZST": 12, "NZDT": 13}
_OFFSET = re.compile(r"(?:UTC|GMT)? ?([-+]?) ?(\d\d?)(?::?([0-5]\d)|([.,]\d+))?")
_QUARTER_HOUR_S = 900


@lru_cache(maxsize=256)
def offset_s(text: str) -> float | None:
    """The seconds ahead of UTC of "EDT", "UTC-5:00", "+0530" or "5.5"."""
    text = text.strip().upper().replace("\u2212", "-")
    if text in _HOURS:
        return _HOURS[text] * 3600.0
    if not (found := _OFFSET.fullmatch(text)):
        return None
    sign, hours, minutes, fraction = found.groups()
    total = float(hours + (fraction or "").replace(",", ".")) * 3600 + int(minutes or 0) * 60
    return (-total if sign == "-" else total) if total <= 14 * 3600 else None


def parse_zone(text: str) -> tzinfo | None:
    """A fixed offset, or a name such as Africa/Nairobi, which follows daylight saving."""
    if (offset := offset_s(text)) is not None:
        return timezone(timedelta(seconds=offset))
    if not re.fullmatch(r"[A-Za-z][-+\w]{1,30}(/[-+\w]{1,30}){0,2}", text.strip()):
        return None
    try:
        return ZoneInfo(text.strip())
    except (KeyError, ValueError, OSError):
        return None


def zone_named_in(heading: str) -> tzinfo | None:
    """The zone of a heading such as "Time, GMT-04:00", "Hora UTC" or "TimeEDT"."""
    if re.search(r"(?i)(utc|gmt) \d\d?:\d\d", heading):  # an offset that has lost its sign
        return None
    named = re.search(r"[A-Z][a-z]+/[A-Z]\w+", heading)
    offsets = re.findall(r"(?i:UTC|GMT) ?[-+] ?\d[\d:.]*|[-+]\d\d:?\d\d\b", heading)
    candidates = [*offsets, *re.findall(r"(?<![A-Z])[A-Z]{3,4}(?![A-Za-z])|utc|gmt", heading)]
    candidates += re.findall(r"^\s*(?:time ?)?([a-z]{3,4})\s*$", heading.lower())
    fixed = [text for text in candidates if offset_s(text) is not None]
    return (parse_zone(named[0]) if named else None) or (parse_zone(fixed[0]) if fixed else None)


def local_offsets_s(clock_s: Floats, zone: tzinfo, lines: Floats, report: Report) -> Floats:
    """The UTC offset of each reading of a clock. Their order tells a repeated hour's two passes."""
    if (fixed := zone.utcoffset(None)) is not None:
        return np.full(len(clock_s), fixed.total_seconds())
    quarters, which = np.unique(clock_s // _QUARTER_HOUR_S, return_inverse=True)
    before, after = np.array([_offsets_s(q * _QUARTER_HOUR_S, zone) for q in quarters])[which].T
    skipped = np.flatnonzero(before < after)
    # An interval may end at the very moment that the clock goes forward.
    same_moment_s = clock_s[skipped] + (after - before)[skipped]
    skipped = skipped[(clock_s[skipped] % 3600 != 0) | np.isin(same_moment_s, clock_s)]
    if skipped.size:
        raise report.refusal(
            f"this time does not exist in {zone}, so the logger does not follow daylight saving. "
            f"Give its fixed offset, such as --timezone UTC{before[skipped[0]] / 3600:+g}.",
            lines[skipped[0]],
        )
    repeated = np.flatnonzero(before > after)
    offsets: Floats = before.copy()
    for run in np.split(repeated, np.flatnonzero(np.abs(np.diff(clock_s[repeated])) > 7200) + 1):
        steps = np.diff(clock_s[run])
        if steps.size and steps.min() <= 0:
            second_pass = run[steps.argmin() + 1 :]
            offsets[second_pass] = after[second_pass]
    return offsets


def _offsets_s(clock_s: float, zone: tzinfo) -> tuple[float, ...]:
    """Before and after a change of the clocks at this time. They are equal if there is none."""
    local = (datetime(1970, 1, 1, tzinfo=UTC) + timedelta(seconds=clock_s)).replace(tzinfo=zone)
    offsets = (local.replace(fold=fold).utcoffset() or timedelta() for fold in (0, 1))
    return tuple(offset.total_seconds() for offset in offsets)
