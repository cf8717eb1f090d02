"""The tail, the yaw bearing, the tower and its anchor bolts."""

import math

import numpy as np

from windpump.elements import bolted_joint, column
from windpump.elements.arrays import Values
from windpump.elements.sections import von_mises_stress_pa
from windpump.machine import Machine
from windpump.machine.parts.support import AnchorBolts, Tail, Tower, YawBearing
from windpump.models.structure.loads import Loads
from windpump.models.structure.modes import Mode, Overload, weaker_section

_STEEL_MODULUS_PA = 207e9
_FEET = 4


def tail_forces_n(machine: Machine, tail: Tail, wind_m_s: Values) -> tuple[Values, Values]:
    """Drag and lift, in the rotor's wake."""
    seen_m2 = tail.area_m2 * math.sin(tail.angle_rad)
    force_n = _pressure_pa(machine, tail.wake_speed * wind_m_s) * seen_m2
    return tail.drag_coefficient * force_n, tail.lift_coefficient * force_n


def tail_moment_nm(machine: Machine, tail: Tail, wind_m_s: Values) -> Values:
    """About the yaw axis. The boom is in line with the vane."""
    drag_n, lift_n = tail_forces_n(machine, tail, wind_m_s)
    return tail.arm_m * (drag_n * math.sin(tail.angle_rad) + lift_n * math.cos(tail.angle_rad))


def tower_drag_n(machine: Machine, wind_m_s: Values) -> Values:
    """The hub's wind is taken all the way down."""
    towers = machine.parts_of(Tower)
    area_m2 = sum((tower.drag_area_m2 or 0) * tower.drag_coefficient for tower in towers)
    return _pressure_pa(machine, wind_m_s) * area_m2


def base_loads(machine: Machine, loads: Loads) -> tuple[Values, Values]:
    """The shear in newtons and the overturning moment in newton metres, at the ground."""
    wind_m_s = loads.wind_m_s
    tail_n = sum(tail_forces_n(machine, tail, wind_m_s)[0] for tail in machine.parts_of(Tail))
    top_n = np.abs(loads.thrust_n) + tail_n + _furled_drag_n(machine, wind_m_s)
    tower_n = tower_drag_n(machine, wind_m_s)
    return top_n + tower_n, (top_n + tower_n / 2) * machine.site.hub_height_m


def tower_modes(machine: Machine, tower: Tower, loads: Loads) -> list[Mode]:
    moment_nm, bar = base_loads(machine, loads)[1], weaker_section(tower.section)
    yield_pa, buckling = tower.material.yield_strength_pa, list[Mode]()
    stress_pa = moment_nm / bar.modulus_m3
    if tower.base_width_m:
        leg_n = _corner_force_n(moment_nm, tower.base_width_m)
        stress_pa = leg_n / bar.area_m2
        if panel_m := tower.panel_length_m:
            most_n = column.buckling_load_n(bar, panel_m, _STEEL_MODULUS_PA, yield_pa)
            buckling.append(Overload("buckling of a leg", leg_n, most_n, "N"))
    if tower.known:
        stress_pa = tower.known.stress_pa * moment_nm / tower.known.base_moment_nm
    return [Overload("yield", stress_pa, yield_pa), *buckling]


def anchor_bolt_modes(machine: Machine, bolts: AnchorBolts, loads: Loads) -> list[Mode]:
    """The machine's weight, which would help, is left out."""
    shear_n, moment_nm = base_loads(machine, loads)
    thread = bolted_joint.thread(bolts.thread)
    foot_m2 = bolts.per_foot * thread.stress_area_m2
    tension_pa = _corner_force_n(moment_nm, bolts.base_width_m) / foot_m2
    stress_pa = von_mises_stress_pa(tension_pa, shear_n / (_FEET * foot_m2))
    strength = bolted_joint.bolt_class(bolts.property_class, thread.diameter_m)
    return [Overload("tension and shear", stress_pa, strength.yield_strength_pa)]


def yaw_bearing_modes(machine: Machine, bearing: YawBearing, loads: Loads) -> list[Mode]:
    weight_n = np.full(np.shape(loads.wind_m_s), bearing.carried_weight_n)
    return [Overload("static rating", weight_n, bearing.static_rating_n, "N")]


def _corner_force_n(moment_nm: Values, base_width_m: float) -> Values:
    """With the wind along a diagonal, two of the four corners take the whole moment."""
    return moment_nm / (math.sqrt(2) * base_width_m)


def _furled_drag_n(machine: Machine, wind_m_s: Values) -> Values:
    if not (furling := machine.rotor.furling):
        return 0.0
    furled = np.interp(wind_m_s, (furling.starts_m_s, furling.complete_m_s), (0.0, 1.0))
    return furled * _pressure_pa(machine, wind_m_s) * furling.drag_area_m2


def _pressure_pa(machine: Machine, wind_m_s: Values) -> Values:
    return machine.site.air_density_kg_m3 / 2 * wind_m_s**2
