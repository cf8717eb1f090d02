"""Putting jobs on days. A visit is one pump on one day; a trip is the visits of one outing.

The most pressing job opens a visit on the last free day that is still in time. Other jobs at that
pump, and then at its neighbours, come along if the travel saved is worth the life thrown away.
"""

import heapq
import math
from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import count

import numpy as np

from windpump.errors import InputError
from windpump.maintenance.jobs import PLANNED, STOPPED, Job
from windpump.maintenance.pace import DAY_S

Position = tuple[float, float]  # latitude and longitude, in degrees

_EARTH_RADIUS_KM = 6371.0
_NEIGHBOURS = 8
# Beyond this share of its life, an early job only brings its next trip nearer.
_MOST_LIFE_WASTED = 1 / 3


@dataclass(frozen=True)
class Terms:
    """What travel and work cost, in the currency of the machine file's prices."""

    trip_cost: float = 60.0
    km_cost: float = 1.0  # for the detour to a neighbour
    job_cost: float = 5.0
    visits_per_day: int = 3
    nearby_km: float = 15.0

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            least = 1 if name == "visits_per_day" else 0
            if not least <= value <= 1e9:
                option = name.replace("_", "-")
                raise InputError(f"--{option} {value}: give a number from {least} to a billion.")


@dataclass(frozen=True)
class Site:
    jobs: Sequence[Job]
    position: Position | None = None


@dataclass(frozen=True)
class Call:
    """One visit. `site` is an index into the sites, and `day` counts from today."""

    site: int
    day: int
    trip: int
    travel_cost: float
    jobs: list[Job]


@dataclass
class Plan:
    calls: list[Call] = field(default_factory=list)
    unplaced: list[tuple[int, Job]] = field(default_factory=list)  # due, but every day is full


def plan_calls(sites: Sequence[Site], today_s: float, days: int, terms: Terms) -> Plan:
    """`today_s` is the start of day 0. Calls come in order of day and trip."""
    return _Planner(sites, today_s, days, terms).run()


def _neighbours(sites: Sequence[Site], within_km: float) -> dict[int, list[tuple[int, float]]]:
    """The nearest few sites to each, with their distances in km."""
    placed = [index for index, site in enumerate(sites) if site.position]
    if len(placed) < 2:
        return {}
    from scipy.spatial import KDTree

    north, east = np.radians([sites[index].position or (0, 0) for index in placed]).T
    points = np.column_stack(
        (np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north))
    )
    points *= _EARTH_RADIUS_KM
    kms, others = KDTree(points).query(points, _NEIGHBOURS + 1, distance_upper_bound=within_km)
    return {
        site: [
            (placed[other], km)
            for km, other in zip(row_kms, row_others, strict=True)
            if km <= within_km and placed[other] != site
        ]
        for site, row_kms, row_others in zip(placed, kms.tolist(), others.tolist(), strict=True)
    }


class _Planner:
    def __init__(self, sites: Sequence[Site], today_s: float, days: int, terms: Terms) -> None:
        self._today_s, self._days, self._terms = today_s, days, terms
        self._near = _neighbours(sites, terms.nearby_km)
        self._free_days = list(range(days))
        self._room = [terms.visits_per_day] * days
        self._last_day = [-1] * len(sites)
        self._waiting: list[dict[int, Job]] = [{} for _ in sites]
        self._queue: list[tuple[int, int, float, int, int]] = []
        self._job_numbers, self._trips = count(), count(1)
        self._plan = Plan()
        for index, site in enumerate(sites):
            for job in site.jobs:
                self._add(index, job)

    def run(self) -> Plan:
        # Every stopped pump has its day before any neighbour may take up room.
        stopped = []
        while (head := self._head()) and head[1].rank == STOPPED:
            stopped.append(self._open_trip(*head))
        for call in stopped:
            self._add_neighbours(call)
        while head := self._head():
            self._add_neighbours(self._open_trip(*head))
        calls = sorted(self._plan.calls, key=lambda call: (call.day, call.trip))
        trips: dict[int, int] = {}
        self._plan.calls = [
            replace(call, trip=trips.setdefault(call.trip, len(trips) + 1)) for call in calls
        ]
        return self._plan

    def _day(self, time_s: float) -> int:
        return max(0, math.floor((time_s - self._today_s) / DAY_S))

    def _add(self, site: int, job: Job) -> None:
        number, day = next(self._job_numbers), self._day(job.due_s)
        self._waiting[site][number] = job
        if day < self._days:
            heapq.heappush(self._queue, (day, job.rank, job.due_s, number, site))

    def _head(self) -> tuple[int, Job] | None:
        """The most pressing job that still waits, and its site."""
        while self._queue:
            *_, number, site = self._queue[0]
            if job := self._waiting[site].get(number):
                return site, job
            heapq.heappop(self._queue)
        return None

    def _open_trip(self, site: int, job: Job) -> Call | None:
        *_, number, _ = heapq.heappop(self._queue)
        day = self._free_day(site, job)
        if day is None:
            del self._waiting[site][number]
            self._plan.unplaced.append((site, job))
            return None
        numbers = {number, *self._worth_doing(site, day)}
        return self._book(site, day, next(self._trips), self._terms.trip_cost, sorted(numbers))

    def _free_day(self, site: int, job: Job) -> int | None:
        """The last that is in time, or else the first. A stopped pump takes the first."""
        earliest = max(self._day(job.not_before_s), self._last_day[site] + 1)
        if job.rank == PLANNED and job.every_s:
            earliest = max(earliest, self._day(job.due_s - _MOST_LIFE_WASTED * job.every_s))
        first = bisect_left(self._free_days, earliest)
        last_in_time = bisect_right(self._free_days, self._day(job.due_s)) - 1
        index = first if job.rank == STOPPED else max(first, last_in_time)
        return self._free_days[index] if index < len(self._free_days) else None

    def _waste(self, job: Job, day: int) -> float:
        """What doing a job on that day throws away: its share of the part, work and travel."""
        if day < self._day(job.not_before_s):
            return math.inf
        early_s = (self._day(job.due_s) - day) * DAY_S
        if early_s <= 0 or job.rank != PLANNED or not job.every_s:
            return 0.0
        if early_s > _MOST_LIFE_WASTED * job.every_s:
            return math.inf
        return early_s / job.every_s * (job.price + self._terms.job_cost + self._terms.trip_cost)

    def _worth_doing(self, site: int, day: int) -> dict[int, float]:
        """Each job that wastes no more than its own trip would cost, with that waste."""
        wastes = ((number, self._waste(job, day)) for number, job in self._waiting[site].items())
        return {number: waste for number, waste in wastes if waste <= self._terms.trip_cost}

    def _add_neighbours(self, call: Call | None) -> None:
        if call is None:
            return
        for site, km in self._near.get(call.site, ()):
            if not self._room[call.day]:
                return
            if self._last_day[site] >= call.day:
                continue
            wastes, detour = self._worth_doing(site, call.day), km * self._terms.km_cost
            if not wastes or detour + sum(wastes.values()) >= self._terms.trip_cost:
                continue
            days_due = [self._day(job.due_s) for job in self._waiting[site].values()]
            if min(days_due) > call.day and self._is_needed(call.day):
                continue
            # A neighbour that needs an earlier day, or a second visit soon after, is left alone.
            if self._is_own_trip_needed(site, call.day, wastes):
                continue
            self._book(site, call.day, call.trip, detour, list(wastes))

    def _is_needed(self, day: int) -> bool:
        """Whether a waiting job would be late without the room on that day."""
        head = self._head()
        return head is not None and self._day(head[1].due_s) <= day == self._free_days[0]

    def _is_own_trip_needed(self, site: int, day: int, wastes: dict[int, float]) -> bool:
        waiting = self._waiting[site]
        first = min(waiting, key=lambda number: waiting[number].due_s)
        late = self._day(waiting[first].due_s) < day and self._free_days[0] < day
        return late or first not in wastes

    def _book(self, site: int, day: int, trip: int, travel: float, numbers: list[int]) -> Call:
        jobs = [self._waiting[site].pop(number) for number in numbers]
        call = Call(site, day, trip, travel, sorted(jobs, key=lambda job: (job.rank, job.due_s)))
        self._plan.calls.append(call)
        self._last_day[site] = day
        self._room[day] -= 1
        if not self._room[day]:
            del self._free_days[bisect_left(self._free_days, day)]
        for job in jobs:
            for follower in job.followers(self._today_s + (day + 0.5) * DAY_S):
                self._add(site, follower)
        return call
