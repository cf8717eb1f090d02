"""The system's Chromium, as a small phone."""

from contextlib import contextmanager
from importlib.resources import files

from playwright.sync_api import sync_playwright

from support.needs import program

PHONE = {"width": 360, "height": 640}
# Loopback counts as secure, which hides what a phone on plain HTTP lacks. This name does not.
PLAIN_HTTP_HOST = "pumps.test"
_ARGUMENTS = [
    f"--host-resolver-rules=MAP {PLAIN_HTTP_HOST} 127.0.0.1, MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
    "--no-proxy-server",
    "--disable-gpu",
]


@contextmanager
def chromium():
    executable = program("chromium", "chromium-browser", "google-chrome")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=executable, args=_ARGUMENTS)
        try:
            yield browser
        finally:
            browser.close()


def phone(browser, base_url, scripts=True, **options):
    """A new browser context; close it, or use it in `with`."""
    settings = {"viewport": PHONE, "is_mobile": True, "has_touch": True, "reduced_motion": "reduce"}
    context = browser.new_context(
        base_url=base_url, java_script_enabled=scripts, **(settings | options)
    )
    context.set_default_timeout(60_000)
    return context


def over_plain_http(url):
    return url.replace("127.0.0.1", PLAIN_HTTP_HOST)


def serious_violations(page):
    """What axe-core rates as serious or critical."""
    page.evaluate((files("axe_playwright_python") / "axe.min.js").read_text(encoding="utf-8"))
    found = page.evaluate("axe.run({resultTypes: ['violations']}).then(r => r.violations)")
    return [
        (each["id"], [node["html"][:120] for node in each["nodes"]])
        for each in found
        if each["impact"] in ("serious", "critical")
    ]


def overflows(page):
    return page.evaluate("document.documentElement.scrollWidth") > PHONE["width"]
