"""Fills in the report's template, and saves it."""

from importlib.resources import files
from pathlib import Path

from jinja2 import Environment, StrictUndefined

from windpump import __version__
from windpump.errors import InputError
from windpump.files.check_report import plots, wording
from windpump.models.design_check.result import DesignCheck
from windpump.models.limits import STRONGEST_WIND_M_S


def render_report(check: DesignCheck) -> str:
    jinja = Environment(autoescape=True, undefined=StrictUndefined, trim_blocks=True)
    template = (files(__package__) / "page.html").read_text(encoding="utf-8")
    return jinja.from_string(template).render(
        check=check,
        plots=plots,
        wording=wording,
        strongest_m_s=STRONGEST_WIND_M_S,
        version=__version__,
    )


def write_report(path: Path, check: DesignCheck) -> None:
    page = render_report(check)
    try:
        path.write_text(page, encoding="utf-8")
    except OSError as error:
        raise InputError(
            f"{path}: cannot be written ({error.strerror}). Choose another place."
        ) from None
