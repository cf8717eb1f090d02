"""What is said and when, with no store or network."""

from dataclasses import replace
from datetime import datetime

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from windpump.errors import RunError
from windpump.health.alerts import Alert
from windpump.service.delivery.briefing import Briefing, Change
from windpump.service.delivery.situation import Fault, Situation
from windpump.service.delivery.summary import last_due_s
from windpump.store.alert_marks import Mark
from windpump.store.people import Person

HOUR_S = 3600
MAINTAINER = Person(
    *(1, "Maintainer", "maintainer", "", "en", "metric", "UTC", "routine"),
    *(None, None, True, None, True, frozenset(), ()),
)
SLEEPER = replace(MAINTAINER, quiet_from_min=22 * 60, quiet_until_min=6 * 60)
ROPE_BREAK = Fault(1, 1, Alert("no-water", 0, None, ("rope-break", "dry-well")))


def heard(person, hours, faults_at):
    """(hour, change, pump) of all that is said. The state goes through JSON at every step."""
    state, said = {}, []
    for hour in hours:
        faults = faults_at(hour)
        situation = Situation(
            hour * HOUR_S,
            {fault.topic: fault for fault in faults if fault.alert.is_open},
            {fault.number: fault for fault in faults if not fault.alert.is_open},
        )
        briefing = Briefing.from_json(state)
        news = briefing.advance(person, situation)
        said += [(hour, each.change.name, each.fault.pump_number) for each in news]
        state = briefing.to_json()
    return said


def during(*spans, kind="no-water", causes=()):
    """Each span is (first hour, hour of the end, pump)."""

    def faults_at(hour):
        closed_s = [end * HOUR_S if hour >= end else None for _, end, _ in spans]
        return [
            Fault(at, pump, Alert(kind, start * HOUR_S, closed_s[at], causes))
            for at, (start, _, pump) in enumerate(spans)
            if hour >= start
        ]

    return faults_at


def hours_of(said):
    return sorted({hour for hour, *_ in said})


def test_reminders_come_ever_more_slowly_and_never_stop():
    said = heard(MAINTAINER, range(110), lambda _: [ROPE_BREAK])
    assert hours_of(said) == [0, 4, 12, 28, 52, 76, 100]


def test_a_farmer_is_told_once_and_again_when_it_is_over():
    said = heard(replace(MAINTAINER, role="farmer"), range(100), during((0, 90, 1)))
    assert said == [(0, "NEW", 1), (90, "OVER", 1)]


@pytest.mark.parametrize(("until_s", "expected"), [(None, [0, 4]), (30 * HOUR_S, [0, 4, 30])])
def test_a_mark_stops_reminders_and_a_snooze_ends_with_one(until_s, expected):
    marked = replace(ROPE_BREAK, mark=Mark("Maintainer", 5 * HOUR_S, until_s))
    said = heard(MAINTAINER, range(100), lambda hour: [marked if hour >= 5 else ROPE_BREAK])
    assert hours_of(said) == expected


def test_a_cause_that_changes_to_and_fro_is_told_once():
    dry = replace(ROPE_BREAK, alert=replace(ROPE_BREAK.alert, causes=("dry-well", "rope-break")))
    said = heard(MAINTAINER, range(5), lambda hour: [dry if hour % 2 else ROPE_BREAK])
    assert said == [(0, "NEW", 1), (1, "NEW_CAUSE", 1)]


def test_a_fault_that_grows_urgent_reaches_those_who_want_only_that():
    def leak(hour):
        return [Fault(1, 1, Alert("output-falling", 0, evidence={"lost_share": hour / 3}))]

    assert hours_of(heard(replace(MAINTAINER, least_urgency="urgent"), range(5), leak)) == [3]
    assert hours_of(heard(MAINTAINER, range(5), leak)) == [0, 3]


def test_a_well_that_runs_dry_every_few_hours_is_not_announced_each_time():
    spans = [(start, start + 1, 1) for start in range(0, 48, 3)]
    said = heard(replace(MAINTAINER, role="farmer"), range(60), during(*spans))
    assert said == [(0, "NEW", 1), (1, "OVER", 1), (3, "NEW", 1), (52, "OVER", 1)]


def test_an_urgent_alert_wakes_once_and_the_rest_waits_for_morning():
    said = heard(SLEEPER, range(22, 55), during((23, 48, 1)))
    assert [(hour, change) for hour, change, _ in said] == [
        *[(23, "NEW"), (30, "REMINDER"), (38, "REMINDER"), (54, "OVER")]
    ]
    never = replace(SLEEPER, wake_if_urgent=False)
    assert heard(never, range(22, 32), during((23, 48, 1))) == [(30, "NEW", 1)]


def test_what_comes_and_goes_in_the_night_is_never_mentioned():
    spans = (23, 26, 1), (24, 99, 2)
    assert heard(SLEEPER, range(22, 40), during(*spans, kind="battery-low")) == [(30, "NEW", 2)]


def test_a_storm_that_crosses_forty_pumps_gives_two_warnings_and_one_end():
    spans = [(pump / 16, 24 + pump / 16, pump) for pump in range(40)]
    storm = during(*spans, kind="overspeed", causes=("storm",))
    said = heard(MAINTAINER, [step / 2 for step in range(70)], storm)
    assert hours_of(said) == [0, 3, 26.5]
    assert len(said) == 80


def test_a_runaway_rotor_does_not_wait_behind_a_storm():
    storm = during((0, 24, 1), kind="overspeed", causes=("storm",))
    runaway = Fault(9, 2, Alert("overspeed", HOUR_S, None, ("rope-break", "storm")))
    assert hours_of(heard(MAINTAINER, range(3), lambda h: storm(h) + [runaway] * (h > 0))) == [0, 1]


def test_one_pump_that_stays_silent_does_not_hold_back_the_end_of_an_outage():
    outage = during((0, 5, 1), (0, 6, 2), (0, 20, 3), kind="offline")
    assert heard(MAINTAINER, range(22), outage)[3:] == [
        *[(7, "OVER", 1), (7, "OVER", 2), (20, "OVER", 3)]
    ]


def unix(text):
    return datetime.fromisoformat(text).timestamp()


def test_hours_follow_the_persons_clock_across_daylight_saving():
    person = replace(SLEEPER, timezone="Europe/Madrid", summary_min=7 * 60)
    assert person.is_quiet(unix("2025-03-29T04:59Z"))
    assert not person.is_quiet(unix("2025-03-30T04:00Z"))
    assert last_due_s(person, unix("2025-03-30T04:59Z")) == unix("2025-03-29T06:00Z")
    assert last_due_s(person, unix("2025-03-30T05:00Z")) == unix("2025-03-30T05:00Z")
    twice = replace(person, summary_min=150)  # 02:30 comes twice on this night
    assert last_due_s(twice, unix("2025-10-26T01:45Z")) == unix("2025-10-26T00:30Z")


def test_the_first_stored_format_is_still_read_and_a_later_one_refused():
    told = {
        **{"number": 1, "kind": "no-water", "urgency": "urgent", "causes": ["rope-break"]},
        **{"told_s": 0, "group_s": 0, "reminders": 0, "over_s": None},
        **{"is_acknowledged": False, "is_return": False},
    }
    rest = {"summary_s": None, "deaf_since_s": None, "warned_until_s": {"1": 5.0}}
    briefing = Briefing.from_json({"format": 1, "told": {"1/no-water/": told}, **rest})
    [news] = briefing.advance(MAINTAINER, Situation(4 * HOUR_S, {ROPE_BREAK.topic: ROPE_BREAK}))
    assert news.change is Change.REMINDER
    with pytest.raises(RunError, match="newer windpump"):
        Briefing.from_json({"format": 2})


@settings(max_examples=30, deadline=None, derandomize=True)
@given(
    st.lists(st.integers(0, 47), unique=True, max_size=10).map(sorted),
    st.sampled_from(["no-water", "offline", "overspeed", "battery-low"]),
)
def test_news_and_endings_alternate_and_the_last_word_is_true(hours, kind):
    spans = [(start, end, 1) for start, end in zip(hours[::2], [*hours[1::2], 999], strict=False)]
    said = heard(replace(SLEEPER, role="farmer"), range(62), during(*spans, kind=kind))
    assert [change for _, change, _ in said] == (["NEW", "OVER"] * 6)[: len(said)]
    assert len(said) % 2 == len(hours) % 2
