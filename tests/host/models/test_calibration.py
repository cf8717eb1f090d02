"""Fits to simulated records, whose hidden differences are known."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from support.signals import measure
from windpump.bench.plant.faults import Event
from windpump.bench.plant.hidden import Hidden
from windpump.bench.plant.setup import Setup
from windpump.bench.plant.weather import MeasuredWind
from windpump.errors import InputError
from windpump.health.alerts import Alert
from windpump.machine import load_machine
from windpump.models.calibration import fit, relative_error
from windpump.models.healthy_stretch import without_faults
from windpump.models.intervals import Intervals

DAY_S = 86400


@cache
def day_of(name, hidden, seed=1, events=()):
    """Records of one day in a falling wind."""
    strongest, lightest = (11, 6) if name == "rope-pump" else (8, 3.5)
    wind = MeasuredWind(np.linspace(strongest, lightest, 144))
    setup = Setup(
        machine=load_machine(name),
        wind=wind,
        duration_s=DAY_S,
        hidden=hidden,
        seed=seed,
        events=events,
    )
    return setup.machine, measure(setup).intervals


def seeds(*quick):
    return [
        seed if seed in quick else pytest.param(seed, marks=pytest.mark.soak)
        for seed in range(1, 13)
    ]


@pytest.mark.parametrize("seed", seeds(1))
def test_rope_pump_with_every_difference_hidden(seed):
    hidden = Hidden.drawn(seed)
    found = fit(*day_of("rope-pump", hidden, seed))
    factors = found.factors
    assert factors["drive_efficiency"] == pytest.approx(hidden.drive_efficiency, rel=0.1)
    assert factors["leakage"] == pytest.approx(hidden.leakage, rel=0.1)
    assert factors["wind"] == pytest.approx(1 / hidden.wind_gain, rel=0.04)
    assert factors["flow_meter"] == pytest.approx(hidden.flow_gain, rel=0.01)
    assert relative_error(found.after.rpm, found.used.rpm) < 0.01
    assert not found.doubts()


@pytest.mark.parametrize(
    ("name", "efficiency", "leakage"), [("rope-pump", 1.35, 1.7), ("piston-pump", 0.7, 1.4)]
)
def test_large_differences_are_recovered_when_rotor_and_meter_are_known(name, efficiency, leakage):
    day = day_of(name, Hidden(drive_efficiency=efficiency, leakage=leakage))
    factors = fit(*day, hold=["rotor_torque", "flow_meter"]).factors
    assert factors["drive_efficiency"] == pytest.approx(efficiency, rel=0.05)
    assert factors["leakage"] == pytest.approx(leakage, rel=0.05)
    assert factors["rotor_torque"] == 1


def test_a_weak_rotor_and_a_lossy_drive_look_alike_and_the_fit_says_so():
    lossy = fit(*day_of("piston-pump", Hidden(drive_efficiency=0.7, leakage=1.4)))
    weak = fit(*day_of("piston-pump", Hidden(rotor_torque=0.7, leakage=1.4)))
    assert weak.factors == pytest.approx(lossy.factors, rel=0.02)
    product = lossy.factors["rotor_torque"] * lossy.factors["drive_efficiency"]
    assert product == pytest.approx(0.7, rel=0.02)
    assert "rotor torque times drive efficiency" in lossy.remarks()[0]


@pytest.mark.parametrize("seed", seeds(1))
def test_piston_pump_with_every_difference_hidden_but_the_meters(seed):
    """Meter error and leakage both scale the litres a turn, so a bucket test comes first."""
    hidden = replace(Hidden.drawn(seed), flow_gain=1.0)
    factors = fit(*day_of("piston-pump", hidden, seed), hold=["flow_meter"]).factors
    efficiency = min(hidden.drive_efficiency, 1)
    assert factors["drive_efficiency"] == pytest.approx(efficiency, rel=0.1)
    assert factors["leakage"] == pytest.approx(hidden.leakage, rel=0.02)
    overall = hidden.rotor_torque * efficiency / hidden.lift
    assert factors["rotor_torque"] * factors["drive_efficiency"] == pytest.approx(overall, rel=0.03)


def test_wear_within_the_stretch_is_a_reason_for_doubt():
    wear = Event(0, "piston-wear", severity=0.2, onset_s=DAY_S)
    found = fit(*day_of("piston-pump", False, events=(wear,)))
    assert "would take wear for normal" in found.doubts()[0]


def test_too_little_pumping_is_refused():
    machine, intervals = day_of("piston-pump", Hidden(drive_efficiency=0.7, leakage=1.4))
    with pytest.raises(InputError, match=r"needs 6 hours .* has 2\.0"):
        fit(machine, intervals[1:13])


def test_a_faults_time_and_its_lead_up_are_left_out():
    days = Intervals.from_columns(start_s=DAY_S * np.arange(12), seconds=DAY_S, wind_m_s=7)
    alerts = [
        Alert("output-falling", 5 * DAY_S, 7 * DAY_S),
        Alert("part-due", 0),
        Alert("no-water", 10.5 * DAY_S),
    ]
    assert (without_faults(days, alerts).start_s / DAY_S).tolist() == [0, 1, 7, 8, 9]
