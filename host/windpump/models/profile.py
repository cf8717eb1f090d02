"""Reduces a full model to the constants and small tables that a device interpolates."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import lru_cache, partial

import numpy as np

from pumpcore import profile as device
from pumpcore.messages import MOST_PARTS
from pumpcore.table import Table
from windpump.errors import InputError
from windpump.machine.sensors import Sensors
from windpump.models.limits import safe_rpm
from windpump.models.metering import LONGEST_GAP_S, delivery_rpm, gust_step_mhz, least_flow_l_min
from windpump.models.numerics import RAD_S_PER_RPM, Floats, Values, bilinear
from windpump.models.pump_model import PumpModel
from windpump.models.wear import WearPart, wear_parts

MOST_BYTES = 10_000
LEAST_GUST_STEPS = 4
TOP_WIND_M_S = 32.0  # past this, each table's edge holds

_GRID_POINTS = (2, 5, 9, 13, 17, 25, 33, 49, 65)
_CLOSE_ENOUGH = 0.002
# The error worth one more sample. It is raised until the profile fits.
_PRICES = 2e-5 * 1.25 ** np.arange(60)
_UNLOADED_WEIGHT = 0.3  # a rotor seldom runs unloaded for long
_NEGLIGIBLE_USE = 1e-13  # of a life for each cycle: a millionth in a year of running
_START_MARGIN = 1.3  # for a rotor that is weaker than its file, and cups that read high
_NEVER_M_S = 1e6

Surface = Callable[[Values, Values], Values]


@lru_cache(maxsize=256)
def compile_profile(model: PumpModel) -> device.Profile:
    """The finest profile that fits `MOST_BYTES`. It is shared, so do not change it."""
    sensors = model.machine.sensors
    wind, rotor, flow = _pulse_inputs(sensors)
    fitted = (sensors.battery, sensors.well_level, sensors.tank_level)
    bits = (device.BATTERY, device.WELL_LEVEL, device.TANK_LEVEL)
    top_rpm = _top_rpm(model)
    profile = device.Profile(
        wind,
        rotor,
        flow,
        sum(bit for bit, sensor in zip(bits, fitted, strict=True) if sensor),
        _limits(model),
        _power_table(model),
        _delivery_table(model, top_rpm),
        gust_step_mhz(sensors.anemometer),
        LEAST_GUST_STEPS,
        [],
    )
    parts = wear_parts(model)[:MOST_PARTS]
    choices = [_choices(model, part, top_rpm) for part in parts]
    for price in _PRICES:
        prices = (price / _UNLOADED_WEIGHT, price) * 2
        profile.parts = [
            _part_tables(part, list(map(_best, four, prices)))
            for part, four in zip(parts, choices, strict=True)
        ]
        if len(profile.encode()) <= MOST_BYTES:
            return profile
    raise InputError(
        f"{model.machine.name}: its parts do not fit a device's {MOST_BYTES:,} bytes. "
        "List fewer parts, or shorten their names."
    )


def _pulse_inputs(sensors: Sensors) -> tuple[device.Sensor, device.Sensor, device.Sensor]:
    cups, pickup, meter = sensors.anemometer, sensors.rotor, sensors.flow

    def sensor(
        law: tuple[float, float, float], least_hz: float, most_hz: float, hold_s: float
    ) -> device.Sensor:
        timeout_ms = round(1000 * min(max(1 / least_hz, 2), LONGEST_GAP_S))
        return device.Sensor(*law, max(round(1000 * most_hz), 1), timeout_ms, round(1e6 * hold_s))

    # Slower than these, an input counts as standing still.
    least_wind_hz = 0.3 / cups.slope_m
    least_rotor_hz = pickup.pulses_per_turn * 2 / 60
    least_flow_hz = meter.hz(least_flow_l_min(meter))
    most_rotor_hz = pickup.pulses_per_turn * pickup.max_rpm / 60
    wind_law = (cups.slope_m, cups.offset_m_s, 0.0)
    flow_law = (60 * meter.litres_per_pulse, 0.0, meter.tip_time_s)
    return (
        sensor(wind_law, least_wind_hz, cups.hz(cups.max_speed_m_s), cups.hold_s),
        sensor((60 / pickup.pulses_per_turn, 0, 0), least_rotor_hz, most_rotor_hz, pickup.hold_s),
        sensor(flow_law, least_flow_hz, meter.hz(meter.max_flow_l_min), meter.hold_s),
    )


def _top_rpm(model: PumpModel) -> float:
    fastest_rpm = 1.1 * model.unloaded_rpm(np.linspace(0, TOP_WIND_M_S, 65)).max()
    return float(min(fastest_rpm or np.inf, model.machine.sensors.rotor.max_rpm))


def _limits(model: PumpModel) -> device.Limits:
    start_m_s = min(_START_MARGIN * model.start_wind_m_s, _NEVER_M_S)
    return device.Limits(delivery_rpm(model), start_m_s, safe_rpm(model))


def _delivery_table(model: PumpModel, top_rpm: float) -> Table:
    """The priming speed is a point of the grid, or a creeping rotor would seem to deliver."""
    step_rpm = top_rpm / 128
    if model.priming_rpm > step_rpm / 2:
        step_rpm = model.priming_rpm / math.ceil(model.priming_rpm / step_rpm)
    speeds_rpm = np.arange(0, top_rpm + step_rpm, step_rpm)
    return Table.of(1.0, step_rpm, [model.flow_l_min(speeds_rpm).tolist()])


def _power_table(model: PumpModel) -> Table:
    """Rows follow the Reynolds number and the furling; without them one row is enough."""
    rotor, spec = model.rotor_map, model.machine.rotor
    rows = 33 if spec.furling else 11 if spec.geometry else 1
    winds_m_s = np.linspace(0, 24.0 if spec.furling else 20.0, rows)
    speed_m_s = np.maximum(winds_m_s, device.LEAST_WIND_M_S)[:, None]
    rpm_per_m_s = np.linspace(0, rotor.max_rpm(1.0), 65)
    power = rotor.torque_nm(speed_m_s, rpm_per_m_s * speed_m_s) * RAD_S_PER_RPM / speed_m_s**2
    return Table.of(winds_m_s[-1] / (rows - 1) if rows > 1 else 1.0, rpm_per_m_s[1], power.tolist())


@dataclass(frozen=True, eq=False)
class _Option:
    """One grid for a table, and the relative error in wear that it makes."""

    x_step: float
    y_step: float
    samples: Floats
    error: float


def _choices(model: PumpModel, part: WearPart, top_rpm: float) -> list[list[_Option]]:
    """For the turn tables and then the gust tables, unloaded before loaded."""
    random = np.random.default_rng(0)
    # Probes from everyday winds to storms, with the rotor lagging behind or coasting ahead.
    winds_m_s = np.geomspace(4, TOP_WIND_M_S, 1000)
    gusted_m_s = winds_m_s * random.uniform(0.65, 1.25, winds_m_s.size)
    lulls_m_s = winds_m_s * random.uniform(0.1, 0.7, winds_m_s.size)
    turns, gusts = [], []
    for loaded, settled_rpm in ((False, model.unloaded_rpm), (True, model.running_rpm)):
        probes = winds_m_s, np.minimum(settled_rpm(gusted_m_s), top_rpm)
        turns.append(list(_options(part, partial(_at, part.severity, loaded), top_rpm, probes)))
        if part.gust_severity:
            surface = partial(_at, part.gust_severity, loaded)
            gusts.append(list(_options(part, surface, TOP_WIND_M_S, (lulls_m_s, winds_m_s))))
    return turns + (gusts or [[], []])


def _at(severity: Callable[..., Values], loaded: bool, x: Values, y: Values) -> Values:
    return severity(*np.broadcast_arrays(x, y), loaded)


def _options(
    part: WearPart, surface: Surface, top_y: float, probes: tuple[Floats, Floats]
) -> Iterator[_Option]:
    """Every grid worth trying. There are none if this surface does no harm."""
    finest = _GRID_POINTS[-1]
    xs, ys = np.linspace(0, TOP_WIND_M_S, finest), np.linspace(0, top_y, finest)
    fine = surface(xs[:, None], ys)
    if part.use(np.maximum(fine, 0)).max() < _NEGLIGIBLE_USE:
        return
    exact = np.minimum(surface(*probes), part.cap)
    floor = max(0.8 * part.threshold, (_NEGLIGIBLE_USE / part.scale) ** (1 / part.exponent))
    harmful = exact > floor
    for rows in _GRID_POINTS if np.ptp(fine, axis=0).any() else (1,):
        for columns in _GRID_POINTS:
            x_step, y_step = TOP_WIND_M_S / max(rows - 1, 1), top_y / (columns - 1)
            samples = surface(np.arange(rows)[:, None] * x_step, np.arange(columns) * y_step)
            # A 16-bit sample has no room for what lies far past the cap.
            samples = np.clip(samples, -2 * part.cap, 2 * part.cap)
            samples = _unbiased(samples) if rows > 1 else samples
            table = np.vstack([samples, samples[-1]])
            light = np.minimum(bilinear(table, probes[0] / x_step, probes[1] / y_step), part.cap)
            errors = np.abs(light - exact) / np.maximum(exact, floor)
            counted = harmful | (light > floor)
            # Over a threshold lies only the tail of the loads, which is steeper still.
            steepness = part.exponent * (3 if part.threshold else 1)
            error = steepness * errors[counted].mean() if counted.any() else 0.0
            yield _Option(x_step, y_step, samples, error)
            if error < _CLOSE_ENOUGH:
                break


def _unbiased(samples: Floats) -> Floats:
    """Straight lines overshoot a convex surface, on average by a twelfth of its curvature."""
    lowered = samples.copy()
    lowered[1:-1] -= np.diff(samples, 2, axis=0) / 12
    lowered[:, 1:-1] -= np.diff(samples, 2, axis=1) / 12
    return lowered


def _best(options: list[_Option], price: float) -> Table | None:
    if not options:
        return None
    best = min(options, key=lambda option: option.error + price * option.samples.size)
    return Table.of(best.x_step, best.y_step, best.samples.tolist())


def _part_tables(part: WearPart, tables: list[Table | None]) -> device.PartTables:
    law = part.scale, part.exponent, part.threshold, part.cap
    return device.PartTables(part.name, *law, (tables[0], tables[1]), (tables[2], tables[3]))
