import json
import queue

import jinja2
import pytest

from support.mosquitto import Mosquitto
from support.records import START_S, fill_history
from windpump.link.client import BrokerAddress, MqttLink
from windpump.machine import load_machine
from windpump.service.home_assistant import HomeAssistant
from windpump.service.pumps import add_pump
from windpump.store import Store


def next_on(heard, ending):
    while True:
        topic, payload = heard.get(timeout=60)
        if topic.endswith(ending):
            return topic, payload


def entity_states(config, payload):
    """What Home Assistant's templates make of a state message."""
    return {
        key: jinja2.Template(entity["value_template"], undefined=jinja2.StrictUndefined).render(
            value_json=json.loads(payload)
        )
        for key, entity in config["components"].items()
    }


def test_a_pump_is_announced_reported_and_announced_again(tmp_path):
    heard = queue.Queue()
    with Store.open(tmp_path / "data") as store, Mosquitto(tmp_path) as broker:
        pump = add_pump(store, "North", load_machine("rope-pump"), START_S)
        recorder = fill_history(store, pump, START_S, 2, broken_hours=1)
        home = MqttLink(BrokerAddress.parse(broker.url), "#", lambda *message: heard.put(message))
        home.start()
        try:
            with HomeAssistant(store, broker.url, lambda: recorder.now_s, "http://pumps.test"):
                assert next_on(heard, "availability")[1] == b"online"
                topic, payload = next_on(heard, "/config")
                config = json.loads(payload)
                fresh = entity_states(config, next_on(heard, config["state_topic"])[1])

                recorder.now_s += 7200
                home.publish("homeassistant/status", b"online")
                next_on(heard, "/config")
                old = entity_states(config, next_on(heard, config["state_topic"])[1])
            assert next_on(heard, config["availability_topic"])[1] == b"offline"
        finally:
            home.stop()

    assert topic == f"homeassistant/device/windpump-{pump.id}/config"
    assert config["device"]["identifiers"] and config["origin"]["name"] == "windpump"
    assert len({entity["unique_id"] for entity in config["components"].values()}) == 8
    assert pump.link_token.encode() not in payload
    assert (fresh["condition"], fresh["fault"], fresh["service_due"]) == ("stopped", "ON", "OFF")
    assert float(fresh["wind_m_s"]) == pytest.approx(6)
    assert int(fresh["total_l"]) == recorder.totals[2]
    assert (old["condition"], old["wind_m_s"]) == ("silent", "None")
