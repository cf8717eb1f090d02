"""Opposed angular contact ball bearings: load sharing by Sjovall's integrals, life, stiffness."""

import math
from dataclasses import dataclass
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import Field

from windpump.elements import rolling_bearing as rating
from windpump.elements.arrays import Values
from windpump.elements.catalogue import MM, Row, optional, row_named
from windpump.elements.tasks.given import (
    AcuteAngle,
    AngularSpeed,
    Duration,
    ForceOrZero,
    Given,
    Length,
    Number,
    need,
    refuse_if,
)
from windpump.elements.tasks.result import Check, Result, at_least, warn_if
from windpump.elements.tasks.rolling_bearing import STRONGER, life_together_s
from windpump.elements.tasks.rolling_bearing_keys import Designation
from windpump.elements.tasks.solve import rising_root

_KIND = "angular-ball"
_HERTZ = 4.309e-4  # a ball's deflection is this x Q^(2/3) / D^(1/3), in mm and N
_RING = np.cos((np.arange(360) + 0.5) * math.pi / 360)  # half of it, by symmetry
_TRIAL_M = 1e-5
_SIDES = ("left", "right")
Tandem = Annotated[int, Field(ge=1, le=10)]


class Pair(Given):
    left_designation: Annotated[Designation, "an angular-ball row of rolling-bearings"]
    right_designation: Annotated[Designation, "likewise"]
    left_count: Annotated[Tandem, "bearings in tandem on that side"] = 1
    right_count: Annotated[Tandem, "likewise"] = 1
    left_radial_load_n: Annotated[ForceOrZero, "on the whole side"] = 0.0
    right_radial_load_n: Annotated[ForceOrZero, "on the whole side"] = 0.0
    axial_load_n: Annotated[ForceOrZero, "on the shaft"] = 0.0
    thrust_bearing: Annotated[Literal["left", "right"] | None, "whose load it raises"] = None
    preload_n: Annotated[ForceOrZero, "on each side; 0 is no play and no preload"]
    ball_count: Annotated[int, Field(ge=3, le=500), "Z"]
    ball_diameter_m: Annotated[Length, "D"]
    contact_angle_rad: Annotated[AcuteAngle, "a"]
    speed_rad_s: Annotated[AngularSpeed, "n"]
    required_life_s: Annotated[Duration | None, "of each bearing"] = None
    application_factor: Annotated[Number, "see bearing-application-factors"] = 1.0


@dataclass(frozen=True, kw_only=True)
class PairResult(Result):
    left_preload_deflection_m: Annotated[float, "dp, axial, under the preload alone"]
    left_axial_deflection_m: Annotated[float, "da = dp + u on the thrust side, else dp - u"]
    left_radial_deflection_m: Annotated[float, "dr, that carries Fr"]
    left_axial_load_n: Annotated[float, "Fa = Z sin a x the mean ball load, on each bearing"]
    left_ball_load_n: Annotated[float, "the highest, from da sin a + dr cos a"]
    left_equivalent_load_n: Annotated[float, "P = application factor x (X Fr + Y Fa)"]
    left_static_equivalent_load_n: Annotated[float, "max(Fr, X0 Fr + Y0 Fa)"]
    left_life_s: Annotated[float, "10^6 (C/P)^3 turns"]
    left_radial_stiffness_n_m: Annotated[float | None, "the side's radial load / dr"]
    right_preload_deflection_m: Annotated[float, "as on the left"]
    right_axial_deflection_m: Annotated[float, "as on the left"]
    right_radial_deflection_m: Annotated[float, "as on the left"]
    right_axial_load_n: Annotated[float, "as on the left"]
    right_ball_load_n: Annotated[float, "as on the left"]
    right_equivalent_load_n: Annotated[float, "as on the left"]
    right_static_equivalent_load_n: Annotated[float, "as on the left"]
    right_life_s: Annotated[float, "as on the left"]
    right_radial_stiffness_n_m: Annotated[float | None, "as on the left"]
    axial_stiffness_n_m: Annotated[float | None, "axial load / the shift u that it adds"]
    set_life_s: Annotated[float, "until the first of them all fails"]


@dataclass(frozen=True)
class _Side:
    pair: Pair
    row: Row
    count: int
    radial_n: float  # on each bearing
    sign: int  # +1 if the shaft's shift presses this side

    def ball_loads_n(self, axial_m: float, radial_m: float, ring: Values = _RING) -> Values:
        angle_rad = self.pair.contact_angle_rad
        squeeze_m = axial_m * math.sin(angle_rad) + radial_m * math.cos(angle_rad) * ring
        return (np.maximum(squeeze_m, 0) / self._metres_at_one_newton()) ** 1.5

    def axial_deflection_m(self, shift_m: float) -> float:
        sin = math.sin(self.pair.contact_angle_rad)
        ball_n = self.pair.preload_n / (self.count * self.pair.ball_count * sin)
        return self._metres_at_one_newton() * math.pow(ball_n, 2 / 3) / sin + self.sign * shift_m

    def radial_deflection_m(self, shift_m: float) -> float:
        axial_m = self.axial_deflection_m(shift_m)
        mean_n = self.radial_n / (self.pair.ball_count * math.cos(self.pair.contact_angle_rad))

        def excess_n(radial_m: float) -> float:
            return float(self.ball_loads_n(axial_m, radial_m) @ _RING) / _RING.size - mean_n

        return rising_root(excess_n, 0.0, _TRIAL_M) if self.radial_n else 0.0

    def axial_load_n(self, shift_m: float) -> float:
        balls_n = self.ball_loads_n(
            self.axial_deflection_m(shift_m), self.radial_deflection_m(shift_m)
        )
        return self.pair.ball_count * math.sin(self.pair.contact_angle_rad) * float(balls_n.mean())

    def _metres_at_one_newton(self) -> float:
        return _HERTZ * MM / math.cbrt(self.pair.ball_diameter_m / MM)


def check_pair(given: Pair) -> PairResult:
    """How opposed angular contact bearings share the load, and their life and stiffness.

    Back to back, a shaft pushed to the right loads the left side; face to face, the right side.
    """
    sides = {name: _side(given, name) for name in _SIDES}
    is_loaded = given.preload_n or any(side.radial_n for side in sides.values())
    refuse_if(not (is_loaded or given.axial_load_n), "preload", "is zero, as is every load.")

    def shift_m(axial_n: float) -> float:
        def excess_n(trial_m: float) -> float:
            return sum(s.sign * s.count * s.axial_load_n(trial_m) for s in sides.values()) - axial_n

        return rising_root(excess_n, -_TRIAL_M, _TRIAL_M) if is_loaded or axial_n else 0.0

    loaded_m = shift_m(given.axial_load_n)
    figures: dict[str, Any] = {}
    checks: tuple[Check, ...] = ()
    for name, side in sides.items():
        figures |= {f"{name}_{key}": value for key, value in _figures(side, loaded_m).items()}
        life_s, required_s = figures[f"{name}_life_s"], given.required_life_s
        advice = f"Lower the preload. {STRONGER}" if given.preload_n else STRONGER
        checks += at_least(f"{name} bearing", f"{name}_life_s", life_s, required_s, advice)
    lives_s = [figures[f"{name}_life_s"] for name in sides for _ in range(sides[name].count)]
    thrust_n = given.axial_load_n
    return PairResult(
        **figures,
        axial_stiffness_n_m=thrust_n / (loaded_m - shift_m(0.0)) if thrust_n else None,
        set_life_s=life_together_s(lives_s),
        checks=checks,
        warnings=_warnings(given, sides, figures),
    )


def _side(given: Pair, name: str) -> _Side:
    row = row_named("rolling-bearings", getattr(given, f"{name}_designation"))
    refuse_if(row["kind"] != _KIND, f"{name}_designation", f"is {row['kind']}. Name an {_KIND}.")
    pressed = (
        need(given.thrust_bearing, "thrust_bearing", "axial_load") if given.axial_load_n else "left"
    )
    count = getattr(given, f"{name}_count")
    radial_n = getattr(given, f"{name}_radial_load_n") / count
    return _Side(given, row, count, radial_n, 1 if name == pressed else -1)


def _figures(side: _Side, shift_m: float) -> dict[str, float | None]:
    axial_m, radial_m = side.axial_deflection_m(shift_m), side.radial_deflection_m(shift_m)
    radial_n, axial_n = side.radial_n, side.axial_load_n(shift_m)
    load_n = side.pair.application_factor * float(
        rating.equivalent_load_n(_KIND, radial_n, axial_n)
    )
    rated_n = float(side.row["dynamic_rating_N"])
    turns = rating.life_turns(_KIND, rated_n, load_n) if load_n else math.inf
    return {
        "preload_deflection_m": side.axial_deflection_m(0.0),
        "axial_deflection_m": axial_m,
        "radial_deflection_m": radial_m,
        "axial_load_n": axial_n,
        "ball_load_n": float(side.ball_loads_n(axial_m, radial_m, 1.0)),
        "equivalent_load_n": load_n,
        "static_equivalent_load_n": float(
            rating.static_equivalent_load_n(_KIND, radial_n, axial_n)
        ),
        "life_s": turns * math.tau / side.pair.speed_rad_s,
        "radial_stiffness_n_m": side.count * radial_n / radial_m if radial_n else None,
    }


def _warnings(given: Pair, sides: dict[str, _Side], figures: dict[str, Any]) -> tuple[str, ...]:
    ball_m = given.ball_diameter_m
    is_steep = math.isclose(given.contact_angle_rad, math.radians(40), rel_tol=0.01)
    warnings = warn_if(not is_steep, "The load factors X and Y are for a contact angle of 40 deg.")
    for name, side in sides.items():
        circle_m = math.pi * (float(side.row["bore_mm"]) * MM + 2 * ball_m)
        static_n = optional(side.row["static_rating_N"]) or math.inf
        is_dented = figures[f"{name}_static_equivalent_load_n"] > static_n
        warnings += warn_if(
            given.ball_count * ball_m > circle_m, f"These balls cannot fit the {name} bearing."
        )
        warnings += warn_if(is_dented, f"The {name} bearing is above its static rating.")
    return warnings
