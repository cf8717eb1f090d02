"""Sets one pump's alerts against what really happened to it."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from windpump.bench.fleet import SimulatedLog
from windpump.bench.plant.arrays import Floats
from windpump.bench.plant.faults import FAULTS, Event
from windpump.bench.score_cases import HOUR_S, Target
from windpump.health.alerts import Alert
from windpump.models.intervals import Intervals
from windpump.models.pump_model import PumpModel

TRUE_OF_HEALTHY_PUMPS = ("overspeed", "inspect", "part-due", "battery-low")
# Kinds that the signals cannot always separate. Either is right if it lists the true cause.
ALIKE = {
    "no-water": ("flow-sensor", "rope-slipping"),
    "flow-sensor": ("no-water",),
    "rope-slipping": ("no-water",),
    "heavy-running": ("rotor-stuck",),
}
BASELINE_ROWS = 3


@dataclass(frozen=True)
class Trial:
    """One fault. The delays are on its target's clock, and None if no such alert came."""

    target: Target
    any_delay: float | None
    right_delay: float | None
    first_is_right: bool


@dataclass(frozen=True)
class Outcome:
    """`untried` faults met too little wind to run their clock out, or to clear the one before."""

    trials: list[Trial]
    untried: int
    false_alerts: list[Alert]
    healthy_s: float
    extra_alerts: int  # during a fault, beyond its first


def wind_but_no_flow(model: PumpModel, intervals: Intervals) -> list[Alert]:
    """The plain rule: half an hour of starting wind with no water, until water comes again."""
    windy = (intervals.wind_m_s >= model.start_wind_m_s).tolist()
    alerts: list[Alert] = []
    dry_rows, is_open = 0, False
    rows = zip(intervals.end_s.tolist(), windy, intervals.flow_l_min.tolist(), strict=True)
    for end_s, is_windy, flow_l_min in rows:
        dry_rows = dry_rows + 1 if is_windy and flow_l_min == 0 else 0
        is_open &= not flow_l_min > 0
        if dry_rows >= BASELINE_ROWS and not is_open:
            alerts.append(Alert("no-water", end_s, causes=("rope-break", "dry-well")))
            is_open = True
    return alerts


def judge(log: SimulatedLog, target: Target | None, alerts: Sequence[Alert]) -> Outcome:
    """An alert is false if it opens while the pump has no fault."""
    rows = log.measured
    since_s = rows.start_s - rows.start_s[0]
    left = [alert for alert in alerts if alert.kind not in TRUE_OF_HEALTHY_PUMPS]
    healthy = np.ones(len(rows), dtype=bool)
    trials, untried, extra, last_end_s = [], 0, 0, 0.0
    for event in log.truth.events if target else ():
        faulty = (since_s >= event.at_s) & (since_s < event.ends_s)
        if target is None or not faulty.any():
            continue
        healthy &= ~faulty
        ends_s = rows.end_s[faulty]
        during = [alert for alert in left if ends_s[0] <= alert.opened_s <= ends_s[-1]]
        left = [alert for alert in left if alert not in during]
        extra += max(len(during) - 1, 0)
        clock = _clock(log, target, faulty)
        lingering = any(
            _is_right(alert, event) and alert.opened_s < ends_s[0] < (alert.closed_s or np.inf)
            for alert in alerts
            if alert.opened_s <= last_end_s
        )
        last_end_s = ends_s[-1]
        if clock[-1] < target.limit or lingering:
            untried += 1
            continue
        delays = [float(clock[np.searchsorted(ends_s, alert.opened_s)]) for alert in during]
        right = [_is_right(alert, event) for alert in during]
        trials.append(
            Trial(
                target,
                any_delay=min(delays, default=None),
                right_delay=delays[right.index(True)] if any(right) else None,
                first_is_right=bool(right) and right[0],
            )
        )
    return Outcome(trials, untried, left, float(rows.seconds[healthy].sum()), extra)


def _is_right(alert: Alert, event: Event) -> bool:
    kind = FAULTS[event.fault].alert or ""
    return alert.kind == kind or (alert.kind in ALIKE.get(kind, ()) and event.fault in alert.causes)


def _clock(log: SimulatedLog, target: Target, faulty: np.ndarray) -> Floats:
    """The reading at the end of each faulty interval."""
    truth, hours = log.truth, log.measured.seconds[faulty] / HOUR_S
    if target.clock == "output":
        return np.asarray(1 - truth.output_share[faulty])
    if target.clock == "start-wind":
        return np.cumsum(hours * truth.can_start[faulty])
    # A rotor that only creeps would lift no water if it were sound, so it is not yet turning.
    running = truth.turning * (truth.rpm > max(truth.model.priming_rpm, 1.0))
    if target.clock == "pumping" and target.fault != "rope-slip":
        running = truth.pumping
    elif target.fault == "dry-well":  # it is dry once what stood in it has been pumped out
        running = np.maximum(running - truth.pumping, 0.0)
    return np.cumsum(hours * running[faulty])
