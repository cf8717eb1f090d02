"""Putting the routes together, each group behind the check that it needs."""

import time
from collections.abc import Callable
from urllib.parse import urlsplit

from fastapi import Depends, FastAPI
from starlette.middleware.gzip import GZipMiddleware

from windpump import __version__
from windpump.errors import InputError
from windpump.inputs.text import shown
from windpump.store import Store
from windpump.web.api import monitoring, v1
from windpump.web.failures import handle_failures
from windpump.web.guard import Guard
from windpump.web.routes import (
    account,
    alerts,
    farmer,
    fleet,
    people,
    pump,
    schedule,
    service_log,
    settings,
    sign_in,
    static,
)
from windpump.web.site import Site
from windpump.web.visitor import check_posts, require_account


def create_app(
    store: Store,
    clock: Callable[[], float],
    public_url: str | None = None,
    *,
    refresh_s: int = 60,
    wall_clock: Callable[[], float] = time.time,
    hears_broker: Callable[[], bool] = lambda: True,
) -> FastAPI:
    """`clock` dates all that concerns pumps. Sessions and one-time links go by `wall_clock`, so
    that they outlast a simulation. The farmer's page renews itself every `refresh_s`.
    `/health` asks `hears_broker`.
    """
    if public_url:
        _check(public_url)
    app = FastAPI(
        title="windpump",
        version=__version__,
        summary="Wind pumps: their state, water, alerts and maintenance.",
        openapi_url="/api/v1/openapi.json",
        docs_url=None,  # these two pages would load scripts from another host
        redoc_url=None,
    )
    app.state.site = Site(store, clock, wall_clock, public_url, refresh_s, hears_broker)
    app.add_middleware(GZipMiddleware, compresslevel=6)
    app.add_middleware(Guard)
    handle_failures(app)

    for router in (farmer.router, static.router, schedule.feed):
        app.include_router(router, include_in_schema=False)
    app.include_router(v1.router)
    app.include_router(monitoring.router)
    forms = [Depends(check_posts)]
    app.include_router(sign_in.router, dependencies=forms, include_in_schema=False)
    maintainers = [Depends(require_account), *forms]
    # `settings` goes before `pump`, so that /pumps/new is not taken for a pump's id.
    for module in (fleet, settings, pump, people, schedule, service_log, alerts, schedule, account):
        app.include_router(module.router, dependencies=maintainers, include_in_schema=False)
    return app


def _check(public_url: str) -> None:
    try:
        url = urlsplit(public_url)
        whole = url.scheme in ("http", "https") and url.hostname and url.port != 0
        if whole and not (url.path.strip("/") or url.query or url.fragment):
            return
    except ValueError:
        pass
    raise InputError(
        f"--public-url {shown(public_url)} is not the address of a whole site. "
        "Write it like https://pumps.example.org, with no path."
    )
