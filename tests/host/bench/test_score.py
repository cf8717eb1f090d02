from functools import cache

import pytest

from support.command import windpump
from support.diagnosing import MACHINES, model_of
from windpump.bench.fleet import simulate_log
from windpump.bench.plant.faults import Event
from windpump.bench.plant.setup import Setup
from windpump.bench.plant.weather import MeasuredWind, SteadyWind
from windpump.bench.score import score_fleet, sum_up
from windpump.bench.score_cases import DAY_S, HOUR_S, TARGETS, YEAR_S, Case, fleet
from windpump.bench.score_trials import judge
from windpump.health.alerts import Alert

BREAK, SEIZED = TARGETS[0], TARGETS[2]


def setup_with(fault, wind_m_s=7.0):
    return Setup(
        machine=model_of("piston-pump").machine,
        wind=SteadyWind(wind_m_s),
        duration_s=DAY_S,
        events=(Event(12 * HOUR_S, fault, lasts_s=6 * HOUR_S),),
    )


@cache
def broken_log():
    return simulate_log(setup_with("rope-break"))


def score_of(*alerts):
    """Each alert is a kind, the hour at which it opens, and its causes."""
    log = broken_log()
    start_s = log.measured.start_s[0]
    made = [Alert(kind, start_s + hour * HOUR_S, None, causes) for kind, hour, causes in alerts]
    return sum_up([judge(log, BREAK, made)])


@pytest.mark.parametrize(
    ("alerts", "recall", "right_kind", "in_time"),
    [
        ([], 0, 0, 0),
        ([("no-water", 12.5, ())], 1, 1, 1),
        ([("no-water", 13, ())], 1, 1, 0),
        ([("flow-sensor", 12.5, ("dead-flow-meter",))], 1, 0, 0),
        ([("flow-sensor", 12.5, ("dead-flow-meter", "rope-break"))], 1, 1, 1),
        ([("heavy-running", 12.5, ("rope-break",)), ("no-water", 14, ())], 1, 0, 0),
        ([("no-water", 3, ())], 0, 0, 0),
    ],
)
def test_a_trial_needs_the_right_alert_in_time(alerts, recall, right_kind, in_time):
    (fault,) = score_of(*alerts).faults
    assert (fault.recall, fault.right_kind, fault.in_time) == (recall, right_kind, in_time)


def test_an_alert_on_a_healthy_pump_is_false_unless_it_needs_no_fault():
    score = score_of(("no-water", 12.5, ()), ("heavy-running", 20, ()), ("overspeed", 3, ()))
    assert score.false_alerts == {"heavy-running": 1}
    assert score.false_alerts_a_year == pytest.approx(365 * 24 / 18)
    assert not score.passed


def test_a_fault_in_a_calm_is_not_a_trial():
    outcome = judge(simulate_log(setup_with("seized", wind_m_s=1.0)), SEIZED, [])
    assert (outcome.trials, outcome.untried) == ([], 1)


def test_the_plain_rule_notices_a_seized_rotor_but_cannot_name_it():
    score = score_fleet([Case(setup_with("seized"), SEIZED, "synthetic")])
    assert score.to_json()["passed"]
    (plain,) = score.baseline.faults
    assert (plain.recall, plain.right_kind) == (1, 0)


def test_the_fleet_is_seeded_and_covers_every_fault_on_both_winds():
    machines = [model_of(name).machine for name in MACHINES]
    winds = {"mast": MeasuredWind(broken_log().measured.wind_m_s)}

    def plan(seed):
        return list(fleet(machines, winds, 100, seed))

    cases = plan(1)
    assert sum(case.setup.duration_s for case in cases) >= 100 * YEAR_S
    pairs = {(target, wind) for target in (None, *TARGETS) for wind in ("mast", "synthetic")}
    assert {(case.target, case.wind_source) for case in cases} == pairs
    assert [case.setup.events for case in plan(1)] == [case.setup.events for case in cases]
    assert not {case.setup.seed for case in plan(2)} & {case.setup.seed for case in cases}


@pytest.mark.soak
def test_the_command_scores_a_small_fleet():
    outcome = windpump("bench", "score", "--years", 8, "--json")
    result = outcome.json()
    assert outcome.status == (0 if result["passed"] else 1)
    assert result["pump_years"] >= 8
    assert result["diagnosis"]["faults"][0]["in_time"] > result["baseline"]["faults"][0]["in_time"]
