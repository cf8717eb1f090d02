"""Both people's journeys, in Chromium on a small phone."""

import re

import pytest
from playwright.sync_api import expect

from support.browser import PHONE, chromium, over_plain_http, overflows, phone, serious_violations
from support.site import PASSWORD, PHONE_NUMBER, Site
from windpump.service import accounts
from windpump.service.pumps import change_pump
from windpump.web import links
from windpump.web.server import WebServer

expect.set_options(timeout=60_000)


@pytest.fixture(scope="module")
def browser():
    with chromium() as started:
        yield started


@pytest.fixture
def served(site):
    with WebServer(site.app) as server:
        yield server


def verdict(page):
    return page.locator(".verdict h2")


def sign_in(page, path="/"):
    page.goto(path)
    page.get_by_label("Name").fill("keeper")
    page.get_by_label("Password").fill(PASSWORD)
    page.get_by_role("button", name="Sign in").tap()


@pytest.mark.parametrize("scripts", [True, False], ids=["scripts on", "scripts off"])
def test_from_a_broken_rope_to_its_logged_repair(browser, fleet, tmp_path, scripts):
    with (
        Site(tmp_path / "data", fleet, refresh_s=1) as site,
        WebServer(site.app) as server,
        phone(browser, over_plain_http(server.url), scripts) as farmers_phone,
        phone(browser, over_plain_http(server.url), scripts) as maintainers_phone,
    ):
        farmer, maintainer = farmers_phone.new_page(), maintainers_phone.new_page()
        site.run("South", 1)
        farmer.goto(site.link("South"))
        expect(verdict(farmer)).to_contain_text("Pumping")

        site.run("South", 3, wind_m_s=6.0, broken=True)
        expect(verdict(farmer)).to_contain_text("Stopped")  # by itself, with no reload
        expect(farmer.get_by_text("Keep clear of the rotor")).to_be_in_viewport()
        call = farmer.get_by_role("link", name="Call the maintainer")
        expect(call).to_be_in_viewport(ratio=1)
        expect(call).to_have_attribute("href", f"tel:{PHONE_NUMBER}")
        farmer.goto("about:blank")

        sign_in(maintainer)
        maintainer.get_by_role("link", name=re.compile("South.*No water")).tap()
        expect(maintainer.locator("[data-alert]")).to_contain_text("a broken rope")
        maintainer.get_by_role("button", name="Acknowledge").tap()
        expect(maintainer.get_by_text("Acknowledged by keeper")).to_be_visible()
        maintainer.get_by_role("link", name="Schedule").tap()
        maintainer.get_by_role("link", name="Job sheet").first.tap()
        expect(maintainer.get_by_text("polypropylene").first).to_be_visible()

        maintainer.goto(site.path("South"))
        maintainer.get_by_role("link", name="Log a service").tap()
        maintainer.get_by_role("radio", name="Rope Replaced after it failed").tap()
        maintainer.get_by_role("button", name="Save", exact=True).tap()
        expect(maintainer.get_by_role("status")).to_contain_text("Logged")
        expect(maintainer.locator("[data-alert]")).to_have_count(0)

        site.run("South", 1)
        farmer.goto(site.link("South"))
        expect(verdict(farmer)).to_contain_text("Pumping")


@pytest.mark.soak
def test_a_new_user_gets_from_the_first_link_to_a_label_without_scripts(browser, empty_site):
    with WebServer(empty_site.app) as server, phone(browser, server.url, False) as context:
        page = context.new_page()
        page.goto(links.maintainer_url(server.url, empty_site.store, empty_site.wall_s))
        page.get_by_label("Name").fill("keeper")
        page.get_by_label("Password").fill(PASSWORD)
        page.get_by_role("button").tap()
        page.get_by_role("link", name="Add a pump").tap()
        page.get_by_label("Name").fill("بئر الشمال")
        page.get_by_label("Language").select_option("ar")
        page.get_by_role("button", name="Add the pump").tap()
        page.get_by_label("Name").fill("الفني")
        page.get_by_label("Role").select_option("maintainer")
        page.get_by_label("Phone number").fill(PHONE_NUMBER)
        page.get_by_role("button", name="Add").tap()
        page.get_by_role("link", name="Label", exact=True).tap()
        expect(page.locator(".label .qr")).to_be_visible()
        page.get_by_role("link", name="Open the farmer's page").tap()
        expect(page.locator("html[dir=rtl] h1")).to_have_text("بئر الشمال")
        expect(page.locator(".call")).to_contain_text("الفني")


def test_the_first_load_is_small_local_and_answers_without_scrolling(browser, site, served):
    base, requests, complaints = over_plain_http(served.url), [], []
    with phone(browser, base) as context:
        page = context.new_page()
        context.on("request", lambda request: requests.append(request))
        page.on("console", lambda message: complaints.append(message.text))
        page.on("pageerror", lambda error: complaints.append(error.message))
        page.goto(site.link("North") + "?lang=ar")
        # A browser may fetch these at its leisure, so they are counted in any case.
        page.evaluate(
            """Promise.all([...document.querySelectorAll('link')].map(link =>
                fetch(link.href).then(response => response.text())))"""
        )
        sizes = [request.sizes() for request in requests]
        assert not page.evaluate("isSecureContext")
        age = page.locator(".age").bounding_box()
    assert len(sizes) >= 3 and all(request.url.startswith(base) for request in requests)
    assert sum(s["responseBodySize"] + s["responseHeadersSize"] for s in sizes) <= 30_000
    assert age["y"] + age["height"] < PHONE["height"]
    assert complaints == []


def test_a_page_that_cannot_renew_itself_says_that_it_is_old(browser, site, served):
    with phone(browser, over_plain_http(served.url)) as context:
        page = context.new_page()
        page.clock.install()
        page.goto(site.link("North"))
        expect(page.get_by_text("No connection")).to_be_hidden()

        context.set_offline(True)
        page.clock.fast_forward("03:00:00")
        expect(page.get_by_text("No connection. This page is from 5 Jun 12:02.")).to_be_visible()
        expect(page.get_by_text("Last known")).to_be_visible()
        expect(page.locator(".age")).to_contain_text("3 hours ago")
        context.set_offline(False)
        expect(page.get_by_text("Last known")).to_be_hidden()

        # With no script at all, the style sheet's own timer says so.
        page.evaluate("document.querySelector('.outdated').getAnimations()[0].finish()")
        expect(page.get_by_text("No connection")).to_be_visible()


def test_in_a_secure_context_the_last_state_shows_offline_until_revoked(browser, site, served):
    link = site.link("North")
    with phone(browser, served.url) as context:
        page = context.new_page()
        page.goto(link)
        page.evaluate(
            """async () => {
                while (!await caches.match(location.href)) await new Promise(r => setTimeout(r, 20))
            }"""
        )
        manifest = context.new_cdp_session(page).send("Page.getAppManifest")
        assert manifest["errors"] == [] and '"standalone"' in manifest["data"]

        served.stop()
        page.reload()
        expect(verdict(page)).to_have_text("Last known: Stopped")
        expect(page.get_by_text("No connection")).to_be_visible()

        change_pump(site.store, site.pump("North"), new_link=True)
        with WebServer(site.app, port=served.port):
            page.reload()
        expect(page.locator("h1")).to_have_text("This link does not work")
        assert page.evaluate("caches.match(location.href).then(Boolean)") is False


@pytest.mark.parametrize(
    ("language", "every_page"),
    [
        ("ar", False),
        *(pytest.param(code, True, marks=pytest.mark.soak) for code in ("en", "ar", "he", "es")),
    ],
)
def test_pages_fit_the_phone_and_axe_finds_nothing_serious(
    browser, site, served, language, every_page
):
    accounts.set_preferences(site.store, accounts.named(site.store, "keeper"), language, "metric")
    paths = [site.link("North"), site.path("North")]
    if every_page:
        paths += [site.link("South"), "/", site.path("North", "/service")]
        paths += [site.path("North", tab) for tab in ("/charts", "/label", "/settings")]
        paths += [site.path("North", tab) for tab in ("/people", "/people/1")]
        paths += [site.link("West"), site.path("West"), "/pumps/new", "/alerts", "/account"]
        paths += ["/schedule", "/schedule/sheet?day=2025-06-05", "/p/dead", "/?q=nothing"]
    with phone(browser, served.url, locale=language, service_workers="block") as context:
        page = context.new_page()
        for path in ["/sign-in", *paths]:
            page.goto(path + (f"?lang={language}" if path.startswith("/p/") else ""))
            assert page.locator("html").get_attribute("lang") == language
            assert serious_violations(page) == [], path
            assert not overflows(page), path
            if path == "/sign-in":
                page.goto(links.entry_url("", site.store, "keeper"))
