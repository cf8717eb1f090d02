"""What happened within each interval, rebuilt from what was kept of it.

An interval becomes a few dozen speeds, each with its share of the time and the winds that go with
it. Speed and wind keep their own distributions, and a Gaussian copula with the recorded
correlation joins them. Where a log has no histograms the distributions are taken as normal.
"""

from dataclasses import dataclass
from statistics import NormalDist

import numpy as np

from pumpcore.record import RECORD_GUSTS
from pumpcore.summary import LONGEST_RECORD_S
from windpump.models.intervals import GustCycles, Histograms, Intervals
from windpump.models.numerics import Floats, Mask, cell
from windpump.models.pump_model import PumpModel
from windpump.models.water_yield import is_running

# Slices of a distribution, thinnest at the top, where wear rises steeply. The last is one
# second in ten minutes.
_EDGES = np.array([0, *(NormalDist().cdf(z) for z in np.linspace(-2.2, 2.935, 27)), 1])
_SHARES = np.diff(_EDGES)
_MIDDLES = _EDGES[:-1] + _SHARES / 2
_SCORES = np.array([NormalDist().inv_cdf(middle) for middle in _MIDDLES])
# A Gauss-Hermite rule, for the wind at a given speed.
_SCATTER, _HERMITE_WEIGHTS = np.polynomial.hermite_e.hermegauss(4)
SCATTER_WEIGHTS = _HERMITE_WEIGHTS / _HERMITE_WEIGHTS.sum()

_DISTINCT_SPEEDS = 1.3  # closer than this, a small error in the wind turns one into the other
# A record keeps only its largest gusts. The rest count as so many of the smallest that it kept.
_UNKEPT_GUSTS = 8
_CUP_SMOOTHING = 0.015  # of a gust's range, which lagging cups and one-second means shave off

# For logs that leave these out. All are as in ten minutes of simulated gusts.
_USUAL_CORRELATION = 0.85
_WIND_PEAK_SDS = 2.6
_RPM_PEAK_SDS = 2.7
_RPM_FOLLOWS = 0.85  # the rotor's inertia smooths the rest of the wind's variation
_GUST_SDS = np.array([2.8, 2.1, 1.5, 1.0])  # half the range of a cycle
_GUSTS_A_SECOND = np.array([1, 2, 6, 18]) / 600


@dataclass(frozen=True, eq=False)
class Duty:
    """Rows are intervals, and columns rising speeds. `wind_m_s` has a third axis, whose entries
    count by `SCATTER_WEIGHTS`. Time at a standstill is only in `length_s`.
    """

    rpm: Floats
    wind_m_s: Floats
    loaded_s: Floats
    unloaded_s: Floats
    gusts: GustCycles
    length_s: Floats

    @property
    def seconds(self) -> Floats:
        return self.loaded_s + self.unloaded_s


def with_speeds(model: PumpModel, intervals: Intervals) -> tuple[Floats, Floats]:
    """Mean wind and speed, each from the model where only the other is known.

    Cups that stand while water flows are dead.
    """
    wind_m_s, rpm = intervals.wind_m_s, intervals.rpm
    modelled = np.isnan(rpm)
    if modelled.any():
        winds_m_s = np.nan_to_num(wind_m_s)
        running = np.where(
            np.isnan(intervals.flow_l_min), is_running(model, winds_m_s), intervals.flow_l_min > 0
        )
        rpm = np.where(modelled, model.running_rpm(winds_m_s) * running, rpm)
    unknown = np.isnan(wind_m_s) | ((wind_m_s == 0) & (intervals.flow_l_min > 0))
    if unknown.any():
        wind_m_s = np.where(unknown, model.wind_for_rpm(rpm), wind_m_s)
    return wind_m_s, rpm


def runs_away(model: PumpModel, wind_m_s: Floats, rpm: Floats, flow_l_min: Floats) -> Mask:
    """Whether a speed is nearer the unloaded one than the pumping one.

    Where the two lie too close to be told apart, the flow meter decides, if there is one.
    """
    wind_m_s = np.maximum(wind_m_s, min(1.1 * model.stall_wind_m_s, 100))
    pumping_rpm, unloaded_rpm = model.running_rpm(wind_m_s), model.unloaded_rpm(wind_m_s)
    distinct = unloaded_rpm > _DISTINCT_SPEEDS * pumping_rpm
    return np.asarray(np.where(distinct, 2 * rpm > pumping_rpm + unloaded_rpm, flow_l_min == 0))


def duty_of(model: PumpModel, intervals: Intervals, mean_m_s: Floats, mean_rpm: Floats) -> Duty:
    """The means are those of `with_speeds`."""
    recorded = ~np.isnan(intervals.correlation)
    wind_sd_m_s = _wind_sd_m_s(model, intervals, mean_m_s)
    winds_m_s = np.maximum(mean_m_s[:, None] + wind_sd_m_s[:, None] * _SCORES, 0)
    rpm = _normal_rpm(model, intervals, mean_m_s, wind_sd_m_s, mean_rpm)
    turning = (mean_rpm > 0).astype(float)
    gusts, length_s = intervals.gusts, np.maximum(intervals.seconds, 1e-9)
    if recorded.any():
        slices, share = _slices(intervals.wind_histogram, length_s, mean_m_s, wind_sd_m_s)
        winds_m_s = np.where((share > 0)[:, None], slices, winds_m_s)
        winds_m_s[:, -1] = np.fmax(winds_m_s[:, -1], intervals.gust_m_s)
        slices, share = _slices(intervals.rpm_histogram, length_s, mean_rpm, intervals.rpm_sd)
        rpm = np.where((share > 0)[:, None], np.minimum(slices, intervals.rpm_max[:, None]), rpm)
        rpm[:, -1] = np.where(
            (share > 0) & (length_s <= LONGEST_RECORD_S), intervals.rpm_max, rpm[:, -1]
        )
        turning = np.where(share > 0, share, turning)
        gusts = _with_unkept_gusts(_unsmoothed(gusts), length_s)
    if not recorded.all():
        gusts = _with_usual_gusts(gusts, mean_m_s, wind_sd_m_s, intervals.seconds * ~recorded)
    # Every turn that was counted is kept.
    rpm = rpm * (mean_rpm / np.maximum(turning * (rpm @ _SHARES), 1e-9))[:, None]
    seconds = (intervals.seconds * turning)[:, None] * _SHARES
    loaded = _loaded_shares(model, intervals, turning, winds_m_s, rpm)
    correlation = np.where(recorded, intervals.correlation, _USUAL_CORRELATION)
    winds_m_s = _winds_at_each_speed(winds_m_s, turning, correlation)
    return Duty(rpm, winds_m_s, seconds * loaded, seconds * (1 - loaded), gusts, length_s)


def _wind_sd_m_s(model: PumpModel, intervals: Intervals, mean_m_s: Floats) -> Floats:
    """As measured, else from the gust, else from the roughness of the ground."""
    site = model.machine.site
    intensity = min(1 / np.log(site.hub_height_m / site.roughness_m), 0.4)
    usual_m_s = mean_m_s * intensity * np.minimum(intervals.seconds / 600, 1) ** (1 / 3)
    from_gust_m_s = np.maximum(intervals.gust_m_s - mean_m_s, 0) / _WIND_PEAK_SDS
    sd_m_s = _first_known(intervals.wind_sd_m_s, from_gust_m_s, usual_m_s)
    return np.where(mean_m_s == intervals.wind_m_s, sd_m_s, usual_m_s)


def _normal_rpm(
    model: PumpModel, intervals: Intervals, wind_m_s: Floats, wind_sd_m_s: Floats, mean_rpm: Floats
) -> Floats:
    wind_m_s = np.maximum(wind_m_s, min(1.2 * model.stall_wind_m_s, 100))
    rise_rpm = np.abs(model.running_rpm(wind_m_s + wind_sd_m_s) - model.running_rpm(wind_m_s))
    from_peak_rpm = np.maximum(intervals.rpm_max - mean_rpm, 0) / _RPM_PEAK_SDS
    sd_rpm = _first_known(intervals.rpm_sd, from_peak_rpm, _RPM_FOLLOWS * rise_rpm)
    rpm = np.maximum(mean_rpm[:, None] + sd_rpm[:, None] * _SCORES, 0)
    return np.asarray(np.fmin(rpm, np.maximum(intervals.rpm_max, mean_rpm)[:, None]))


def _first_known(best: Floats, next_best: Floats, last: Floats) -> Floats:
    return np.where(np.isnan(best), np.where(np.isnan(next_best), last, next_best), best)


def _slices(
    histograms: Histograms, seconds: Floats, mean: Floats, sd: Floats
) -> tuple[Floats, Floats]:
    """The mean of each slice of the time in motion, and that time's share of the interval.

    Bins are coarse, so the slices are then shifted and stretched to the exact mean and deviation.
    """
    moving_s = histograms.seconds.sum(axis=1)
    share = np.minimum(moving_s / seconds, 1)
    bins = (histograms.seconds / np.maximum(moving_s, 1)[:, None])[:, None, :]
    below = np.clip(_EDGES[:, None] - (np.cumsum(bins, axis=2) - bins), 0, bins)
    places = np.arange(bins.shape[2]) + below / np.maximum(2 * bins, 1e-12)
    in_bins = np.diff((below * places).sum(axis=2)) / _SHARES
    slices = histograms.first[:, None] + histograms.width[:, None] * in_bins

    per_share = 1 / np.maximum(share, 1e-9)
    moving_mean = mean * per_share
    variance = np.maximum((sd**2 + mean**2) * per_share - moving_mean**2, 0)
    spread = slices - (slices @ _SHARES)[:, None]
    stretch = np.clip(np.sqrt(variance / np.maximum(spread**2 @ _SHARES, 1e-12)), 0, 1.25)
    return np.maximum(moving_mean[:, None] + stretch[:, None] * spread, 0), share


def _loaded_shares(
    model: PumpModel, intervals: Intervals, turning: Floats, winds_m_s: Floats, rpm: Floats
) -> Floats:
    """How much of each slice had water to lift.

    Seconds without flow are the slowest ones, unless the rotor ran away in this interval. A rotor
    that stays slow is loaded whatever the flow meter says.
    """
    flow_l_min = intervals.flow_l_min
    upper = _MIDDLES > 0.8
    top_m_s, top_rpm = winds_m_s[:, upper].mean(axis=1), rpm[:, upper].mean(axis=1)
    ran_away = runs_away(model, top_m_s, top_rpm, flow_l_min)[:, None]
    flowing = intervals.flowing_share
    if np.isnan(flowing).any():
        healthy_l_min = np.maximum(model.flow_l_min(model.running_rpm(winds_m_s @ _SHARES)), 1e-9)
        guess = np.where(ran_away[:, 0], np.nan_to_num(flow_l_min) / healthy_l_min, 1)
        flowing = np.where(np.isnan(flowing), guess, flowing)
    dry = np.clip(1 - flowing / np.maximum(turning, 1e-9), 0, 1)[:, None]
    too_slow = ((rpm < model.priming_rpm) @ _SHARES)[:, None]
    first = np.where(ran_away, np.minimum(too_slow, dry), dry * (dry < 1))
    last = np.where(ran_away, first + 1 - dry, 1)
    return np.asarray(np.diff(np.clip(_EDGES, first, last)) / _SHARES)


def _winds_at_each_speed(winds_m_s: Floats, turning: Floats, correlation: Floats) -> Floats:
    rank = 1 - turning[:, None] * (1 - _MIDDLES)
    scores = np.interp(rank, _MIDDLES, _SCORES) * correlation[:, None]
    scatter = np.sqrt(1 - correlation**2)[:, None, None] * _SCATTER
    position = np.interp(scores[..., None] + scatter, _SCORES, np.arange(len(_SCORES)))
    index, across = cell(position, len(_SCORES))
    index += len(_SCORES) * np.arange(len(index))[:, None, None]
    return np.asarray(winds_m_s.take(index) * (1 - across) + winds_m_s.take(index + 1) * across)


def _unsmoothed(gusts: GustCycles) -> GustCycles:
    shaved_m_s = _CUP_SMOOTHING / 2 * (gusts.high_m_s - gusts.low_m_s)
    return GustCycles(gusts.low_m_s - shaved_m_s, gusts.high_m_s + shaved_m_s, gusts.count)


def _with_unkept_gusts(gusts: GustCycles, seconds: Floats) -> GustCycles:
    if gusts.count.shape[1] < RECORD_GUSTS:
        return gusts
    full = gusts.count[:, RECORD_GUSTS - 1] > 0
    sizes = np.where(gusts.count > 0, gusts.high_m_s**2 - gusts.low_m_s**2, np.inf)
    count = gusts.count.copy()
    count[np.arange(len(count)), sizes.argmin(axis=1)] += _UNKEPT_GUSTS * full * seconds / 600
    return GustCycles(gusts.low_m_s, gusts.high_m_s, count)


def _with_usual_gusts(
    gusts: GustCycles, mean_m_s: Floats, sd_m_s: Floats, seconds: Floats
) -> GustCycles:
    swing_m_s = sd_m_s[:, None] * _GUST_SDS
    return GustCycles(
        np.hstack([gusts.low_m_s, np.maximum(mean_m_s[:, None] - swing_m_s, 0)]),
        np.hstack([gusts.high_m_s, mean_m_s[:, None] + swing_m_s]),
        np.hstack([gusts.count, seconds[:, None] * _GUSTS_A_SECOND]),
    )
