import re
from dataclasses import replace

from support.records import START_S, Recorder
from support.site import NOW_S, words_of
from windpump.health.alerts import Alert
from windpump.machine import parse_machine
from windpump.service.ingest import ingest_batches
from windpump.service.pumps import add_pump, change_pump
from windpump.store import alerts, records

NAIROBI_MIDNIGHT_S = START_S + 4 * 86400 - 3 * 3600


def verdict(site, name):
    return re.search(r"<title>(.*) ·", site.stranger().get(site.link(name)).text)[1]


def test_the_word_follows_the_pump_and_old_data_is_never_current(site):
    assert (verdict(site, "North"), verdict(site, "West")) == ("Stopped", "Not known yet")
    site.run("South", 1, wind_m_s=8.0)
    assert verdict(site, "South") == "Pumping"
    site.run("South", 1, wind_m_s=1.0)
    assert verdict(site, "South") == "Resting"

    site.now_s += 3 * 3600
    page = site.stranger().read(site.link("South"))
    assert verdict(site, "South") == "No news"
    assert "Nothing heard since 5 Jun 12:22" in page and "3 hours ago" in page
    assert "m/s" not in page


def test_a_pump_that_broke_and_then_fell_silent_still_shows_its_alert(site):
    site.now_s += 86400
    assert verdict(site, "North") == "No news"
    assert 'data-alert="no-water"' in site.stranger().get(site.link("North")).text


def test_water_today_is_the_sum_of_the_records_since_the_pumps_own_midnight(site):
    with site.store.read() as db:
        today = records.entries(db, site.pump("South"), NAIROBI_MIDNIGHT_S, NOW_S)
    litres = sum(entry.record.flow.pulses for entry in today)  # one pulse a litre
    page = site.stranger().read(site.link("South"))
    assert litres > 0 and f"Water today {litres:,} L" in page
    assert "A usual day gives" in page and "Last news: 2 minutes ago (12:00)" in page


def test_days_without_records_are_unknown_rather_than_dry(site):
    assert " L ? Fri ? Sat " in site.stranger().read(site.link("South"))


def test_it_shows_the_life_of_the_rope_and_bearings(site):
    page = site.stranger().read(site.link("South"))
    assert re.search(r"Rope about \d+ (days|months)", page) and re.search(
        r"Bearings about \d+ years", page
    )
    assert "Rope May be broken" in site.stranger().read(site.link("North"))


def test_it_follows_the_pumps_language_and_units_and_sets_no_cookie(site):
    change_pump(site.store, site.pump("South"), language="he", units="us")
    response = site.stranger().get(site.link("South"))
    assert '<html lang="he" dir="rtl">' in response.text
    assert "set-cookie" not in response.headers
    english = words_of(site.stranger().get(site.link("South"), params={"lang": "en"}))
    assert " gal" in english and " mph" in english


def test_the_page_names_no_other_pump_and_no_key(site):
    page = site.stranger().get(site.link("South")).text
    hidden = ("North", site.pump("North").link_token, site.pump("South").key.hex())
    assert not any(secret in page for secret in hidden)


def test_a_dead_meter_is_not_called_a_dry_pump(site):
    with site.store.write() as db:
        [dry] = alerts.open_alerts(db)
        alerts.save(db, dry.pump_number, replace(dry, closed_s=NOW_S), NOW_S)
        alerts.save(db, dry.pump_number, Alert("flow-sensor", NOW_S), NOW_S)
    page = site.stranger().read(site.link("North"))
    assert "Needs attention The water meter has failed." in page and "no water comes" not in page


def test_the_tank_shows_where_a_probe_is_fitted(site):
    assert "Tank" not in site.stranger().read(site.link("South"))
    text = site.pump("South").machine_text + '\n[sensors.tank_level]\nrange = "4 m"\n'
    pump = add_pump(site.store, "East", parse_machine(text, "east"), NOW_S)
    recorder = Recorder(pump.model, NOW_S - 600)
    record = recorder.record()
    record.analog.tank_ua = 12_000  # the middle of 4 to 20 mA
    ingest_batches(site.store, pump, [recorder.batch([record])], NOW_S)
    assert "Tank 2.0 m" in site.stranger().read(site.link("East"))
