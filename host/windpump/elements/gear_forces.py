"""The forces of a gear mesh, from the torque on the driving gear. Friction is left out."""

import math
from dataclasses import dataclass

from windpump.elements.arrays import Values

_USUAL_PRESSURE_ANGLE_RAD = math.radians(20)


@dataclass(frozen=True)
class ToothForces:
    """On one gear. Positive radial and axial forces push it out of mesh."""

    tangential_n: Values
    radial_n: Values
    axial_n: Values
    radius_m: float  # at which they act


def spur_forces(
    torque_nm: Values,
    driving_diameter_m: float,
    driven_diameter_m: float,
    pressure_angle_rad: float = _USUAL_PRESSURE_ANGLE_RAD,
) -> tuple[ToothForces, ToothForces]:
    """On the driving gear and on the driven one."""
    tangential_n = 2 * torque_nm / driving_diameter_m
    radial_n = tangential_n * math.tan(pressure_angle_rad)
    return (
        ToothForces(tangential_n, radial_n, 0.0, driving_diameter_m / 2),
        ToothForces(tangential_n, radial_n, 0.0, driven_diameter_m / 2),
    )


def cone_angle_rad(own_diameter_m: float, mate_diameter_m: float) -> float:
    """Of a bevel gear whose shaft is at right angles to its mate's."""
    return math.atan2(own_diameter_m, mate_diameter_m)


def bevel_forces(
    torque_nm: Values,
    driving_diameter_m: float,
    driven_diameter_m: float,
    pressure_angle_rad: float = _USUAL_PRESSURE_ANGLE_RAD,
    *,
    face_width_m: float = 0.0,
    spiral_angle_rad: float = 0.0,
    spiral_sign: Values = 1.0,
) -> tuple[ToothForces, ToothForces]:
    """On the driving gear and on the driven one, for shafts at right angles.

    The forces act at the middle of the face, so no face width puts them at the outer pitch circle.
    `spiral_sign` is +1 if hand and rotation push the driving gear out of mesh, else -1.
    """
    cone_rad = cone_angle_rad(driving_diameter_m, driven_diameter_m)
    sin, cos = math.sin(cone_rad), math.cos(cone_rad)
    radius_m = (driving_diameter_m - face_width_m * sin) / 2
    tangential_n = torque_nm / radius_m
    separating = math.tan(pressure_angle_rad) / math.cos(spiral_angle_rad)
    along_cone = spiral_sign * math.tan(spiral_angle_rad)
    axial_n = tangential_n * (separating * sin + along_cone * cos)
    radial_n = tangential_n * (separating * cos - along_cone * sin)
    return (
        ToothForces(tangential_n, radial_n, axial_n, radius_m),
        ToothForces(tangential_n, axial_n, radial_n, radius_m * cos / sin),
    )
