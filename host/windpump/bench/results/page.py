"""A result as one HTML page that needs no other file."""

from importlib.resources import files

from jinja2 import Environment, StrictUndefined

from windpump import __version__
from windpump.bench.checks import span_text
from windpump.bench.results.plots import signal_charts
from windpump.bench.runner import Result
from windpump.health.alerts import iso_time


def render_page(result: Result) -> str:
    jinja = Environment(autoescape=True, undefined=StrictUndefined, trim_blocks=True)
    template = (files(__package__) / "page.html").read_text(encoding="utf-8")
    return jinja.from_string(template).render(
        result=result,
        outcome=result.outcome,
        scenario=result.outcome.scenario,
        charts=signal_charts(result.outcome),
        span=span_text,
        iso_time=iso_time,
        version=__version__,
    )
