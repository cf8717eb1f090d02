"""From the readings of a logger's clock to rising UTC times, each of them once."""

from datetime import UTC, timedelta, timezone, tzinfo

import numpy as np
from numpy.typing import NDArray

from windpump.files.body import Body
from windpump.files.log import Floats
from windpump.files.report import Report, counted
from windpump.files.stamps import DAY_S, OFFSET
from windpump.files.zones import local_offsets_s

_LONE_ROW_S = 600.0
_HOUR_S = 3600


def utc_offsets(
    clock_s: Floats, body: Body, zone: tzinfo | None, report: Report
) -> tuple[Floats, str]:
    """Each row's offset, and the zone in words. An offset in the stamp itself always counts."""
    offsets = body.stamps[:, OFFSET].copy()
    bare = np.flatnonzero(np.isnan(offsets))
    if not bare.size:
        same = (offsets == offsets[0]).all()
        return offsets, str(timezone(timedelta(seconds=offsets[0]))) if same else "as stamped"
    if zone is None and bare.size < offsets.size and np.nan_to_num(offsets).any():
        raise report.refusal(
            "this time has no UTC offset, though others do. Add it, or give --timezone.",
            body.lines[bare[0]],
        )
    if clock_s[0] > clock_s[-1]:
        bare = bare[::-1]
    if zone is None:
        _refuse_repeated_hour(clock_s[bare], body.lines[bare], report)
        report.note("The file names no time zone, so UTC is assumed. --timezone corrects this.")
    offsets[bare] = local_offsets_s(clock_s[bare], zone or UTC, body.lines[bare], report)
    return offsets, str(zone or "UTC (assumed)")


def _refuse_repeated_hour(clock_s: Floats, lines: Floats, report: Report) -> None:
    """A clock that goes back an hour on a weekend night has left daylight saving."""
    steps = np.diff(clock_s)
    if not (steps > 0).any():
        return
    usual_s = np.median(steps[steps > 0])
    went_back = (steps <= 0) & (np.abs(steps + _HOUR_S - usual_s) <= usual_s / 2)
    # Unix time began on a Thursday, so this counts from 23:00 on a Saturday.
    into_night_s = (clock_s[1:] - 3 * DAY_S + _HOUR_S) % (7 * DAY_S)
    if (found := np.flatnonzero(went_back & (into_night_s <= 4 * _HOUR_S))).size:
        raise report.refusal(
            "the clock goes back an hour here, as at the end of daylight saving. "
            "Give the logger's zone, such as --timezone Europe/Madrid.",
            lines[found[0] + 1],
        )


def into_one_year(clock_s: Floats, report: Report) -> Floats:
    """A typical year takes each month from a different year. Lays the months end to end."""
    # A stamp at midnight closes the day before.
    months = (clock_s - 1).astype(np.int64).astype("datetime64[s]").astype("datetime64[M]")
    years, month_of_year = np.divmod(months.astype(np.int64), 12)
    if (years == years[0]).all() or (np.diff(month_of_year) < 0).any():
        return clock_s
    into_month_s = clock_s - _seconds(months)
    leap_days = (month_of_year == 1) & (into_month_s > 28 * DAY_S)
    year = years[leap_days.argmax()]
    report.note(f"The months come from different years, and are laid end to end in {1970 + year}.")
    return _seconds((year * 12 + month_of_year).astype("datetime64[M]")) + into_month_s


def _seconds(months: NDArray[np.datetime64]) -> Floats:
    return months.astype("datetime64[s]").astype(np.int64).astype(np.float64)


def rising_rows(time_s: Floats, wind: Floats, lines: Floats, report: Report) -> NDArray[np.intp]:
    """The rows to keep, in order of time. Of rows with one stamp, the first with wind is kept."""
    if (np.diff(time_s) > 0).all():
        return np.arange(len(time_s))
    order = np.lexsort((np.isnan(wind), time_s))
    repeats = np.flatnonzero(np.diff(time_s[order]) == 0) + 1
    if not repeats.size:
        return order
    differing = repeats[np.abs(wind[order[repeats]] - wind[order[repeats - 1]]) > 0]
    if differing.size > max(1, len(order) // 4):
        raise report.refusal(
            f"{counted(differing.size, 'row')} have another row's time but not its wind. Give one "
            "station a file, with times in full: a spreadsheet may have dropped the seconds.",
            lines[order[differing[0]]],
        )
    report.note(
        f"{counted(repeats.size, 'row')} left out for repeating a time, the first on line "
        f"{lines[order[repeats]].min():.0f}. The wind differs in {differing.size:,} of them."
    )
    return np.delete(order, repeats)


def usual_step_s(time_s: Floats, report: Report) -> float:
    """The median step, which gaps do not move."""
    if len(time_s) < 2:
        report.note("One row shows no interval, so ten minutes is assumed.")
        return _LONE_ROW_S
    step_s = float(np.quantile(np.diff(time_s), 0.5, method="lower"))
    # A float holds Unix time only to a quarter of a microsecond.
    return round(step_s, 5) or step_s
