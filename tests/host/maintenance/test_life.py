import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.stats import weibull_min

from windpump.machine import load_machine
from windpump.machine.values import YEAR_S
from windpump.maintenance.life import lives_from_log, part_life
from windpump.maintenance.life_inputs import InUse, Symptom
from windpump.maintenance.pace import DAY_S, Pace, measure_pace
from windpump.maintenance.weibull import LifeLaw, Weibull

MACHINE = load_machine("rope-pump")
PARTS = {part.name: part for part in MACHINE.parts}
NEW_YEAR_S = 56 * YEAR_S


def lives(days, **use_a_day):
    days = np.asarray(days, dtype=float)
    use = {name.replace("_", " "): a_day + 0 * days for name, a_day in use_a_day.items()}
    found = lives_from_log(MACHINE, NEW_YEAR_S + days * DAY_S, 0 * days + DAY_S, use)
    return {life.name: life for life in found}


def day(time_s):
    return (time_s - NEW_YEAR_S) / DAY_S


def test_use_governs_at_a_windy_site_and_age_at_a_calm_one():
    windy, calm = lives(range(30), rope=1 / 200)["rope"], lives(range(30), rope=1e-4)["rope"]
    assert (windy.governed_by, calm.governed_by) == ("use", "age")
    assert windy.life_used == pytest.approx(30 / 200)
    assert day(windy.due_s) == pytest.approx(200)
    assert day(calm.due_s) == pytest.approx(1.5 * 365.25)


def test_the_range_is_the_tenth_and_ninetieth_percentile():
    law = LifeLaw(Weibull(1e6, 3.0), Weibull(2.0, 3.0))
    life = part_life(PARTS["rope"], NEW_YEAR_S, InUse(NEW_YEAR_S), Pace({}, 0, 0), law)
    peer = weibull_min(3.0, scale=2 * 1.5 * 365.25 / math.log(2) ** (1 / 3))
    dates = [day(life.due_early_s), day(life.due_s), day(life.due_late_s)]
    assert dates == pytest.approx(peer.ppf([0.1, 0.5, 0.9]))


def test_a_windy_season_brings_the_date_forward():
    days = np.arange(730)
    windy_first_half = np.where(days % 365 < 182, 1 / 100, 0)
    pace_only = {"rope": windy_first_half}
    pace = measure_pace(NEW_YEAR_S + days * DAY_S, np.full(730, DAY_S), pace_only)
    waits = [
        (part_life(PARTS["rope"], now_s, InUse(now_s), pace).due_s - now_s) / DAY_S
        for now_s in (NEW_YEAR_S + 2 * YEAR_S, NEW_YEAR_S + 2.5 * YEAR_S)
    ]
    assert waits == pytest.approx([100, 282], abs=15)


def test_a_gap_is_filled_and_widens_the_range():
    whole = lives(range(100), rope=1 / 300)["rope"]
    gappy = lives([*range(15), *range(85, 100)], rope=1 / 300)["rope"]
    assert gappy.life_used == pytest.approx(whole.life_used)
    assert gappy.estimated_use == pytest.approx(70 / 300)
    assert gappy.due_early_s < whole.due_early_s < whole.due_late_s < gappy.due_late_s


def test_a_margin_has_no_date_and_a_bearing_no_centuries():
    found = lives(range(10), pump_shaft=0.2, pump_shaft_bearing_D=1e-6)
    assert found["pump shaft"].life_used == pytest.approx(2.0)
    assert found["pump shaft"].to_json()["due"] is None
    assert day(found["pump shaft bearing D"].due_s) == pytest.approx(3652.5)


def test_a_symptom_governs_when_it_comes_first():
    symptom = Symptom(0.6, 0.01 / DAY_S, 0.001 / DAY_S)
    fitted = InUse(NEW_YEAR_S)
    life = part_life(PARTS["pistons"], NEW_YEAR_S, fitted, Pace({}, 0, 0), symptom=symptom)
    assert (life.governed_by, life.life_used) == ("symptom", 0.6)
    assert day(life.due_early_s) < day(life.due_s) == pytest.approx(40)


@settings(max_examples=60, deadline=None)
@given(
    st.sampled_from(["rope", "pump shaft bearing B", "guide"]),
    st.floats(0, 10),
    st.floats(0, 3),
    st.sampled_from([0, 1e-15, 1e-8, 1e-3]),
    st.floats(0, 4e9),
)
def test_dates_are_in_order(name, before, estimated, per_s, now_s):
    pace = Pace({name: np.full(12, per_s)}, DAY_S, 0.5)
    life = part_life(PARTS[name], now_s, InUse(now_s, before, 0, estimated), pace)
    assert now_s <= life.due_early_s <= life.replace_s <= life.due_s <= life.due_late_s
