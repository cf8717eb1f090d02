"""Decides whether 01/02/25 is in January or in February, or asks."""

import re

import numpy as np

from windpump.files.body import Body
from windpump.files.log import Floats
from windpump.files.report import Report
from windpump.files.stamps import DAY_S, ORDERS
from windpump.inputs.text import shown

_IN_WORDS = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}


def choose_order(
    body: Body, stated: str | None, example: str, report: Report
) -> tuple[Floats, str]:
    """The clock time of each row, and the order of the dates in words."""
    readings = dict(zip(ORDERS, body.stamps.T, strict=False))
    if all(np.array_equal(readings["dmy"], clock_s) for clock_s in readings.values()):
        return readings["dmy"], "unambiguous"
    possible = {order: x for order, x in readings.items() if not np.isnan(x).any()}
    order = stated or _proven(possible, example, report)
    if order not in possible:
        order = order or min(ORDERS[:2], key=lambda order: np.isnan(readings[order]).sum())
        raise report.refusal(
            f"this date cannot be read {_IN_WORDS[order]} like the others. "
            "Correct it, or give the right --date-order (dmy or mdy).",
            body.lines[np.isnan(readings[order]).argmax()],
        )
    return possible[order], _IN_WORDS[order]


def _proven(possible: dict[str, Floats], example: str, report: Report) -> str | None:
    if len(possible) <= 1:
        return next(iter(possible), None)
    unbroken = [order for order, clock_s in possible.items() if _runs_past_midnight(clock_s)]
    if len(unbroken) == 1:
        _note(unbroken[0], "only then does the log run on through midnight", report)
        return unbroken[0]
    # A two-digit year comes first only where the dates run on in no other way.
    if "ymd" in possible and _days_in_a_row(possible["ymd"]) > _best_of_the_rest(possible):
        _note("ymd", "only then does one day follow another", report)
        return "ymd"
    usual = [order for order in possible if order != "ymd"]
    if len(usual) == 1 or np.array_equal(possible["dmy"], possible["mdy"]):
        return usual[0]
    if re.match(r"\d\d?\. ?\d\d?\.", example):
        _note("dmy", "they are written with points", report)
        return "dmy"
    raise report.refusal(
        f'dates such as "{shown(example)}" may have the day or the month first. '
        "Give --date-order dmy or --date-order mdy."
    )


def _note(order: str, reason: str, report: Report) -> None:
    report.note(
        f"Dates are taken as {_IN_WORDS[order]}, because {reason}. --date-order overrides this."
    )


def _runs_past_midnight(clock_s: Floats) -> bool:
    """Whether most changes of date take under a day. In the wrong order they take a month."""
    steps = np.abs(np.diff(clock_s))[np.diff(clock_s // DAY_S) != 0]
    return bool(np.count_nonzero(steps < DAY_S) * 2 > steps.size)


def _days_in_a_row(clock_s: Floats) -> int:
    return int(np.count_nonzero(np.abs(np.diff(clock_s // DAY_S)) == 1))


def _best_of_the_rest(possible: dict[str, Floats]) -> int:
    return max(_days_in_a_row(x) for order, x in possible.items() if order != "ymd")
