import gzip
import math

import numpy as np
import pytest

from support.needs import public_data
from windpump.bench.plant.gusts import Turbulence
from windpump.bench.plant.weather import Climate, MeasuredWind, SteadyWind, Weather

DAY_S = 86_400
OPEN_COUNTRY = Turbulence.at(4.4, 0.03, None)
BANDS_HZ = [(0.005, 0.015), (0.015, 0.05), (0.05, 0.15), (0.15, 0.45)]


def weather(wind, seed=1, duration_s=DAY_S):
    return Weather(wind, OPEN_COUNTRY, seed, duration_s)


def variance_by_band(wind_m_s):
    rows = wind_m_s[: len(wind_m_s) // 600 * 600].reshape(-1, 600).astype(float)
    power = (2 * np.abs(np.fft.rfft(rows) / 600) ** 2).mean(axis=0)
    hz = np.fft.rfftfreq(600) + 1e-9
    return np.array([power[(hz >= low) & (hz < high)].sum() for low, high in BANDS_HZ])


def test_gusts_have_the_spectrum_and_intensity_of_the_eurocode():
    wind = weather(SteadyWind(9.0)).wind_m_s(0, DAY_S)

    def above(hz):  # the integral of 6.8 f L / (1 + 10.2 f L)^(5/3), with L = 45.4 m at 4.4 m
        return (1 + 10.2 * (hz - 1 / 1200) * 45.4 / 9) ** (-2 / 3)

    shares = np.array([above(low) - above(high) for low, high in BANDS_HZ])
    found = variance_by_band(wind)
    assert found / found.sum() == pytest.approx(shares / shares.sum(), rel=0.08)
    assert wind.mean() == pytest.approx(9, rel=0.01)
    assert wind.std() / 9 == pytest.approx(1 / math.log(4.4 / 0.03), rel=0.05)


def test_gusts_filled_into_measured_rows_resemble_the_gusts_that_were_measured():
    with gzip.open(public_data("wind/finse_norway_1hz.csv.gz"), "rt") as file:
        measured = np.array([float(line.split(",")[1].strip() or 4) for line in list(file)[1:]])
    rows = measured.reshape(-1, 600)
    filled = weather(MeasuredWind(rows.mean(axis=1), rows.std(axis=1))).wind_m_s(0, rows.size)
    assert variance_by_band(filled) == pytest.approx(variance_by_band(measured), rel=0.35)


@pytest.mark.parametrize("row_s", [60, 600, 3600])
def test_filled_rows_keep_their_mean_and_sd(row_s):
    means, sds = np.array([6.0, 9, 4, 0, 0.4, 12, 12]), np.array([1.0, 2, 0.3, 0, 0.1, 2.5, 0])
    rows = weather(MeasuredWind(means, sds, row_s)).wind_m_s(0, 7 * row_s).reshape(7, row_s)
    assert rows.mean(axis=1) == pytest.approx(means, abs=1e-4)
    assert rows.std(axis=1) == pytest.approx(sds, abs=0.01)
    assert rows.min() >= 0


def test_rows_join_without_a_jump():
    changes = np.abs(np.diff(weather(Climate(7.0)).wind_m_s(0, 3 * DAY_S)))
    assert changes[599::600].mean() < 1.2 * changes.mean()


def test_one_second_rows_are_played_as_they_are_and_repeat():
    played = weather(MeasuredWind(np.array([1.0, 5, 2.5]), row_s=1)).wind_m_s(1, 5)
    assert played.tolist() == [5, 2.5, 1, 5, 2.5]


def test_wind_depends_on_the_seed_and_not_on_the_order_of_asking():
    whole = weather(Climate(6.0), duration_s=3 * DAY_S).wind_m_s(0, 2 * DAY_S)
    part = weather(Climate(6.0), duration_s=900 * DAY_S).wind_m_s(DAY_S - 70, 200)
    assert np.array_equal(part, whole[DAY_S - 70 : DAY_S + 130])
    assert not np.array_equal(part, weather(Climate(6.0), seed=2).wind_m_s(DAY_S - 70, 200))


def test_a_climate_follows_its_weibull_distribution():
    skies = [weather(Climate(6.0), seed).wind_m_s(0, DAY_S) for seed in range(150)]
    means = np.array([sky.reshape(-1, 600).mean(axis=1) for sky in skies])
    for speed in (2, 6, 10):
        below = 1 - math.exp(-math.pi / 4 * (speed / 6) ** 2)
        assert (means < speed).mean() == pytest.approx(below, abs=0.05)
