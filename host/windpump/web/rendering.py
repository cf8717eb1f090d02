"""Filling templates. Everything put into one is escaped unless it is marked as markup."""

import shlex
from functools import cache

from fastapi import Request
from fastapi.responses import HTMLResponse
from jinja2 import Environment, PackageLoader, StrictUndefined

from windpump.health.wording import describe
from windpump.language import LANGUAGES, UNIT_SYSTEMS, Locale
from windpump.link.notify import describe_problem
from windpump.maintenance import describe_job
from windpump.service.condition import as_alert
from windpump.store.pumps import Pump
from windpump.web import words
from windpump.web.assets import inline

_MOST_HEADER_CHARS = 200


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=PackageLoader(__package__),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
    )
    environment.globals.update(
        inline=inline,
        words=words,
        describe=describe,
        describe_job=describe_job,
        describe_problem=describe_problem,
        LANGUAGES=LANGUAGES,
        UNIT_SYSTEMS=UNIT_SYSTEMS,
    )
    environment.filters["as_alert"] = as_alert
    environment.filters["shell_word"] = shlex.quote
    environment.tests["known"] = lambda value: value is not None and value == value
    return environment


def render(template: str, locale: Locale, status: int = 200, /, **values: object) -> HTMLResponse:
    page = _environment().get_template(f"{template}.html")
    text = page.render(locale=locale, _=locale.text, plural=locale.plural, **values)
    return HTMLResponse(text, status)


def farmer_locale(request: Request, pump: Pump) -> Locale:
    chosen = request.query_params.get("lang", "")
    return Locale(chosen if chosen in LANGUAGES else pump.language, pump.units, pump.timezone)


def stranger_locale(request: Request) -> Locale:
    """For someone we know nothing of: the language that they, or else their browser, asked for."""
    accepted = request.headers.get("accept-language", "")[:_MOST_HEADER_CHARS].lower().split(",")
    wishes = [request.query_params.get("lang", "")]
    wishes += [wish.split(";")[0].split("-")[0].strip() for wish in accepted]
    return Locale(next((wish for wish in wishes if wish in LANGUAGES), "en"))
