"""A parallel key under a steady torque. Half its height bears."""

from dataclasses import dataclass

from windpump.elements.arrays import Values
from windpump.elements.sections import von_mises_stress_pa
from windpump.elements.shaft.stress import torsion_stress_pa


@dataclass(frozen=True)
class KeyStresses:
    """One convention holds each stress to its own limit. The stricter one uses `combined_pa`."""

    shear_pa: Values
    crushing_pa: Values

    @property
    def combined_pa(self) -> Values:
        return von_mises_stress_pa(self.crushing_pa, self.shear_pa)


def surface_force_n(torque_nm: Values, shaft_diameter_m: float) -> Values:
    return 2 * torque_nm / shaft_diameter_m


def key_stresses(
    torque_nm: Values, shaft_diameter_m: float, width_m: float, height_m: float, length_m: float
) -> KeyStresses:
    force_n = surface_force_n(torque_nm, shaft_diameter_m)
    return KeyStresses(force_n / (width_m * length_m), 2 * force_n / (height_m * length_m))


def keyway_shear_stress_pa(torque_nm: Values, shaft_diameter_m: float, depth_m: float) -> Values:
    """In the largest round core that the keyway leaves of the shaft."""
    return torsion_stress_pa(torque_nm, shaft_diameter_m - depth_m)
