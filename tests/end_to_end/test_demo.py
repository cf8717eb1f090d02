"""The demo as a new user meets it: installed outside the checkout, and watched on a phone."""

import os
import signal
import socket
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import httpx
import pytest
from playwright.sync_api import expect

from support.browser import chromium, phone
from support.command import windpump
from support.needs import program, public_data
from windpump.bench.demo import Demo
from windpump.maintenance import log_service
from windpump.service.condition import fleet_standings

CHECKOUT = Path(__file__).parents[2]


def run(*command):
    subprocess.run(list(map(str, command)), check=True, capture_output=True)


def built_wheel(folder):
    run(sys.executable, "-m", "build", "--wheel", "--no-isolation", "--outdir", folder, CHECKOUT)
    return next(folder.glob("*.whl"))


@contextmanager
def demo(command, folder, **environment):
    """Gives the farmer's link, and checks at the end that Ctrl-C leaves nothing behind."""
    scratch = folder / "scratch"
    scratch.mkdir()
    with subprocess.Popen(
        command,
        cwd=scratch,
        env=os.environ | environment | {"TMPDIR": str(scratch)},
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
    ) as process:
        try:
            lines = []
            while not (lines and lines[-1].startswith("Maintainer")):
                lines.append(process.stdout.readline())
                assert lines[-1], "".join(lines)
            assert lines[-2].startswith("Farmer")
            yield lines[-2].split()[-1]
        finally:
            process.send_signal(signal.SIGINT)
            try:
                printed = process.communicate(timeout=60)[0]
            finally:
                process.kill()
    assert (process.returncode, printed.splitlines()[-1]) == (0, "Stopped.")
    assert not list(scratch.iterdir())


def test_from_a_wheel_the_page_shows_pumping_and_then_the_broken_rope(tmp_path):
    installed = tmp_path / "installed"
    run(
        sys.executable,
        "-m",
        "pip",
        "install",
        "--no-deps",
        "--target",
        installed,
        built_wheel(tmp_path),
    )
    command = [sys.executable, "-m", "windpump", "demo"]
    with chromium() as browser, demo(command, tmp_path, PYTHONPATH=str(installed)) as link:
        page = phone(browser, link, scripts=False).new_page()
        page.goto(link)
        expect(page.locator("main")).to_contain_text("Pumping")
        expect(page.locator("main")).to_contain_text("No water", timeout=180_000)
        expect(page.get_by_role("link", name="Call the maintainer")).to_be_visible()


@pytest.mark.soak
def test_one_pump_is_healthy_one_wears_and_one_breaks_until_its_repair_is_logged():
    def alert_kinds():
        with show.site.store.read() as db:
            fleet = fleet_standings(db, show.site.clock())
        return {each.pump.name: {alert.kind for alert in each.alerts} for each in fleet}

    others = {"Cattle trough": {"output-falling", "part-due"}, "School well": set()}
    with Demo() as show:
        show.prepare()
        news, broken = show.news(), show.rigs[0]
        next(line for line in news if line.startswith("To mend it"))
        assert alert_kinds() == others | {"North field": {"no-water"}}
        log_service(show.site.store, broken.pump, "rope", "replace", show.site.clock(), failed=True)
        assert "pumping again" in next(news)
        broken.advance_to(broken.second + 1200)
        show.site.drain()
        assert alert_kinds() == others | {"North field": set()}


def test_a_taken_port_gets_a_message():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        outcome = windpump("demo", "--port", taken.getsockname()[1])
    assert (outcome.status, "is taken" in outcome.err) == (2, True)


@pytest.mark.soak
@pytest.mark.parametrize(
    ("source", "wind"),
    [("wheel", "finse_norway_1hz.csv.gz"), ("git", "fergus_montana_10min.csv.gz")],
)
def test_a_fresh_install_runs_the_demo_on_measured_wind(tmp_path, source, wind):
    program("git")
    run(sys.executable, "-m", "venv", tmp_path / "venv")
    package = built_wheel(tmp_path) if source == "wheel" else f"git+{CHECKOUT.as_uri()}"
    run(tmp_path / "venv/bin/pip", "install", package)
    command = [tmp_path / "venv/bin/windpump", "demo", "--wind", public_data(f"wind/{wind}")]
    with demo(command, tmp_path) as link:
        assert "North field" in httpx.get(link, trust_env=False).text
