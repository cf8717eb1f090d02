"""Turns the state of the fleet into queued messages.

A person's messages are queued in the transaction that notes what they were told, and only if no
other worker has noted anything since it was read. So nothing is queued twice, and nothing lost.
"""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cache, cached_property
from typing import Any

from sqlalchemy import Connection

from windpump.health.alerts import Urgency
from windpump.maintenance.forecasts import StormWarning
from windpump.service import addresses
from windpump.service.delivery import summary, texts
from windpump.service.delivery.briefing import DAY_S, HOUR_S, Briefing
from windpump.service.delivery.situation import Situation, read_situation
from windpump.store import Store, live, messages, people, pumps
from windpump.store.messages import Message, Queued
from windpump.store.people import FARMER, MAINTAINER, Person
from windpump.store.pumps import Pump

DEAF_FOR_S = 1800
_IMMINENT_S = 12 * HOUR_S


@dataclass
class _Plan:
    """What is to be saved for one person. `outgoing` pairs addresses with their messages.

    Of the messages already queued, the `stale` are dropped and the `hushed` no longer wake.
    """

    person: Person
    version: int
    briefing: Briefing
    outgoing: list[tuple[int, Message]] = field(default_factory=list)
    stale: list[int] = field(default_factory=list)
    hushed: list[int] = field(default_factory=list)

    def send(self, worded: Callable[[bool], Sequence[Message]], **changes: Any) -> None:  # noqa: ANN401
        """`worded` is told whether the address needs short texts."""
        for address in self.person.addresses:
            for message in worded(address.is_short or self.person.role == FARMER):
                self.outgoing.append((address.number, replace(message, **changes)))


def plan(
    store: Store, now_s: float, is_deaf: bool = False, storms: Sequence[StormWarning] = ()
) -> bool:
    """`is_deaf` says that this worker has lost the broker. False if another worker came between."""
    with store.read() as db:
        # Read first, so that what they say is never newer than the situation.
        states = people.briefing_states(db)
        plans = [
            _Plan(person, states[person.number][0], Briefing.from_json(states[person.number][1]))
            for person in people.everyone(db)
            if person.addresses and person.number in states
        ]
        told = {told.number for each in plans for told in each.briefing.told.values()}
        situation, seen = read_situation(db, told, now_s)
        current = _Round(db, situation, addresses.public_url(store.folder))
        for each in plans:
            current.add_faults(each)
            current.add_broker(each, is_deaf)
            current.add_storms(each, storms)
            current.add_summary(each)
    changed = [
        each
        for each in plans
        if (each.outgoing or each.stale or each.hushed)
        or each.briefing.to_json() != states[each.person.number][1]
    ]
    if not (changed or seen):
        return True
    changed.sort(key=lambda each: each.person.number)  # one order of locks for all workers
    with store.write() as db:
        saved = [_save(db, each, now_s) for each in changed]
        messages.remove_alert_changes(db, seen)
    return all(saved)


def _save(db: Connection, plan: _Plan, now_s: float) -> bool:
    if not people.save_briefing(db, plan.person.number, plan.version, plan.briefing.to_json()):
        return False
    messages.remove(db, plan.stale)
    for number in plan.hushed:
        messages.hush(db, number)
    kept = people.urls(db, plan.person.number)
    for address_number, message in plan.outgoing:
        if address_number in kept:
            lasts = message.topics or message.expires_s
            dated = message if lasts else replace(message, expires_s=now_s + DAY_S)
            messages.add(db, address_number, dated, now_s)
    return True


class _Round:
    """One look at the store, shared by everyone's plans."""

    def __init__(self, db: Connection, situation: Situation, base_url: str) -> None:
        self._db, self._situation, self._base_url = db, situation, base_url
        self._now_s = situation.now_s
        self._day_of = cache(lambda number: summary.pump_day(db, self._pumps[number], self._now_s))

    def add_faults(self, plan: _Plan) -> None:
        locale = plan.person.locale
        news = plan.briefing.advance(plan.person, self._situation)
        if news := [each for each in news if each.fault.pump_number in self._pumps]:
            plan.send(
                lambda is_short: (
                    texts.short_news(news, self._pumps, locale)
                    if is_short
                    else [texts.full_news(news, self._pumps, locale, self._base_url)]
                )
            )
        # What an address has yet to take may be overtaken by events, or by the message just made.
        lasting = plan.briefing.running.keys() - {each.fault.topic for each in news}
        for queued in self._queued[plan.person.number]:
            topics = set(queued.message.topics)
            if topics and topics.isdisjoint(lasting):
                plan.stale.append(queued.number)
            elif topics and queued.message.wakes and not topics & self._situation.open.keys():
                plan.hushed.append(queued.number)

    def add_broker(self, plan: _Plan, is_deaf: bool) -> None:
        """Without its broker the host calls no pump offline, so this is the only sign of it."""
        person, briefing, locale = plan.person, plan.briefing, plan.person.locale
        is_concerned = person.role == MAINTAINER and person.least_urgency != Urgency.URGENT
        if not is_concerned or person.is_quiet(self._now_s):
            return
        if briefing.deaf_since_s is not None:
            if (self._last_heard_s or 0) > briefing.deaf_since_s:
                briefing.deaf_since_s = None
                plan.send(lambda _: [texts.broker_back(locale)])
        elif is_deaf and (heard_s := self._last_heard_s) and self._now_s - heard_s >= DEAF_FOR_S:
            briefing.deaf_since_s = heard_s
            plan.send(lambda is_short: [texts.broker_lost(heard_s, locale, is_short)])

    def add_storms(self, plan: _Plan, storms: Sequence[StormWarning]) -> None:
        warned = plan.briefing.warned_until_s
        for pump in [pump for pump, until_s in warned.items() if until_s < self._now_s]:
            del warned[pump]
        theirs = [
            each
            for each in sorted(storms, key=lambda each: each.storm.from_s)
            if plan.person.has_pump(each.pump.number)
            and each.storm.from_s > warned.get(str(each.pump.number), 0)
        ]
        if theirs:
            warned.update({str(each.pump.number): each.storm.until_s for each in theirs})
            plan.send(
                lambda is_short: [texts.storm_warning(theirs, plan.person.locale, is_short)],
                wakes=theirs[0].storm.from_s - self._now_s < _IMMINENT_S,
                expires_s=max(each.storm.until_s for each in theirs),
            )

    def add_summary(self, plan: _Plan) -> None:
        person, briefing = plan.person, plan.briefing
        due_s = summary.last_due_s(person, self._now_s)
        if due_s is None or briefing.summary_s is None:
            briefing.summary_s = due_s  # the first comes when the hour next strikes
        elif due_s > briefing.summary_s:
            briefing.summary_s = due_s
            theirs = map(self._day_of, filter(person.has_pump, self._pumps))
            if days := sorted(theirs, key=summary.trouble_first):
                plan.send(
                    lambda is_short: [texts.summary(days, person.locale, is_short)],
                    expires_s=due_s + DAY_S,
                )

    @cached_property
    def _pumps(self) -> dict[int, Pump]:
        return {pump.number: pump for pump in pumps.all_pumps(self._db)}

    @cached_property
    def _queued(self) -> dict[int, list[Queued]]:
        of_person = defaultdict(list)
        for queued in messages.queued(self._db):
            of_person[queued.person_number].append(queued)
        return of_person

    @cached_property
    def _last_heard_s(self) -> float | None:
        heard_s = [each.heard_s for each in live.of_fleet(self._db).values()]
        return max(filter(None, heard_s), default=None)
