"""Scores the diagnosis, and a plain "wind but no flow" rule, on a simulated fleet."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import asdict, dataclass
from statistics import median
from typing import Any

from windpump.bench.fleet import SimulatedLog, simulate_log
from windpump.bench.score_cases import MOST_FALSE_ALERTS_A_YEAR, TARGETS, YEAR_S, Case, Target
from windpump.bench.score_trials import Outcome, Trial, judge, wind_but_no_flow
from windpump.files.log import MEASUREMENTS
from windpump.health.diagnosis import Diagnosis
from windpump.models.intervals import Intervals
from windpump.models.pump_model import pump_model

_ROUNDING = 1e-9


@dataclass(frozen=True)
class FaultScore:
    """Shares of the trials. `recall` is any alert at any time, `right_kind` is the first alert
    being the right one, and `in_time` is the right alert within the target's limit."""

    target: Target
    trials: int
    recall: float
    right_kind: float
    in_time: float
    median_delay: float | None

    @property
    def passed(self) -> bool:
        return self.in_time >= self.target.share


@dataclass(frozen=True)
class RuleScore:
    faults: list[FaultScore]
    untried: int
    healthy_years: float
    false_alerts: dict[str, int]
    extra_alerts: int

    @property
    def false_alerts_a_year(self) -> float:
        return sum(self.false_alerts.values()) / self.healthy_years

    @property
    def passed(self) -> bool:
        quiet = self.false_alerts_a_year < MOST_FALSE_ALERTS_A_YEAR
        return quiet and all(fault.passed for fault in self.faults)

    def to_json(self) -> dict[str, Any]:
        return asdict(self) | {
            "faults": [asdict(fault) | {"passed": fault.passed} for fault in self.faults],
            "false_alerts_per_pump_year": self.false_alerts_a_year,
        }


@dataclass(frozen=True)
class Score:
    pumps: int
    years_by_wind: dict[str, float]
    diagnosis: RuleScore
    baseline: RuleScore

    @property
    def pump_years(self) -> float:
        return sum(self.years_by_wind.values())

    def to_json(self) -> dict[str, Any]:
        return {
            "passed": self.diagnosis.passed,
            "pumps": self.pumps,
            "pump_years": self.pump_years,
            "years_by_wind": self.years_by_wind,
            "diagnosis": self.diagnosis.to_json(),
            "baseline": self.baseline.to_json(),
        }


def score_fleet(cases: Iterable[Case]) -> Score:
    ours, plain, years = [], [], dict[str, float]()
    for case in cases:
        log, model = simulate_log(case.setup), pump_model(case.setup.machine)
        intervals = csv_columns(log)
        ours.append(judge(log, case.target, Diagnosis(model).feed(intervals)))
        plain.append(judge(log, case.target, wind_but_no_flow(model, intervals)))
        years[case.wind_source] = years.get(case.wind_source, 0.0) + case.setup.duration_s / YEAR_S
    return Score(len(ours), years, sum_up(ours), sum_up(plain))


def csv_columns(log: SimulatedLog) -> Intervals:
    """Only what a plain log file holds: no flags, level probes or histograms."""
    written = log.log
    columns = {name: getattr(written, name) for name in MEASUREMENTS}
    return Intervals.from_columns(start_s=written.time_s, seconds=log.intervals.seconds, **columns)


def sum_up(outcomes: list[Outcome]) -> RuleScore:
    trials = [trial for outcome in outcomes for trial in outcome.trials]
    by_target = [[trial for trial in trials if trial.target == target] for target in TARGETS]
    return RuleScore(
        faults=[_fault_score(each) for each in by_target if each],
        untried=sum(outcome.untried for outcome in outcomes),
        healthy_years=sum(outcome.healthy_s for outcome in outcomes) / YEAR_S,
        false_alerts=dict(Counter(a.kind for outcome in outcomes for a in outcome.false_alerts)),
        extra_alerts=sum(outcome.extra_alerts for outcome in outcomes),
    )


def _fault_score(trials: list[Trial]) -> FaultScore:
    target, count = trials[0].target, len(trials)
    delays = [trial.right_delay for trial in trials if trial.right_delay is not None]
    return FaultScore(
        target,
        trials=count,
        recall=sum(trial.any_delay is not None for trial in trials) / count,
        right_kind=sum(trial.first_is_right for trial in trials) / count,
        in_time=sum(delay <= target.limit + _ROUNDING for delay in delays) / count,
        median_delay=median(delays) if delays else None,
    )
