"""The work that one pump needs: replacements, routine care, and answers to its alerts."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

from windpump.health.alerts import Alert, Urgency
from windpump.machine import Machine
from windpump.machine.parts import AnyPart
from windpump.machine.values import YEAR_S
from windpump.maintenance.actions import GREASE, INSPECT, REPLACE, RETENSION, WHOLE_PUMP, LastDone
from windpump.maintenance.due import PART_DUE
from windpump.maintenance.life import PartLife, wears_out
from windpump.maintenance.pace import DAY_S

REPAIR = "repair"
STOPPED, FAULTY, PLANNED = range(3)

GREASE_EVERY_S = YEAR_S / 2
INSPECT_EVERY_S = YEAR_S
RETENSION_FROM_S, RETENSION_BY_S = 7 * DAY_S, 28 * DAY_S
TENSIONED_KINDS = ("rope", "belt")
_DAMAGE_TO_INSPECT = 0.5
_SHORTEST_CYCLE_S = 30 * DAY_S
STOPPING_ALERTS = ("no-water", "rotor-stuck")
_ANSWER_WITHIN_S = {Urgency.URGENT: 0.0, Urgency.SOON: 7 * DAY_S, Urgency.ROUTINE: 30 * DAY_S}
# By an alert's kind or else its likeliest cause: the action, and the kinds of part it is done to.
_WORK_FOR: dict[str, tuple[str, tuple[str, ...]]] = {
    "inspect": (INSPECT, ()),
    "rope-slipping": (RETENSION, ("rope",)),
    "rope-break": (REPLACE, ("rope",)),
    "piston-wear": (REPLACE, ("pistons", "seals")),
}


@dataclass(frozen=True)
class Job:
    """`reason` is "age", "use", "symptom", "routine", "new", "fatigue" or an alert's kind."""

    action: str
    part: str
    reason: str
    due_s: float
    not_before_s: float = 0.0
    every_s: float | None = None  # how long the work lasts before it is needed again
    rank: int = PLANNED
    spare: AnyPart | None = None

    @property
    def designation(self) -> str | None:
        return self.spare.designation if self.spare else None

    @property
    def price(self) -> float:
        return (self.spare.price or 0.0) if self.spare else 0.0

    def followers(self, done_s: float) -> Iterator["Job"]:
        """The jobs that doing this one brings about."""
        if self.every_s:
            reason = self.reason if self.rank == PLANNED else "use"
            yield replace(self, due_s=done_s + self.every_s, reason=reason, rank=PLANNED)
        if self.spare and self.spare.kind in TENSIONED_KINDS:
            yield _retension(self.part, done_s)


def pump_jobs(
    machine: Machine,
    lives: Sequence[PartLife],
    done: LastDone,
    since_s: float,
    open_alerts: Iterable[Alert] = (),
) -> list[Job]:
    """`lives` are in the machine file's order. `since_s` is when the pump was first watched."""
    jobs = list(_routine(machine, done, since_s))
    for part, life in zip(machine.parts, lives, strict=True):
        jobs += _part_jobs(part, life, done, since_s)
    for alert in open_alerts:
        if alert.kind != PART_DUE:
            _merge(jobs, _answer(machine, alert, done))
    return jobs


def _last_s(done: LastDone, part: str, action: str, since_s: float) -> float:
    works = ((part, action), (WHOLE_PUMP, action), (part, REPLACE))
    return max((done[work] for work in works if work in done), default=since_s)


def _routine(machine: Machine, done: LastDone, since_s: float) -> Iterator[Job]:
    greased = [part.name for part in machine.parts if part.kind == "bearing"] or [WHOLE_PUMP]
    greased_s = min(_last_s(done, name, GREASE, since_s) for name in greased)
    yield Job(GREASE, WHOLE_PUMP, "routine", greased_s + GREASE_EVERY_S, every_s=GREASE_EVERY_S)
    seen_s = done.get((WHOLE_PUMP, INSPECT), since_s)
    yield Job(INSPECT, WHOLE_PUMP, "routine", seen_s + INSPECT_EVERY_S, every_s=INSPECT_EVERY_S)


def _part_jobs(part: AnyPart, life: PartLife, done: LastDone, since_s: float) -> Iterator[Job]:
    if life.replace_s is not None and life.governed_by:
        lasts_s = life.new_lasts_s and max(life.new_lasts_s, _SHORTEST_CYCLE_S)
        yield Job(REPLACE, part.name, life.governed_by, life.replace_s, 0, lasts_s, spare=part)
    if not wears_out(part) and life.use >= _DAMAGE_TO_INSPECT:
        # Counted fatigue is too unsure to condemn a part, but it is worth a look for cracks.
        seen_s = _last_s(done, part.name, INSPECT, since_s - GREASE_EVERY_S / 2)
        yield Job(INSPECT, part.name, "fatigue", seen_s + GREASE_EVERY_S, every_s=GREASE_EVERY_S)
    fitted_s = done.get((part.name, REPLACE))
    if fitted_s is None or part.kind not in TENSIONED_KINDS:
        return
    if fitted_s + RETENSION_BY_S < since_s:  # its first weeks were over before it was watched
        return
    # Tightening it as it is fitted does not take up the stretch that is still to come.
    if done.get((part.name, RETENSION), fitted_s) < fitted_s + DAY_S:
        yield _retension(part.name, fitted_s)


def _retension(part: str, fitted_s: float) -> Job:
    return Job(RETENSION, part, "new", fitted_s + RETENSION_BY_S, fitted_s + RETENSION_FROM_S)


def _answer(machine: Machine, alert: Alert, done: LastDone) -> Job:
    """The work that the alert's likeliest cause calls for, unless that has been tried."""
    action, kinds = _WORK_FOR.get(alert.kind) or _WORK_FOR.get(
        alert.causes[0] if alert.causes else "", (REPAIR, ())
    )
    part = next((part for part in machine.parts if part.kind in kinds), None)
    name = part.name if part else WHOLE_PUMP
    if (kinds and not part) or done.get((name, action), 0.0) >= alert.opened_s:
        action, name = REPAIR, WHOLE_PUMP
    return Job(
        action,
        name,
        alert.kind,
        alert.opened_s + _ANSWER_WITHIN_S[alert.urgency],
        rank=STOPPED if alert.kind in STOPPING_ALERTS else FAULTY,
        spare=part if action == REPLACE else None,
    )


def _merge(jobs: list[Job], answer: Job) -> None:
    """Brings forward the job that does the same work, or else adds the answer."""
    for index, job in enumerate(jobs):
        if (job.action, job.part) == (answer.action, answer.part) and job.action != REPAIR:
            pressing = min(job, answer, key=lambda each: each.rank)
            due_s = min(job.due_s, answer.due_s)
            jobs[index] = replace(pressing, due_s=due_s, every_s=job.every_s)
            return
    jobs.append(answer)
