"""The inputs and results of a compression spring."""

from dataclasses import dataclass
from typing import Annotated, Literal

from windpump.elements.tasks.given import (
    POSITIVE,
    Cycles,
    Force,
    ForceOrZero,
    Given,
    Length,
    LengthOrZero,
    Number,
    Pressure,
    Reliability,
    name_in,
)
from windpump.elements.tasks.result import Result
from windpump.inputs import quantities
from windpump.inputs.quantities import in_unit

Wire = Annotated[str, name_in("spring-wire")]
Ends = Annotated[str, name_in("spring-ends")]
Support = Annotated[str, name_in("spring-supports")]
Density = Annotated[quantities.Density, POSITIVE]
Rate = Annotated[float, in_unit("N/m", "5 N/mm"), POSITIVE]


class Spring(Given):
    material: Annotated[Wire, "from the table spring-wire"]
    wire_diameter_m: Annotated[Length, "d"]
    mean_diameter_m: Annotated[Length | None, "D; or give the outer or inner diameter"] = None
    outer_diameter_m: Annotated[Length | None, "D + d"] = None
    inner_diameter_m: Annotated[Length | None, "D - d"] = None
    total_coils: Annotated[Number | None, "Nt; or give active_coils"] = None
    active_coils: Annotated[Number | None, "Na"] = None
    rate_n_m: Annotated[Rate | None, "k, to size the coils for"] = None
    ends: Annotated[Ends, "from the table spring-ends"]
    free_length_m: Annotated[Length | None, "L0"] = None
    shear_modulus_pa: Annotated[Pressure | None, "G; by default 79.3 GPa, stainless 69"] = None
    density_kg_m3: Annotated[Density, "for surge"] = 7800.0
    maximum_force_n: Annotated[Force | None, "Fmax; or give maximum_deflection"] = None
    minimum_force_n: Annotated[ForceOrZero | None, "Fmin, for fatigue"] = None
    maximum_deflection_m: Annotated[Length | None, "from the free length"] = None
    minimum_deflection_m: Annotated[LengthOrZero | None, "for fatigue"] = None
    eccentricity_m: Annotated[LengthOrZero, "e, of the load"] = 0.0
    support: Annotated[Support, "from the table spring-supports"] = "fixed-fixed"
    required_safety_factor: Annotated[Number, "on stress"] = 1.0
    required_buckling_safety_factor: Annotated[Number, "on the free length"] = 1.0
    peened: Annotated[bool, "shot-peened wire lasts longer"] = False
    reliability: Annotated[Reliability, "in fatigue"] = 0.5
    life_cycles: Annotated[Cycles | None, "by default, for ever"] = None
    criterion: Annotated[Literal["gerber", "goodman", "sines"], "in fatigue"] = "gerber"
    stress_factor: Annotated[Literal["bergstrasser", "wahl", "direct-shear"], "K"] = "bergstrasser"
    yield_rule: Annotated[Literal["tabulated", "distortion-energy"], "for Sy"] = "tabulated"
    wire_data: Annotated[Literal["current", "older"], "for Su"] = "current"
    endurance_data: Annotated[Literal["zimmerli", "older"], "for S"] = "zimmerli"
    maximum_outer_diameter_m: Annotated[Length | None, "a limit"] = None
    minimum_inner_diameter_m: Annotated[Length | None, "a limit"] = None
    maximum_free_length_m: Annotated[Length | None, "a limit"] = None
    allowed_deflection_m: Annotated[Length | None, "a limit"] = None
    minimum_rate_n_m: Annotated[Rate | None, "a limit"] = None


@dataclass(frozen=True, kw_only=True)
class SpringResult(Result):
    mean_diameter_m: Annotated[float, "D"]
    outer_diameter_m: Annotated[float, "D + d"]
    inner_diameter_m: Annotated[float, "D - d"]
    spring_index: Annotated[float, "C = D / d"]
    stress_correction: Annotated[float, "K, by the stress factor named"]
    active_coils: Annotated[float, "Na"]
    total_coils: Annotated[float, "Nt = Na + the ends' coils"]
    solid_length_m: Annotated[float, "Ls = d Nt, and d more if the ends are not ground"]
    free_length_m: Annotated[float | None, "L0"] = None
    pitch_m: Annotated[float | None, "from L0 and the kind of end"] = None
    shear_modulus_pa: Annotated[float, "G"]
    rate_n_m: Annotated[float, "k = d^4 G / (8 D^3 Na)"]
    surge_frequency_hz: Annotated[float, "sqrt(k / active mass) / 2; work far below it"]
    tensile_strength_pa: Annotated[float, "Su = constant / d^exponent"]
    shear_yield_strength_pa: Annotated[float, "Sy, a share of Su"]
    maximum_force_n: Annotated[float | None, "Fmax"] = None
    maximum_deflection_m: Annotated[float | None, "Fmax / k"] = None
    minimum_force_n: Annotated[float | None, "Fmin"] = None
    minimum_deflection_m: Annotated[float | None, "Fmin / k"] = None
    stored_energy_j: Annotated[float | None, "Fmax^2 / (2 k)"] = None
    maximum_stress_pa: Annotated[float | None, "tau(Fmax) = 8 K F D / (pi d^3) x D/(D - 2e)"] = None
    static_safety_factor: Annotated[float | None, "Sy / maximum stress"] = None
    alternating_stress_pa: Annotated[float | None, "tau((Fmax - Fmin)/2)"] = None
    mean_stress_pa: Annotated[float | None, "tau((Fmax + Fmin)/2)"] = None
    fatigue_strength_pa: Annotated[float | None, "S, for the reliability and the life"] = None
    fatigue_safety_factor: Annotated[float | None, "by the criterion, from S and 0.67 Su"] = None
    safety_factor: Annotated[float | None, "the lesser of static and fatigue"] = None
    solid_force_n: Annotated[float | None, "k (L0 - Ls)"] = None
    solid_safety_factor: Annotated[float | None, "Sy / tau(solid force)"] = None
    critical_free_length_m: Annotated[float, "2.63 D / the support's end constant"]
    buckling_safety_factor: Annotated[float | None, "critical free length / L0"] = None
    buckling_ok: Annotated[bool | None, "it reaches the required factor"] = None
    limits_ok: Annotated[bool | None, "every limit given is kept"] = None
