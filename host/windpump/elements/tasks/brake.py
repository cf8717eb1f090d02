"""Shoe, band and disc brakes: torque, force and pressure, then heat and lining life."""

import math
from dataclasses import replace
from typing import Any

from windpump.elements.catalogue import MPA, Row, row_named, rows
from windpump.elements.tasks import brake_shapes
from windpump.elements.tasks.brake_keys import AnyBrake, Brake, BrakeResult, BrakeToSize
from windpump.elements.tasks.given import need, refuse_if
from windpump.elements.tasks.result import Check, at_least, at_most, verdict, warn_if
from windpump.elements.tasks.units import GRAVITY_M_S2

_MOST_CRANE_DECELERATION_M_S2 = 1.4
_DUTY_KEYS = ("inertia", "load_mass", "driving_torque")
_SHOE_KEYS = ("lining_start_angle", "lining_end_angle", "hinge_distance", "force_arm")
_DISC_KEYS = ("outer_diameter", "inner_diameter", "pad_angle", "pad_count", "pad_model")
_STOP_KEYS = ("speed", "wheel_diameter", "load_speed", "stops_per_hour", "heat_sink_mass")
_LARGER = "Use a larger brake, or a lining that bears more."


def check(given: Brake) -> BrakeResult:
    """A given brake, from one of its peak pressure, its force, its torque or a duty."""
    if given.kind == "disc":
        shape = brake_shapes.disc(given)
    else:
        drum_m = need(given.drum_diameter_m, "drum_diameter", "a drum brake")
        shape = _drum(given, drum_m, need(given.lining_width_m, "lining_width", "a drum brake"))
        for hinge in _hinge_checks(given, drum_m):
            refuse_if(not hinge.passed, "hinge_distance", f"is impossible. {hinge.advice}")
    duty_key = next(iter(given.stated(*_DUTY_KEYS)), "inertia")
    given.one_of("torque", "maximum_pressure", "actuating_force", duty_key)
    if shape.torque_nm is None or shape.maximum_pressure_pa is None:
        return shape
    if given.maximum_pressure_pa:
        return _applied(given, shape, given.maximum_pressure_pa / shape.maximum_pressure_pa)
    return _applied(given, shape, given.actuating_force_n or _torque_nm(given) / shape.torque_nm)


def size(given: BrakeToSize) -> BrakeResult:
    """The drum and lining of a shoe or band brake for a torque or a duty, and then its check."""
    refuse_if(given.kind == "disc", "kind", 'cannot be sized. Use the task "check".')
    given.one_of("torque", next(iter(given.stated(*_DUTY_KEYS)), "inertia"))
    torque_nm = _torque_nm(given)
    drum_m = math.cbrt(torque_nm / (given.sizing_pressure_pa * given.width_ratio))
    shape = _drum(given, drum_m, given.width_ratio * drum_m).adding(
        _hinge_checks(given, drum_m),
        warn_if(not 0.3 <= given.width_ratio <= 0.4, "A width ratio of 0.3 to 0.4 is usual."),
    )
    return _applied(given, shape, torque_nm / shape.torque_nm) if shape.torque_nm else shape


def _drum(given: AnyBrake, drum_m: float, width_m: float) -> BrakeResult:
    build = brake_shapes.band if given.kind == "band" else brake_shapes.shoes
    return build(given, drum_m, width_m)


def _hinge_checks(given: AnyBrake, drum_m: float) -> tuple[Check, ...]:
    if given.kind == "band" or given.hinge_distance_m is None:
        return ()
    compare, side = (at_most, "inside") if given.kind == "internal-shoe" else (at_least, "outside")
    advice = f"The hinge of an {given.kind} brake must lie {side} the drum's radius."
    return compare("hinge", "hinge_distance_m", given.hinge_distance_m, drum_m / 2, advice, True)


def _speed_rad_s(given: AnyBrake) -> float:
    given.one_of("speed", "wheel_diameter")
    if given.wheel_diameter_m:
        return 2 * need(given.load_speed_m_s, "load_speed", "a wheel") / given.wheel_diameter_m
    return need(given.speed_rad_s, "speed", "a stop")


def _torque_nm(given: AnyBrake) -> float:
    if given.torque_nm:
        return given.torque_nm
    time_s, speed_rad_s = need(given.stop_time_s, "stop_time", "a duty"), _speed_rad_s(given)
    torque_nm = given.inertia_kg_m2 * speed_rad_s / time_s + given.driving_torque_nm
    if given.load_mass_kg:
        speed_m_s = need(given.load_speed_m_s, "load_speed", "load_mass")
        slowing_m_s2 = speed_m_s / time_s + GRAVITY_M_S2 * (given.load_motion == "lowering")
        torque_nm += given.efficiency * given.load_mass_kg * slowing_m_s2 * speed_m_s / speed_rad_s
    refuse_if(torque_nm == 0, "inertia", "leaves nothing to stop. Give it, or load_mass.")
    return torque_nm


def _applied(given: AnyBrake, shape: BrakeResult, force_n: float) -> BrakeResult:
    loads: dict[str, Any] = {
        name: value * force_n
        for name, value in vars(shape).items()
        if name.endswith(("_n", "_nm", "_pa")) and value is not None
    }
    result = replace(shape, **loads)
    others = {"band": _SHOE_KEYS + _DISC_KEYS, "disc": (*_SHOE_KEYS, "wrap_angle", "drum_diameter")}
    unused = given.unused(
        f"a {given.kind} brake", *others.get(given.kind, ("wrap_angle", *_DISC_KEYS))
    )
    if given.stop_time_s:
        result = _stopped(given, result, given.stop_time_s)
    else:
        unused += given.unused("a brake with no stop_time", *_STOP_KEYS, "wear_depth")
    return _lined(given, result.adding((), unused))


def _stopped(given: AnyBrake, result: BrakeResult, time_s: float) -> BrakeResult:
    energy_j = (result.torque_nm or 0) * _speed_rad_s(given) * time_s / 2
    power_w = energy_j * given.stops_per_hour / 3600 if given.stops_per_hour else None
    sink_kg, speed_m_s, life_s = given.heat_sink_mass_kg, given.load_speed_m_s, None
    if given.stated("wear_depth", "specific_wear"):
        depth_m = need(given.wear_depth_m, "wear_depth", "the lining's life")
        wear_m3_j = need(given.specific_wear_m3_j, "specific_wear", "the lining's life")
        wear_m3_s = wear_m3_j * need(power_w, "stops_per_hour", "the lining's life")
        life_s = result.lining_area_m2 * depth_m * given.contact_ratio / wear_m3_s
    is_harsh = (speed_m_s or 0) / time_s > _MOST_CRANE_DECELERATION_M_S2 or not 0.5 <= time_s <= 5
    return replace(
        result,
        stop_energy_j=energy_j,
        stop_distance_m=speed_m_s * time_s / 2 if speed_m_s else None,
        mean_power_w=power_w,
        temperature_rise_k=energy_j / (sink_kg * given.specific_heat_j_kg_k) if sink_kg else None,
        lining_life_s=life_s,
    ).adding(
        warnings=warn_if(
            is_harsh and given.load_motion == "lowering",
            "A crane should stop in 0.5 to 5 s, and slow by less than 1.4 m/s^2 (4.6 ft/s^2).",
        )
        + warn_if(sink_kg, "The temperature is for one stop from cold. Repeated stops run hotter.")
    )


def _against(lining: Row, given: AnyBrake, result: BrakeResult) -> BrakeResult:
    peak_pa, most_pa = result.maximum_pressure_pa or 0, float(lining["max_pressure_MPa"]) * MPA
    pressure = at_most("lining pressure", "maximum_pressure_pa", peak_pa, most_pa, _LARGER)
    heat: tuple[Check, ...] = ()
    if (rise_k := result.temperature_rise_k) is not None:
        room_k = float(lining["max_temperature_degC"]) + 273.15 - given.ambient_temperature_k
        heat = at_most("lining heat", "temperature_rise_k", rise_k, room_k, "Use a heavier drum.")
    judged = replace(result, pressure_ok=verdict(pressure), temperature_ok=verdict(heat))
    return judged.adding(pressure + heat)


def _lined(given: AnyBrake, result: BrakeResult) -> BrakeResult:
    if given.lining is None:
        choices = tuple(
            {"lining": row["lining"], "pressure_ok": fit.pressure_ok}
            | ({} if fit.temperature_ok is None else {"temperature_ok": fit.temperature_ok})
            for row in rows("friction-linings")
            if row["contains_asbestos"] != "yes"
            for fit in [_against(row, given, result)]
        )
        unjudged = "No lining is named, so pressure and heat are not part of the verdict."
        return replace(result, rows=choices).adding((), (unjudged,))
    lining = row_named("friction-linings", given.lining)
    least, most = float(lining["min_friction"]), float(lining["max_friction"])
    return _against(lining, given, result).adding(
        warnings=warn_if(
            not least <= given.friction_coefficient <= most,
            f"This lining's friction coefficient is listed as {least:g} to {most:g}.",
        )
        + warn_if(
            lining["contains_asbestos"] == "yes",
            "This lining holds asbestos. It is listed to assess old brakes: never fit it.",
        )
    )
