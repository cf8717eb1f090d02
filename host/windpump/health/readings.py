"""Sets each window beside the machine's curves. All the array work of the diagnosis is here."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from windpump.health.curves import BINS, WIND_STEP, Curves, Table
from windpump.health.windows import Columns
from windpump.models.numerics import Floats

USUAL_TURBULENCE = 0.15  # sd over mean, for a log that gives neither sd nor gust
GUST_SDS = 2.6  # a three-second gust is about this far above the mean
RPM_STEP = 0.25  # width of a baseline's bin, in the logarithm of speed
_TINY = 1e-9
# Five equally likely values of a normal variable, scaled to its variance.
_NORMAL = (-1.46, -0.6, 0.0, 0.6, 1.46)


class Reading(NamedTuple):
    """One window. NaN is unknown, and so fails every comparison.

    `lightness` is the logarithm of the wind that the loaded machine needs for this speed, over
    the wind measured: 0 on the machine file's curve, above 0 when the rotor runs too easily. The
    two after it are the values that a spinning wheel and an unloaded rotor would show.
    """

    end_s: float
    seconds: float
    flags: float
    wind_sd_m_s: float
    gust_m_s: float
    rpm_max: float
    wind_m_s: float
    rpm: float
    flow_l_min: float
    battery_v: float
    well_level_m: float
    tank_level_m: float
    lightness: float
    spinning_lightness: float
    unloaded_lightness: float
    peak_lightness: float
    peak_spinning_lightness: float
    peak_unloaded_lightness: float
    axial_wind_m_s: float
    sd_m_s: float  # of the wind: measured, or else guessed
    wind_for_rpm_m_s: float  # the least that could give this speed: with no load
    wind_for_pumping_m_s: float  # the least that could give this flow
    runaway_rpm: float  # with no load, in the gust
    running_rpm: float  # the mean over the part of the window in which the rotor ran
    expected_l_min: float  # at this speed, by the machine file
    sure_l_min: float  # the same with a slack rope, a starved suction pipe or a full meter
    possible_l_min: float  # from this wind, by the machine file
    wind_bin: int
    rpm_bin: int


def readings(curves: Curves, windows: Columns) -> Iterator[Reading]:
    wind, rpm, flow = windows.wind_m_s, windows.rpm, windows.flow_l_min
    sd = np.where(np.isnan(windows.wind_sd_m_s), _guessed_sd(windows), windows.wind_sd_m_s)
    gust = np.where(windows.gust_m_s >= wind, windows.gust_m_s, wind + GUST_SDS * sd)
    axial = curves.model.rotor.axial_wind_m_s(wind) / curves.felt
    # A furling rotor's speed depends more on its tail than on its load.
    facing = np.where(wind + sd < curves.furl_m_s, wind, np.nan)
    facing_gust = np.where(gust < curves.furl_m_s, windows.gust_m_s, np.nan)

    wind_rpm = curves.running_rpm(axial)
    peak_rpm = windows.rpm_max * wind / (gust + _TINY)
    running = np.maximum(rpm, np.fmin(np.nan_to_num(wind_rpm), peak_rpm)) + _TINY
    spread = np.nan_to_num(curves.running_rpm(curves.loaded(running) + sd) - running)
    speeds = [running + np.clip(spread, 0, running / 2) * by for by in _NORMAL]
    for_flow = curves.loaded(curves.rpm_for_flow(np.minimum(flow, curves.storm_l_min)))
    duty = np.clip((axial - curves.stall_m_s) / (curves.start_m_s - curves.stall_m_s + 0.01), 0, 1)

    def mean_flow(table: Table) -> Floats:
        return sum(map(table, speeds[1:]), table(speeds[0])) * (rpm / running / len(speeds))

    columns = (
        *windows,
        *_lightness(curves, rpm, facing),
        *_lightness(curves, windows.rpm_max, facing_gust),
        axial,
        sd,
        curves.unloaded(rpm),
        np.where(rpm > curves.still_rpm, np.minimum(for_flow, curves.loaded(rpm)), for_flow),
        curves.unloaded_rpm(gust),
        running,
        mean_flow(curves.flow),
        mean_flow(curves.sure_flow),
        np.nan_to_num(curves.flow(wind_rpm) * duty),
        _bin(wind, curves.stall_m_s, WIND_STEP),
        _bin(rpm, curves.turning_rpm, RPM_STEP),
    )
    return map(Reading._make, zip(*(column.tolist() for column in columns), strict=True))


def _guessed_sd(windows: Columns) -> Floats:
    wind, gust = windows.wind_m_s, windows.gust_m_s
    usual_m_s = USUAL_TURBULENCE * wind * (windows.seconds / 600) ** 0.15
    return np.where(gust >= wind, (gust - wind) / GUST_SDS, usual_m_s)


def _lightness(curves: Curves, rpm: Floats, wind_m_s: Floats) -> Floats:
    winds = np.array([wind_m_s, curves.spinning(rpm), curves.unloaded(rpm)])
    return np.asarray(np.log((curves.loaded(rpm) + _TINY) / (winds + _TINY)))


def _bin(values: Floats, least: float, step: float) -> Floats:
    edges = least * np.exp(step * np.arange(1, BINS))
    return np.asarray(np.searchsorted(edges, np.nan_to_num(values)))
