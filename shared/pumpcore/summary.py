"""Turns one-second samples into a record."""

import math
from array import array

from pumpcore.histogram import RECORD_BINS, Histogram
from pumpcore.record import RECORD_GUSTS, Analog, Flow, Gusts, Record, Signal, Span

LONGEST_RECORD_S = 660


class Summary:
    """Gathers the samples of one record after another, in buffers that are allocated once.

    `totals` are the running pulse totals of wind, rotor and flow so far.
    """

    def __init__(self, totals: tuple[int, int, int] = (0, 0, 0)) -> None:
        self.totals = totals
        self._wind_mhz = array("I", bytes(4 * LONGEST_RECORD_S))
        self._rotor_mhz = array("I", bytes(4 * LONGEST_RECORD_S))
        self._last_wind_mhz = self._older_wind_mhz = 0
        self._begin()

    def _begin(self) -> None:
        self.seconds = self.flags = 0
        self.wind_pulses = self.rotor_pulses = self.flow_pulses = 0
        self._gust_sum_mhz = self._flow_peak_mhz = self._flowing_s = 0
        self._cycles: list[tuple[int, int, int]] = []

    def add_pulses(self, wind: int, rotor: int, flow: int) -> None:
        self.wind_pulses += wind
        self.rotor_pulses += rotor
        self.flow_pulses += flow

    def add_second(self, wind_mhz: int, rotor_mhz: int, flow_mhz: int) -> None:
        self._wind_mhz[self.seconds] = wind_mhz
        self._rotor_mhz[self.seconds] = rotor_mhz
        self.seconds += 1
        gust_sum_mhz = wind_mhz + self._last_wind_mhz + self._older_wind_mhz
        self._older_wind_mhz, self._last_wind_mhz = self._last_wind_mhz, wind_mhz
        if gust_sum_mhz > self._gust_sum_mhz:
            self._gust_sum_mhz = gust_sum_mhz
        if flow_mhz:
            self._flowing_s += 1
            if flow_mhz > self._flow_peak_mhz:
                self._flow_peak_mhz = flow_mhz

    def add_gust(self, cycle: tuple[int, int, int]) -> None:
        self._cycles.append(cycle)
        if len(self._cycles) > RECORD_GUSTS:
            self._cycles.remove(min(self._cycles, key=_pressure_range))

    def close(self, span: Span, state: int, gust_step_mhz: int, analog: Analog) -> Record:
        """The record of the seconds added so far, of which there must be one or more."""
        wind_total, rotor_total, flow_total = self.totals = (
            self.totals[0] + self.wind_pulses,
            self.totals[1] + self.rotor_pulses,
            self.totals[2] + self.flow_pulses,
        )
        winds = memoryview(self._wind_mhz)[: self.seconds]
        rotors = memoryview(self._rotor_mhz)[: self.seconds]
        wind_sd_mhz, rotor_sd_mhz, correlation = _spreads(winds, rotors)
        record = Record(
            span,
            self.flags,
            state,
            Signal(self.wind_pulses, wind_total, round(wind_sd_mhz), max(winds), _bins(winds)),
            Signal(self.rotor_pulses, rotor_total, round(rotor_sd_mhz), max(rotors), _bins(rotors)),
            Flow(self.flow_pulses, flow_total, self._flow_peak_mhz, self._flowing_s),
            self._gust_sum_mhz // 3,
            round(100 * correlation),
            Gusts(gust_step_mhz, self._cycles),
            analog,
        )
        self._begin()
        return record


def _pressure_range(cycle: tuple[int, int, int]) -> int:
    return cycle[1] * cycle[1] - cycle[0] * cycle[0]


def _spreads(winds: memoryview, rotors: memoryview) -> tuple[float, float, float]:
    """Both standard deviations and the correlation. Two passes, which single precision needs."""
    count = len(winds)
    wind_mean, rotor_mean = sum(winds) / count, sum(rotors) / count
    wind_squares = rotor_squares = products = 0.0
    for second in range(count):
        wind, rotor = winds[second] - wind_mean, rotors[second] - rotor_mean
        wind_squares += wind * wind
        rotor_squares += rotor * rotor
        products += wind * rotor
    wind_sd, rotor_sd = math.sqrt(wind_squares / count), math.sqrt(rotor_squares / count)
    varies = wind_sd >= 1 and rotor_sd >= 1
    return wind_sd, rotor_sd, products / count / (wind_sd * rotor_sd) if varies else 0.0


def _bins(rates_mhz: memoryview) -> Histogram:
    highest_mhz = max(rates_mhz)
    if not highest_mhz:
        return Histogram(0, 0, [])
    lowest_mhz = min(rate for rate in rates_mhz if rate)
    histogram = Histogram.spanning(lowest_mhz, highest_mhz, RECORD_BINS)
    for rate_mhz in rates_mhz:
        if rate_mhz:
            histogram.add(rate_mhz)
    return histogram
