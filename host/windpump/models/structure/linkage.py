"""The parts between a crank and its pistons, and the rope that does their job in a rope pump."""

from windpump.elements import bolted_joint, column, fatigue, sections, weld
from windpump.elements.arrays import Values
from windpump.machine import Machine
from windpump.machine.parts.base import Rope
from windpump.machine.parts.linkage import Coupler, CrankPin, Joint, PinJoint, RockerArm, Weld
from windpump.machine.pump import PistonPumpSpec, RopePumpSpec
from windpump.models.structure.loads import Loads
from windpump.models.structure.modes import (
    Cycle,
    Mode,
    Overload,
    bending_endurance_pa,
    cross_section,
    weaker_section,
)
from windpump.models.structure.shaft_forces import coupler_reverses

_SHEAR_ULTIMATE_SHARE = 0.67


def tight_side_n(machine: Machine, loads: Loads) -> Values:
    assert isinstance(machine.pump, RopePumpSpec)
    return machine.pump.slack_tension_n + loads.pump_force_n


def rope_modes(machine: Machine, rope: Rope, loads: Loads) -> list[Mode]:
    if not rope.knot_strength_n:
        return []
    return [Overload("breaking at a knot", tight_side_n(machine, loads), rope.knot_strength_n, "N")]


def piston_force_n(machine: Machine, loads: Loads) -> Values:
    pump, crank = machine.pump, machine.drive.crank
    assert crank and isinstance(pump, PistonPumpSpec)
    loaded_at_once = pump.cylinders if pump.loaded_on_both_strokes else 1
    return loads.pump_force_n / (crank.lever_ratio * loaded_at_once)


def crank_pin_modes(machine: Machine, pin: CrankPin, loads: Loads) -> list[Mode]:
    """The pin turns under the coupler, so its stress reverses even if the coupler only pulls."""
    bar, force_n, material = sections.round_bar(pin.diameter_m), loads.pump_force_n, pin.material
    bending_pa, shear_pa = force_n * pin.overhang_m / bar.modulus_m3, force_n / bar.area_m2
    stress_pa = sections.von_mises_stress_pa(bending_pa, shear_pa)
    endurance_pa = bending_endurance_pa(material, pin.finish, bar.still_diameter_m)
    return [
        Overload("yield", stress_pa, material.yield_strength_pa),
        Cycle("fatigue", pin.notch_factor * stress_pa, 0.0, endurance_pa, material.ultimate_pa),
    ]


def coupler_modes(machine: Machine, coupler: Coupler, loads: Loads) -> list[Mode]:
    """Even one that only pulls must not buckle, since a piston can stick on its way down."""
    assert machine.drive.crank
    bar, material = weaker_section(coupler.section), coupler.material
    stress_pa = loads.pump_force_n / bar.area_m2
    buckling_n = column.buckling_load_n(
        bar,
        machine.drive.crank.coupler_length_m,
        coupler.elastic_modulus_pa,
        material.yield_strength_pa,
        coupler.ends,
    )
    endurance_pa = fatigue.endurance_limit_pa(
        material.ultimate_pa, coupler.finish, load=fatigue.LOAD_FACTORS["axial"]
    )
    return [
        Overload("buckling", loads.pump_force_n, buckling_n, "N"),
        _each_stroke(machine, stress_pa, endurance_pa, material.ultimate_pa),
    ]


def rocker_modes(machine: Machine, rocker: RockerArm, loads: Loads) -> list[Mode]:
    crank, profile, material = machine.drive.crank, rocker.section, rocker.material
    assert crank and crank.rocker
    bar = cross_section(profile)
    if rocker.hole_m and profile.width_m:
        bar = sections.rectangular_bar(profile.width_m, bar.depth_m, profile.width_m, rocker.hole_m)
    stress_pa = piston_force_n(machine, loads) * crank.rocker.piston_arm_m / bar.modulus_m3
    endurance_pa = bending_endurance_pa(material, rocker.finish, bar.still_diameter_m)
    return [
        Overload("yield", stress_pa, material.yield_strength_pa),
        _each_stroke(machine, rocker.notch_factor * stress_pa, endurance_pa, material.ultimate_pa),
    ]


def weld_modes(machine: Machine, joint: Weld, loads: Loads) -> list[Mode]:
    if joint.ring_radius_m:
        group = weld.ring(joint.leg_m, joint.ring_radius_m)
    else:
        group = weld.two_lines(joint.leg_m, joint.line_length_m or 0.0, joint.line_spacing_m)
    force_n, metal = _carried_n(machine, joint, loads), weld.electrode(joint.electrode)
    shear_pa = weld.shear_stress_pa(group, force_n, joint.arm_m, joint.offset_m)
    return [
        Overload("yield", shear_pa, sections.SHEAR_YIELD_SHARE * metal.yield_strength_pa),
        _each_stroke(
            machine,
            weld.fatigue_notch_factor(joint.detail) * shear_pa,
            weld.weld_endurance_limit_pa(metal, joint.size_factor),
            _SHEAR_ULTIMATE_SHARE * metal.tensile_strength_pa,
        ),
    ]


def pin_joint_modes(machine: Machine, pin: PinJoint, loads: Loads) -> list[Mode]:
    force_n, yield_pa = _carried_n(machine, pin, loads), pin.material.yield_strength_pa
    shear_pa = bolted_joint.shank_shear_stress_pa(force_n, pin.diameter_m)
    bearing_pa = bolted_joint.bearing_stress_pa(force_n, pin.diameter_m, pin.lug_thickness_m)
    return [
        Overload("shear", shear_pa, sections.SHEAR_YIELD_SHARE * yield_pa),
        Overload("crushing", bearing_pa, yield_pa),
    ]


def _carried_n(machine: Machine, joint: Joint, loads: Loads) -> Values:
    whole_n = loads.pump_force_n if joint.carries == "coupler" else piston_force_n(machine, loads)
    return joint.share * whole_n


def _each_stroke(
    machine: Machine, peak_pa: Values, endurance_pa: float, tensile_pa: float
) -> Cycle:
    """Fully reversed if the coupler pushes and pulls, else from nothing to the peak."""
    mean_pa = 0.0 if coupler_reverses(machine) else peak_pa / 2
    return Cycle("fatigue", peak_pa - mean_pa, mean_pa, endurance_pa, tensile_pa)
