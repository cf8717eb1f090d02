"""The charts of the design check."""

import math

import numpy as np

from windpump.elements.catalogue import MM
from windpump.files import charts
from windpump.files.charts import Axis, Mark, Series, Svg
from windpump.files.check_report.wording import factor
from windpump.machine.parts.rotating import Shaft
from windpump.models import limits
from windpump.models.design_check.result import DesignCheck
from windpump.models.numerics import GRAVITY_M_S2, L_MIN_PER_M3_S
from windpump.models.structure import rotating, shaft_forces
from windpump.models.structure.loads import steady_loads
from windpump.models.structure.modes import Overload
from windpump.models.structure.parts import modes_of

_WIND = Axis("wind at the hub, m/s", low=0)
_STRONGEST_USUAL_M_S = 15
_MOST_FACTOR_DRAWN = 6
_MOST_PARTS_DRAWN = 5


def margins(check: DesignCheck) -> Svg:
    factors, target = [part.safety_factor for part in check.parts], check.criteria.target
    colours = [
        charts.RED if f < 1 else charts.AMBER if f < target else charts.BLUE for f in factors
    ]
    top = max(_MOST_FACTOR_DRAWN, math.ceil(target))
    return charts.row_chart(
        "Safety factors at the design load",
        [part.part.name for part in check.parts],
        factors,
        Axis(
            f"safety factor (amber below the target of {target:g})",
            0,
            top,
            text=lambda f: factor(f) if f % 1 else f"{f:,.0f}",
        ),
        [Mark("limit", x=1)],
        colours,
        width=960,
    )


def performance(check: DesignCheck) -> list[tuple[str, Svg]]:
    model = check.model
    winds_m_s = np.linspace(0, _STRONGEST_USUAL_M_S, 301)
    rpm = model.running_rpm(winds_m_s)
    flow_l_min, site = model.flow_l_min(rpm), model.machine.site
    lifted_n_m2 = site.water_density_kg_m3 * GRAVITY_M_S2 * site.lift_m
    named = {"stall": model.stall_wind_m_s, "start": model.start_wind_m_s}
    marks = [Mark(name, x=x) for name, x in {**named, "slip": model.slip_wind_m_s}.items()]
    power = [
        Series("rotor", winds_m_s, model.rotor_map.power_w(winds_m_s, rpm)),
        Series("water lifted", winds_m_s, flow_l_min / L_MIN_PER_M3_S * lifted_n_m2, charts.GREEN),
    ]
    flow = [Series("flow", winds_m_s, flow_l_min, charts.GREEN)]
    return [
        ("Power", charts.line_chart("Power against wind", power, _WIND, Axis("W"), marks)),
        ("Flow", charts.line_chart("Flow against wind", flow, _WIND, Axis("L/min"), marks)),
    ]


def storm(check: DesignCheck) -> list[tuple[str, Svg]]:
    model, winds_m_s = check.model, np.linspace(0, _top_wind_m_s(check), 201)
    speeds = [
        Series("pumping", winds_m_s, model.running_rpm(winds_m_s)),
        Series("unloaded", winds_m_s, model.unloaded_rpm(winds_m_s), dashed=True),
    ]
    safe = [Mark("safe speed", y=limits.safe_rpm(model))]
    speed = charts.line_chart("Rotor speed against wind", speeds, _WIND, Axis("rpm"), safe)
    if not check.parts:
        return [("Rotor speed", speed)]
    return [("Rotor speed", speed), ("Strength used while pumping", _strength_used(check))]


def shaft_moments(check: DesignCheck) -> list[tuple[str, Svg]]:
    return [(shaft.name, _moments(check, shaft)) for shaft in check.model.machine.parts_of(Shaft)]


def _strength_used(check: DesignCheck) -> Svg:
    """Demand over capacity for the parts that come nearest to their limit."""
    machine, winds_m_s = check.model.machine, np.linspace(0, _top_wind_m_s(check), 121)
    loads, used = steady_loads(check.model, winds_m_s, "pumping"), {}
    for part in machine.parts:
        modes = [mode for mode in modes_of(machine, part, loads) if isinstance(mode, Overload)]
        if modes:
            used[part.name] = np.max([100 * np.abs(m.demand) / m.capacity for m in modes], axis=0)
    nearest = sorted(used, key=lambda name: -used[name].max())[:_MOST_PARTS_DRAWN]
    shown = {name: np.where(used[name] <= 120, used[name], np.nan) for name in nearest}
    series = [Series(name, winds_m_s, share) for name, share in shown.items()]
    axis = Axis("% of the limit", 0, 120, range(0, 121, 25))
    return charts.line_chart("Strength used against wind", series, _WIND, axis, [Mark("", y=100)])


def _moments(check: DesignCheck, shaft: Shaft) -> Svg:
    machine, loads = check.model.machine, check.criteria.loads
    layouts = shaft_forces.layouts_of(machine, shaft)
    layout = layouts.only(rotating.worst_layout(machine, shaft, loads, layouts))
    solved = shaft_forces.solve_shaft(machine, shaft, loads, layout)
    bearings_m = shaft_forces.bearing_positions_m(machine, shaft)
    ends_m = sorted((shaft.input.position_m, shaft.output.position_m))
    places_m = sorted({*np.linspace(0, shaft.length_m, 81).tolist(), *ends_m, *bearings_m})
    moment_nm = np.array(
        [np.sum(solved.moment_nm(at, side)) for at in places_m for side in ("left", "right")]
    )
    along_mm = np.repeat(places_m, 2) / MM
    torque_nm = float(shaft_forces.shaft_torque_nm(machine, shaft, loads))
    planes = ("first plane", "second plane") if shaft.vertical else ("vertical", "horizontal")
    series = [
        Series(planes[0], along_mm, moment_nm.real, charts.BLUE),
        Series(planes[1], along_mm, moment_nm.imag, charts.GREEN),
        Series("resultant", along_mm, np.abs(moment_nm), charts.RED),
        Series("torque", np.array(ends_m) / MM, [torque_nm] * 2, charts.GREY, dashed=True),
    ]
    marks = [Mark("bearing", x=at / MM) for at in bearings_m]
    title = f"Moments along the {shaft.name}"
    return charts.line_chart(title, series, Axis("position, mm"), Axis("N m"), marks)


def _top_wind_m_s(check: DesignCheck) -> float:
    """A little past the first limit."""
    limit_m_s = check.pumping_limit.wind_m_s if check.pumping_limit else 20
    return float(np.clip(5 * math.ceil(1.25 * limit_m_s / 5), 15, limits.STRONGEST_WIND_M_S))
