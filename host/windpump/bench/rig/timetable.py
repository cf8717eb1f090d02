"""When the power, the link, the broker and the host are down, and when the clock jumps."""

import math
from bisect import bisect_right
from collections import Counter
from collections.abc import Iterable
from itertools import groupby

from windpump.bench.plant.faults import RIG_FAULTS, Event

_RESTART_S = 60  # of a broker or host, where the scenario does not say
_CLOCK_JUMP_S = 30 * 365 * 86400  # the two boards' epochs are this far apart


class Timetable:
    """Times are whole seconds from the scenario's start. Every outage lasts at least one."""

    def __init__(self, events: Iterable[Event]) -> None:
        self.jumps_s: Counter[int] = Counter()
        steps = [(0, "", 0)]
        for event in events:
            begins_s = math.ceil(event.at_s)
            if event.fault == "clock-jump":
                self.jumps_s[begins_s] += round(_CLOCK_JUMP_S if event.by_s is None else event.by_s)
                steps.append((begins_s, "", 0))
            elif event.fault in RIG_FAULTS:
                steps.append((begins_s, event.fault, 1))
                lasts_s = event.lasts_s or (_RESTART_S if event.fault.endswith("restart") else None)
                if lasts_s:
                    steps.append((begins_s + math.ceil(lasts_s), event.fault, -1))
        self._changes_s: list[int] = []
        self._faults: list[frozenset[str]] = []
        present: Counter[str] = Counter()
        for second, changes in groupby(sorted(steps), key=lambda step: step[0]):
            for _, fault, step in changes:
                present[fault] += step
            self._changes_s.append(second)
            self._faults.append(frozenset(+present))

    def faults_at(self, second: int) -> frozenset[str]:
        return self._faults[bisect_right(self._changes_s, second) - 1]

    def next_change_s(self, second: int) -> float:
        later = bisect_right(self._changes_s, second)
        return self._changes_s[later] if later < len(self._changes_s) else math.inf

    def ever(self, fault: str) -> bool:
        return any(fault in faults for faults in self._faults)
