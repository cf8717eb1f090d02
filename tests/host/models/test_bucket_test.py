import pytest

from windpump.errors import InputError
from windpump.machine import load_machine
from windpump.models.bucket_test import Trial, meter_constant, with_meter_constant

MILL, ROPE = load_machine("farm-windmill"), load_machine("rope-pump")


def tipping(flow_l_s, volume_l=2.0, tip_time_s=0.5, tips=40):
    seconds = tips * (volume_l / flow_l_s + tip_time_s)
    return Trial(flow_l_s * seconds, tips, seconds)


def test_trials_of_a_pulse_meter_are_pooled():
    found = meter_constant(ROPE.sensors.flow, [Trial(20, 22), Trial(200, 218)])
    assert found.litres_per_pulse == pytest.approx(220 / 240)


def test_one_trial_of_a_tipping_bucket_keeps_its_tip_time():
    found = meter_constant(MILL.sensors.flow, [tipping(0.4, tip_time_s=0.3)])
    assert (found.litres_per_pulse, found.tip_time_s) == pytest.approx((2.0, 0.3))


def test_trials_at_two_flows_give_volume_and_tip_time():
    found = meter_constant(MILL.sensors.flow, [tipping(0.1), tipping(0.5)])
    corrected = with_meter_constant(MILL, found)
    meter = corrected.sensors.flow
    assert (meter.litres_per_pulse, meter.tip_time_s) == pytest.approx((2.0, 0.5))
    lines = zip(MILL.text.splitlines(), corrected.text.splitlines(), strict=True)
    assert [new[:6] for old, new in lines if old != new] == ["flow ="]


@pytest.mark.parametrize(
    ("trials", "complaint"),
    [
        ([Trial(10, 5, 30)], "too few"),
        ([Trial(100, 50)], "--seconds"),
        ([Trial(100, 50, 10)], "fit no tipping bucket"),
        ([tipping(0.1), tipping(0.5, volume_l=1.2)], "fit no tipping bucket"),
    ],
)
def test_impossible_trials_are_refused(trials, complaint):
    with pytest.raises(InputError, match=complaint):
        meter_constant(MILL.sensors.flow, trials)
