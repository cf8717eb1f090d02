"""The inputs and results of a friction brake."""

import math
from dataclasses import dataclass
from typing import Annotated, Literal

from pydantic import Field

from windpump.elements.friction_face import Theory
from windpump.elements.tasks.given import (
    NOT_NEGATIVE,
    POSITIVE,
    AngularSpeed,
    Count,
    Duration,
    Force,
    Given,
    Length,
    Mass,
    Number,
    Pressure,
    Share,
    Speed,
    Temperature,
    Torque,
    name_in,
)
from windpump.elements.tasks.result import Result
from windpump.inputs import quantities
from windpump.inputs.quantities import Angle, in_unit

Lining = Annotated[str, name_in("friction-linings")]
ShoeAngle = Annotated[Angle, Field(ge=0, le=math.pi + 1e-9)]
PadAngle = Annotated[Angle, Field(gt=0, le=math.tau + 1e-9)]
WrapAngle = Annotated[Angle, Field(gt=0, le=3 * math.tau + 1e-9)]
Shoes = Annotated[int, Field(ge=0, le=12)]
InertiaOrZero = Annotated[quantities.Inertia, NOT_NEGATIVE]
MassOrZero = Annotated[quantities.Mass, NOT_NEGATIVE]
TorqueOrZero = Annotated[quantities.Torque, NOT_NEGATIVE]
SpecificHeat = Annotated[float, in_unit("N*m/kg/K", "500 J/(kg*K)"), POSITIVE]
SpecificWear = Annotated[float, in_unit("m^2/N", "220 mm^3/kWh"), POSITIVE]


class AnyBrake(Given):
    kind: Annotated[Literal["internal-shoe", "external-shoe", "band", "disc"], "of brake"]
    friction_coefficient: Annotated[Number, "f"]
    lining: Annotated[Lining | None, "from the table friction-linings"] = None
    torque_nm: Annotated[Torque | None, "T; or give a duty, from stop_time on"] = None
    wrap_angle_rad: Annotated[WrapAngle | None, "band: phi"] = None
    lining_start_angle_rad: Annotated[ShoeAngle | None, "shoe: t1, from the hinge's line"] = None
    lining_end_angle_rad: Annotated[ShoeAngle | None, "shoe: t2"] = None
    hinge_distance_m: Annotated[Length | None, "shoe: a, from the drum's centre"] = None
    force_arm_m: Annotated[Length | None, "shoe: c, about the hinge"] = None
    force_angle_rad: Annotated[Angle, "shoe: from the normal to the hinge's line"] = 0.0
    leading_shoes: Annotated[Shoes, "friction helps to apply these"] = 1
    trailing_shoes: Annotated[Shoes, "reversing the drum swaps the two kinds"] = 1
    stop_time_s: Annotated[Duration | None, "t, for an even stop to rest"] = None
    speed_rad_s: Annotated[AngularSpeed | None, "w, of the brake; or give wheel_diameter"] = None
    wheel_diameter_m: Annotated[Length | None, "of a wheel that rolls at load_speed"] = None
    inertia_kg_m2: Annotated[InertiaOrZero, "J, at the brake"] = 0.0
    load_mass_kg: Annotated[MassOrZero, "m"] = 0.0
    load_speed_m_s: Annotated[Speed | None, "v"] = None
    load_motion: Annotated[Literal["level", "lowering"], "lowering adds the weight"] = "level"
    efficiency: Annotated[Share, "e, from load to brake"] = 1.0
    driving_torque_nm: Annotated[TorqueOrZero, "Td, that drives on, as wind does a rotor"] = 0.0
    stops_per_hour: Annotated[Number | None, "for power and wear"] = None
    heat_sink_mass_kg: Annotated[Mass | None, "of the drum or disc"] = None
    specific_heat_j_kg_k: Annotated[SpecificHeat, "of the heat sink"] = 500.0
    ambient_temperature_k: Annotated[Temperature, "before the stop"] = 298.15
    wear_depth_m: Annotated[Length | None, "that the lining may lose"] = None
    contact_ratio: Annotated[Share, "the share of the lining that bears"] = 1.0
    specific_wear_m3_j: Annotated[SpecificWear | None, "about 170 to 270 mm^3/kWh"] = None


class Brake(AnyBrake):
    maximum_pressure_pa: Annotated[Pressure | None, "p, in place of a torque"] = None
    actuating_force_n: Annotated[Force | None, "F, in place of a torque"] = None
    drum_diameter_m: Annotated[Length | None, "shoe or band: D = 2 r"] = None
    lining_width_m: Annotated[Length | None, "shoe or band: b"] = None
    outer_diameter_m: Annotated[Length | None, "disc"] = None
    inner_diameter_m: Annotated[Length | None, "disc"] = None
    pad_angle_rad: Annotated[PadAngle | None, "disc"] = None
    pad_count: Annotated[Count, "disc"] = 2
    pad_model: Annotated[Theory, "disc: new pads press uniformly"] = "uniform-wear"


class BrakeToSize(AnyBrake):
    sizing_pressure_pa: Annotated[Pressure, "kgf/mm^2: 0.0075 to hold, 0.002 to 0.004 to stop"]
    width_ratio: Annotated[Number, "b / D, 0.3 to 0.4"]


@dataclass(frozen=True, kw_only=True)
class BrakeResult(Result):
    torque_nm: Annotated[float | None, "T; for a duty, J w/t + e m (v/w)(v/t + g) + Td"] = None
    drum_diameter_m: Annotated[float | None, "D; sized, (T / (pressure x ratio))^(1/3)"] = None
    lining_width_m: Annotated[float | None, "b"] = None
    lining_length_m: Annotated[float | None, "r x the angle that all the linings cover"] = None
    lining_area_m2: Annotated[float, "of all the linings"]
    self_locking: Annotated[bool | None, "friction's moment Mf reaches the pressure's, Mn"] = None
    maximum_pressure_pa: Annotated[float | None, "p, the peak on the lining"] = None
    actuating_force_n: Annotated[float | None, "F, on each shoe, pad or slack end"] = None
    tight_tension_n: Annotated[float | None, "p b r = F exp(f phi)"] = None
    friction_radius_m: Annotated[float | None, "T / (pads x f F)"] = None
    leading_pressure_pa: Annotated[float | None, "from F c = Mn - Mf"] = None
    leading_torque_nm: Annotated[float | None, "f p b r^2 (cos t1 - cos t2) / sin(peak)"] = None
    leading_hinge_force_n: Annotated[float | None, "balances F, pressure and friction"] = None
    trailing_pressure_pa: Annotated[float | None, "from F c = Mn + Mf"] = None
    trailing_torque_nm: Annotated[float | None, "of one shoe"] = None
    trailing_hinge_force_n: Annotated[float | None, "of one shoe"] = None
    stop_energy_j: Annotated[float | None, "E = T w t / 2"] = None
    stop_distance_m: Annotated[float | None, "v t / 2"] = None
    mean_power_w: Annotated[float | None, "E x the rate of stops"] = None
    temperature_rise_k: Annotated[float | None, "E / (mass x specific heat), one stop"] = None
    lining_life_s: Annotated[float | None, "volume to wear / (specific wear x mean power)"] = None
    pressure_ok: Annotated[bool | None, "p is within the lining's limit"] = None
    temperature_ok: Annotated[bool | None, "ambient + rise is within the lining's limit"] = None
