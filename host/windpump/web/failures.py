"""What a visitor sees when a request fails: a page in their language, or JSON for a program."""

import logging
from http import HTTPStatus

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.responses import JSONResponse
from starlette.exceptions import HTTPException

from windpump.errors import InputError
from windpump.language import N_, Locale
from windpump.store.database import StoreError
from windpump.web.guard import protective_headers
from windpump.web.rendering import render, stranger_locale
from windpump.web.visitor import SignInNeeded, redirect, visitor_of

_log = logging.getLogger(__name__)
_PROGRAM_PATHS = ("/api/", "/metrics", "/health")
_LINK_PATHS = ("/p/", "/join/", "/enter/", "/calendar/")

_DEAD_LINK = (N_("This link does not work"), N_("It may be old. Ask the maintainer for a new one."))
_NOT_UNDERSTOOD = (N_("That was not understood"), N_("Go back, check it and try again."))
_BROKEN = (N_("Something went wrong"), N_("The trouble is in the server. Try again in a minute."))
_WORDS = {
    403: (N_("This form is out of date"), N_("Go back, reload the page and send it again.")),
    404: (N_("There is no such page"), N_("Check the address.")),
    413: (N_("That is too large"), N_("Go back and send less.")),
    500: _BROKEN,
    503: _BROKEN,
}


def handle_failures(app: FastAPI) -> None:
    kinds = (HTTPException, RequestValidationError, SignInNeeded, InputError, StoreError, Exception)
    for kind in kinds:
        app.add_exception_handler(kind, _answer)


def _answer(request: Request, error: Exception) -> Response:
    path, query = request.url.path, request.url.query
    if isinstance(error, SignInNeeded):
        comes_back = request.method == "GET" and (path != "/" or query)
        then = f"{path}?{query}" if query else path
        return redirect("/sign-in", then=then) if comes_back else redirect("/sign-in")

    status, detail = _status_and_detail(error)
    response: Response
    if path.startswith(_PROGRAM_PATHS):
        response = JSONResponse({"detail": detail}, status)
    else:
        is_link = path.startswith(_LINK_PATHS)
        title, advice = _WORDS.get(status, _NOT_UNDERSTOOD)
        if is_link and status == 404:
            title, advice = _DEAD_LINK
        locale = _locale(request) if status < 500 and not is_link else stranger_locale(request)
        response = render("failure", locale, status, title=title, advice=advice, is_link=is_link)
    # The answer to an unforeseen error is sent from outside the guard.
    response.headers.update(protective_headers())
    if isinstance(error, HTTPException):
        response.headers.update(error.headers or {})
    return response


def _locale(request: Request) -> Locale:
    try:
        return visitor_of(request, request.app.state.site).locale()
    except StoreError:
        return stranger_locale(request)


def _status_and_detail(error: Exception) -> tuple[int, str]:
    if isinstance(error, HTTPException):
        return error.status_code, error.detail
    if isinstance(error, RequestValidationError):
        faults = (f"{'.'.join(map(str, e['loc']))}: {e['msg']}" for e in error.errors()[:10])
        return 422, "; ".join(faults).encode(errors="replace").decode()
    if isinstance(error, InputError):
        return 422, str(error).encode(errors="replace").decode()
    if isinstance(error, StoreError):
        _log.error("%s", error)
        return 503, "The database is not answering."
    return 500, HTTPStatus(500).phrase
