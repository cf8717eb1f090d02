"""A simulated fleet in daily steps, kept by the product's life, learning and planning code.

Only the wind and the parts' true lives are made up here, and the product sees neither the lives
nor the wind to come.
"""

import math
from collections import Counter, defaultdict
from dataclasses import dataclass, field, replace
from functools import cache

import numpy as np
from scipy.signal import lfilter

from windpump.machine import load_machine
from windpump.maintenance.jobs import STOPPED, pump_jobs
from windpump.maintenance.learning import Spell, learn
from windpump.maintenance.life import PartLife, gap_use, part_lives
from windpump.maintenance.life_inputs import InUse
from windpump.maintenance.pace import DAY_S, measure_pace
from windpump.maintenance.planner import Site, Terms, plan_calls
from windpump.models.damage import use_by_interval
from windpump.models.intervals import Intervals
from windpump.models.pump_model import pump_model
from windpump.models.wind import synthetic_strength, weibull_winds_m_s

YEAR = 365.25
TERMS = Terms(trip_cost=60, km_cost=1, job_cost=5, visits_per_day=20, nearby_km=15)
DOWNTIME_A_DAY = 40
LEARNING_YEARS = 3
TRUE_SHAPES = {"rope": (3.0, 4.0), "pistons": (4.0, 3.0), "pump shaft bearing B": (3.5, 3.5)}
FIXED_DAYS = {"rope": 1.5 * YEAR, "pistons": 1.5 * YEAR, "pump shaft bearing B": 10 * YEAR}
YEARS_OF_WIND = 50  # so that a part replaced early still has the day on which it would have failed

_WHOLE = load_machine("rope-pump")
MACHINE = _WHOLE.model_copy(update={"parts": [p for p in _WHOLE.parts if p.name in TRUE_SHAPES]})
PARTS = {part.name: part for part in MACHINE.parts}
_DAILY_MEANS_M_S = np.arange(0.5, 25.0)


@cache
def _use_a_day():
    """By the day's mean wind, from the product's pump and damage models."""
    strength, use = synthetic_strength(1440), []
    for mean_m_s in _DAILY_MEANS_M_S:
        winds = weibull_winds_m_s(strength, mean_m_s, 3.0)
        days = Intervals.from_columns(start_s=600.0 * np.arange(1440), seconds=600, wind_m_s=winds)
        use.append(use_by_interval(pump_model(_WHOLE), days))
    return {name: [by_part[name].sum() / 10 for by_part in use] for name in PARTS}


@dataclass
class Fitted:
    day: int
    fails_day: float
    ranges: list = field(default_factory=list)  # the early and late days, each time they are given


class Pump:
    def __init__(self, seed, median, area_deg):
        random = np.random.default_rng(seed)
        self.median, self.position = median, tuple(random.uniform(0, area_deg, 2))
        self.first_day = int(random.integers(365))
        days = np.arange(round(YEARS_OF_WIND * YEAR))
        season = 1 + random.uniform(0, 0.3) * np.sin(2 * np.pi * (days / YEAR + random.random()))
        weather = lfilter([0.8], [1, -0.6], random.standard_normal(len(days)))
        winds = random.uniform(3, 8) * season * np.exp(0.3 * weather - 0.045)
        self.heard = np.repeat(random.random(len(days) // 14 + 1) > 0.05, 14)[: len(days)]
        self.use = {n: np.interp(winds, _DAILY_MEANS_M_S, use) for n, use in _use_a_day().items()}
        self.worn = {name: np.cumsum(np.append(0, use)) for name, use in self.use.items()}
        # Each part has its own stream, so that every policy meets the same parts in turn.
        self.draws = dict(zip(PARTS, random.spawn(len(PARTS)), strict=True))
        self.fitted, self.done, self.jobs, self.review_day = {}, {}, [], 0
        self.pace, self.pace_day = None, 0
        for name in PARTS:
            self.fit(name, self.first_day)

    def fit(self, name, day):
        by_use, by_age = (
            self.median * self.draws[name].weibull(shape) / math.log(2) ** (1 / shape)
            for shape in TRUE_SHAPES[name]
        )
        worn_day = np.searchsorted(self.worn[name], self.worn[name][day] + by_use)
        aged_day = day + math.ceil(by_age * PARTS[name].calendar_life_s / DAY_S)
        self.fitted[name] = Fitted(day, int(min(worn_day, aged_day)))

    def measure(self, day):
        if day >= self.pace_day:
            days = np.arange(max(self.first_day, day - 730), day)
            days = days[self.heard[days]]
            use = {name: use[days] for name, use in self.use.items()}
            self.pace = measure_pace(days * DAY_S, np.full(len(days), DAY_S), use)
            self.pace_day = day + 28

    def in_use(self, name, day):
        first = self.fitted[name].day
        heard = self.heard[first:day]
        heard_s = np.count_nonzero(heard) * DAY_S
        filled = gap_use(self.pace, name, first * DAY_S, day * DAY_S, heard_s)
        return InUse(first * DAY_S, 0.0, float(self.use[name][first:day] @ heard), filled)

    def spell(self, name, day):
        """A failed part is logged with the day on which it failed."""
        end = min(day, self.fitted[name].fails_day)
        in_use = self.in_use(name, end)
        failed = end == self.fitted[name].fails_day
        return Spell(in_use.use, in_use.age(PARTS[name], end * DAY_S), failed)


class Study:
    """`policy` is "windpump", "18 months", or "ungrouped": windpump's dates, each job alone."""

    def __init__(self, policy, median, pumps=200, years=10, seed=1):
        self.policy, self.last_day = policy, round(years * YEAR)
        area_deg = 0.13 * math.sqrt(pumps)  # a pump to about 200 square km
        self.pumps = [Pump([seed, number], median, area_deg) for number in range(pumps)]
        self.terms = replace(TERMS, trip_cost=0) if policy == "ungrouped" else TERMS
        self.laws, self.spells, self.all_fitted = {}, defaultdict(list), []
        self.whole, self.learned = Counter(), Counter()
        for day in range(0, self.last_day, 7):
            self._week(day)
        self.all_fitted += [each for pump in self.pumps for each in pump.fitted.items()]

    def coverage(self, names=PARTS, which=0):
        """The share of true failure days within the first (0) or the last (-1) range given."""
        held = [
            fitted.ranges[which][0] <= fitted.fails_day <= fitted.ranges[which][1]
            for name, fitted in self.all_fitted
            if name in names and fitted.ranges and fitted.day >= LEARNING_YEARS * YEAR
        ]
        return float(np.mean(held)), len(held)

    def _week(self, day):
        pumps = [pump for pump in self.pumps if pump.first_day < day]
        if self.policy != "18 months" and day % 91 == 0 and pumps:
            self._learn(pumps, day)
        for pump in pumps:
            if day >= pump.review_day:
                self._review(pump, day)
        sites = [Site(self._with_breakdowns(pump, day), pump.position) for pump in pumps]
        for call in plan_calls(sites, day * DAY_S, 7, self.terms).calls:
            self._visit(pumps[call.site], day + call.day, call)

    def _learn(self, pumps, day):
        for pump in pumps:
            pump.measure(day)
        for name, part in PARTS.items():
            running = [pump.spell(name, day) for pump in pumps]
            self.laws[part.kind] = learn(self.spells[name] + running)

    def _review(self, pump, day):
        if self.policy == "18 months":
            lives = [
                PartLife(name, part.kind, 0, governed_by="age", replace_s=due * DAY_S)
                for name, part in PARTS.items()
                for due in [pump.fitted[name].day + FIXED_DAYS[name]]
            ]
        else:
            pump.measure(day)
            in_use = {name: pump.in_use(name, day) for name in PARTS}
            lives = part_lives(MACHINE, day * DAY_S, in_use, pump.pace, self.laws)
            for life in lives:
                dates = life.due_early_s / DAY_S, life.due_late_s / DAY_S
                pump.fitted[life.name].ranges.append(dates)
        pump.jobs = pump_jobs(MACHINE, lives, pump.done, pump.first_day * DAY_S)
        if self.policy == "18 months":
            pump.jobs = [
                replace(job, not_before_s=job.due_s - 30 * DAY_S) if job.spare else job
                for job in pump.jobs
            ]
        days_left = min(life.replace_s for life in lives) / DAY_S - day
        pump.review_day = day + min(max(days_left / 2, 14), 91)

    def _with_breakdowns(self, pump, day):
        return [
            replace(job, rank=STOPPED, due_s=day * DAY_S, not_before_s=0.0)
            if job.spare and pump.fitted[job.part].fails_day <= day
            else job
            for job in pump.jobs
        ]

    def _visit(self, pump, day, call):
        broken = [name for name, fitted in pump.fitted.items() if fitted.fails_day <= day]
        work = {(job.part, job.action) for job in call.jobs} | {(n, "replace") for n in broken}
        down_days = day - min((pump.fitted[name].fails_day for name in broken), default=day)
        cost = call.travel_cost + TERMS.job_cost * len(work) + DOWNTIME_A_DAY * down_days
        for name, action in sorted(work):
            pump.done[name, action] = day * DAY_S
            if action == "replace":
                cost += PARTS[name].price
                if self.policy != "18 months":
                    self.spells[name].append(pump.spell(name, day))
                self.all_fitted.append((name, pump.fitted[name]))
                pump.fit(name, day)
        pump.review_day = day
        tally = {"cost": cost, "visits": 1, "jobs": len(work), "rope failures": "rope" in broken}
        self.whole.update(tally)
        if day >= LEARNING_YEARS * YEAR:
            self.learned.update(tally)
