"""The `part-due` alert: it opens while there is still time to get the spare and make the trip."""

from collections.abc import Iterable
from dataclasses import replace

from windpump.health.alerts import Alert
from windpump.machine import Machine
from windpump.maintenance.life import PartLife
from windpump.maintenance.pace import DAY_S

PART_DUE = "part-due"
_TIME_TO_PLAN_S = 14 * DAY_S
# A few stormy hours, projected, must not call a new part due.
_LEAST_USED = 0.2
# An open alert stays open unless its date recedes this far, so that weather cannot make it flap.
_RECEDED_S = 90 * DAY_S


def due_changes(
    machine: Machine, lives: Iterable[PartLife], open_alerts: Iterable[Alert], now_s: float
) -> list[Alert]:
    """The `part-due` alerts that open or close now."""
    lead_times_s = {part.name: part.lead_time_s for part in machine.parts}
    standing = {alert.subject: alert for alert in open_alerts if alert.kind == PART_DUE}
    changes = []
    for life in lives:
        if life.replace_s is None or life.due_s is None or life.life_used < _LEAST_USED / 2:
            continue
        to_spare_s = life.replace_s - lead_times_s[life.name] - _TIME_TO_PLAN_S - now_s
        if life.name in standing:
            if to_spare_s < _RECEDED_S:
                del standing[life.name]
        elif to_spare_s <= 0 and life.life_used >= _LEAST_USED:
            evidence = {
                "life_used": life.life_used,
                "due_s": life.due_s,
                "replace_s": life.replace_s,
            }
            changes.append(Alert(PART_DUE, now_s, evidence=evidence, subject=life.name))
    return changes + [replace(a, closed_s=max(now_s, a.opened_s)) for a in standing.values()]
