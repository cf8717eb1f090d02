"""Outlines to scale, so that a slip in the geometry shows at a glance."""

import cmath
import math
from html import escape

from windpump.elements.calculator.run import Stage
from windpump.elements.calculator.view import value_text
from windpump.elements.tasks import shaft
from windpump.elements.tasks.spur_gear import GearResult
from windpump.elements.tasks.units import System
from windpump.elements.tasks.v_belt import BeltResult
from windpump.files.charts import AMBER, BLUE, GREY, RED, Svg

_WIDTH_PX, _MARGIN_PX = 720, 50
_MOST_RADIUS_PX = 90
_OUTLINE = f'fill="{GREY}" fill-opacity=".25" stroke="currentColor"'


def drawing(stage: Stage, system: System) -> tuple[str, Svg] | None:
    """A caption and its picture, for the elements that have one."""
    given, result = stage.given, stage.result
    if isinstance(given, shaft.Shaft) and isinstance(result, shaft.ShaftResult):
        return _framed("The shaft, to scale", *_shaft(given, result, system))
    if isinstance(result, GearResult):
        circles_m = {"pinion": result.pinion_diameter_m, "gear": result.gear_diameter_m}
        return _framed(
            "Pitch circles, to scale", *_wheels(circles_m, result.centre_distance_m, system, False)
        )
    if isinstance(result, BeltResult):
        circles_m = {"driver": vars(given)["driver_diameter_m"], "driven": result.driven_diameter_m}
        return _framed(
            "The drive, to scale", *_wheels(circles_m, result.center_distance_m, system, True)
        )
    return None


def _framed(caption: str, shapes: list[str], reach_px: float) -> tuple[str, Svg]:
    """The shapes lie about y = 0, and reach that far to either side."""
    box = f"{-_MARGIN_PX} {-reach_px:.0f} {_WIDTH_PX + 2 * _MARGIN_PX} {2 * reach_px:.0f}"
    axis = f'<path d="M-15 0H{_WIDTH_PX + 15}" stroke="{GREY}" stroke-dasharray="12 3 2 3"/>'
    return caption, Svg(
        f'<svg class="drawing" viewBox="{box}" role="img" aria-label="{caption}" font-size="13" '
        f'fill="currentColor" text-anchor="middle">{axis}{"".join(shapes)}</svg>'
    )


def _words(x_px: float, y_px: float, text: str) -> str:
    return f'<text x="{x_px:.0f}" y="{y_px:.0f}">{escape(text)}</text>'


def _stroke(path: str, colour: str) -> str:
    return f'<path d="{path}" fill="none" stroke="{colour}" stroke-width="2"/>'


def _shaft(
    given: shaft.Shaft, result: shaft.ShaftResult, system: System
) -> tuple[list[str], float]:
    sizes_m = shaft.diameters_m(given, result.minimum_diameter_m)
    length_m = sum(step.length_m for step in given.steps)
    scale = min(_WIDTH_PX / length_m, 2 * _MOST_RADIUS_PX / max(sizes_m))
    edge_px, start_px = scale * max(sizes_m) / 2, (_WIDTH_PX - scale * length_m) / 2
    shapes, left_px, ends = [], start_px, []
    for step, size_m in zip(given.steps, sizes_m, strict=True):
        width_px = scale * step.length_m
        for half_px in (scale * m / 2 for m in (size_m, step.bore_m) if m):
            place = f'x="{left_px:.1f}" y="{-half_px:.1f}"'
            shapes.append(
                f'<rect {place} width="{width_px:.1f}" height="{2 * half_px:.1f}" {_OUTLINE}/>'
            )
        if width_px > 60:
            shapes.append(
                _words(left_px + width_px / 2, edge_px + 40, value_text("d_m", size_m, system))
            )
        left_px += width_px
        ends.append((left_px, scale * size_m / 2))

    def surface_px(position_m: float | None) -> tuple[float, float]:
        x_px = start_px + scale * (position_m or 0)
        return x_px, next((half for end, half in ends if x_px <= end + 1e-3), edge_px)

    for x_px, y_px in map(
        surface_px, (given.left_bearing_position_m, given.right_bearing_position_m)
    ):
        shapes.append(f'<path d="M{x_px:.1f} {y_px:.1f}l9 16h-18z" fill="{BLUE}"/>')
    for load in given.loads:
        x_px, y_px = surface_px(load.position_m)
        shapes.append(_stroke(f"M{x_px:.1f} {-edge_px - 34:.1f}V{-y_px:.1f}m-5-9 5 9 5-9", BLUE))
        shapes.append(_words(x_px, -edge_px - 40, load.kind))
    for notch in given.notches:
        x_px, y_px = surface_px(notch.position_m)
        shapes.append(f'<circle cx="{x_px:.1f}" cy="{-y_px:.1f}" r="5" fill="{AMBER}"/>')
        shapes.append(_words(x_px + 30, -y_px - 8, notch.kind))
    x_px, _ = surface_px(result.critical_position_m)
    shapes.append(_stroke(f"M{x_px:.1f} {-edge_px:.1f}V{edge_px + 24:.1f}m0 22v6", RED))
    return [*shapes, _words(x_px, edge_px + 66, "weakest")], edge_px + 72


def _wheels(
    circles_m: dict[str, float], apart_m: float, system: System, has_belt: bool
) -> tuple[list[str], float]:
    first_m, second_m = (diameter_m / 2 for diameter_m in circles_m.values())
    whole_m = first_m + apart_m + second_m
    scale = min(_WIDTH_PX / whole_m, _MOST_RADIUS_PX / max(first_m, second_m))
    first_px = (_WIDTH_PX - scale * whole_m) / 2 + scale * first_m
    centres_px, edge_px = (first_px, first_px + scale * apart_m), scale * max(first_m, second_m)
    shapes = []
    for (name, size_m), x_px, y_px in zip(
        circles_m.items(), centres_px, (edge_px + 20, -edge_px - 10), strict=True
    ):
        shapes.append(f'<circle cx="{x_px:.1f}" r="{scale * size_m / 2:.1f}" {_OUTLINE}/>')
        shapes.append(_words(x_px, y_px, f"{name} {value_text('d_m', size_m, system)}"))
    tangent = cmath.exp(1j * math.acos((first_m - second_m) / apart_m))
    for side in (tangent, tangent.conjugate()) if has_belt else ():
        ends = (
            x_px + scale * m * side for x_px, m in zip(centres_px, (first_m, second_m), strict=True)
        )
        shapes.append(
            _stroke("M" + " ".join(f"{end.real:.1f} {end.imag:.1f}" for end in ends), BLUE)
        )
    return shapes, edge_px + 28
