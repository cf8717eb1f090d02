"""A full oil-film bearing under steady load at constant speed, by Reynolds's equation.

It does not describe greased, wooden, dry or rocking bearings.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Annotated

from pydantic import Field

from windpump.elements.oil_film import Film, film_at, oil_viscosity_pa_s, sommerfeld_range
from windpump.elements.tasks.given import (
    POSITIVE,
    AngularSpeed,
    Force,
    Given,
    Length,
    LengthOrZero,
    Pressure,
    name_in,
    need,
    refuse_if,
)
from windpump.elements.tasks.result import Result, at_least, ratio, warn_if
from windpump.elements.tasks.solve import rising_root
from windpump.inputs import quantities
from windpump.inputs.quantities import in_unit

MAX_POINTS = 1000
_ZERO_C_K = 273.15
_HOTTEST_USUAL_K = _ZERO_C_K + 120
_RISE_K_PER_PA = 8.30e-6
_LENGTH_RATIOS = (0.25, 2.0)
_FULL_FILM_RATIO = 3
_THICKER = "Use thicker oil, a larger bearing or a higher speed, or fit a rolling bearing."
_SWEPT = (
    "minimum_film_thickness_m",
    "power_loss_w",
    "temperature_rise_k",
    "oil_flow_m3_s",
    "maximum_pressure_pa",
)
Oil = Annotated[str, name_in("oil-viscosity")]
Viscosity = Annotated[float, in_unit("Pa*s", "30 mPa*s"), POSITIVE]
OilTemperature = Annotated[quantities.Temperature, Field(ge=_ZERO_C_K - 40.001, le=_ZERO_C_K + 250)]


class _Journal(Given):
    diameter_m: Annotated[Length, "d = 2 r"]
    radial_load_n: Annotated[Force, "W"]
    speed_rad_s: Annotated[AngularSpeed, "N, in turns a second below"]
    oil: Annotated[Oil | None, "from the table oil-viscosity; or give viscosity"] = None
    inlet_temperature_k: Annotated[OilTemperature | None, "of the oil"] = None
    viscosity_pa_s: Annotated[Viscosity | None, "mu, dynamic, as it works"] = None
    journal_roughness_m: Annotated[LengthOrZero | None, "rms; see surface-roughness"] = None
    bearing_roughness_m: Annotated[LengthOrZero | None, "rms"] = None


class _OfLength(_Journal):
    length_m: Annotated[Length | None, "l; or give unit_load"] = None
    unit_load_pa: Annotated[Pressure | None, "P, a target; see journal-unit-loads"] = None

    def chosen_length_m(self) -> float:
        self.one_of("length", "unit_load")
        diameter_m, unit_load_pa = self.diameter_m, self.unit_load_pa or math.nan
        length_m = self.length_m or self.radial_load_n / (unit_load_pa * diameter_m)
        complaint = (
            f"makes the bearing {length_m / diameter_m:.3g} diameters long. The method covers "
            "0.25 to 2: change it, or diameter."
        )
        key = "length" if self.length_m else "unit_load"
        refuse_if(not _is_listed(length_m / diameter_m), key, complaint)
        return length_m


class _OfClearance(_Journal):
    radial_clearance_m: Annotated[Length, "c, half the difference of the diameters"]


class _Range(Given):
    start_m: Annotated[Length, "the first point"]
    stop_m: Annotated[Length, "the last point"]
    step_m: Annotated[Length, "for 1000 points at most"]

    def points_m(self) -> list[float]:
        steps = round((self.stop_m - self.start_m) / self.step_m, 6)
        refuse_if(steps < 0, "stop", "must be at least start.")
        complaint = f"makes more points than the limit of {MAX_POINTS}. Take a larger step."
        refuse_if(steps >= MAX_POINTS, "step", complaint)
        return [self.start_m + n * self.step_m for n in range(int(steps) + 1)]


class Journal(_OfLength, _OfClearance):
    pass


class ClearanceSweep(_Range, _OfLength):
    pass


class LengthSweep(_Range, _OfClearance):
    pass


@dataclass(frozen=True, kw_only=True)
class JournalResult(Result):
    length_m: Annotated[float, "l"]
    length_ratio: Annotated[float, "l / d"]
    unit_load_pa: Annotated[float, "P = W / (l d)"]
    viscosity_pa_s: Annotated[float, "mu; for an oil, at the inlet temperature plus half the rise"]
    sommerfeld_number: Annotated[float, "S = (r/c)^2 mu N / P"]
    eccentricity_ratio: Annotated[float | None, "e, from the table at S and l/d"] = None
    minimum_film_thickness_m: Annotated[float | None, "h0 = c (1 - e)"] = None
    friction_coefficient: Annotated[float | None, "f, from the table's (r/c) f"] = None
    friction_torque_nm: Annotated[float | None, "f W r"] = None
    power_loss_w: Annotated[float | None, "2 pi N x friction torque"] = None
    oil_flow_m3_s: Annotated[float | None, "Q, from the table's Q / (r c N l)"] = None
    side_flow_m3_s: Annotated[float | None, "Qs, from the table's Qs / Q"] = None
    maximum_pressure_pa: Annotated[float | None, "from the table's P / Pmax"] = None
    temperature_rise_k: Annotated[float | None, "the oil carries off all the heat"] = None
    outlet_temperature_k: Annotated[float | None, "inlet + rise"] = None
    film_ratio: Annotated[float | None, "h0 / the two roughnesses' root sum of squares"] = None


@dataclass(frozen=True, kw_only=True)
class SweepResult(Result):
    point_count: Annotated[int, "from start to stop"]
    best_radial_clearance_m: Annotated[float | None, "the point with the thickest film"] = None
    best_length_m: Annotated[float | None, "the point with the thickest film"] = None
    best_film_thickness_m: Annotated[float | None, "at that point"] = None
    lowest_power_loss_w: Annotated[float | None, "of all points"] = None
    highest_temperature_rise_k: Annotated[float | None, "of all points"] = None


def check(given: Journal) -> JournalResult:
    """Film, friction, flow, heat and pressure of one bearing."""
    _check_clearance(given, given.radial_clearance_m, "radial_clearance")
    return _running(given, given.chosen_length_m(), given.radial_clearance_m)


def sweep_clearance(given: ClearanceSweep) -> SweepResult:
    """The check over a range of radial clearances, to trade film against loss and heat."""
    _check_clearance(given, given.stop_m, "stop")
    length_m = given.chosen_length_m()
    runs = {m: _running(given, length_m, m) for m in given.points_m()}
    result, best_m = _swept("radial_clearance_m", runs)
    return replace(result, best_radial_clearance_m=best_m)


def sweep_length(given: LengthSweep) -> SweepResult:
    """The check over a range of lengths, from 0.25 to 2 diameters."""
    _check_clearance(given, given.radial_clearance_m, "radial_clearance")
    points_m, complaint = given.points_m(), "is outside the method's 0.25 to 2 diameters."
    refuse_if(not _is_listed(points_m[0] / given.diameter_m), "start", complaint)
    refuse_if(not _is_listed(points_m[-1] / given.diameter_m), "stop", complaint)
    runs = {m: _running(given, m, given.radial_clearance_m) for m in points_m}
    result, best_m = _swept("length_m", runs)
    return replace(result, best_length_m=best_m)


def _is_listed(length_ratio: float) -> bool:
    return _LENGTH_RATIOS[0] <= round(length_ratio, 6) <= _LENGTH_RATIOS[1]


def _check_clearance(given: _Journal, clearance_m: float, key: str) -> None:
    complaint = "is over a twentieth of diameter. A thousandth is usual: check the unit."
    refuse_if(clearance_m > given.diameter_m / 20, key, complaint)


def _swept(name: str, runs: dict[float, JournalResult]) -> tuple[SweepResult, float | None]:
    table = tuple({name: m} | {n: getattr(run, n) for n in _SWEPT} for m, run in runs.items())
    result = SweepResult(point_count=len(runs), rows=table)
    solved = {m: run for m, run in runs.items() if run.minimum_film_thickness_m}
    if not solved:
        nearest = max(runs.values(), key=lambda run: run.checks[0].margin)
        return result.adding(nearest.checks, nearest.warnings), None
    best_m = max(solved, key=lambda m: solved[m].minimum_film_thickness_m or 0)
    blank = "The blank points are outside the table: no full film forms, or the load is slight."
    return replace(
        result,
        best_film_thickness_m=solved[best_m].minimum_film_thickness_m,
        lowest_power_loss_w=min(run.power_loss_w or 0 for run in solved.values()),
        highest_temperature_rise_k=max(run.temperature_rise_k or 0 for run in solved.values()),
        checks=solved[best_m].checks,
        warnings=solved[best_m].warnings + warn_if(len(solved) < len(runs), blank),
    ), best_m


def _rise_k(film: Film, unit_load_pa: float) -> float:
    cooling_flow = (1 - film.side_flow_ratio / 2) * film.flow_variable
    return _RISE_K_PER_PA * unit_load_pa * film.friction_variable / cooling_flow


def _viscosity_pa_s(given: _Journal, rise_k_at: Callable[[float], float]) -> float:
    """For an oil, at the temperature rise that reproduces itself."""
    given.one_of("oil", "viscosity")
    if given.viscosity_pa_s:
        return given.viscosity_pa_s
    inlet_k = need(given.inlet_temperature_k, "inlet_temperature", "an oil")

    def warmed_pa_s(rise_k: float) -> float:
        return oil_viscosity_pa_s(given.oil or "", inlet_k + rise_k / 2 - _ZERO_C_K)

    return warmed_pa_s(rising_root(lambda k: k - rise_k_at(warmed_pa_s(k)), 0.0, 50.0))


def _running(given: _Journal, length_m: float, clearance_m: float) -> JournalResult:
    radius_m, turns_hz = given.diameter_m / 2, given.speed_rad_s / math.tau
    length_ratio = length_m / given.diameter_m
    load_pa = given.radial_load_n / (length_m * given.diameter_m)
    per_pa_s = (radius_m / clearance_m) ** 2 * turns_hz / load_pa
    viscosity_pa_s = _viscosity_pa_s(
        given, lambda pa_s: _rise_k(film_at(pa_s * per_pa_s, length_ratio), load_pa)
    )
    number, (least, most) = viscosity_pa_s * per_pa_s, sommerfeld_range(length_ratio)
    no_film = f"No full oil film forms, so the surfaces rub. {_THICKER}"
    result = JournalResult(
        length_m=length_m,
        length_ratio=length_ratio,
        unit_load_pa=load_pa,
        viscosity_pa_s=viscosity_pa_s,
        sommerfeld_number=number,
        checks=at_least("full film", "sommerfeld_number", number, least, no_film),
    )
    if number < least:
        return result.adding((), ("No full film forms. That is common at wind pump speeds.",))
    if number > most:
        return result.adding((), ("The load is too light for the table, and the shaft may whirl.",))
    film = film_at(number, length_ratio)
    friction = film.friction_variable * clearance_m / radius_m
    flow_m3_s = film.flow_variable * radius_m * clearance_m * turns_hz * length_m
    thinnest_m, rise_k = clearance_m * (1 - film.eccentricity_ratio), _rise_k(film, load_pa)
    outlet_k = given.inlet_temperature_k + rise_k if given.inlet_temperature_k else None
    film_ratio = _film_ratio(given, thinnest_m)
    is_hot = outlet_k and outlet_k > _HOTTEST_USUAL_K
    result = replace(
        result,
        eccentricity_ratio=film.eccentricity_ratio,
        minimum_film_thickness_m=thinnest_m,
        friction_coefficient=friction,
        friction_torque_nm=friction * given.radial_load_n * radius_m,
        power_loss_w=friction * given.radial_load_n * radius_m * given.speed_rad_s,
        oil_flow_m3_s=flow_m3_s,
        side_flow_m3_s=flow_m3_s * film.side_flow_ratio,
        maximum_pressure_pa=load_pa / film.pressure_ratio,
        temperature_rise_k=rise_k,
        outlet_temperature_k=outlet_k,
        film_ratio=film_ratio,
        warnings=warn_if(given.oil, "Oils of one grade differ widely. Prefer a known viscosity.")
        + warn_if(is_hot, "Mineral oil ages quickly above 120 degC (250 degF)."),
    )
    if film_ratio is None:
        return result.adding((), ("Without the two roughnesses, the film may still be too thin.",))
    advice = f"The surfaces {'rub' if film_ratio < 1 else 'touch at times'}. {_THICKER}"
    return result.adding(at_least("roughness", "film_ratio", film_ratio, _FULL_FILM_RATIO, advice))


def _film_ratio(given: _Journal, film_m: float) -> float | None:
    if not given.stated("journal_roughness", "bearing_roughness"):
        return None
    journal_m = need(given.journal_roughness_m, "journal_roughness", "the film ratio")
    bearing_m = need(given.bearing_roughness_m, "bearing_roughness", "the film ratio")
    return ratio(film_m, math.hypot(journal_m, bearing_m))
