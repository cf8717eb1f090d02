"""An alert: what kind, from when to when, its likely causes, and the figures behind it."""

from dataclasses import dataclass, field
from datetime import UTC, datetime
from enum import StrEnum
from typing import Any


class Urgency(StrEnum):
    URGENT = "urgent"  # no water, or danger: act today
    SOON = "soon"  # within days
    ROUTINE = "routine"  # at the next visit


URGENCIES = {
    "overspeed": Urgency.URGENT,
    "no-water": Urgency.URGENT,
    "rotor-stuck": Urgency.URGENT,
    "inspect": Urgency.SOON,
    "rope-slipping": Urgency.SOON,
    "heavy-running": Urgency.SOON,
    "output-falling": Urgency.SOON,
    "offline": Urgency.SOON,
    "battery-low": Urgency.SOON,
    "flow-sensor": Urgency.ROUTINE,
    "rpm-sensor": Urgency.ROUTINE,
    "wind-sensor": Urgency.ROUTINE,
    "part-due": Urgency.ROUTINE,
}
KINDS = tuple(URGENCIES)
"""Every kind, the most pressing first."""

NEARLY_ALL = 0.9


def iso_time(unix_s: float) -> str:
    return datetime.fromtimestamp(round(unix_s), UTC).isoformat().replace("+00:00", "Z")


@dataclass(frozen=True)
class Alert:
    """`opened_s` is the end of the record that raised it. `causes` are ranked, likeliest first.

    `subject` is the part that a `part-due` is about. The names in `evidence` carry their units.
    """

    kind: str
    opened_s: float
    closed_s: float | None = None
    causes: tuple[str, ...] = ()
    evidence: dict[str, float] = field(default_factory=dict, hash=False)
    subject: str = ""

    @property
    def identity(self) -> tuple[str, str, float]:
        """What stays the same while an alert changes and closes."""
        return self.kind, self.subject, self.opened_s

    @property
    def is_open(self) -> bool:
        return self.closed_s is None

    @property
    def urgency(self) -> Urgency:
        """That of its kind, or urgent if a fault of the pump is costing nearly all the water."""
        if self.evidence.get("lost_share", 0.0) >= NEARLY_ALL:
            return Urgency.URGENT
        return URGENCIES.get(self.kind, Urgency.SOON)

    def to_json(self) -> dict[str, Any]:
        return {
            "kind": self.kind,
            "opened": iso_time(self.opened_s),
            "closed": None if self.closed_s is None else iso_time(self.closed_s),
            "causes": list(self.causes),
            "urgency": self.urgency.value,
            "evidence": dict(self.evidence),
            **({"part": self.subject} if self.subject else {}),
        }
