"""A name ends in its SI unit (`rate_n_m`). That gives its key (`rate`) and how it is shown."""

import re
from functools import cache
from typing import Literal

from windpump.inputs.units import parse_unit

System = Literal["si", "us"]
GRAVITY_M_S2 = 9.80665
INCH_M = 0.0254

# Ending: the SI unit, then the units that it is shown in.
_UNITS = {
    "m": ("m", "mm", "in"),
    "m2": ("m^2", "mm^2", "in^2"),
    "m4": ("m^4", "mm^4", "in^4"),
    "kg": ("kg", "kg", "lb"),
    "s": ("s", "s", "s"),
    "m_s": ("m/s", "m/s", "ft/min"),
    "m_s2": ("m/s^2", "m/s^2", "ft/s^2"),
    "rad": ("rad", "deg", "deg"),
    "rad_s": ("rad/s", "rpm", "rpm"),
    "hz": ("Hz", "Hz", "Hz"),
    "n": ("N", "N", "lbf"),
    "nm": ("N*m", "N*m", "lbf*in"),
    "n_m": ("N/m", "N/mm", "lbf/in"),
    "nm_rad": ("N*m/rad", "N*m/rad", "lbf*in/rad"),
    "j": ("N*m", "J", "ft*lbf"),
    "w": ("W", "kW", "hp"),
    "pa": ("Pa", "MPa", "psi"),
    "pa_s": ("Pa*s", "mPa*s", "microreyn"),
    "m3_s": ("m^3/s", "L/min", "gallon/min"),
    "kg_m2": ("kg*m^2", "kg*m^2", "lb*ft^2"),
    "kg_m3": ("kg/m^3", "kg/m^3", "lb/in^3"),
    "k": ("K", "degC", "degF"),
    "j_kg_k": ("N*m/kg/K", "J/kg/K", "Btu/lb/delta_degF"),
    "m3_j": ("m^2/N", "mm^3/kWh", "in^3/hp/h"),
}
_CUSTOMARY = {
    r"(life|lives)_s": ("h", "h"),
    r"rise_k": ("K", "delta_degF"),
    r"modulus_pa": ("GPa", "Mpsi"),
    r"(film_thickness|roughness|(preload|axial|radial)_deflection)_m": ("um", "in"),
    r"(lift_height|wound_length|stop_distance)_m": ("m", "ft"),
    r"(power_loss|mean_power)_w": ("W", "hp"),
    r"rope_weight_n_m": ("N/m", "lbf/ft"),
}
_ENDING = re.compile(f"_({'|'.join(_UNITS)})$")


@cache
def key_of(name: str) -> str:
    return _ENDING.sub("", name)


def si_unit(name: str) -> str:
    """Empty for a plain number."""
    ending = _ENDING.search(name)
    return _UNITS[ending[1]][0] if ending else ""


@cache
def shown_unit(name: str, system: System) -> str:
    if not (ending := _ENDING.search(name)):
        return ""
    customary = (units for end, units in _CUSTOMARY.items() if re.search(f"{end}$", name))
    metric, us = next(customary, _UNITS[ending[1]][1:])
    return us if system == "us" else metric


def shown_value(name: str, value: float, system: System) -> float:
    """An SI value in its `shown_unit`, without the noise that converting leaves."""
    unit = parse_unit(shown_unit(name, system))
    return float(f"{(value - unit.offset) / unit.scale:.12g}")
