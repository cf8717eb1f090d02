"""Rates from counts and edge times."""

from fakes import FakeBoard, profile

from pumpcore.profile import Sensor
from pumpnode import ticks
from pumpnode.sampling.pulse_rate import PulseRate


class Input:
    def __init__(self, sensor):
        self.board = FakeBoard()
        self.train = self.board.rotor
        self.rate = PulseRate(sensor, self.train.count)
        self.total = 0

    def run(self, seconds, hz, step_s=1):
        self.train.hz = hz
        rates_mhz = []
        for _ in range(seconds // step_s):
            self.board.wait(step_s)
            self.rate.update(
                self.train.count, self.train.edge_us, self.board.now_us, step_s * 10**6
            )
            self.total += self.rate.pulses
            rates_mhz.append(self.rate.rate_mhz)
        return rates_mhz


def test_rotor_speed_is_within_2_percent_from_5_to_1500_rpm():
    sensor = profile().rotor
    for rpm in (5, 7.3, 19, 59, 61, 272, 970, 1500):
        for rate_mhz in Input(sensor).run(90, rpm / 60)[30:]:
            assert abs(sensor.reading(rate_mhz) / rpm - 1) < 0.02, (rpm, rate_mhz)


def test_a_counter_that_wraps_between_polls_loses_nothing():
    meter = Input(Sensor(1.0, 0.0, 0.0, 900_000, 2000, 200))
    meter.run(400, 450.0)
    assert meter.total == 180_000


def test_ticks_that_wrap_change_no_rate():
    assert set(Input(profile().rotor).run(1200, 4.0)[1:]) == {4000}
    assert ticks.between(5, ticks.MASK - 4) == 10
    assert ticks.between(ticks.MASK - 4, 5) == -10


def test_an_idle_input_counts_nothing():
    idle = Input(profile().flow)
    assert set(idle.run(100, 0.0)) == {0}
    assert idle.total == 0


def test_flow_falls_away_after_it_stops():
    meter = Input(profile().flow)
    meter.run(20, 3.0)
    after = meter.run(62, 0.0)
    assert after[9] <= 101  # no pulse for ten seconds
    assert after[-1] == 0


def test_a_trickle_never_reads_zero_while_the_total_rises():
    meter = Input(profile().flow)
    rates_mhz = meter.run(401, 1 / 40)
    assert meter.total == 10
    assert min(rates_mhz[41:]) > 0
    assert rates_mhz[-1] == 25


def test_a_saturated_meter_is_flagged_and_still_counted():
    meter = Input(profile().flow)
    assert meter.run(10, 10.0)[-1] == 8400
    assert meter.rate.out_of_range
    assert meter.total == 100


def test_a_burst_of_noise_is_flagged_and_left_out():
    rotor = Input(profile().rotor)
    rotor.run(10, 4.0)
    assert rotor.run(1, 5000.0) == [0]
    assert rotor.rate.out_of_range
    assert rotor.run(5, 4.0)[-1] == 4000
    assert rotor.total == 60


def test_a_lost_interrupt_loses_no_pulse():
    rate = PulseRate(profile().rotor, 0)
    for second in range(1, 11):
        rate.update(10 * second, 0, second * 10**6, 10**6)
    assert (rate.pulses, rate.rate_mhz) == (10, 10_000)


def test_a_late_poll_gives_the_same_rate():
    assert Input(profile().rotor).run(70, 4.5, step_s=7)[-1] in (4499, 4500, 4501)
