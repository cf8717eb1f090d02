from functools import cache

import numpy as np
import pytest

from support.machine_edits import edited_model
from windpump.bench.fleet import simulate_log
from windpump.bench.plant.setup import Setup
from windpump.bench.plant.weather import Climate
from windpump.models.water_yield import Supply, is_running, water_yield
from windpump.models.wind import air_density_kg_m3, height_factor
from windpump.models.wind_steps import WindSteps

DAY_S = 86400


@cache
def reference_site():
    return WindSteps.from_means([5] * 12)


def hourly(winds_m_s):
    return WindSteps.from_log(3600.0 * np.arange(len(winds_m_s)), np.array(winds_m_s, float), 3600)


def test_rope_pump_duty_of_the_data_sheet():
    found = water_yield(edited_model("rope-pump"), reference_site())
    assert (found.whole.water_m3_per_day, found.whole.pumping_hours) == pytest.approx(
        (78, 2150), rel=0.02
    )
    assert found.bounds_m3_per_day == pytest.approx((50, 120), rel=0.02)


def test_piston_pump_duty_of_the_data_sheet():
    found = water_yield(edited_model("piston-pump"), reference_site()).whole
    assert 16 < found.water_m3_per_day < 17
    assert 5400 < found.pumping_hours < 6500


@pytest.mark.parametrize(("name", "tolerance"), [("piston-pump", 0.05), ("rope-pump", 0.25)])
def test_steady_steps_come_near_the_simulator_with_its_gusts(name, tolerance):
    """Lulls stall a rope pump that the steady steps keep running."""
    model = edited_model(name)
    rows = simulate_log(
        Setup(machine=model.machine, wind=Climate(6), duration_s=30 * DAY_S, hidden=False)
    ).intervals
    found = water_yield(model, WindSteps.from_log(rows.start_s, rows.wind_m_s, 600))
    assert found.whole.water_m3 == pytest.approx(rows.litres.sum() / 1000, rel=tolerance)


def test_between_stall_and_start_the_past_decides():
    running = is_running(edited_model("rope-pump"), np.array([7, 9, 7, 5, 4, 7.0]))
    assert running.tolist() == [False, True, True, True, False, False]


def test_a_weak_well_caps_the_flow():
    found = water_yield(edited_model("rope-pump"), hourly([9] * 24), well_yield_m3_s=0.001)
    assert found.whole.water_m3_per_day == pytest.approx(86.4)


@pytest.mark.parametrize(("tank_m3", "days_short"), [(0, 5), (25, 3), (51, 0)])
def test_a_tank_bridges_calm_days(tank_m3, days_short):
    steps = hourly([9] * 24 + [0] * 24 * 5 + [9] * 24)
    found = water_yield(edited_model("rope-pump"), steps, supply=Supply(10, tank_m3))
    assert found.whole.days_short == days_short


def test_gaps_in_a_log_count_neither_as_calm_nor_as_wind():
    time_s = np.array([0, 600, 1200, 40 * DAY_S], float)
    steps = WindSteps.from_log(time_s, np.array([9, np.nan, 9, 9]), 600)
    found = water_yield(edited_model("rope-pump"), steps)
    assert found.whole.water_m3_per_day == pytest.approx(4.22 * 86.4, rel=0.01)
    assert list(found.months) == [1, 2]


@pytest.mark.parametrize("interval_s", [1, DAY_S])
def test_short_and_long_rows_become_ten_minutes_of_the_same_mean(interval_s):
    winds_m_s = np.resize([2.0, 6.0], 1200)
    steps = WindSteps.from_log(interval_s * np.arange(1200.0), winds_m_s, interval_s)
    assert (steps.seconds == 600).all()
    assert (steps.seconds.sum(), steps.wind_m_s.mean()) == pytest.approx((1200 * interval_s, 4))


def test_height_and_air():
    assert height_factor(10, 4.4, 0.03) == pytest.approx(0.86, abs=0.005)
    # The standard atmosphere's own table.
    assert [air_density_kg_m3(m) for m in (0, 2000)] == pytest.approx([1.225, 1.0066], rel=0.001)
