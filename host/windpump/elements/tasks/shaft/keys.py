"""The inputs and results of a shaft.

x runs from left to right, y is up, and z = x cross y. Angles turn from +y towards +z.
"""

from dataclasses import dataclass
from typing import Annotated, Literal

from pydantic import Field

from windpump.elements.tasks.given import (
    FEW_ROWS,
    SOME_ROWS,
    AcuteAngle,
    Cycles,
    Force,
    ForceOrZero,
    Given,
    Length,
    LengthOrZero,
    LoadRatio,
    Number,
    Pressure,
    Reliability,
    Steel,
    Surface,
    Temperature,
    Torque,
)
from windpump.elements.tasks.result import Result
from windpump.inputs import quantities
from windpump.inputs.quantities import Angle

Criterion = Literal[
    "soderberg",
    "goodman",
    "distortion-energy",
    "maximum-shear",
    "coulomb-mohr",
    "modified-mohr",
    "maximum-normal",
]
FATIGUE_CRITERIA = ("soderberg", "goodman")
BRITTLE_CRITERIA = ("coulomb-mohr", "modified-mohr", "maximum-normal")
Rotation = Literal["clockwise", "counterclockwise", "stationary"]
End = Literal["left", "right"]
Role = Literal["driving", "driven"]
NotchFactor = Annotated[float, Field(ge=1)]
Helix = Annotated[Angle, Field(ge=0, lt=1.5707963)]
ShaftTemperature = Annotated[Temperature, Field(le=773.1501)]


class Step(Given):
    length_m: Annotated[Length, "along the shaft"]
    diameter_m: Annotated[Length | None, "outside"] = None
    diameter_ratio: Annotated[Number | None, "to the unknown diameter, when sizing"] = None
    bore_m: Annotated[LengthOrZero, "of a hollow shaft"] = 0.0
    fillet_radius_m: Annotated[Length | None, "of the shoulder at its right end"] = None


class _Load(Given):
    position_m: Annotated[LengthOrZero, "from the left end"]
    angle_rad: Annotated[Angle, "of the offset, mesh or strands, from +y towards +z"] = 0.0
    load_ratio: Annotated[LoadRatio, "minimum over maximum: 1 steady, -1 reversed"] = 1.0


class ForceLoad(_Load):
    kind: Annotated[Literal["force"], "also for worm and bevel gears"]
    axial_force_n: Annotated[quantities.Force, "x, to the right"] = 0.0
    vertical_force_n: Annotated[quantities.Force, "y, upwards"] = 0.0
    horizontal_force_n: Annotated[quantities.Force, "z"] = 0.0
    radius_m: Annotated[LengthOrZero, "the offset at which it acts"] = 0.0


class GearLoad(_Load):
    kind: Annotated[Literal["gear"], "spur or helical"]
    role: Annotated[Role, "a driven one brings power in"]
    pitch_diameter_m: Annotated[Length, "of the gear"]
    tangential_force_n: Annotated[Force | None, "Ft; or give torque"] = None
    torque_nm: Annotated[Torque | None, "on this gear"] = None
    pressure_angle_rad: Annotated[AcuteAngle, "normal"]
    helix_angle_rad: Annotated[Helix, "0 for a spur gear"] = 0.0
    hand: Annotated[End | None, "of the helix"] = None


class PulleyLoad(_Load):
    kind: Annotated[Literal["pulley"], "with parallel strands"]
    role: Annotated[Role, "a driven one brings power in"]
    pitch_diameter_m: Annotated[Length, "of the pulley"]
    tight_tension_n: Annotated[Force, "of the belt"]
    slack_tension_n: Annotated[ForceOrZero, "of the belt"]


class _Notch(Given):
    position_m: Annotated[LengthOrZero | None, "from the left end; not for one section"] = None


class Groove(_Notch):
    kind: Annotated[Literal["groove"], "all round"]
    radius_m: Annotated[Length, "at its root"]
    depth_m: Annotated[Length, "radial"]


class Keyway(_Notch):
    kind: Annotated[Literal["keyway"], "along the shaft"]
    fatigue_notch_factor: Annotated[NotchFactor, "used as it stands"]


class Hole(_Notch):
    kind: Annotated[Literal["hole"], "across a solid shaft"]
    diameter_m: Annotated[Length, "of the hole"]
    stress_concentration: Annotated[NotchFactor, "Kt, from a handbook"]


Load = Annotated[ForceLoad | GearLoad | PulleyLoad, Field(discriminator="kind")]
Notch = Annotated[Groove | Keyway | Hole, Field(discriminator="kind")]


class Conditions(Given):
    criterion: Annotated[Criterion, "two for fatigue, two ductile, three brittle"]
    rotation: Annotated[Rotation | None, "seen from the right; for fatigue, gears, pulleys"] = None
    required_safety_factor: Annotated[Number, "by the criterion"] = 1.0
    material: Annotated[Steel | None, "from the table steels; or give the strengths"] = None
    yield_strength_pa: Annotated[Pressure | None, "Sy"] = None
    tensile_strength_pa: Annotated[Pressure | None, "Su"] = None
    compressive_strength_pa: Annotated[Pressure | None, "Sc; brittle only"] = None
    hardness: Annotated[Number | None, "Brinell"] = None
    surface: Annotated[Surface | None, "fatigue: ka, from the table surface-factors"] = None
    reliability: Annotated[Reliability | None, "fatigue: kc"] = None
    cycles: Annotated[Cycles | None, "fatigue: N; by default, for ever"] = None
    temperature_k: Annotated[ShaftTemperature | None, "fatigue: kd; up to 500 degC"] = None
    bending_shock_factor: Annotated[Number, "static: Cm"] = 1.0
    torsion_shock_factor: Annotated[Number, "static: Ct"] = 1.0
    notches: Annotated[tuple[Notch, ...], FEW_ROWS, "those at one place multiply"] = ()


class Shaft(Conditions):
    left_bearing_position_m: Annotated[LengthOrZero, "from the left end"]
    right_bearing_position_m: Annotated[Length, "from the left end"]
    thrust_bearing: Annotated[End, "takes all the axial load"] = "left"
    torque_end: Annotated[End | None, "where unbalanced torque enters or leaves"] = None
    steps: Annotated[tuple[Step, ...], SOME_ROWS, "from left to right"]
    loads: Annotated[tuple[Load, ...], SOME_ROWS, "their maxima, which come together"]


class SectionToSize(Conditions):
    bore_m: Annotated[LengthOrZero, "of a hollow shaft"] = 0.0
    bending_moment_nm: Annotated[quantities.Torque, "M"] = 0.0
    torque_nm: Annotated[quantities.Torque, "T"] = 0.0
    axial_force_n: Annotated[quantities.Force, "F; tension is positive"] = 0.0
    load_ratio: Annotated[LoadRatio, "minimum over maximum: 1 steady, -1 reversed"] = 1.0


class Section(SectionToSize):
    diameter_m: Annotated[Length, "outside"]


@dataclass(frozen=True, kw_only=True)
class ShaftResult(Result):
    material: Annotated[str | None, "in the table"] = None
    yield_strength_pa: Annotated[float | None, "Sy"] = None
    tensile_strength_pa: Annotated[float | None, "Su"] = None
    minimum_diameter_m: Annotated[float | None, "the least that reaches the required factor"] = None
    left_reaction_n: Annotated[float | None, "radial, at peak load, by statics"] = None
    right_reaction_n: Annotated[float | None, "radial, at peak load, by statics"] = None
    axial_reaction_n: Annotated[float | None, "on the thrust bearing"] = None
    end_torque_nm: Annotated[float | None, "that the loads leave unbalanced"] = None
    maximum_bending_moment_nm: Annotated[float | None, "anywhere, at peak load"] = None
    critical_position_m: Annotated[float | None, "of the weakest section"] = None
    critical_diameter_m: Annotated[float, "d there, at the root of any groove"]
    bending_moment_nm: Annotated[float, "M = sqrt(My^2 + Mz^2) there, at its peak"]
    torque_nm: Annotated[float, "T there, at its peak"]
    axial_force_n: Annotated[float, "F there, at its peak"]
    alternating_stress_pa: Annotated[float | None, "sa = sqrt(s^2 + 3 tau^2), of amplitudes"] = None
    mean_stress_pa: Annotated[float | None, "sm, the same of the means"] = None
    size_factor: Annotated[float | None, "kb = 1.189 d^-0.097, with 0.37 d if stationary"] = None
    fatigue_notch_factor: Annotated[float | None, "K, from each Kf = 1 + q (Kt - 1)"] = None
    endurance_limit_pa: Annotated[float | None, "Se = ka kb kc kd min(Su/2, 700 MPa) / K"] = None
    fatigue_strength_pa: Annotated[float | None, "Sf: 0.8 Su at 10^3 cycles, Se from 10^6"] = None
    soderberg_safety_factor: Annotated[float | None, "1 / (sa/Sf + sm/Sy)"] = None
    goodman_safety_factor: Annotated[float | None, "1 / (sa/Sf + sm/Su)"] = None
    yield_safety_factor: Annotated[float | None, "Sy / (sa + sm), in the first cycle"] = None
    von_mises_stress_pa: Annotated[float | None, "sqrt(s^2 + 3 tau^2), s = F/A +- Cm M/Z"] = None
    maximum_shear_stress_pa: Annotated[float | None, "sqrt(s^2/4 + tau^2), tau = Ct T/Zp"] = None
    maximum_principal_stress_pa: Annotated[float | None, "s/2 + the maximum shear stress"] = None
    minimum_principal_stress_pa: Annotated[float | None, "s/2 - the maximum shear stress"] = None
    safety_factor: Annotated[float, "by the criterion"]
