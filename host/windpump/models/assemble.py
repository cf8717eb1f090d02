"""The rotor and the pump of a machine file, as models."""

from functools import lru_cache

import numpy as np

from windpump.machine import Machine
from windpump.machine.rotor import Geometry
from windpump.machine.rotor import Rotor as RotorSpec
from windpump.models.bem import Blades
from windpump.models.piston_pump import PistonPump
from windpump.models.polar import Polar, PolarCurve
from windpump.models.rope_pump import RopePump
from windpump.models.rotor import CoefficientMap, Furling, Rotor


def build_rotor(
    machine: Machine, torque_scale: float, wind_scale: float, *, tabulated: bool
) -> Rotor:
    spec, site = machine.rotor, machine.site
    source = _coefficient_map if tabulated else _coefficients
    furling = None
    if spec.furling:
        furling = Furling(
            spec.furling.starts_m_s, spec.furling.complete_m_s, spec.furling.angle_rad
        )
    coefficients = source(spec, site.air_viscosity_m2_s)
    return Rotor(
        coefficients, spec.radius_m, site.air_density_kg_m3, furling, torque_scale, wind_scale
    )


def build_pump(
    machine: Machine, leakage_scale: float, lift_scale: float, grip_scale: float
) -> RopePump | PistonPump:
    spec, site = machine.pump, machine.site
    if spec.kind == "rope":
        return RopePump(
            wheel_radius_m=spec.wheel_diameter_m / 2,
            pipe_bore_m=spec.pipe_bore_m,
            rope_diameter_m=spec.rope_diameter_m,
            piston_diameter_m=spec.piston_diameter_m,
            piston_spacing_m=spec.piston_spacing_m,
            lift_m=site.lift_m * lift_scale,
            slack_tension_n=spec.slack_tension_n * grip_scale,
            wheel_friction=spec.wheel_friction,
            wrap_rad=spec.wrap_rad,
            guide_friction_n=spec.guide_friction_n,
            discharge_coefficient=spec.discharge_coefficient * leakage_scale,
            minor_losses=spec.entry_exit_loss,
            water_density_kg_m3=site.water_density_kg_m3,
            water_viscosity_m2_s=site.water_viscosity_m2_s,
        )
    crank = machine.drive.crank
    assert crank, "a machine file with pistons and no crank is refused"
    return PistonPump(
        bore_m=spec.bore_m,
        stroke_m=spec.stroke_m,
        cylinders=spec.cylinders,
        lift_m=site.lift_m * lift_scale,
        crank_radius_m=crank.radius_m,
        lever_ratio=crank.lever_ratio,
        volumetric_efficiency=max(1 - (1 - spec.volumetric_efficiency) * leakage_scale, 0.0),
        pressure_factor=spec.pressure_factor,
        loaded_on_both_strokes=spec.loaded_on_both_strokes,
        rod_weight_n=spec.rod_weight_n,
        suction_lift_m=spec.suction_lift_m,
        pipe_bore_m=spec.pipe_bore_m,
        water_density_kg_m3=site.water_density_kg_m3,
    )


@lru_cache(maxsize=32)
def _coefficient_map(spec: RotorSpec, air_viscosity_m2_s: float) -> CoefficientMap:
    return CoefficientMap.sample(_coefficients(spec, air_viscosity_m2_s))


@lru_cache(maxsize=32)
def _coefficients(spec: RotorSpec, air_viscosity_m2_s: float) -> Blades | CoefficientMap:
    if spec.geometry:
        return _blades(spec, spec.geometry, air_viscosity_m2_s)
    rows = [(p.tip_speed_ratio, p.torque_coefficient, p.thrust_coefficient) for p in spec.curve]
    return CoefficientMap.from_curve(*np.array(rows).T)


def _blades(spec: RotorSpec, geometry: Geometry, air_viscosity_m2_s: float) -> Blades:
    stations = np.array([(s.radius_m, s.chord_m, s.twist_rad) for s in geometry.stations])
    radii_m, chords_m, twists_rad = stations.T
    edges_m = np.linspace(radii_m[0], spec.radius_m, geometry.rings + 1)
    centres_m = (edges_m[1:] + edges_m[:-1]) / 2
    curves = [PolarCurve(p.reynolds, p.angle_rad, p.lift, p.drag) for p in geometry.polars]
    return Blades(
        count=spec.blades,
        tip_radius_m=spec.radius_m,
        radius_m=centres_m,
        width_m=np.diff(edges_m),
        chord_m=np.interp(centres_m, radii_m, chords_m),
        twist_rad=np.interp(centres_m, radii_m, twists_rad),
        polar=Polar(curves, geometry.max_drag),
        air_viscosity_m2_s=air_viscosity_m2_s,
    )
