"""How the answer moves when one input does: the task is run again across a range."""

import numpy as np

from windpump.elements.calculator.run import Stage, work_out
from windpump.elements.tasks.units import key_of
from windpump.files.calc_report.plot import Line, Plot
from windpump.files.charts import Mark

_SCALES = np.linspace(0.6, 1.6, 21).tolist()
_MOST_SWEEPS = 3
# For each element, an input and the result to watch. Those that a task lacks are passed over.
_WATCHED = {
    "shaft": "diameter_m safety_factor, required_safety_factor minimum_diameter_m",
    "rolling-bearing": "preload_n set_life_s, radial_load_n life_s, axial_load_n life_s, "
    "axial_load_n set_life_s, required_life_s required_dynamic_rating_n, dynamic_rating_n life_s",
    "journal-bearing": "radial_clearance_m minimum_film_thickness_m, "
    "radial_clearance_m temperature_rise_k, speed_rad_s minimum_film_thickness_m",
    "bolted-joint": "preload_n safety_factor, preload_fraction safety_factor, nut_turns preload_n, "
    "maximum_force_n safety_factor, maximum_pressure_pa bolt_count",
    "spring": "wire_diameter_m safety_factor, wire_diameter_m rate_n_m",
    "v-belt": "driver_diameter_m required_belts, power_w capped_life_s",
    "brake": "friction_coefficient actuating_force_n, friction_coefficient torque_nm, "
    "stop_time_s torque_nm, stop_time_s temperature_rise_k",
    "hub-fastener": "shaft_diameter_m key_length_m, key_length_m safety_factor, "
    "shaft_diameter_m safety_factor",
    "spur-gear": "module_m safety_factor, face_width_m safety_factor, face_width_ratio module_m, "
    "speed_rad_s bending_stress_pa, speed_rad_s output_speed_rad_s",
    "coupling": "bolt_diameter_m bolt_shear_stress_pa, key_length_m key_crushing_stress_pa, "
    "allowable_shaft_shear_stress_pa minimum_shaft_diameter_m",
    "clutch": "outer_diameter_m surface_count, inner_diameter_m torque_capacity_nm, "
    "outer_diameter_m axial_force_n",
    "hoist": "lift_speed_m_s motor_power_w, load_n minimum_rope_diameter_m, "
    "drum_diameter_m safety_factor_with_bending, drum_diameter_m drum_length_m",
    "hydraulic-cylinder": "pressure_pa bore_m, pressure_pa pump_power_w, "
    "stroke_m buckling_safety_factor",
    "weld": "leg_m safety_factor, force_n leg_m",
    "column": "length_m buckling_load_n, diameter_m safety_factor, length_m diameter_m",
}


def sweeps(stage: Stage) -> list[Plot]:
    plots: list[Plot] = []
    for pair in _WATCHED[stage.element].split(", "):
        if len(plots) < _MOST_SWEEPS and (plot := _sweep(stage, *pair.split())):
            plots.append(plot)
    return plots


def _sweep(stage: Stage, varied: str, watched: str) -> Plot | None:
    chosen = getattr(stage.given, varied, None)
    if not chosen or getattr(stage.result, watched, None) is None:
        return None
    points = [
        (chosen * scale, _figure(stage, varied, chosen * scale, watched)) for scale in _SCALES
    ]
    if len({f"{y:.6g}" for _, y in points if y is not None}) < 2:
        return None
    limits = [
        Mark("limit", y=check.limit) for check in stage.result.checks if check.name == watched
    ]
    caption = f"{key_of(watched)} against {key_of(varied)}".replace("_", " ")
    marks = [Mark("as given", x=chosen), *limits[:1]]
    return Plot(caption, varied, watched, [Line(caption, points)], marks)


def _figure(stage: Stage, varied: str, value: float, watched: str) -> float | None:
    """None where the input is impossible."""
    stated = {name: getattr(stage.given, name) for name in stage.given.model_fields_set}
    try:
        given = type(stage.given)(**stated | {varied: value})
        figure: float | None = getattr(work_out(stage.task, given), watched)
    except ValueError:
        return None
    return figure
