"""The open alerts of one pump, and which of them have changed."""

import math
from dataclasses import dataclass, field
from typing import Any

from windpump.health.alerts import Alert


@dataclass
class Entry:
    opened_s: float
    causes: list[str]
    evidence: dict[str, float] = field(default_factory=dict)

    def alert(self, kind: str, closed_s: float | None = None) -> Alert:
        known = {name: round(value, 3) for name, value in self.evidence.items()}
        return Alert(kind, self.opened_s, closed_s, tuple(self.causes), known)


class Ledger:
    """At most one alert of a kind is open, so raising it again only brings it up to date."""

    def __init__(self, state: dict[str, Any], facts: dict[str, float]) -> None:
        """`facts` go into the evidence of every alert."""
        self.open = {kind: Entry(**entry) for kind, entry in state.items()}
        self._facts = facts
        self._changed: set[str] = set()
        self._closed: list[Alert] = []

    def report(self, kind: str, at_s: float, causes: list[str], **evidence: float) -> None:
        entry = self.open.get(kind)
        if entry is None:
            entry = self.open[kind] = Entry(at_s, causes, dict(self._facts))
        entry.causes = causes
        for name, value in evidence.items():
            if math.isfinite(value):
                entry.evidence[name] = float(value)
        self._changed.add(kind)

    def add_loss(self, kind: str, l_min: float, seconds: float) -> None:
        if l_min > 0 and (entry := self.open.get(kind)):
            lost_l = entry.evidence.get("lost_litres", 0.0)
            entry.evidence["lost_litres"] = lost_l + l_min * seconds / 60
            self._changed.add(kind)

    def close(self, kind: str, at_s: float) -> None:
        if entry := self.open.pop(kind, None):
            self._closed.append(entry.alert(kind, max(at_s, entry.opened_s)))
            self._changed.discard(kind)

    def take_changes(self) -> list[Alert]:
        """Each alert opened, changed or closed since the last call, in its newest form."""
        changes = self._closed + [self.open[kind].alert(kind) for kind in self._changed]
        self._closed, self._changed = [], set()
        return sorted(changes, key=lambda alert: (alert.opened_s, alert.kind))
