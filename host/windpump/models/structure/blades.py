"""The parts that hold a blade on, against the wind, its spin and its weight."""

from dataclasses import dataclass

import numpy as np

from windpump.elements import bolted_joint
from windpump.elements.arrays import Values
from windpump.elements.sections import SHEAR_YIELD_SHARE, von_mises_stress_pa
from windpump.machine import Machine
from windpump.machine.parts.blades import BladeBolts, BladeRoot, BladeWood, HubBolts
from windpump.models.numerics import GRAVITY_M_S2, RAD_S_PER_RPM
from windpump.models.structure.loads import Loads
from windpump.models.structure.modes import (
    Cycle,
    DetailCycle,
    Mode,
    Overload,
    bending_endurance_pa,
    cross_section,
)


@dataclass(frozen=True, eq=False)
class BladeLoads:
    """On one blade, where it is cut at some radius."""

    radial_n: Values  # spin and weight, at the bottom of the turn
    flap_nm: Values  # along the wind
    edge_nm: Values  # from the torque
    weight_nm: float  # edgewise too, and reversed each turn


def blade_loads(machine: Machine, loads: Loads, radius_m: float = 0.0) -> BladeLoads:
    rotor = machine.rotor
    assert rotor.blade_mass_kg and rotor.blade_centre_m and rotor.thrust_centre_m
    arm_m = (rotor.thrust_centre_m - radius_m) / rotor.blades
    return BladeLoads(
        outward_force_n(rotor.blade_mass_kg, rotor.blade_centre_m, loads.rpm),
        np.abs(loads.thrust_n) * arm_m,
        np.abs(loads.blade_torque_nm) / rotor.thrust_centre_m * arm_m,
        rotor.blade_mass_kg * GRAVITY_M_S2 * (rotor.blade_centre_m - radius_m),
    )


def outward_force_n(mass_kg: float, radius_m: float, rpm: Values) -> Values:
    return mass_kg * (radius_m * (rpm * RAD_S_PER_RPM) ** 2 + GRAVITY_M_S2)


def root_stresses_pa(machine: Machine, root: BladeRoot, loads: Loads) -> tuple[Values, Values]:
    """The steady stress, and the amplitude that each turn adds. Neither has a notch factor."""
    on, bar = blade_loads(machine, loads, root.radius_m), cross_section(root.section)
    edgewise_per_m3 = root.edgewise / cross_section(root.section, turned=True).modulus_m3
    flap_pa = on.flap_nm / bar.modulus_m3
    # A corner feels both bendings in full. On a round bar they peak a quarter turn apart.
    together = np.hypot if root.section.diameter_m else np.add
    return (
        together(flap_pa, on.edge_nm * edgewise_per_m3) + on.radial_n / bar.area_m2,
        together(root.swing * flap_pa, on.weight_nm * edgewise_per_m3),
    )


def root_cycle(root: BladeRoot, steady_pa: Values, amplitude_pa: Values) -> Cycle:
    diameter_m, material = cross_section(root.section).still_diameter_m, root.material
    endurance_pa = bending_endurance_pa(material, root.finish, diameter_m)
    alternating_pa = root.notch_factor * amplitude_pa
    return Cycle("fatigue", alternating_pa, steady_pa, endurance_pa, material.ultimate_pa)


def root_modes(machine: Machine, root: BladeRoot, loads: Loads) -> list[Mode]:
    """The thrust's swing is an allowance for fatigue. Yield is judged on the mean thrust."""
    steady_pa, amplitude_pa = root_stresses_pa(machine, root, loads)
    _, weight_pa = root_stresses_pa(machine, root.model_copy(update={"swing": 0.0}), loads)
    peak_pa, yield_pa = steady_pa + weight_pa, root.material.yield_strength_pa
    modes: list[Mode] = [
        Overload("yield", peak_pa, yield_pa),
        root_cycle(root, steady_pa, amplitude_pa),
    ]
    if root.holes_m and root.section.width_m:
        net_pa = peak_pa / (1 - root.holes_m / root.section.width_m)
        return [*modes, Overload("yield across the holes", net_pa, yield_pa)]
    return modes


def blade_bolt_modes(machine: Machine, bolts: BladeBolts, loads: Loads) -> list[Mode]:
    force_n, diameter_m, count = blade_loads(machine, loads).radial_n, bolts.diameter_m, bolts.count
    plate_m, plate_pa = bolts.plate_thickness_m, bolts.plate_material.yield_strength_pa
    shear_pa = bolted_joint.shank_shear_stress_pa(force_n, diameter_m, 2 * count)
    bearing_pa = bolted_joint.bearing_stress_pa(force_n, diameter_m, plate_m, count)
    thread_pa = force_n / (2 * count * bolted_joint.thread(bolts.thread).stress_area_m2)
    net_area_m2 = (bolts.plate_width_m - count * diameter_m) * plate_m
    return [
        Overload("shear of the shanks", shear_pa, bolts.yield_strength_pa / 2),
        Overload("shear of the threads", thread_pa, SHEAR_YIELD_SHARE * bolts.yield_strength_pa),
        Overload("crushing", bearing_pa, min(bolts.yield_strength_pa, plate_pa)),
        Overload("tension in the plate", force_n / net_area_m2, plate_pa),
    ]


def blade_wood_modes(machine: Machine, wood: BladeWood, loads: Loads) -> list[Mode]:
    force_n = blade_loads(machine, loads).radial_n
    crush_pa = bolted_joint.bearing_stress_pa(
        force_n, wood.diameter_m, wood.thickness_m, wood.count
    )
    return [
        Overload("crushing", crush_pa, wood.crushing_strength_pa),
        Overload("tension", force_n / wood.net_area_m2, wood.tensile_strength_pa),
    ]


def hub_bolt_tension_pa(machine: Machine, bolts: HubBolts, loads: Loads) -> Values:
    """The blade levers on the outer row, and pulls the inner one."""
    row_n = blade_loads(machine, loads, bolts.outer_row_radius_m).flap_nm / bolts.row_spacing_m
    return row_n / (bolts.per_row * bolted_joint.thread(bolts.thread).stress_area_m2)


def hub_bolt_modes(machine: Machine, bolts: HubBolts, loads: Loads) -> list[Mode]:
    on = blade_loads(machine, loads, bolts.outer_row_radius_m - bolts.row_spacing_m)
    plate_n = outward_force_n(bolts.plate_mass_kg, bolts.plate_centre_m, loads.rpm)
    # Only a single file of bolts has a known arm against the edgewise moment.
    edgewise_n = (on.edge_nm + on.weight_nm) / bolts.row_spacing_m * (bolts.per_row == 1)
    bolt_n = np.hypot((on.radial_n + plate_n) / (2 * bolts.per_row), edgewise_n)
    shear_pa = bolt_n / bolted_joint.thread(bolts.thread).stress_area_m2
    bearing_pa = bolted_joint.bearing_stress_pa(bolt_n, bolts.diameter_m, bolts.plate_thickness_m)
    tension_pa, yield_pa = hub_bolt_tension_pa(machine, bolts, loads), bolts.yield_strength_pa
    return [
        Overload("tension and shear", von_mises_stress_pa(tension_pa, shear_pa), yield_pa),
        Overload("crushing", bearing_pa, yield_pa),
        DetailCycle(
            "fatigue",
            2 * bolts.swing * bolts.load_share * tension_pa,
            bolted_joint.knee_stress_range_pa(bolts.detail_category_pa),
        ),
    ]
