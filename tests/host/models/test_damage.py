"""Wear from records and logs against the simulator's loads, and light models against full."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from pumpcore.merge import merge
from pumpcore.messages import WHOLE_LIFE
from support.needs import public_data
from support.signals import measure
from windpump.bench.plant.faults import Event
from windpump.bench.plant.setup import Setup
from windpump.bench.plant.weather import SteadyWind
from windpump.bench.plant.wind_file import measured_wind
from windpump.files import read_log
from windpump.machine import load_machine
from windpump.models.damage import energy_wh, expected_litres, use_by_interval, use_by_second
from windpump.models.intervals import Intervals
from windpump.models.pump_model import pump_model
from windpump.models.structure.loads import Loads
from windpump.models.wear import wear_parts

NO_DAMAGE = 1e-6
HOUR_S = 3600
FINSE, FERGUS = "finse_norway_1hz.csv.gz", "fergus_montana_10min.csv.gz"
STORM_S = 56_207 * 600  # the start of the windiest two days at Fergus
LOG_COLUMNS = [
    "start_s",
    "seconds",
    "wind_m_s",
    "wind_sd_m_s",
    "gust_m_s",
    "rpm",
    "rpm_max",
    "flow_l_min",
]


def soak(*case):
    return pytest.param(*case, marks=pytest.mark.soak)


MEASURED_WINDS = [
    ("rope-pump", FINSE, 0, 63),
    ("rope-pump", FERGUS, 0, 48),
    ("piston-pump", FINSE, 0, 12),
    ("piston-pump", FERGUS, 0, 12),
    ("farm-windmill", FINSE, 0, 8),
    ("farm-windmill", FERGUS, 0, 8),
    *(soak(name, FINSE, 0, 63) for name in ("piston-pump", "farm-windmill")),
    *(soak(name, FERGUS, STORM_S, 48) for name in ("rope-pump", "piston-pump", "farm-windmill")),
]
# Known misses of the 10 %: damage done in a few seconds or gusts, or by a rotor that only creeps.
# They are held to missing, so that this list and the manual stay true.
MISSED_FROM_RECORDS = {
    ("rope-pump", FINSE, 0): {"rotor shaft", "pump shaft", "pump shaft bearing B", "hub bolts"},
    ("piston-pump", FERGUS, STORM_S): {"blade rods", "hub bars"},
}


def model_of(name):
    return pump_model(load_machine(name))


@cache
def wind_of(file):
    return measured_wind(read_log(public_data(f"wind/{file}")), file)[0]


@cache
def played(name, file, from_s, hours):
    wind = wind_of(file)
    if row := from_s // wind.row_s:
        wind = replace(wind, mean_m_s=wind.mean_m_s[row:], sd_m_s=wind.sd_m_s[row:])
    return measure(
        Setup(machine=load_machine(name), wind=wind, duration_s=hours * HOUR_S, hidden=False)
    )


@cache
def gusty(name, *events):
    machine = load_machine(name)
    return measure(
        Setup(
            machine=machine, wind=SteadyWind(9), duration_s=4 * HOUR_S, events=events, hidden=False
        )
    )


def totals(use):
    return {name: each.sum() for name, each in use.items()}


def true_use(model, truth):
    """From the simulator's own thrust and load wherever a part's wear follows from them alone."""
    use = totals(use_by_second(model, truth.wind_m_s, truth.rpm, truth.loaded))
    if model.machine.pump.kind == "rope":
        at_wheel_nm = (truth.load_nm - model.drag_torque_nm) * model.ratio * model.drive_efficiency
        pull_n = at_wheel_nm / model.pump.wheel_radius_m
        loads = Loads(
            truth.wind_m_s, truth.rpm, truth.thrust_n, truth.torque_nm, truth.load_nm, pull_n
        )
        for part in wear_parts(model):
            if not part.gust_severity:
                use[part.name] = part.use(part.severity_under(loads)) @ truth.rpm / 60
    return use


def beyond(tolerance, found, expected):
    """The parts that differ by more than this, with their ratios."""
    counted = [name for name in expected if max(found[name], expected[name]) >= NO_DAMAGE]
    assert len(counted) >= 2
    ratios = {name: found[name] / max(expected[name], 1e-30) for name in counted}
    return {name: ratio for name, ratio in ratios.items() if abs(ratio - 1) > tolerance}


@pytest.mark.parametrize(("name", "file", "from_s", "hours"), MEASURED_WINDS)
def test_light_models_agree_with_the_full_ones(name, file, from_s, hours):
    model, run = model_of(name), played(name, file, from_s, hours)
    energy_j = model.rotor_map.power_w(run.wind_m_s, run.rpm).sum()
    assert run.totals.energy_j == pytest.approx(energy_j, rel=0.03)
    litres = model.flow_l_min(run.rpm).sum() / 60
    assert run.totals.expected_ml / 1000 == pytest.approx(litres, rel=0.03)
    light = {part: count / WHOLE_LIFE for part, count in run.totals.wear.items()}
    assert not beyond(0.1, light, totals(use_by_second(model, run.wind_m_s, run.rpm, run.loaded)))


@pytest.mark.parametrize(("name", "file", "from_s", "hours"), MEASURED_WINDS)
def test_records_give_the_damage_of_the_simulators_loads(name, file, from_s, hours):
    model, run = model_of(name), played(name, file, from_s, hours)
    misses = beyond(0.1, totals(use_by_interval(model, run.intervals)), true_use(model, run.truth))
    assert misses.keys() == MISSED_FROM_RECORDS.get((name, file, from_s), set()), misses


@pytest.mark.parametrize("name", ["rope-pump", "piston-pump", "farm-windmill"])
def test_records_give_the_simulators_energy_and_water(name):
    model, run = model_of(name), gusty(name)
    true_wh = run.truth.torque_nm @ run.truth.rpm * np.pi / 30 / HOUR_S
    assert energy_wh(model, run.intervals).sum() == pytest.approx(true_wh, rel=0.04)
    litres = run.truth.flow_l_min.sum() / 60
    assert expected_litres(model, run.intervals).sum() == pytest.approx(litres, rel=0.02)


def dated(model, use):
    """Of the parts whose wear does not hinge on an endurance limit."""
    return {part.name: use[part.name] for part in wear_parts(model) if part.exponent < 4}


@pytest.mark.parametrize(
    ("fault", "tolerance"),
    [("rope-break", 0.1), ("dead-flow-meter", 0.1), ("dead-anemometer", 0.15)],
)
def test_wear_is_right_through_a_fault(fault, tolerance):
    model, run = model_of("rope-pump"), gusty("rope-pump", Event(3900, fault))
    expected = dated(model, true_use(model, run.truth))
    assert not beyond(tolerance, totals(use_by_interval(model, run.intervals)), expected)


@pytest.mark.parametrize(("columns", "tolerance"), [(LOG_COLUMNS, 0.1), (LOG_COLUMNS[:3], 0.2)])
def test_a_plain_log_gives_nearly_the_same_wear(columns, tolerance):
    model, run = model_of("rope-pump"), gusty("rope-pump")
    logged = Intervals.from_columns(**{name: getattr(run.intervals, name) for name in columns})
    expected = dated(model, true_use(model, run.truth))
    assert not beyond(tolerance, totals(use_by_interval(model, logged)), expected)


def test_a_log_of_seconds_is_counted_second_by_second():
    model, run = model_of("rope-pump"), gusty("rope-pump")
    truth = run.truth
    logged = Intervals.from_columns(
        start_s=np.arange(len(truth.rpm)),
        seconds=1,
        wind_m_s=truth.wind_m_s,
        rpm=truth.rpm,
        flow_l_min=truth.flow_l_min,
    )
    assert not beyond(0.1, totals(use_by_interval(model, logged)), true_use(model, truth))


def test_merged_records_keep_their_wear():
    model, run = model_of("rope-pump"), gusty("rope-pump")
    records = run.records
    for _ in range(3):
        records = list(map(merge, records[::2], records[1::2]))
    merged = Intervals.from_records(model.machine, records, run.intervals.start_s[::8])
    expected = dated(model, totals(use_by_interval(model, run.intervals)))
    assert not beyond(0.05, totals(use_by_interval(model, merged)), expected)


def test_a_record_counts_the_same_alone_as_among_others():
    model, intervals = (
        model_of("rope-pump"),
        gusty("rope-pump", Event(3900, "rope-break")).intervals,
    )
    together = use_by_interval(model, intervals)
    for row in (0, 6, 20):
        alone = totals(use_by_interval(model, intervals[row : row + 1]))
        assert alone == pytest.approx(
            {name: use[row] for name, use in together.items()}, rel=1e-9, abs=0
        )


def test_steady_running_wears_the_rope_by_its_travel():
    hour = Intervals.from_columns(
        start_s=[0], seconds=HOUR_S, wind_m_s=7, wind_sd_m_s=0, rpm=272, flow_l_min=166
    )
    travel_km = 272 * 60 / 1.5 * np.pi * 0.4064 / 1000
    model = model_of("rope-pump")
    assert use_by_interval(model, hour)["rope"] == pytest.approx(travel_km / 59_000)
    assert energy_wh(model, hour) == pytest.approx(29.7 * 272 * np.pi / 30, rel=0.01)


@pytest.mark.parametrize("winds_m_s", [[], [np.nan, 0, 2]])
def test_calm_and_unknown_count_as_nothing(winds_m_s):
    rows = Intervals.from_columns(
        start_s=600.0 * np.arange(len(winds_m_s)), seconds=600, wind_m_s=winds_m_s
    )
    model = model_of("rope-pump")
    for column in (*use_by_interval(model, rows).values(), energy_wh(model, rows)):
        assert column.tolist() == [0] * len(winds_m_s)
