from collections import Counter

import pytest
from hypothesis import given
from hypothesis import strategies as st

from windpump.errors import InputError
from windpump.machine import load_machine
from windpump.maintenance.jobs import PLANNED, STOPPED, Job
from windpump.maintenance.pace import DAY_S
from windpump.maintenance.planner import Site, Terms, plan_calls

PARTS = {part.name: part for part in load_machine("rope-pump").parts}
KM = 1 / 111.195


def job(due_day, part="guide", lasts_days=1000, rank=PLANNED):
    return Job("replace", part, "use", due_day * DAY_S, 0, lasts_days * DAY_S, rank, PARTS[part])


def plan(*sites, days=300, **terms):
    return plan_calls(sites, 0, days, Terms(**terms))


@pytest.mark.parametrize(("trip_cost", "days"), [(60, [10]), (50, [10, 210])])
def test_a_job_comes_forward_only_if_the_trip_is_worth_more(trip_cost, days):
    # A fifth of the gear's life is worth (215 + 5 + trip) / 5: a trip of 55 breaks even.
    calls = plan(Site([job(10), job(210, "bevel gear")]), trip_cost=trip_cost).calls
    assert [call.day for call in calls] == days


def test_neighbours_share_a_trip_even_across_the_date_line():
    places = [(0, 180 - 2 * KM), (0, -180 + 3 * KM), (40 * KM, 180), None]
    calls = plan(*(Site([job(10 + at)], place) for at, place in enumerate(places))).calls
    assert [(call.day, call.trip) for call in calls] == [(10, 1), (10, 1), (12, 2), (13, 3)]
    assert calls[1].travel_cost == pytest.approx(5, abs=0.01)


def test_stopped_pumps_come_before_overdue_work_and_neighbours():
    overdue = Site([job(-50)], (0, KM))
    stopped = [Site([job(0, rank=STOPPED)], (0, east)) for east in (0, 5)]
    calls = plan(overdue, *stopped, visits_per_day=2).calls
    assert {call.site: call.day for call in calls} == {1: 0, 2: 0, 0: 1}


def test_a_full_day_moves_work_earlier_and_a_full_horizon_is_reported():
    found = plan(*[Site([job(2)])] * 5, days=4, visits_per_day=1)
    assert [call.day for call in found.calls] == [0, 1, 2, 3]
    assert len(found.unplaced) == 1


def test_a_new_rope_is_retensioned_and_comes_round_again():
    calls = plan(Site([job(5, "rope", lasts_days=200)])).calls
    work = [(call.day, each.action) for call in calls for each in call.jobs]
    assert work == [(5, "replace"), (33, "retension"), (205, "replace"), (233, "retension")]


@pytest.mark.parametrize("wrong", [{"visits_per_day": 0}, {"trip_cost": float("nan")}])
def test_impossible_terms_are_refused(wrong):
    with pytest.raises(InputError, match="give a number"):
        Terms(**wrong)


JOBS = st.builds(job, st.integers(-20, 60), rank=st.sampled_from([PLANNED, STOPPED]))
SITES = st.builds(Site, st.lists(JOBS, max_size=4), st.tuples(st.just(0), st.floats(0, 0.3)))


@given(st.lists(SITES, max_size=12), st.integers(1, 3))
def test_no_job_is_lost_or_doubled_and_no_day_overfull(sites, visits_per_day):
    found = plan(*sites, days=30, visits_per_day=visits_per_day)
    met = [id(each) for call in found.calls for each in call.jobs]
    met += [id(each) for _, each in found.unplaced]
    assert len(met) == len(set(met))
    assert {id(j) for site in sites for j in site.jobs if j.due_s < 30 * DAY_S} <= set(met)
    assert max(Counter(call.day for call in found.calls).values(), default=0) <= visits_per_day
    assert len({(call.site, call.day) for call in found.calls}) == len(found.calls)
