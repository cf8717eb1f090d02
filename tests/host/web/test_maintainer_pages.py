import csv
import re

import icalendar
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from support.site import words_of
from windpump.errors import InputError
from windpump.machine import load_machine
from windpump.maintenance import service_history
from windpump.service.pumps import add_pump, change_pump
from windpump.store import records
from windpump.web.entry import parse_number
from windpump.web.period import choose_period, read_trace

MARKUP = "<img src=x>\"'{{7*7}}{name}%s"


def names_in(response):
    return re.findall(r"<h2><bdi>(.*?)</bdi>", response.text)


def test_the_fleet_is_most_urgent_first_searchable_and_paged(site):
    for number in range(25):
        add_pump(site.store, f"Álamo {number:02}", load_machine("rope-pump"), site.now_s)
    client = site.maintainer()
    first, second = (names_in(client.get("/", params={"page": page})) for page in (1, 99))
    assert (first[0], second[-1], len(first), len(second)) == ("North", "South", 24, 4)
    assert names_in(client.get("/?q=07+alamo")) == ["Álamo 07"]
    assert names_in(client.get("/?only=stopped")) == ["North"]
    assert "No pump matches" in client.read("/?q=zzz")

    site.now_s += 86400
    assert names_in(client.get("/"))[0] == "North"


def test_an_alert_is_acknowledged_or_snoozed_until_its_time_is_up(site):
    client = site.maintainer()
    path = re.search(r'action="(/alerts/\d+)"', client.get("/alerts").text)[1]
    client.submit(path)
    assert "Acknowledged by keeper, 5 Jun 12:02" in client.read("/alerts")
    client.submit(path, snooze_days="1")
    assert "No alerts here" in client.read("/alerts")
    assert "Snoozed by keeper until 6 Jun 12:02" in client.read("/alerts?snoozed=true")
    assert "Stopped" in client.read(site.link("North"))
    site.now_s += 86400
    assert "North" in client.read("/alerts")


def test_a_double_tap_logs_once_and_undo_brings_the_alert_back(site):
    client, path = site.maintainer(), site.path("North", "/service")
    for _ in range(2):
        client.submit(path, job="replace-failed:rope", cost="12,50")
        site.now_s += 1
    [entry] = service_history(site.store, site.pump("North"))
    assert (entry.part, entry.action, entry.failed, entry.cost) == ("rope", "replace", True, 12.5)
    assert "No alerts here" in client.read("/alerts")
    client.submit(f"{path}/{entry.number}/undo")
    assert "North" in client.read("/alerts")


def test_a_corrected_entry_is_not_dropped_as_a_double_tap(site):
    client, path = site.maintainer(), site.path("North", "/service")
    client.submit(path, job="replace:rope", day="2024-03-01")
    answer = client.submit(path, job="replace-failed:rope", day="2024-03-01", cost="75")
    assert (answer.status_code, "already logged" in answer.text) == (400, True)


def test_a_planned_visit_shows_its_spare_and_its_cost(site):
    page = site.maintainer().read("/schedule")
    assert "polypropylene, 5 mm, 30 m The pump gives no water. Cost: 80" in page


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({}, "Choose the work"),
        ({"job": "grease:all", "day": "2025-06-06"}, "in the future"),
        ({"job": "grease:all", "day": "31/02"}, "not a date"),
        ({"job": "grease:all", "cost": "1,250"}, "not a clear number"),
        ({"work": "retension", "part": "tower"}, "cannot be retensioned"),
    ],
)
def test_a_refused_service_says_why_and_keeps_what_was_typed(site, fields, words):
    response = site.maintainer().submit(site.path("North", "/service"), note="kept", **fields)
    assert response.status_code == 400 and words in words_of(response)
    assert ">kept</textarea>" in response.text
    assert service_history(site.store, site.pump("North")) == []


def test_a_pump_is_added_from_a_shipped_machine_or_an_uploaded_file(site, tmp_path):
    client, text = site.maintainer(), load_machine("piston-pump").text
    place = {"timezone": "Asia/Amman", "language": "ar", "latitude": "31,9", "longitude": "35.9"}
    client.submit("/pumps/new", name="East", machine="rope-pump", **place)
    east = site.pump("East")
    assert (east.timezone, east.language, east.latitude) == ("Asia/Amman", "ar", 31.9)

    client.submit(
        "/pumps/new",
        {"machine_file": text.replace("\n", "\r\n").encode("utf-16")},
        name="Own",
        machine="rope-pump",
    )
    assert site.pump("Own").machine_text == text
    broken = client.submit("/pumps/new", {"machine_file": b"name = 1\n["}, name="Bad")
    assert broken.status_code == 400 and "machine file:2" in words_of(broken)
    (path := tmp_path / "on-the-server.toml").write_text(text)
    assert client.submit("/pumps/new", name="Bad", machine=str(path)).status_code == 400
    assert "is taken" in words_of(client.submit("/pumps/new", name="east", machine="rope-pump"))


def test_changing_settings_keeps_the_machine_and_revoking_replaces_the_link(site):
    client, before = site.maintainer(), site.pump("South")
    client.submit(site.path("South", "/settings"), name="Well 2", machine="", units="us")
    assert site.pump("Well 2").machine_text == before.machine_text
    client.submit(site.path("Well 2", "/label"))
    assert "This link does not work" in site.stranger().read(f"/p/{before.link_token}")
    assert site.link("Well 2") in client.read(site.path("Well 2", "/label"))


def test_names_and_notes_stay_text_on_every_page(site):
    client, pump = site.maintainer(), site.path("North")
    change_pump(site.store, site.pump("North"), name=MARKUP)
    client.submit(f"{pump}/service", job="grease:all", note=MARKUP)
    client.submit("/account/tokens", purpose="read", label=MARKUP)
    client.submit(f"{pump}/people/1", name=MARKUP)
    tabs = [pump + tab for tab in ("", "/charts", "/people", "/label", "/settings", "/service")]
    others = ["/", "/alerts", "/schedule", "/schedule/sheet?day=2025-06-05", "/account"]
    for path in [*tabs, *others, site.link(MARKUP)]:
        response = client.get(path)
        assert "<img" not in response.text and MARKUP in words_of(response), path


def test_the_calendar_link_and_the_spreadsheet_hold_the_visit(site):
    client = site.maintainer()
    made = client.submit("/account/tokens", purpose="calendar", label="phone")
    path = re.search(r"/calendar/[\w-]+\.ics", made.text)[0]
    first = icalendar.Calendar.from_ical(site.stranger().get(path).content).events[0]
    assert "North" in first["summary"] and str(first.start) == "2025-06-05"
    rows = list(csv.reader(client.get("/schedule.csv").text.splitlines()))
    assert {"2025-06-05", "North", "rope"} <= set(rows[1])

    client.submit(re.search(r"/account/tokens/\d+/revoke", client.get("/account").text)[0])
    assert site.stranger().get(path).status_code == 404


@pytest.mark.parametrize(
    ("first", "last", "step_s"),
    [
        ("2025-06-02", "2025-06-03", 600),
        ("2025-05-30", "2025-06-04", 3600),
        ("2025-05-01", "2025-06-03", 86400),
        ("2025-06-03", "2026-06-02", 3 * 86400),
        ("2015-06-20", "2025-06-19", 30 * 86400),
    ],
)
def test_a_chart_of_any_period_holds_the_water_of_its_records(site, first, last, step_s):
    site.now_s += 5 * 86400
    site.run("South", 6)
    pump = site.pump("South")
    with site.store.read() as db:
        period = choose_period(db, pump, site.now_s, "", first, last)
        trace = read_trace(db, pump, period)
        measured = records.intervals(db, pump, period.from_s, period.until_s)
    assert trace.step_s == step_s
    assert trace.litres == pytest.approx(measured.litres.sum())
    assert np.nanmin(trace.wind_m_s) + 0.05 >= 1 and np.nanmax(trace.wind_m_s) <= 9.05


def test_a_gap_in_the_records_breaks_the_line(site):
    site.now_s += 86400
    site.run("South", 6)
    with site.store.read() as db:
        pump = site.pump("South")
        trace = read_trace(db, pump, choose_period(db, pump, site.now_s, "week"))
    assert np.isnan(trace.flow_l_min).sum() == 1


def test_charts_take_any_dates(site):
    client, path = site.maintainer(), site.path("South", "/charts")
    for query in ("period=day", "period=year", "period=all", "first=2199-12-31&last=1980-01-01"):
        assert client.get(f"{path}?{query}").text.count('class="chart"') == 5
    assert "Nothing was measured" in client.read(f"{path}?first=2001-01-01&last=2001-01-01")
    assert "not a date" in client.read(f"{path}?first=0001-01-01")


def test_numbers_are_read_in_any_script():
    assert [parse_number(text) for text in (" -1,5 ", "\u0661\u0662\u066b\u0665", "")] == [
        -1.5,
        12.5,
        None,
    ]


@given(st.text("0123456789٣.,-+e naif_²", max_size=8))
def test_any_text_is_a_finite_number_or_refused(text):
    try:
        number = parse_number(text)
    except InputError as refusal:
        assert "not a clear number" in str(refusal)
    else:
        assert np.isfinite(number) if text.strip() else number is None
