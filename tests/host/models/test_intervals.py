import numpy as np
import pytest

from pumpcore.record import Analog, Span
from pumpcore.summary import Summary
from windpump.machine import load_machine, parse_machine
from windpump.models.intervals import Intervals

# A SparkFun anemometer (0.667 m), two pulses a turn, and a 1.75 L bucket that tips in 0.3 s.
MILL = load_machine("farm-windmill")


def half_calm_record():
    summary = Summary()
    summary.add_pulses(3000, 600, 60)
    for second in range(600):
        summary.add_second(*((10_000, 2000, 200) if second < 300 else (0, 0, 0)))
    summary.add_gust((4, 20, 1))
    return summary.close(Span(1, 1, 1, 0, 0, 600), 0, 500, Analog(12_600))


def test_a_record_is_read_through_the_sensor_constants():
    row = Intervals.from_records(MILL, [half_calm_record()], [1200])
    found = (row.wind_m_s, row.wind_sd_m_s, row.gust_m_s, row.rpm, row.rpm_sd, row.rpm_max)
    assert np.concatenate(found) == pytest.approx([3.335, 3.335, 6.67, 30, 30, 60])
    assert row.litres == pytest.approx(60 * 1.75 / (1 - 0.2 * 0.3))
    assert (row.end_s, row.flowing_share, row.battery_v, row.correlation) == (1800, 0.5, 12.6, 1)
    assert np.isnan(row.well_level_m)
    assert [
        row.gusts.low_m_s.item(),
        row.gusts.high_m_s.item(),
        row.gusts.count.item(),
    ] == pytest.approx([1.334, 6.67, 0.5])


def test_an_anemometer_offset_counts_only_while_the_cups_turn():
    machine = parse_machine(MILL.text.replace('"sparkfun"', '"nrg-40"'), "mill")
    row = Intervals.from_records(machine, [half_calm_record()], [0])
    assert row.wind_m_s == pytest.approx((0.765 * 10 + 0.35) / 2)


def test_records_and_columns_join_and_part_again():
    logged = Intervals.from_columns(start_s=[600, 1200], seconds=600, wind_m_s=[3, 4])
    recorded = Intervals.from_records(MILL, [half_calm_record()], [0])
    joined = Intervals.joined([recorded, Intervals.from_records(MILL, [], []), logged])
    assert len(joined) == 3
    assert joined.wind_histogram.seconds.sum(axis=1).tolist() == [300, 0, 0]
    assert joined[np.isnan(joined.rpm)].wind_m_s.tolist() == [3, 4]
