"""Fills in the report's template, and saves it."""

from collections.abc import Iterable
from importlib.resources import files
from pathlib import Path

from jinja2 import Environment, StrictUndefined

from windpump import __version__
from windpump.elements.calculator.run import Calculation
from windpump.elements.calculator.view import VERDICTS, overall_verdict, view
from windpump.elements.catalogue import with_own_rows
from windpump.elements.tasks.units import System
from windpump.errors import InputError
from windpump.files.calc_report.diagrams import diagrams
from windpump.files.calc_report.drawings import drawing
from windpump.files.calc_report.sweeps import sweeps


def render_report(calculation: Calculation, system: System) -> str:
    with with_own_rows(calculation.own_rows):
        stages = [
            {
                "name": stage.name,
                "view": view(stage, system),
                "drawing": drawing(stage, system),
                "charts": [(p.caption, p.svg(system)) for p in (*diagrams(stage), *sweeps(stage))],
            }
            for stage in calculation.stages
        ]
    jinja = Environment(autoescape=True, undefined=StrictUndefined, trim_blocks=True)
    template = (files(__package__) / "page.html").read_text(encoding="utf-8")
    return jinja.from_string(template).render(
        calculation=calculation,
        stages=stages,
        overall=overall_verdict(calculation),
        verdicts=VERDICTS,
        version=__version__,
    )


def write_report(
    path: Path, calculation: Calculation, system: System, inputs: Iterable[Path]
) -> None:
    try:
        is_input = path.exists() and any(path.samefile(source) for source in inputs)
        if is_input:
            raise InputError(f"{path}: is an input. Give the report another name.")
        path.write_text(render_report(calculation, system), encoding="utf-8")
    except OSError as error:
        raise InputError(
            f"{path}: cannot be written ({error.strerror}). Choose another place."
        ) from None
