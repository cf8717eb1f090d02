"""Which of a pump's intervals a calibration may learn from."""

from collections.abc import Iterable
from typing import Protocol

import numpy as np

from windpump.models.intervals import Intervals

USUAL_STRETCH_S = 14 * 86400
# A fault is under way for some time before its alert opens.
_UNNOTICED_S = {"output-falling": 3 * 86400, "heavy-running": 3 * 86400, "rope-slipping": 86400}
_USUALLY_UNNOTICED_S = 6 * 3600
_NO_FAULT = {"offline", "overspeed", "inspect", "part-due", "battery-low"}


class Raised(Protocol):
    @property
    def kind(self) -> str: ...
    @property
    def opened_s(self) -> float: ...
    @property
    def closed_s(self) -> float | None: ...


def without_faults(intervals: Intervals, alerts: Iterable[Raised]) -> Intervals:
    """Leaves out the time of each fault's alert, and the time that led up to it."""
    healthy = np.ones(len(intervals), dtype=bool)
    for alert in alerts:
        if alert.kind not in _NO_FAULT:
            began_s = alert.opened_s - _UNNOTICED_S.get(alert.kind, _USUALLY_UNNOTICED_S)
            ended_s = np.inf if alert.closed_s is None else alert.closed_s
            healthy &= (intervals.end_s <= began_s) | (intervals.start_s >= ended_s)
    return intervals[healthy]
