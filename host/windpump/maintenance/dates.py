"""Dates as people type them."""

from collections import Counter
from collections.abc import Iterable
from datetime import date, datetime, time, tzinfo
from zoneinfo import ZoneInfo

from windpump.errors import InputError
from windpump.inputs.text import shown
from windpump.store.pumps import Pump

_YEARS = range(1970, 9000)


def fleet_zone(pumps: Iterable[Pump]) -> ZoneInfo:
    """The commonest time zone among them."""
    zones = Counter(pump.timezone for pump in pumps) or Counter(["UTC"])
    return ZoneInfo(zones.most_common(1)[0][0])


def read_time_s(option: str, text: str, zone: tzinfo, time_of_day: time) -> float:
    """ISO 8601, in `zone` unless it has its own offset. A bare date is taken at `time_of_day`."""
    try:
        moment = datetime.combine(date.fromisoformat(text.strip()), time_of_day)
    except ValueError:
        try:
            moment = datetime.fromisoformat(text.strip())
        except ValueError:
            raise InputError(
                f'{option}: "{shown(text)}" is not a possible date. '
                "Write it like 2026-03-31 or 2026-03-31T14:30."
            ) from None
    if moment.year not in _YEARS:
        raise InputError(f'{option}: "{shown(text)}" is not a possible date. Check its year.')
    return moment.replace(tzinfo=moment.tzinfo or zone).timestamp()


def work_time_s(option: str, text: str, zone: tzinfo, now_s: float) -> float:
    """When work was done: noon of a bare date, or now if that date is today."""
    if text.strip() == datetime.fromtimestamp(now_s, zone).date().isoformat():
        return now_s
    return read_time_s(option, text, zone, time(12))
