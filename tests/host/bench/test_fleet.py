import numpy as np
import pytest

from support.plant import MACHINES, pump
from windpump.bench.fleet import simulate_log
from windpump.bench.fleet_plan import SEVERITIES, FleetPlan
from windpump.bench.plant import lanes
from windpump.bench.plant.faults import Event
from windpump.bench.plant.hidden import Hidden
from windpump.bench.plant.plant import Plant
from windpump.bench.plant.setup import Well
from windpump.bench.plant.weather import Climate, MeasuredWind, SteadyWind
from windpump.machine import load_machine

DAY_S = 86_400
SLOW_WELL = Well.model_validate({"diameter": "10 m", "yield": "50 L/min"})


@pytest.mark.parametrize("machine", MACHINES)
def test_fleet_mode_agrees_with_the_plant(machine):
    events = Event(30_000, "piston-wear"), Event(60_000, "rope-break", lasts_s=6000)
    setup = pump(machine, *events, wind=9.5, duration_s=DAY_S)
    simulated, stretch = simulate_log(setup), Plant(setup).advance(DAY_S)
    rpm, measured = stretch.rpm.reshape(-1, 600), simulated.intervals
    assert simulated.truth.wind_m_s == pytest.approx(stretch.wind_m_s.reshape(-1, 600).mean(axis=1))
    assert np.percentile(np.abs(measured.rpm / rpm.mean(axis=1) - 1), 90) < 0.02
    assert measured.rpm_max.mean() == pytest.approx(rpm.max(axis=1).mean(), rel=0.04)
    assert measured.litres.sum() == pytest.approx(stretch.metered_litres, rel=0.02)


@pytest.mark.parametrize("well", [Well(), SLOW_WELL], ids=["forgetful well", "slow well"])
def test_lanes_side_by_side_give_what_one_after_another_gives(monkeypatch, well):
    events = Event(DAY_S, "dry-well", lasts_s=DAY_S / 2), Event(2 * DAY_S, "drag", onset_s=9000)
    setup = pump("rope-pump", *events, wind=Climate(8.0), duration_s=4 * DAY_S, well=well)
    together = simulate_log(setup).truth
    monkeypatch.setattr(lanes, "FEWEST_SIDE_BY_SIDE", 10**9)
    in_turn = simulate_log(setup).truth
    assert 0.1 < in_turn.pumping.mean() < 0.9
    assert np.mean(np.abs(together.rpm - in_turn.rpm) < 2) > 0.97
    assert together.flow_l_min.sum() == pytest.approx(in_turn.flow_l_min.sum(), rel=0.01)


def test_a_run_longer_than_one_batch_carries_its_state_over(monkeypatch):
    setup = pump(wind=Climate(8.0), duration_s=2 * DAY_S, well=SLOW_WELL)
    whole = simulate_log(setup).truth
    monkeypatch.setattr("windpump.bench.fleet.ROWS_AT_ONCE", 100)
    assert simulate_log(setup).truth.flow_l_min == pytest.approx(whole.flow_l_min, abs=3)


def test_the_log_shows_the_sensors_and_the_truth_shows_the_pump():
    events = (
        Event(3600, "dead-rpm-sensor", lasts_s=600),
        Event(4800, "power-cut", lasts_s=1200),
        Event(6000, "delivery-leak", severity=0.25),
    )
    hidden = Hidden(wind_gain=1.07, flow_gain=0.93)
    simulated = simulate_log(pump("piston-pump", *events, duration_s=7200, hidden=hidden))
    measured, truth = simulated.measured, simulated.truth
    assert measured.wind_m_s == pytest.approx(1.07 * truth.wind_m_s, rel=0.005)
    assert measured.flow_l_min == pytest.approx(0.93 * truth.flow_l_min, abs=0.11)
    assert (measured.rpm[6], measured.rpm_max[6], truth.turning[6]) == (0, 0, 1)
    assert truth.output_share.tolist() == [1] * 10 + [0.75] * 2
    assert truth.can_start.all()
    rows = (simulated.log.time_s - simulated.log.time_s[0]) / 600
    assert rows.tolist() == [0, 1, 2, 3, 4, 5, 6, 7, 10, 11]
    assert np.isnan(measured.battery_v).all()


@pytest.mark.parametrize("fault", ["rope-slip", "piston-wear", "drag", "seized", "rope-break"])
def test_the_true_output_share_is_what_the_pump_then_gives_in_the_rated_wind(fault):
    wind = MeasuredWind(np.repeat([11.0, 7.0], [300, 2100]), row_s=1)
    truth = simulate_log(pump("rope-pump", Event(1200, fault), wind=wind, duration_s=2400)).truth
    share = truth.flow_l_min[3] / truth.flow_l_min[1]
    assert truth.output_share[3] == pytest.approx(share, abs=0.01)


def test_a_calm_gives_a_log_of_zeros():
    log = simulate_log(pump(wind=SteadyWind(0), duration_s=DAY_S)).log
    assert not np.any([log.wind_m_s, log.gust_m_s, log.rpm, log.rpm_max, log.flow_l_min])


def test_a_plan_deals_out_every_fault_and_leaves_its_share_healthy():
    machines = [(name, load_machine(name)) for name in MACHINES[:2]]
    plan = FleetPlan(machines, pumps=300, duration_s=90 * DAY_S, faulty_share=0.7)
    setups = [plan.setup(number) for number in range(plan.pumps)]
    faults = [(s.machine.pump.kind, event.fault) for s in setups for event in s.events]
    assert len(faults) == pytest.approx(210, abs=25)
    assert {fault for _, fault in faults} == set(SEVERITIES)
    assert ("piston", "rope-slip") not in faults
    assert len({setup.seed for setup in setups}) == plan.pumps
