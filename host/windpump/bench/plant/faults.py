"""The faults that a scenario can name, and how severe each is at a given time."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

from windpump.inputs.text import near_spelling
from windpump.machine import Machine

ONSET_STEPS = 100


@dataclass(frozen=True)
class Fault:
    """`alert` is the kind that it should raise. Without a `severity` it is all or nothing."""

    alert: str | None
    severity: float | None = None
    most_severe: float = 1.0


PUMP_FAULTS = {
    "rope-break": Fault("no-water"),
    "dry-well": Fault("no-water", 1.0),
    "rope-slip": Fault("rope-slipping", 0.65),
    "piston-wear": Fault("output-falling", 0.4),
    "pipe-leak": Fault("output-falling", 0.4),
    "delivery-leak": Fault("output-falling", 0.3),
    "drag": Fault("heavy-running", 0.35, most_severe=10.0),
    "seized": Fault("rotor-stuck", 1.0),
}
SENSOR_FAULTS = {
    "dead-anemometer": Fault("wind-sensor", 1.0),
    "dead-rpm-sensor": Fault("rpm-sensor", 1.0),
    "dead-flow-meter": Fault("flow-sensor", 1.0),
    "contact-bounce": Fault(None, 0.8, most_severe=10.0),
}
RIG_FAULTS = {
    "link-down": Fault("offline"),
    "power-cut": Fault("offline"),
    "clock-jump": Fault(None),
    "broker-restart": Fault(None),
    "host-restart": Fault(None),
}
FAULTS = PUMP_FAULTS | SENSOR_FAULTS | RIG_FAULTS


class EventProblem(ValueError):
    """What is wrong with one key of an event, worded to follow `key = value`."""

    def __init__(self, key: str, problem: str) -> None:
        super().__init__(f"{key} {problem}")
        self.key = key
        self.problem = problem


@dataclass(frozen=True)
class Event:
    """A fault from `at_s` after the start, which grows over `onset_s`. Mended after `lasts_s`.

    `by_s` is how far a `clock-jump` moves the clock, if the rig is not to choose.
    """

    at_s: float
    fault: str
    lasts_s: float | None = None
    severity: float | None = None
    onset_s: float = 0.0
    by_s: float | None = None

    def __post_init__(self) -> None:
        if self.fault not in FAULTS:
            near = near_spelling(self.fault, list(FAULTS))
            hint = f'Did you mean "{near}"?' if near else f"The faults are: {', '.join(FAULTS)}."
            raise EventProblem("fault", f"is not a known fault. {hint}")
        if self.by_s is not None and self.fault != "clock-jump":
            raise EventProblem("by", "applies only to clock-jump. Remove it.")
        fault = FAULTS[self.fault]
        if fault.severity is None and (self.severity not in (None, 1) or self.onset_s):
            key = "onset" if self.onset_s else "severity"
            raise EventProblem(key, f"does not apply: {self.fault} is all or nothing. Remove it.")
        if self.severity is not None and not 0 < self.severity <= fault.most_severe:
            raise EventProblem("severity", f"must be above 0 and at most {fault.most_severe:g}.")

    @property
    def ends_s(self) -> float:
        return math.inf if self.lasts_s is None else self.at_s + self.lasts_s

    @property
    def full_severity(self) -> float:
        return self.severity or FAULTS[self.fault].severity or 1.0

    def steps(self) -> list[tuple[int, float]]:
        """Each whole second at which the severity changes, with its new value."""
        count = ONSET_STEPS if self.onset_s else 1
        steps = [
            (self.at_s + self.onset_s * step / count, self.full_severity * step / count)
            for step in range(1, count + 1)
        ]
        steps = [step for step in steps if step[0] < self.ends_s]
        if self.lasts_s is not None:
            steps.append((self.ends_s, 0.0))
        return [(math.ceil(time_s), severity) for time_s, severity in steps]


def applies(fault: str, machine: Machine) -> bool:
    """On a piston pump `rope-break` is a broken coupler or pin, but nothing there can slip."""
    return fault != "rope-slip" or machine.pump.kind == "rope"


def check_applies(event: Event, machine: Machine) -> None:
    if not applies(event.fault, machine):
        raise EventProblem("fault", "needs a rope pump. Change the fault or the machine.")


Condition = frozenset[tuple[str, float]]
"""The faults present at one time, each with its severity."""

HEALTHY: Condition = frozenset()


def timeline(events: Iterable[Event]) -> dict[int, Condition]:
    """The condition from second 0 and from each change, in order. Of two alike, the worse holds."""
    listed = list(events)
    steps = [
        (max(0, time_s), number, severity)
        for number, event in enumerate(listed)
        for time_s, severity in event.steps()
    ]
    present: dict[int, float] = {}
    conditions = {0: HEALTHY}
    for time_s, number, severity in sorted(steps, key=lambda step: step[0]):
        present[number] = severity
        present = {n: value for n, value in present.items() if value}
        mildest_first = sorted(present, key=present.__getitem__)
        conditions[time_s] = frozenset({listed[n].fault: present[n] for n in mildest_first}.items())
    return conditions
