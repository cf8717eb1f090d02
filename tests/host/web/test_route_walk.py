"""Every route, found from the application itself, is tried by those who should not get in."""

import importlib
import pkgutil
import re

import pytest
from fastapi import APIRouter

import windpump.web
from windpump.service.pumps import change_pump
from windpump.store import alerts
from windpump.store.access import Purpose

OPEN_TO_ALL = {
    ("GET", "/api/v1/openapi.json"),
    ("GET", "/health"),
    ("GET", "/sign-in"),
    ("GET", "/static/{name}"),
    ("GET", "/worker.js"),
}
FARMERS = {("GET", "/p/{token}"), ("GET", "/p/{token}/manifest.json")}


def every_route(site):
    modules = pkgutil.walk_packages(windpump.web.__path__, "windpump.web.")
    found = [value for m in modules for value in vars(importlib.import_module(m.name)).values()]
    routes = [route for router in found if isinstance(router, APIRouter) for route in router.routes]
    routes += [route for route in site.app.routes if hasattr(route, "methods")]
    return sorted({(method, route.path) for route in routes for method in route.methods - {"HEAD"}})


def filled(path, site, secret):
    """North's page, alert or entry, with `secret` wherever a link would go."""
    with site.store.read() as db:
        alert = alerts.open_alerts(db, site.pump("North"))[0]
    values = {"pump_id": site.pump("North").id, "number": alert.number, "name": "icon.svg"}
    return re.sub(r"{(\w+)}", lambda part: str(values.get(part[1], secret)), path)


def contents(site):
    with site.store.read() as db:
        return list(db.connection.iterdump())


@pytest.mark.parametrize("holding", ["nothing", "another pump's link", "a revoked link"])
def test_no_route_gives_or_changes_anything_without_the_right(site, holding):
    revoked = site.pump("North").link_token
    change_pump(site.store, site.pump("North"), new_link=True)
    secret = {
        "nothing": "x",
        "another pump's link": site.pump("South").link_token,
        "a revoked link": revoked,
    }[holding]
    client = site.stranger()
    if holding != "nothing":
        client.headers["Authorization"] = f"Bearer {secret}"
        client.cookies.set("windpump", secret, "testserver.local")
    form, before, served = {"form_token": client.form_token()}, contents(site), set()

    for method, path in every_route(site):
        body = {"json": {}} if path.startswith("/api") else {"data": form}
        options = body if method == "POST" else {}
        response = client.request(method, filled(path, site, secret), **options)
        assert "North" not in response.text, path
        assert "default-src 'none'" in response.headers["content-security-policy"]
        if response.is_success:
            served.add((method, path))
        elif response.is_redirect:
            assert response.headers["location"].startswith("/sign-in"), path
        else:
            assert response.status_code in (401, 403, 404), path

    assert served == OPEN_TO_ALL | (FARMERS if holding == "another pump's link" else set())
    assert contents(site) == before


def test_the_walk_reaches_real_pages_when_it_has_the_right(site):
    client = site.maintainer()
    client.headers["Authorization"] = f"Bearer {site.secret(Purpose.READ)}"
    paths = [
        p for m, p in every_route(site) if m == "GET" and not re.search("token|secret|sign-in", p)
    ]
    assert len(paths) > 20
    for path in paths:
        response = client.get(filled(path, site, ""), params={"day": "2025-06-05"})
        assert response.status_code == 200, path


def test_every_form_refuses_a_post_from_elsewhere(site):
    client, other = site.maintainer(), site.maintainer()
    good, foreign, before = client.form_token(), other.form_token(), contents(site)
    tries = [
        ({}, "same-origin"),
        ({"form_token": foreign}, ""),
        ({"form_token": good}, "cross-site"),
    ]
    for method, path in every_route(site):
        if method == "POST" and not path.startswith("/api"):
            for form, source in tries:
                headers = {"Sec-Fetch-Site": source}
                response = client.post(filled(path, site, "x"), data=form, headers=headers)
                assert response.status_code == 403, path
    assert contents(site) == before


def test_each_kind_of_secret_opens_only_its_own_door(site):
    for purpose in Purpose:
        secret = site.secret(purpose)
        doors = {
            "api": ("/api/v1/pumps", {"Authorization": f"Bearer {secret}"}),
            "pages": ("/", {"Cookie": f"windpump={secret}"}),
            "calendar": (f"/calendar/{secret}.ics", {}),
            "join": (f"/join/{secret}", {}),
            "enter": (f"/enter/{secret}", {}),
        }
        opened = [
            door
            for door, (path, headers) in doors.items()
            if site.stranger().get(path, headers=headers).is_success
        ]
        own = {"read": "api", "write": "api", "session": "pages"}
        own |= dict.fromkeys(("first", "invite", "password"), "join")
        assert opened == [own.get(purpose, purpose)]
