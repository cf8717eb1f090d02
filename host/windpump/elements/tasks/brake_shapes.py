"""Each kind of brake under an actuating force of one newton. All else is in proportion."""

import math
from dataclasses import replace

from windpump.elements.friction_face import face_force_n, friction_radius_m
from windpump.elements.tasks.brake_keys import AnyBrake, Brake, BrakeResult
from windpump.elements.tasks.given import need, refuse_if
from windpump.elements.tasks.result import at_most

_UNLOCK = "It grabs by itself. Move the hinge, or use a lining with less friction."


def band(given: AnyBrake, drum_m: float, width_m: float) -> BrakeResult:
    wrap_rad, radius_m = need(given.wrap_angle_rad, "wrap_angle", "a band"), drum_m / 2
    tight_n = math.exp(given.friction_coefficient * wrap_rad)
    return BrakeResult(
        torque_nm=(tight_n - 1) * radius_m,
        drum_diameter_m=drum_m,
        lining_width_m=width_m,
        lining_length_m=radius_m * wrap_rad,
        lining_area_m2=width_m * radius_m * wrap_rad,
        maximum_pressure_pa=tight_n / (width_m * radius_m),
        actuating_force_n=1.0,
        tight_tension_n=tight_n,
        warnings=("The drum must turn from the anchored end of the band towards the pulled end.",),
    )


def disc(given: Brake) -> BrakeResult:
    outer_m = need(given.outer_diameter_m, "outer_diameter", "a disc")
    inner_m = need(given.inner_diameter_m, "inner_diameter", "a disc")
    arc_rad = need(given.pad_angle_rad, "pad_angle", "a disc")
    refuse_if(inner_m >= outer_m, "inner_diameter", "must be less than outer_diameter.")
    radius_m = friction_radius_m(given.pad_model, outer_m, inner_m)
    return BrakeResult(
        torque_nm=given.pad_count * given.friction_coefficient * radius_m,
        lining_area_m2=given.pad_count * arc_rad * (outer_m**2 - inner_m**2) / 8,
        maximum_pressure_pa=1 / face_force_n(given.pad_model, outer_m, inner_m, 1.0, arc_rad),
        actuating_force_n=1.0,
        friction_radius_m=radius_m,
    )


def shoes(given: AnyBrake, drum_m: float, width_m: float) -> BrakeResult:
    """Long hinged shoes, whose pressure goes with the sine of the angle from the hinge."""
    start = need(given.lining_start_angle_rad, "lining_start_angle", "a shoe")
    end = need(given.lining_end_angle_rad, "lining_end_angle", "a shoe")
    hinge_m = need(given.hinge_distance_m, "hinge_distance", "a shoe")
    arm_m = need(given.force_arm_m, "force_arm", "a shoe")
    refuse_if(end <= start, "lining_end_angle", "must be more than lining_start_angle.")
    counts = {1: given.leading_shoes, -1: given.trailing_shoes}
    refuse_if(not any(counts.values()), "leading_shoes", "leaves the brake with no shoe. Add one.")
    radius_m, friction = drum_m / 2, given.friction_coefficient
    # The integrals over the lining of sin cos, sin^2 and sin.
    sin_cos = (math.sin(end) ** 2 - math.sin(start) ** 2) / 2
    sin_sin = (end - start) / 2 - (math.sin(2 * end) - math.sin(2 * start)) / 4
    sin = math.cos(start) - math.cos(end)
    normal_m, rubbing_m = hinge_m * sin_sin, friction * (radius_m * sin - hinge_m * sin_cos)
    helping = max(sign * rubbing_m / normal_m for sign, count in counts.items() if count)
    length_m = sum(counts.values()) * radius_m * (end - start)
    result = BrakeResult(
        drum_diameter_m=drum_m,
        lining_width_m=width_m,
        lining_length_m=length_m,
        lining_area_m2=length_m * width_m,
        self_locking=helping >= 1,
        checks=at_most("self-locking", "friction_moment_ratio", helping, 1 - 1e-6, _UNLOCK, True),
    )
    if result.self_locking:
        return result
    peak_area_m2 = width_m * radius_m / math.sin(min(max(math.pi / 2, start), end))

    def shoe(sign: int) -> tuple[float, float, float] | tuple[None, None, None]:
        """Its peak pressure, its torque and the force on its hinge."""
        if not counts[sign]:
            return None, None, None
        scale_n = arm_m / (normal_m - sign * rubbing_m)
        hinge_n = math.hypot(
            scale_n * (sin_cos - sign * friction * sin_sin) - math.sin(given.force_angle_rad),
            scale_n * (sin_sin + sign * friction * sin_cos) - math.cos(given.force_angle_rad),
        )
        return scale_n / peak_area_m2, friction * scale_n * radius_m * sin, hinge_n

    leading, trailing = shoe(1), shoe(-1)
    return replace(
        result,
        torque_nm=counts[1] * (leading[1] or 0) + counts[-1] * (trailing[1] or 0),
        maximum_pressure_pa=leading[0] or trailing[0],
        actuating_force_n=1.0,
        leading_pressure_pa=leading[0],
        leading_torque_nm=leading[1],
        leading_hinge_force_n=leading[2],
        trailing_pressure_pa=trailing[0],
        trailing_torque_nm=trailing[1],
        trailing_hinge_force_n=trailing[2],
    )
