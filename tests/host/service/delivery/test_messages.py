"""From the store to what a mock recipient gets."""

from dataclasses import replace

import pytest

from support.forecast_mock import ForecastMock
from support.records import START_S, fill_history
from support.talker import Talker
from windpump.health.alerts import KINDS
from windpump.health.wording import fits_sms
from windpump.language import LANGUAGES, Locale
from windpump.link.broker import EmbeddedBroker
from windpump.maintenance.forecasts import set_forecast_address
from windpump.service import Host, catch_up, silence
from windpump.service.delivery import texts
from windpump.service.delivery.briefing import Change, News
from windpump.service.delivery.delivery import Delivery
from windpump.service.delivery.situation import Fault
from windpump.service.ingest import ingest_batches
from windpump.service.pumps import change_pump
from windpump.store import alerts, messages, records
from windpump.store.tables import live as live_table

HOUR_S = 3600


def upload(scene, recorder, made):
    scene.now_s = max(scene.now_s, recorder.now_s)
    ingest_batches(scene.store, scene.pump, recorder.batches(made), scene.now_s)
    catch_up(scene.store, scene.now_s)
    scene.wait(60)


def hear(scene, pumps):
    with scene.store.write() as db:
        theirs = live_table.c.pump.in_([pump.number for pump in pumps])
        db.execute(live_table.update().where(theirs).values(heard_s=scene.now_s))


def test_a_broken_rope_reaches_people_through_a_running_host(scene, recorder, phone, other_phone):
    scene.tell(phone.webhook, least_urgency="urgent")
    scene.tell(other_phone.sms, name="Farmer", role="farmer", pumps=[scene.pump])
    phone.answering.clear()
    made = recorder.records(6) + recorder.records(3, wind_m_s=6.0, broken=True)
    with (
        EmbeddedBroker() as broker,
        Host(scene.store, broker.url, lambda: recorder.now_s) as host,
        Talker(broker.url, scene.pump) as device,
    ):
        device.settle()
        device.ask(recorder.batch(made))
        [full], [short] = phone.wait_for(1), other_phone.wait_for(1)
        # The maintainer's server has still not answered, and the host carries on.
        assert device.ask(recorder.batch(recorder.records(1, wind_m_s=6.0, broken=True)))
        host.drain()
        phone.answering.set()
    assert "Most likely a broken rope" in full.body
    assert f"/pumps/{scene.pump.id}" in full.body
    assert short.body.startswith(full.title)
    assert len(short.body) <= 160
    with scene.store.read() as db:
        assert messages.queued(db) == []


def test_each_person_gets_their_own_pumps_and_urgencies(scene, phone, other_phone):
    [south] = scene.more_pumps(1)
    scene.tell(phone.webhook, pumps=[south])
    scene.tell(other_phone.webhook, name="Owner", least_urgency="urgent")
    scene.open("battery-low", south, causes=())
    broken = scene.open()
    scene.wait()
    scene.save(replace(broken, evidence={"lost_litres": 500.0}))
    scene.wait(HOUR_S)
    scene.close(broken)
    scene.wait()
    assert [each.title.partition(":")[0] for each in phone.received] == ["Well 0"]
    assert [each.raw["type"] for each in other_phone.received] == ["failure", "success"]
    assert "From 1 Jun 00:00 to 1 Jun 01:00." in other_phone.bodies[1]
    with scene.store.read() as db:
        assert messages.alert_changes(db) == []


@pytest.mark.parametrize("is_repaired", [True, False])
def test_a_backlog_wakes_people_only_if_its_fault_lasts(scene, recorder, phone, is_repaired):
    scene.tell(phone.webhook, least_urgency="urgent")
    early = recorder.records(6) + recorder.records(6, wind_m_s=6.0, broken=True)
    late = recorder.records(36, wind_m_s=8.0 if is_repaired else 6.0, broken=not is_repaired)
    upload(scene, recorder, early)
    with scene.store.read() as db:
        assert "no-water" in [alert.kind for alert in alerts.open_alerts(db)]
    assert phone.bodies == []
    upload(scene, recorder, late)
    assert len(phone.bodies) == (0 if is_repaired else 1)


def test_an_alert_that_late_records_disprove_is_taken_back(scene, phone):
    scene.tell(phone.webhook)
    scene.open()
    scene.wait()
    with scene.store.write() as db:
        alerts.reconcile(db, scene.pump, alerts.open_alerts(db), [], scene.now_s)
    scene.wait(60)
    assert "no such fault" in phone.bodies[1]


def test_a_fleet_wide_outage_is_one_message_and_so_is_its_end(scene, phone):
    fleet = scene.more_pumps(12)
    scene.tell(phone.webhook)
    for step in range(24):  # a quarter of the pumps at a time fall silent, and later come back
        hear(scene, fleet[3 * step :] if step < 18 else fleet[: 3 * (step - 17)])
        silence.check_fleet(scene.store, scene.now_s, START_S)
        scene.wait(900)
    assert [each.title for each in phone.received] == [
        "12 pumps: No signal from the pump",
        "12 pumps: Over: No signal from the pump",
    ]
    assert "Well 0, Well 1" in phone.bodies[0]


def test_a_host_without_its_broker_says_so_once(scene, phone, other_phone):
    scene.tell(phone.webhook)
    scene.tell(other_phone.webhook, name="Farmer", role="farmer")
    hear(scene, [scene.pump])
    scene.delivery = Delivery(scene.store, scene.clock, is_listening=lambda: False)
    for _ in range(3):
        scene.wait(HOUR_S)
    hear(scene, [scene.pump])
    scene.wait(60)
    lost, back = phone.bodies
    assert "lost its broker" in lost
    assert "hears the pumps again" in back
    assert other_phone.bodies == []


def test_a_storm_is_one_sms_though_it_raises_two_alerts(scene, phone):
    scene.tell(phone.sms)
    scene.open("overspeed", causes=("storm",))
    scene.open("inspect", causes=("storm",))
    for _ in range(4):
        scene.wait(5 * HOUR_S)
    assert phone.bodies == ["North: Danger: the rotor is too fast. Keep everyone far away. (+1)"]


def test_a_forecast_storm_is_told_once_for_all_pumps_and_all_workers(scene, phone, other_phone):
    for pump in [scene.pump, *scene.more_pumps(1)]:
        change_pump(scene.store, pump, position=(0.5, 36.0))
    scene.tell(phone.webhook)
    scene.tell(other_phone.sms, name="Farmer", role="farmer", pumps=[scene.pump])

    def wind(time_s):
        return (45.0, 70.0) if 20 <= (time_s - START_S) / HOUR_S < 26 else (3.0, 5.0)

    with ForecastMock(START_S, wind) as forecast:
        set_forecast_address(scene.store, forecast.url)
        scene.wait()
        scene.delivery = Delivery(scene.store, scene.clock)
        scene.wait(2 * HOUR_S)
    [full], [short] = phone.received, other_phone.bodies
    assert full.title == "Storm forecast: North and Well 0"
    assert full.body.count("Secure the rotor") == 2
    assert short.startswith("North: Storm from 1 Jun")


def test_the_summary_comes_daily_at_the_persons_hour_with_the_days_water(scene, phone):
    recorder = fill_history(scene.store, scene.pump, START_S + 4 * HOUR_S, hours=3)
    with scene.store.read() as db:
        litres = records.intervals(db, scene.pump).litres.sum()
    scene.now_s = recorder.now_s
    scene.tell(phone.webhook, summary="07:00", timezone="Africa/Nairobi", least_urgency="urgent")
    counts = []
    for seconds in (0, 21 * HOUR_S - 60, 60, 60, 24 * HOUR_S):
        scene.wait(seconds)
        counts.append(len(phone.bodies))
    assert counts == [0, 0, 1, 1, 2]
    assert phone.bodies[0].startswith(f"North: {litres:,.0f} L in 24 hours.")
    assert phone.bodies[1].startswith("North: No records")


@pytest.mark.parametrize("language", LANGUAGES)
def test_every_short_text_fits_one_sms_and_every_full_one_fits_telegram(scene, language):
    locale, name = Locale(language), "Pozo de la cooperativa del río " * 2
    pumps = {number: replace(scene.pump, number=number, name=name) for number in range(3)}
    faults = [Fault(1, 0, scene.open(kind)) for kind in KINDS]
    every = [
        News(change, replace(fault, pump_number=number))
        for change in Change
        for fault in faults
        for number in pumps
    ]
    for news in [every, *([each] for each in every[::3]), every[:3]]:
        assert all(fits_sms(each.body) for each in texts.short_news(news, pumps, locale))
    assert len(texts.full_news(every, pumps, locale, "http://127.0.0.1:8000").body) <= 4096
