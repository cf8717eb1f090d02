"""Says where a result lies outside the range in which its model can be trusted."""

import math

import numpy as np

from windpump.models.bem import Blades
from windpump.models.numerics import L_MIN_PER_M3_S, RAD_S_PER_RPM
from windpump.models.piston_pump import PistonPump
from windpump.models.pump_model import PumpModel

USUAL_ROPE_M_S = 2.0
_FILLING_ROPE_M_S = 9.0  # any faster, and suction cannot fill the pipe
_INCOMPRESSIBLE_TIP_M_S = 102.0  # Mach 0.3


def range_notes(model: PumpModel, wind_m_s: float, rpm: float) -> list[str]:
    """A sentence for each limit that this operating point passes."""
    return [*_rotor_notes(model, wind_m_s, rpm), *_pump_notes(model, rpm)]


def why_it_never_pumps(model: PumpModel) -> str | None:
    if model.slip_rpm is not None and model.slip_rpm <= model.priming_rpm:
        return (
            "It gives no water in any wind: the rope slips before the pipe is full. Raise "
            "slack_tension, wrap or wheel_friction, or use a narrower pipe."
        )
    if model.start_wind_m_s == math.inf:
        return "No wind starts it from rest: the load is too heavy for this rotor."
    return None


def trusted_rpm(model: PumpModel) -> float:
    """The speed above which the pump's flow is an extrapolation. Infinite if none is known."""
    pump = model.pump
    if isinstance(pump, PistonPump):
        rad_s = pump.parting_rad_s or math.inf
    else:
        rad_s = USUAL_ROPE_M_S / pump.wheel_radius_m
    return rad_s * model.ratio / RAD_S_PER_RPM


def _rotor_notes(model: PumpModel, wind_m_s: float, rpm: float) -> list[str]:
    rotor, spec, notes = model.rotor, model.machine.rotor, []
    axial_m_s = float(rotor.axial_wind_m_s(wind_m_s))
    tip_m_s = rpm * RAD_S_PER_RPM * rotor.radius_m
    last_ratio = rotor.coefficients.max_tip_speed_ratio
    if spec.curve:
        last_ratio = spec.curve[-1].tip_speed_ratio
    if tip_m_s > last_ratio * axial_m_s:
        notes.append(
            f"The rotor's model ends at a tip speed ratio of {last_ratio:.3g}. This speed is past "
            "it, so torque and thrust are extrapolated."
        )
    elif isinstance(rotor.coefficients, Blades) and axial_m_s > 0:
        notes += _blade_notes(rotor.coefficients, tip_m_s / axial_m_s, axial_m_s)
    if math.hypot(tip_m_s, axial_m_s) > _INCOMPRESSIBLE_TIP_M_S:
        notes.append(
            "The blade tips pass Mach 0.3. The model leaves out compressibility and flutter, so "
            "speed and power are upper estimates."
        )
    if axial_m_s < wind_m_s * rotor.wind_scale:
        notes.append("The rotor is furling. The cosine rule used for that is a rough one.")
    return notes


def _blade_notes(blades: Blades, tip_speed_ratio: float, wind_m_s: float) -> list[str]:
    rings, notes = blades.rings(tip_speed_ratio, wind_m_s), []

    def most_of_disc(holds: np.ndarray) -> bool:
        return bool(np.average(holds, weights=blades.radius_m) > 0.5)

    first_rad, last_rad = blades.polar.angle_range_rad
    angle_rad = rings.angle_of_attack_rad
    if most_of_disc((angle_rad < first_rad) | (angle_rad > last_rad)):
        notes.append(
            f"Most of the blade is outside its polars' angles ({math.degrees(first_rad):.0f} to "
            f"{math.degrees(last_rad):.0f} deg), so lift and drag are extrapolated."
        )
    least, most = blades.polar.reynolds_range
    if most_of_disc((rings.reynolds < least / 1.5) | (rings.reynolds > most * 1.5)):
        notes.append(
            f"Most of the blade is outside its polars' Reynolds numbers ({least:,.0f} to "
            f"{most:,.0f}), so the nearest polar is used."
        )
    return notes


def _pump_notes(model: PumpModel, rpm: float) -> list[str]:
    pump, notes = model.pump, []
    if isinstance(pump, PistonPump):
        if rpm > trusted_rpm(model):
            notes.append(
                f"Above about {trusted_rpm(model):.0f} rpm the suction column parts, unless there "
                "is an air vessel. The flow is overstated and hammer loads are left out."
            )
    else:
        rope_m_s = pump.rope_speed_m_s(model.pump_rad_s(rpm))
        if rope_m_s > USUAL_ROPE_M_S:
            unfilled = " Suction could not fill the pipe." * bool(rope_m_s > _FILLING_ROPE_M_S)
            notes.append(
                f"The rope runs at {rope_m_s:.1f} m/s. Above the {USUAL_ROPE_M_S:g} m/s of usual "
                f"practice, flow and load are extrapolated.{unfilled}"
            )
    well_m3_s = model.machine.site.well_yield_m3_s
    if well_m3_s and model.flow_l_min(rpm) > well_m3_s * L_MIN_PER_M3_S:
        notes.append(
            f"The well yields {well_m3_s * L_MIN_PER_M3_S:.3g} L/min, so this flow cannot last."
        )
    return notes
