"""The simulated machine against the figures calculated for its data sheet, and against physics."""

import math

import numpy as np
import pytest

from support.plant import MACHINES, pump
from windpump.bench.plant.faults import Event
from windpump.bench.plant.hidden import SPREADS, Hidden
from windpump.bench.plant.mechanism import Mechanism
from windpump.bench.plant.plant import Plant
from windpump.bench.plant.setup import Well
from windpump.bench.plant.weather import MeasuredWind, SteadyWind
from windpump.models.pump_model import pump_model

RAD_S = math.pi / 30
RATED = Mechanism(pump(hidden=False)).loads.rated


def after_a_blow(machine, wind_m_s, fault=None, severity=None, **others):
    """Started by two minutes of strong wind. The fault comes once it has settled in the lighter."""
    wind = MeasuredWind(np.repeat([11.0, wind_m_s], [120, 1680]), row_s=1)
    events = [Event(240, fault, severity=severity)] if fault else []
    return Plant(pump(machine, *events, wind=wind, **{"hidden": False} | others)).advance(1800)


def settled(*arguments, **others):
    stretch = after_a_blow(*arguments, **others)
    return stretch.rpm[-1], stretch.flow_l_min[-1] / 60


def gap(leak_l_s):
    return (leak_l_s - 0.217) * 60 / RATED.flow_l_min


@pytest.mark.parametrize(
    ("wind_m_s", "fault", "severity", "rpm", "flow_l_s"),
    [
        (7, None, None, 272, 2.76),
        (7, "rope-break", None, 570, 0),
        (7, "dry-well", None, 560, 0),
        (7, "rope-slip", 1 - 25 / 70, 307, 1.87),
        (10, "rope-slip", 1 - 25 / 70, 635, 1.87),
        (7, "rope-slip", 1 - 20 / 70, 352, 0),
        (7, "piston-wear", gap(0.427), 279, 2.59),
        (7, "piston-wear", gap(0.827), 291, 2.28),
        (7, "delivery-leak", 1, 272, 0),
        (7, "drag", 2 / RATED.spare_nm, 263, 2.66),
        (7, "drag", 5 / RATED.spare_nm, 250, 2.52),
        (7, "seized", None, 0, 0),
        (7, "dead-anemometer", None, 272, 2.76),
        (7, "dead-flow-meter", None, 272, 2.76),
        (7, "dead-rpm-sensor", None, 272, 2.76),
    ],
)
def test_the_rope_pump_gives_the_calculated_fault_table(wind_m_s, fault, severity, rpm, flow_l_s):
    found = settled("rope-pump", wind_m_s, fault, severity)
    assert found == pytest.approx((rpm, flow_l_s), rel=0.02, abs=1e-3)


def test_a_riser_leak_gives_less_water_from_a_slightly_faster_rotor():
    rpm, flow_l_s = settled("rope-pump", 7, "pipe-leak")
    assert 275 < rpm < 310
    assert flow_l_s < 0.8 * 2.76


def test_a_tenth_more_lift_slows_the_rope_pump_as_calculated():
    assert settled("rope-pump", 7, hidden=Hidden(lift=1.1))[0] == pytest.approx(260, rel=0.01)


def test_drag_raises_the_wind_at_which_the_rope_pump_stalls():
    drag = ("drag", 5 / RATED.spare_nm)
    assert settled("rope-pump", 5.1)[1] > 0
    assert settled("rope-pump", 5.1, *drag)[1] == 0
    assert settled("rope-pump", 5.5, *drag)[1] > 0


@pytest.mark.parametrize(
    ("machine", "too_light", "enough"), [("rope-pump", 7.8, 8.6), ("piston-pump", 3.8, 4.0)]
)
def test_a_pump_at_rest_needs_its_starting_wind(machine, too_light, enough):
    still, started = (
        Plant(pump(machine, wind=SteadyWind(wind, turbulence=0), hidden=False)).advance(900)
        for wind in (too_light, enough)
    )
    assert still.flow_l_min.max() == 0
    assert still.rpm[-1] < 15
    assert started.flow_l_min[-1] > 0


@pytest.mark.parametrize(
    ("wind_m_s", "fault", "rpm", "flow_l_min"),
    [
        (5, None, 21.0, 12.0),
        (10, None, 54.0, 30.9),
        (5, "rope-break", 28.8, 0),
        (10, "dry-well", 57.7, 0),
        (3, None, 0, 0),
    ],
)
def test_the_piston_pump_gives_its_data_sheet(wind_m_s, fault, rpm, flow_l_min):
    found = settled("piston-pump", wind_m_s, fault)
    assert found == pytest.approx((rpm, flow_l_min / 60), rel=0.02, abs=1e-3)


def test_worn_seals_lose_most_at_low_speed():
    light, strong = (
        settled("piston-pump", wind, "piston-wear")[1] / settled("piston-pump", wind)[1]
        for wind in (4.5, 10)
    )
    assert light < strong < 0.85


@pytest.mark.parametrize("machine", MACHINES)
@pytest.mark.parametrize("wind_m_s", [6, 12, 20])
def test_steady_running_is_the_equilibrium_of_the_full_model(machine, wind_m_s):
    model = pump_model(pump(machine).machine)
    rpm, flow_l_s = settled(machine, wind_m_s, well=Well.model_validate({"yield": "1 m^3/s"}))
    assert rpm == pytest.approx(model.running_rpm(float(wind_m_s)), rel=0.01)
    assert 60 * flow_l_s == pytest.approx(model.flow_l_min(rpm), rel=0.01)


@pytest.mark.parametrize("machine", MACHINES)
@pytest.mark.parametrize("fault", ["drag", "dry-well", "rope-break", "seized", "pipe-leak"])
def test_the_winds_work_goes_into_the_load_or_the_rotors_speed(machine, fault):
    setup = pump(machine, Event(1200, fault, lasts_s=1200), wind=10, hidden=False)
    stretch = Plant(setup).advance(3600)
    speed_rad_s = stretch.rpm * RAD_S
    wind_j, load_j = stretch.torque_nm @ speed_rad_s, stretch.load_nm @ speed_rad_s
    kinetic_j = setup.machine.rotor.inertia_kg_m2 * speed_rad_s[-1] ** 2 / 2
    lifted_j = stretch.flow_l_min.sum() / 60 * 9.81 * setup.machine.site.lift_m
    assert load_j + kinetic_j == pytest.approx(wind_j, rel=0.015)
    assert 0 < lifted_j < load_j * setup.machine.drive.efficiency


@pytest.mark.parametrize("machine", MACHINES)
def test_a_coasting_rotor_gives_up_just_the_energy_that_it_held(machine):
    wind = MeasuredWind(np.repeat([9.0, 0.0], 600), row_s=1)
    setup = pump(machine, wind=wind, hidden=False)
    stretch = Plant(setup).advance(1200)
    speed_rad_s = stretch.rpm * RAD_S
    held_j = setup.machine.rotor.inertia_kg_m2 * speed_rad_s[599] ** 2 / 2
    spent_j = (stretch.load_nm - stretch.torque_nm)[600:] @ speed_rad_s[600:]
    # A wind that dies at once takes a quarter of the speed each step: the hardest case for them.
    assert spent_j == pytest.approx(held_j, rel=0.08)
    assert stretch.rpm[-1] == 0


def test_a_weak_well_gives_its_store_and_its_yield_and_recovers_in_a_calm():
    well = Well.model_validate({"diameter": "1 m", "submergence": "2 m", "yield": "30 L/min"})
    wind = MeasuredWind(np.repeat([10.0, 0.0], [3600, 3600]), row_s=1)
    stretch = Plant(pump(wind=wind, well=well, hidden=False)).advance(7200)
    level_m, store_l = stretch.well_level_m, 1000 * math.pi / 4 * 2
    drawdown = (2.3 - level_m) / 2
    inflow_l = 30 / 60 * drawdown.sum()
    assert stretch.flow_l_min.sum() / 60 == pytest.approx(inflow_l + store_l * drawdown[-1], 0.01)
    assert stretch.flow_l_min[3000:3600].mean() == pytest.approx(30, rel=0.05)
    assert not stretch.loaded[3599]
    assert drawdown[-1] / drawdown[3700] == pytest.approx(math.exp(-3499 / 2 / store_l), rel=0.01)


def test_the_load_rises_as_a_failing_well_falls_and_then_vanishes():
    stretch = after_a_blow("rope-pump", 7, "dry-well")
    assert stretch.rpm[240:].min() < 0.97 * stretch.rpm[239]
    assert stretch.load_nm[-1] < 0.1 * stretch.load_nm[239]


def test_hidden_differences_fill_their_spreads_and_reach_the_machine():
    for name, spread in SPREADS.items():
        errors = np.array([getattr(Hidden.drawn(seed), name) - 1 for seed in range(100)])
        assert 0.9 * spread < np.abs(errors).max() <= spread
    speeds = {round(settled("rope-pump", 7, hidden=True, seed=seed)[0], 2) for seed in range(4)}
    assert len(speeds) == 4
