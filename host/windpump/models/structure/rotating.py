"""Shafts, and the bearings, keys and gears on them. Each takes its own worst layout."""

import numpy as np

from windpump.elements import hub_fastener, rolling_bearing
from windpump.elements.arrays import Values
from windpump.elements.sections import SHEAR_YIELD_SHARE
from windpump.elements.shaft import stress
from windpump.machine import Machine
from windpump.machine.parts.rotating import Bearing, Gear, Key, Shaft
from windpump.machine.values import in_mm
from windpump.models.structure.loads import Loads
from windpump.models.structure.modes import Cycle, Mode, Overload, bending_endurance_pa, worst
from windpump.models.structure.shaft_forces import (
    Layouts,
    layouts_of,
    shaft_named,
    shaft_torque_nm,
    solve_shaft,
)

_SAME_PLACE_M = 1e-4


def shaft_modes(
    machine: Machine, shaft: Shaft, loads: Loads, layouts: Layouts | None = None
) -> list[Mode]:
    solved = solve_shaft(machine, shaft, loads, layouts or layouts_of(machine, shaft))
    material, torque_nm = shaft.material, shaft_torque_nm(machine, shaft, loads)
    first_m, last_m = sorted((shaft.input.position_m, shaft.output.position_m))
    modes: list[Mode] = []
    for section in shaft.sections:
        diameter_m, place = section.diameter_m, f"at {in_mm(section.position_m)}"
        moment_nm = worst(solved.bending_moment_nm(section.position_m))
        twisted = first_m - _SAME_PLACE_M < section.position_m < last_m + _SAME_PLACE_M
        in_bending, in_torsion = stress.USUAL_NOTCH_FACTORS[section.notch]
        alternating_pa, mean_pa = stress.rotating_stresses_pa(
            moment_nm,
            torque_nm * twisted,
            diameter_m,
            section.bending_notch_factor or in_bending,
            section.torsion_notch_factor or in_torsion,
        )
        peak_pa = stress.static_stress_pa(moment_nm, torque_nm * twisted, diameter_m)
        endurance_pa = bending_endurance_pa(material, shaft.finish, diameter_m)
        modes += [
            Overload(f"yield {place}", peak_pa, material.yield_strength_pa),
            Cycle(f"fatigue {place}", alternating_pa, mean_pa, endurance_pa, material.ultimate_pa),
        ]
    return modes


def worst_layout(machine: Machine, shaft: Shaft, loads: Loads, layouts: Layouts) -> int:
    """The row that bends the shaft's weakest section most, under one set of loads."""
    cycles = [m for m in shaft_modes(machine, shaft, loads, layouts) if isinstance(m, Cycle)]
    weakest = shaft.sections[int(np.argmin([cycle.safety_factor for cycle in cycles]))]
    solved = solve_shaft(machine, shaft, loads, layouts)
    return int(np.argmax(solved.bending_moment_nm(weakest.position_m)))


def is_rated(bearing: Bearing) -> bool:
    """Whether it is a rolling bearing whose load can be worked out."""
    return bearing.shaft is not None and bearing.type != "plain"


def bearing_loads_n(
    machine: Machine, bearing: Bearing, loads: Loads, layouts: Layouts | None = None
) -> tuple[Values, Values]:
    """The worst radial and the worst axial load. They may come from different layouts."""
    radial_n, axial_n = loads_by_layout_n(machine, bearing, loads, layouts)
    return worst(radial_n), worst(axial_n)


def loads_by_layout_n(
    machine: Machine, bearing: Bearing, loads: Loads, layouts: Layouts | None = None
) -> tuple[Values, Values]:
    shaft = shaft_named(machine, bearing.shaft)
    solved = solve_shaft(machine, shaft, loads, layouts or layouts_of(machine, shaft))
    axial_n = np.abs(solved.axial_reaction_n) * (bearing.thrust_only or bearing.takes_thrust)
    seat = solved.left if solved.left.position_m == bearing.position_m else solved.right
    return np.abs(seat.transverse_n) * (not bearing.thrust_only), axial_n


def equivalent_load_n(
    machine: Machine, bearing: Bearing, loads: Loads, layouts: Layouts | None = None
) -> Values:
    """P of ISO 281."""
    return rolling_bearing.equivalent_load_n(
        bearing.type if bearing.thrust_only else bearing.load_factors or bearing.type,
        *bearing_loads_n(machine, bearing, loads, layouts),
        bearing.static_rating_n,
        bearing.application_factor,
    )


def bearing_modes(machine: Machine, bearing: Bearing, loads: Loads) -> list[Mode]:
    if not (is_rated(bearing) and bearing.static_rating_n):
        return []
    radial_n, axial_n = bearing_loads_n(machine, bearing, loads)
    static_n = rolling_bearing.static_equivalent_load_n(bearing.type, radial_n, axial_n)
    peak_n = bearing.application_factor * static_n
    return [Overload("static rating", peak_n, bearing.static_rating_n, "N")]


def key_modes(machine: Machine, key: Key, loads: Loads) -> list[Mode]:
    shaft = shaft_named(machine, key.shaft)
    section = shaft.section_at(key.position_m)
    assert section
    torque_nm, diameter_m = shaft_torque_nm(machine, shaft, loads), section.diameter_m
    depth_m = key.keyway_depth_m or key.height_m / 2
    keyway = Overload(
        "shear of the shaft under the keyway",
        hub_fastener.keyway_shear_stress_pa(torque_nm, diameter_m, depth_m),
        SHEAR_YIELD_SHARE * shaft.material.yield_strength_pa,
    )
    found = hub_fastener.key_stresses(
        torque_nm, diameter_m, key.width_m, key.height_m, key.length_m
    )
    if key.stresses == "combined":
        return [Overload("shear and crushing", found.combined_pa, key.yield_strength_pa), keyway]
    return [
        Overload("shear", found.shear_pa, SHEAR_YIELD_SHARE * key.yield_strength_pa),
        Overload("crushing", found.crushing_pa, key.yield_strength_pa),
        keyway,
    ]


def gear_modes(machine: Machine, gear: Gear, loads: Loads) -> list[Mode]:
    torque_nm = shaft_torque_nm(machine, shaft_named(machine, gear.shaft), loads)
    return [Overload("rated torque", torque_nm, gear.rated_torque_nm, "N m")]
