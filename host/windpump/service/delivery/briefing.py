"""Decides what one person should hear now, from what they were told and how things stand.

It compares states and follows no list of events, so a fault that comes and goes during quiet
hours, or within a backlog, is never mentioned. Nothing here touches the store or the clock.
"""

from collections import defaultdict
from dataclasses import asdict, dataclass, field
from enum import Enum
from typing import Any, Self

from windpump.errors import RunError
from windpump.health.alerts import KINDS, Urgency
from windpump.service.delivery.situation import Fault, Situation
from windpump.store.people import MAINTAINER, Person

HOUR_S, DAY_S = 3600, 86_400
FORMAT = 1
# The first wait, which doubles each time, and the longest.
REMINDERS_S = {
    Urgency.URGENT: (4 * HOUR_S, DAY_S),
    Urgency.SOON: (2 * DAY_S, 7 * DAY_S),
    Urgency.ROUTINE: (7 * DAY_S, 28 * DAY_S),
}
RETURN_S = 6 * HOUR_S  # a fault that is back this soon must stay away as long to be called over
OUTAGE_WAIT_S = 5400  # for the other silent pumps to be declared offline too
STORM_GAP_S = 3 * HOUR_S  # between messages about further pumps that one storm has reached
# How long the first pump to recover waits for those that were announced with it.
COMMON_END_WAIT_S = {"offline": 4500, "overspeed": 12 * HOUR_S}
_STORM_KINDS = ("overspeed", "inspect")


class Change(Enum):
    NEW = 0
    NEW_CAUSE = 1
    REMINDER = 2
    OVER = 3


@dataclass(frozen=True)
class News:
    change: Change
    fault: Fault

    @property
    def rank(self) -> tuple[int, int, int]:
        """The most pressing is the lowest."""
        alert = self.fault.alert
        kind = KINDS.index(alert.kind) if alert.kind in KINDS else len(KINDS)
        return self.change.value, _rank(alert.urgency), kind


@dataclass
class Told:
    """`group_s` is shared by faults that were announced together, and so should end together."""

    number: int
    kind: str
    urgency: str
    causes: list[str]
    told_s: float
    group_s: float
    reminders: int = 0
    is_acknowledged: bool = False
    is_return: bool = False
    over_s: float | None = None


@dataclass
class Briefing:
    """All that is remembered about one person. `told` is by topic."""

    told: dict[str, Told] = field(default_factory=dict)
    summary_s: float | None = None
    deaf_since_s: float | None = None
    warned_until_s: dict[str, float] = field(default_factory=dict)

    @classmethod
    def from_json(cls, state: dict[str, Any]) -> Self:
        values = dict(state)
        if values.pop("format", FORMAT) != FORMAT:
            raise RunError("Messages are being sent by a newer windpump. Upgrade this one.")
        told = {topic: Told(**each) for topic, each in values.pop("told", {}).items()}
        return cls(told, **values)

    def to_json(self) -> dict[str, Any]:
        return {"format": FORMAT, **asdict(self)}

    @property
    def running(self) -> dict[str, Told]:
        """What the person believes to be wrong."""
        return {topic: told for topic, told in self.told.items() if told.over_s is None}

    def advance(self, person: Person, situation: Situation) -> list[News]:
        """What to say now, the most pressing first. It is then taken as said."""
        self._forget(person, situation)
        faults = [
            fault
            for topic, fault in situation.open.items()
            if person.has_pump(fault.pump_number) and topic not in situation.unsettled
        ]
        running = self.running
        known = [(fault, running[fault.topic]) for fault in faults if fault.topic in running]
        for fault, told in known:
            told.number = fault.number
            told.is_acknowledged |= fault.mark is not None
        news = [News(Change.NEW, fault) for fault in self._new(person, faults, situation)]
        if not person.is_quiet(situation.now_s):
            announced = {each.fault.topic for each in news}
            known = [(fault, told) for fault, told in known if fault.topic not in announced]
            if person.role == MAINTAINER:  # a farmer has no way to acknowledge
                news += _follow_ups(known, situation.now_s)
            news += [News(Change.OVER, fault) for fault in self._ended(situation)]
        for each in news:
            self._remember(each, situation.now_s)
        # An `inspect` lapses by itself after a week, which is no news.
        news = [n for n in news if (n.change, n.fault.alert.kind) != (Change.OVER, "inspect")]
        return sorted(news, key=lambda each: (each.rank, each.fault.pump_number))

    def _forget(self, person: Person, situation: Situation) -> None:
        for topic, told in list(self.told.items()):
            fault = situation.open.get(topic) or situation.ended.get(told.number)
            is_long_over = told.over_s is not None and situation.now_s - told.over_s > RETURN_S
            if is_long_over or fault is None or not person.has_pump(fault.pump_number):
                del self.told[topic]

    def _new(self, person: Person, faults: list[Fault], situation: Situation) -> list[Fault]:
        least = _rank(person.least_urgency)
        if person.is_quiet(situation.now_s):
            least = _rank(Urgency.URGENT) if person.wake_if_urgent else -1
        said = {topic: _rank(told.urgency) for topic, told in self.running.items()}
        wanted = [fault for fault in faults if _rank(fault.alert.urgency) <= least]
        # One that has become more urgent is news again.
        new = [f for f in wanted if f.topic not in said or _rank(f.alert.urgency) < said[f.topic]]
        outage_s = [fault.alert.opened_s for fault in new if fault.alert.kind == "offline"]
        is_spreading = any(map(person.has_pump, situation.fading))
        if outage_s and is_spreading and situation.now_s < min(outage_s) + OUTAGE_WAIT_S:
            new = [fault for fault in new if fault.alert.kind != "offline"]
        if all(self._is_more_of_the_storm(fault, situation.now_s) for fault in new):
            return []
        return new

    def _is_more_of_the_storm(self, fault: Fault, now_s: float) -> bool:
        """Such news waits, unless it can go along with other news."""
        alert = fault.alert
        if alert.kind not in _STORM_KINDS or set(alert.causes) - {"storm"}:
            return False
        return any(
            told.kind in ("overspeed", alert.kind) and now_s < told.told_s + STORM_GAP_S
            for told in self.running.values()
        )

    def _ended(self, situation: Situation) -> list[Fault]:
        groups: dict[object, list[tuple[Fault | None, float]]] = defaultdict(list)
        for topic, told in self.running.items():
            is_over = topic not in situation.open and topic not in situation.unsettled
            fault = situation.ended[told.number] if is_over else None
            key = (told.kind, told.group_s) if told.kind in COMMON_END_WAIT_S else topic
            groups[key].append((fault, RETURN_S if told.is_return else 0))
        ended = []
        for group in groups.values():
            sure = [(f, (f.alert.closed_s or 0) + wait_s) for f, wait_s in group if f]
            sure = [(fault, since_s) for fault, since_s in sure if since_s <= situation.now_s]
            if len(sure) == len(group) or any(
                situation.now_s >= since_s + COMMON_END_WAIT_S[fault.alert.kind]
                for fault, since_s in sure
            ):
                ended += [fault for fault, _ in sure]
        return ended

    def _remember(self, news: News, now_s: float) -> None:
        fault, alert = news.fault, news.fault.alert
        if news.change is Change.NEW:
            storms_s = [t.group_s for t in self.running.values() if t.kind == "overspeed"]
            group_s = max(storms_s, default=now_s) if alert.kind == "overspeed" else now_s
            before = self.told.get(fault.topic)
            self.told[fault.topic] = Told(
                fault.number,
                alert.kind,
                alert.urgency.value,
                list(alert.causes[:1]),
                now_s,
                group_s,
                is_return=before is not None and (before.over_s is not None or before.is_return),
            )
            return
        told = self.told[fault.topic]
        told.told_s = now_s
        if news.change is Change.OVER:
            told.over_s = now_s
        elif news.change is Change.NEW_CAUSE:
            told.causes.append(alert.causes[0])
        else:
            told.reminders += 1


def _follow_ups(known: list[tuple[Fault, Told]], now_s: float) -> list[News]:
    """A new likeliest cause changes what to bring. Reminders that are half due go with one due."""
    news, waited = [], []
    for fault, told in known:
        if fault.mark and fault.mark.is_snoozed(now_s):
            continue
        if fault.alert.causes and fault.alert.causes[0] not in told.causes:
            news.append(News(Change.NEW_CAUSE, fault))
        else:
            waited.append((fault, _share_of_wait(fault, told, now_s)))
    if any(share >= 1 for _, share in waited):
        news += [News(Change.REMINDER, fault) for fault, share in waited if share >= 0.5]
    return news


def _share_of_wait(fault: Fault, told: Told, now_s: float) -> float:
    if fault.mark and told.told_s < (fault.mark.snoozed_until_s or 0):
        return 1.0  # the snooze has run out
    # An `overspeed` stays open long after the wind has dropped, and its `inspect` does remind.
    if told.is_acknowledged or told.kind == "overspeed":
        return 0.0
    first_s, longest_s = REMINDERS_S[Urgency(told.urgency)]
    return (now_s - told.told_s) / min(first_s << min(told.reminders, 8), longest_s)


def _rank(urgency: str) -> int:
    return list(Urgency).index(Urgency(urgency))
