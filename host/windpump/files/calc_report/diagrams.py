"""The diagram that an engineer expects with each element."""

import math
from collections.abc import Iterator

import numpy as np

from windpump.elements.calculator.run import Stage
from windpump.elements.tasks.bolted_joint_keys import JointResult
from windpump.elements.tasks.journal_bearing import SweepResult
from windpump.elements.tasks.rolling_bearing_keys import BearingSet
from windpump.elements.tasks.shaft.keys import Shaft, ShaftResult
from windpump.elements.tasks.shaft.layout import Layout
from windpump.elements.tasks.spring_keys import SpringResult
from windpump.elements.tasks.units import key_of
from windpump.files.calc_report.plot import Line, Plot
from windpump.files.charts import Mark

_POINTS = 80


def diagrams(stage: Stage) -> Iterator[Plot]:
    given, result = stage.given, stage.result
    if isinstance(given, Shaft) and isinstance(result, ShaftResult):
        yield from _along_shaft(given, result)
    if isinstance(result, ShaftResult):
        yield from _shaft_stress(result)
    elif isinstance(result, JointResult):
        yield _joint(result)
    elif isinstance(result, SpringResult):
        yield from _spring(result)
    elif isinstance(result, SweepResult):
        yield from _swept(result)
    elif isinstance(given, BearingSet):
        lives = [(number, life_s) for number, life_s in enumerate(given.lives_s, 1)]
        together = Mark("the set", y=stage.figures()["set_life_s"])
        yield Plot(
            "Each bearing's life", "bearing", "life_s", [Line("", lives, dots=True)], [together]
        )


def _along_shaft(given: Shaft, result: ShaftResult) -> Iterator[Plot]:
    peaks = [(at.position_m, at.states[0]) for at in Layout(given).stations(_POINTS)]
    weakest = [Mark("weakest", x=result.critical_position_m)]
    moments = [
        Line("resultant", [(m, abs(forces.moment_nm)) for m, forces in peaks]),
        Line("vertical plane", [(m, forces.moment_nm.real) for m, forces in peaks], dashed=True),
        Line("horizontal plane", [(m, forces.moment_nm.imag) for m, forces in peaks], dashed=True),
    ]
    yield Plot("Bending at peak load", "position_m", "bending_moment_nm", moments, weakest)
    for caption, name, field in (
        ("Torque", "torque_nm", "torque_nm"),
        ("Tension", "axial_force_n", "axial_n"),
    ):
        points = [(m, getattr(forces, field)) for m, forces in peaks]
        if any(value for _, value in points):
            yield Plot(f"{caption} at peak load", "position_m", name, [Line("", points)], weakest)


def _shaft_stress(result: ShaftResult) -> Iterator[Plot]:
    if (strength_pa := result.fatigue_strength_pa) is None:
        centre_pa = (result.maximum_principal_stress_pa or 0) - (
            result.maximum_shear_stress_pa or 0
        )
        rim_pa = (result.maximum_shear_stress_pa or 0) * np.exp(
            1j * np.linspace(math.pi, 0, _POINTS)
        )
        circle = Line("", [(centre_pa + pa.real, pa.imag) for pa in rim_pa.tolist()])
        yield Plot(
            "Mohr's circle at the weakest section", "normal_stress_pa", "shear_stress_pa", [circle]
        )
        return
    ends_pa = {"Goodman": result.tensile_strength_pa, "Soderberg": result.yield_strength_pa}
    lines = [Line(name, [(0, strength_pa), (pa, 0)]) for name, pa in ends_pa.items() if pa]
    lines.append(
        Line("this shaft", [(result.mean_stress_pa, result.alternating_stress_pa)], dots=True)
    )
    yield Plot("Fatigue at the weakest section", "mean_stress_pa", "alternating_stress_pa", lines)


def _joint(result: JointResult) -> Plot:
    preload_n, share, count = result.preload_n, result.joint_constant, result.bolt_count
    # A soft gasket opens only long after its bolts have yielded.
    yielding_n = count * (result.proof_load_n - preload_n) / share
    limit_n = min(result.separation_force_n, max(yielding_n, preload_n))
    forces_n = np.linspace(0, 1.3 * max(limit_n, result.external_force_n or 0), _POINTS).tolist()
    lines = [
        Line("each bolt", [(n, max(preload_n + share * n / count, n / count)) for n in forces_n]),
        Line("its clamping", [(n, max(preload_n - (1 - share) * n / count, 0)) for n in forces_n]),
    ]
    marks = [Mark("proof load", y=result.proof_load_n)]
    marks += [Mark("working load", x=result.external_force_n)] if result.external_force_n else []
    return Plot("Forces as the load rises", "external_force_n", "force_n", lines, marks)


def _spring(result: SpringResult) -> Iterator[Plot]:
    if last_n := result.solid_force_n or result.maximum_force_n:
        lines = [Line("spring", [(0, 0), (last_n / result.rate_n_m, last_n)])]
        travel = {
            "minimum": result.minimum_deflection_m,
            "maximum": result.maximum_deflection_m,
            "solid": result.solid_force_n and result.solid_force_n / result.rate_n_m,
        }
        marks = [Mark(name, x=m) for name, m in travel.items() if m]
        yield Plot("Force against deflection", "deflection_m", "force_n", lines, marks)


def _swept(result: SweepResult) -> Iterator[Plot]:
    if best_m := result.best_radial_clearance_m or result.best_length_m:
        varied, *watched = result.rows[0]
        for name in watched:
            line = Line("", [(row[varied], row[name]) for row in result.rows])
            caption = key_of(name).replace("_", " ")
            yield Plot(caption, varied, name, [line], [Mark("thickest film", x=best_m)])
