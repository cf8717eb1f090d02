"""Nominal stresses at one section of a round shaft."""

import math

import numpy as np

from windpump.elements.arrays import Values
from windpump.elements.sections import round_bar, von_mises_stress_pa

# Fatigue notch factors in bending and torsion, for when the notch's radius is not known.
USUAL_NOTCH_FACTORS = {"none": (1.0, 1.0), "shoulder": (1.7, 1.5), "keyway": (2.0, 2.7)}


def bending_stress_pa(bending_moment_nm: Values, diameter_m: float, bore_m: float = 0.0) -> Values:
    return bending_moment_nm / round_bar(diameter_m, bore_m).modulus_m3


def torsion_stress_pa(torque_nm: Values, diameter_m: float, bore_m: float = 0.0) -> Values:
    return torque_nm / (2 * round_bar(diameter_m, bore_m).modulus_m3)


def static_stress_pa(
    bending_moment_nm: Values, torque_nm: Values, diameter_m: float, bore_m: float = 0.0
) -> Values:
    """By distortion energy. A ductile metal yields round a notch, so notches are ignored."""
    return von_mises_stress_pa(
        bending_stress_pa(bending_moment_nm, diameter_m, bore_m),
        torsion_stress_pa(torque_nm, diameter_m, bore_m),
    )


def minimum_diameter_m(
    bending_moment_nm: Values,
    torque_nm: Values,
    yield_strength_pa: float,
    required_safety_factor: float = 1.0,
) -> Values:
    """Of a solid shaft under a static load."""
    stress_at_one_metre_pa = static_stress_pa(bending_moment_nm, torque_nm, 1.0)
    return np.cbrt(required_safety_factor * stress_at_one_metre_pa / yield_strength_pa)


def rotating_stresses_pa(
    bending_moment_nm: Values,
    torque_nm: Values,
    diameter_m: float,
    bending_notch_factor: float = 1.0,
    mean_notch_factor: float = 1.0,
) -> tuple[Values, Values]:
    """Alternating and mean stress under a steady moment and torque.

    One convention leaves the mean stress nominal; the other passes the notch factor in torsion
    as `mean_notch_factor`.
    """
    return (
        bending_notch_factor * bending_stress_pa(bending_moment_nm, diameter_m),
        mean_notch_factor * math.sqrt(3) * np.abs(torsion_stress_pa(torque_nm, diameter_m)),
    )
