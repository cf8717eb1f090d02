"""The inputs and results of a bolted joint in tension."""

from dataclasses import dataclass
from typing import Annotated, Literal

from windpump.elements.tasks.given import (
    NOT_NEGATIVE,
    SOME_ROWS,
    Count,
    Force,
    ForceOrZero,
    Given,
    Length,
    LengthOrZero,
    Number,
    Pressure,
    Reliability,
    Share,
    name_in,
)
from windpump.elements.tasks.result import Result
from windpump.inputs import quantities

ThreadName = Annotated[str, name_in("threads")]
ClassName = Annotated[str, name_in("bolt-classes")]
Gasket = Annotated[str, name_in("gasket-materials")]
Series = Literal["metric-coarse", "metric-fine", "unc", "unf"]
MemberModel = Literal["frustum", "separate-frusta", "filiz", "sleeve"]
PressureOrZero = Annotated[quantities.Pressure, NOT_NEGATIVE]


class Member(Given):
    thickness_m: Annotated[Length, "t"]
    elastic_modulus_pa: Annotated[Pressure | None, "E; or give material"] = None
    material: Annotated[Gasket | None, "from the table gasket-materials"] = None
    outer_diameter_m: Annotated[Length | None, "of a sleeve"] = None


class Joint(Given):
    thread: Annotated[ThreadName | None, "from the table threads; its diameter is d"] = None
    thread_series: Annotated[Series, "to choose from, M3 and up"] = "metric-coarse"
    property_class: Annotated[ClassName | None, "from the table bolt-classes"] = None
    bolt_count: Annotated[Count, "N"] = 1
    bolt_modulus_pa: Annotated[Pressure, "E"] = 207e9
    bolt_length_m: Annotated[Length | None, "without it, plain shank fills the grip"] = None
    nut_height_m: Annotated[LengthOrZero, "for the bolt's length"] = 0.0
    members: Annotated[tuple[Member, ...], SOME_ROWS, "in stacking order, with washers"]
    member_model: Annotated[MemberModel, "of the members' stiffness"] = "frustum"
    maximum_force_n: Annotated[ForceOrZero | None, "on the whole joint; P on each bolt"] = None
    minimum_force_n: Annotated[ForceOrZero | None, "for fatigue; Pmin on each bolt"] = None
    maximum_pressure_pa: Annotated[PressureOrZero | None, "in place of a force"] = None
    minimum_pressure_pa: Annotated[PressureOrZero | None, "for fatigue"] = None
    pressure_diameter_m: Annotated[Length | None, "of the circle under pressure"] = None
    preload_n: Annotated[Force | None, "Fi, of each bolt; or nut_turns or a fraction"] = None
    nut_turns: Annotated[Number | None, "past snug"] = None
    preload_fraction: Annotated[Share | None, "of proof load; a check takes 0.75"] = None
    nut_factor: Annotated[Share, "0.15 if plated"] = 0.2
    required_safety_factor: Annotated[Number, "n, on the external load"] = 1.0
    criterion: Annotated[Literal["goodman", "gerber"], "in fatigue"] = "goodman"
    endurance_limit_pa: Annotated[Pressure | None, "Se, fully corrected"] = None
    reliability: Annotated[Reliability, "to estimate Se"] = 0.5
    thread_notch_factor: Annotated[Number, "to estimate Se; cut threads are worse"] = 3.0
    bolt_circle_diameter_m: Annotated[Length | None, "for the spacing"] = None
    gasket_inner_diameter_m: Annotated[Length | None, "of a full-face gasket"] = None
    gasket_outer_diameter_m: Annotated[Length | None, "of a full-face gasket"] = None
    gasket_seal_pressure_pa: Annotated[Pressure | None, "that seats it"] = None
    gasket_factor: Annotated[Number, "2 to 4"] = 2.0


@dataclass(frozen=True, kw_only=True)
class JointResult(Result):
    thread: Annotated[str, "its diameter is d"]
    property_class: Annotated[str, "its strengths are Sp and Su"]
    bolt_count: Annotated[int, "N"]
    stress_area_m2: Annotated[float, "At"]
    proof_load_n: Annotated[float, "Fp = At Sp"]
    grip_length_m: Annotated[float, "the sum of the thicknesses"]
    minimum_bolt_length_m: Annotated[float, "grip + nut height"]
    bolt_stiffness_n_m: Annotated[float, "kb, of shank and thread in series"]
    member_stiffness_n_m: Annotated[float, "km, by the member model"]
    joint_constant: Annotated[float, "C = kb / (kb + km)"]
    preload_n: Annotated[float, "Fi; if sized, the most that keeps n, up to 0.9 Fp"]
    preload_stress_pa: Annotated[float, "Fi / At"]
    tightening_torque_nm: Annotated[float, "nut factor x Fi d"]
    separation_force_n: Annotated[float, "N Fi / (1 - C), on the whole joint"]
    external_force_n: Annotated[float | None, "N P"] = None
    bolt_force_n: Annotated[float | None, "Fi + C P; all of P once the joint opens"] = None
    clamp_force_n: Annotated[float | None, "Fi - (1 - C) P"] = None
    proof_safety_factor: Annotated[float | None, "(Fp - Fi) / (C P)"] = None
    separation_safety_factor: Annotated[float | None, "Fi / ((1 - C) P)"] = None
    alternating_stress_pa: Annotated[float | None, "C (P - Pmin) / (2 At)"] = None
    endurance_limit_pa: Annotated[float | None, "Se"] = None
    fatigue_safety_factor: Annotated[float | None, "by the criterion, from the preload up"] = None
    safety_factor: Annotated[float | None, "the least of the factors"] = None
    spacing_ratio: Annotated[float | None, "pi x bolt circle / (N d); 3 to 6"] = None
    gasket_pressure_pa: Annotated[float | None, "N Fi / the gasket's area"] = None
    working_gasket_pressure_pa: Annotated[float | None, "N x clamp force / that area"] = None
    seal_ok: Annotated[bool | None, "seated, and above gasket factor x pressure"] = None


@dataclass(frozen=True, kw_only=True)
class JointChoices(Result):
    choice_count: Annotated[int, "the pairs of class and thread that pass"]
