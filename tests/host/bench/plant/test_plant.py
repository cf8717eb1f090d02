from dataclasses import fields, replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from support.plant import MACHINES, pump
from windpump.bench.plant.faults import PUMP_FAULTS, SENSOR_FAULTS, Event, EventProblem, applies
from windpump.bench.plant.hidden import Hidden
from windpump.bench.plant.input_stage import InputStage
from windpump.bench.plant.plant import INPUTS, Plant, Stretch
from windpump.bench.plant.setup import Battery, Tank
from windpump.bench.plant.weather import MeasuredWind, SteadyWind
from windpump.machine import parse_machine

EVENTFUL = pump(
    "rope-pump",
    Event(100, "contact-bounce", lasts_s=300),
    Event(150.5, "piston-wear", lasts_s=3, onset_s=200),
    Event(300, "dry-well", lasts_s=200),
    wind=11,
)


def counts(setup, seconds=3600):
    stretch, sensors = Plant(setup).advance(seconds), setup.machine.sensors
    holds_s = (sensors.anemometer.hold_s, sensors.rotor.hold_s, sensors.flow.hold_s)
    return stretch, {
        name: len(InputStage(hold_s).edges(stretch.transitions_s[name], seconds))
        for name, hold_s in zip(INPUTS, holds_s, strict=True)
    }


@settings(max_examples=15)
@given(st.sets(st.integers(1, 599), max_size=6))
def test_how_time_is_cut_changes_nothing(cuts):
    whole, plant = Plant(EVENTFUL).advance(600), Plant(EVENTFUL)
    parts = [plant.advance(int(seconds)) for seconds in np.diff([0, *sorted(cuts), 600])]
    for name in (field.name for field in fields(Stretch)):
        if isinstance(getattr(whole, name), np.ndarray):
            joined = np.concatenate([getattr(part, name) for part in parts])
            np.testing.assert_allclose(joined, getattr(whole, name), rtol=1e-12, err_msg=name)
    for name in INPUTS:
        joined = np.concatenate([part.transitions_s[name] for part in parts])
        np.testing.assert_array_equal(joined, whole.transitions_s[name])


@pytest.mark.parametrize("machine", MACHINES)
def test_pulses_tell_the_truth_but_for_the_hidden_gains(machine):
    setup = pump(machine, hidden=Hidden(wind_gain=1.05, flow_gain=0.94))
    stretch, pulses = counts(setup)
    sensors = setup.machine.sensors
    wind_m_s = sensors.anemometer.speed_m_s(pulses["wind"] / 3600)
    litres = sensors.flow.flow_l_min(pulses["flow"] / 3600) * 60
    assert wind_m_s == pytest.approx(1.05 * stretch.wind_m_s.mean(), rel=0.005)
    turns = stretch.rpm.sum() / 60
    assert pulses["rotor"] == pytest.approx(turns * sensors.rotor.pulses_per_turn, abs=1)
    assert litres == pytest.approx(0.94 * stretch.flow_l_min.sum() / 60, rel=0.005)
    assert litres == pytest.approx(stretch.metered_litres, rel=0.005)


@pytest.mark.parametrize("machine", MACHINES)
def test_worn_contacts_bounce_more_and_count_the_same(machine):
    sound, sound_pulses = counts(pump(machine), 900)
    worn, worn_pulses = counts(pump(machine, Event(0, "contact-bounce")), 900)
    assert worn_pulses == sound_pulses
    assert all(len(worn.transitions_s[x]) > 2 * len(sound.transitions_s[x]) for x in INPUTS)


def test_bounce_that_outlasts_the_hold_time_is_miscounted():
    _, sound = counts(pump(), 300)
    _, worn = counts(pump("rope-pump", Event(0, "contact-bounce", severity=5)), 300)
    assert worn["rotor"] > 1.5 * sound["rotor"]


@pytest.mark.parametrize(
    ("fault", "silent"),
    [("dead-anemometer", "wind"), ("dead-rpm-sensor", "rotor"), ("dead-flow-meter", "flow")],
)
def test_a_dead_sensor_silences_only_its_own_input(fault, silent):
    _, sound = counts(pump(), 600)
    _, pulses = counts(pump("rope-pump", Event(0, fault)), 600)
    assert sound[silent] > 0
    assert pulses == sound | {silent: 0}


def test_cups_stand_in_light_air_and_lag_behind_a_gust():
    assert counts(pump(wind=SteadyWind(0.5, turbulence=0)), 300)[1]["wind"] == 0
    gust = MeasuredWind(np.repeat([0.0, 3.0], 10), row_s=1)
    # A first-order lag loses its distance constant, 3 m, less half a step of wind.
    assert counts(pump(wind=gust, hidden=False), 20)[1]["wind"] == round((30 - 1.75) / 1.006)


@pytest.mark.parametrize("machine", MACHINES)
@pytest.mark.parametrize("fault", [*PUMP_FAULTS, *SENSOR_FAULTS])
def test_a_mended_pump_runs_as_if_nothing_had_happened(machine, fault):
    healthy = pump(machine, wind=13)
    event = Event(100, fault, lasts_s=400)
    if not applies(fault, healthy.machine):
        with pytest.raises(EventProblem, match="needs a rope pump"):
            Plant(healthy).inject(event)
        return
    before, after = (Plant(s).advance(1500) for s in (healthy, replace(healthy, events=(event,))))
    assert any(len(after.transitions_s[x]) != len(before.transitions_s[x]) for x in INPUTS)
    assert after.rpm[:100].tolist() == before.rpm[:100].tolist()
    assert after.metered_l_min[-60:] == pytest.approx(before.metered_l_min[-60:], rel=0.01)


def test_a_gradual_fault_grows_evenly_and_can_be_injected_on_the_way():
    plant = Plant(pump("piston-pump", wind=SteadyWind(7, turbulence=0), hidden=False))
    healthy_l_min = plant.advance(600).flow_l_min[-1]
    plant.inject(Event(600, "pipe-leak", severity=0.4, onset_s=1000))
    shares = plant.advance(1200).flow_l_min[[250, 500, 1000, 1199]] / healthy_l_min
    assert shares == pytest.approx([0.9, 0.8, 0.6, 0.6], abs=0.005)


def test_the_tank_takes_the_water_until_it_overflows_and_its_probe_follows():
    text = pump("piston-pump").machine.text
    probed = text.replace("[sensors]", '[sensors]\ntank_level = { range = "4 m" }')
    tank = {"volume": "1 m^3", "height": "2 m", "demand": "0 L/min", "filled": 0}
    setup = replace(pump(tank=Tank.model_validate(tank)), machine=parse_machine(probed, "probed"))
    stretch = Plant(setup).advance(3600)
    assert stretch.tank_level_m[599] == pytest.approx(stretch.flow_l_min[:600].sum() / 60 / 500)
    assert (stretch.tank_level_m[-1], stretch.tank_ma[-1]) == (2, 12)
    assert stretch.well_ma is None


def test_the_battery_falls_by_night_and_charges_by_day():
    battery = Battery.model_validate({"charge": "50 %"})
    volts = Plant(pump("farm-windmill", wind=0, battery=battery)).advance(12 * 3600).battery_v
    assert volts[6 * 3600] < volts[0] < volts[-1]
