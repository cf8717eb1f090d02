"""Home Assistant's MQTT discovery: one device for each pump."""

import json
import threading
from collections.abc import Callable, Mapping

from paho.mqtt.client import MQTTMessage

from windpump import __version__
from windpump.link.client import BrokerAddress, new_client

AVAILABILITY_TOPIC = "windpump-home/availability"
STATUS_TOPIC = "homeassistant/status"
_EXPIRE_AFTER_S = 1800
_GOODBYE_S = 2


def _measure(name: str, unit: str, device_class: str | None = None) -> dict[str, object]:
    kind = {"device_class": device_class} if device_class else {}
    return {"name": name, "unit_of_measurement": unit, "state_class": "measurement", **kind}


_SENSORS: dict[str, dict[str, object]] = {
    "condition": {"name": "Condition"},
    "wind_m_s": _measure("Wind", "m/s", "wind_speed"),
    "rpm": _measure("Rotor speed", "rpm"),
    "flow_l_min": _measure("Flow", "L/min", "volume_flow_rate"),
    # A corrected meter constant can lower the total. `total_increasing` would then count it anew.
    "total_l": _measure("Water pumped", "L", "water") | {"state_class": "total"},
    "service_days": _measure("Next replacement", "d", "duration"),
}
_PROBLEMS = {"fault": "Fault", "service_due": "Service due"}


def config_topic(pump_id: str) -> str:
    return f"homeassistant/device/windpump-{pump_id}/config"


def state_topic(pump_id: str) -> str:
    return f"windpump-home/{pump_id}/state"


def discovery(pump_id: str, name: str, model: str, page_url: str | None) -> dict[str, object]:
    def entity(key: str, platform: str, template: str) -> dict[str, object]:
        return {
            "platform": platform,
            "unique_id": f"windpump-{pump_id}-{key}",
            "value_template": "{{ " + template + " }}",
            "expire_after": _EXPIRE_AFTER_S,
        }

    components = {
        key: entity(key, "sensor", f"value_json.{key}") | details
        for key, details in _SENSORS.items()
    }
    for key, title in _PROBLEMS.items():
        switch = entity(key, "binary_sensor", f"'ON' if value_json.{key} else 'OFF'")
        components[key] = switch | {"name": title, "device_class": "problem"}
    device = {"identifiers": [f"windpump-{pump_id}"], "name": name, "model": model}
    return {
        "device": device | ({"configuration_url": page_url} if page_url else {}),
        "origin": {"name": "windpump", "sw_version": __version__},
        "state_topic": state_topic(pump_id),
        "availability_topic": AVAILABILITY_TOPIC,
        "components": components,
    }


class HomeAssistantLink:
    """`on_fresh_start` is called when the broker or Home Assistant may have forgotten it all."""

    def __init__(self, address: BrokerAddress, on_fresh_start: Callable[[], None]) -> None:
        self._address, self._on_fresh_start = address, on_fresh_start
        self._announced: dict[str, Mapping[str, object]] = {}
        self._lock = threading.Lock()
        self._client = client = new_client(address, "home")
        client.will_set(AVAILABILITY_TOPIC, "offline", qos=1, retain=True)
        client.on_connect = lambda *_: self._connected()
        client.on_message = lambda _client, _data, message: self._heard(message)

    @property
    def is_connected(self) -> bool:
        return self._client.is_connected()

    def start(self) -> None:
        self._client.connect_async(self._address.host, self._address.port)
        self._client.loop_start()

    def stop(self) -> None:
        sent = self._client.publish(AVAILABILITY_TOPIC, "offline", qos=1, retain=True)
        if not sent.rc:
            sent.wait_for_publish(_GOODBYE_S)
        self._client.disconnect()
        self._client.loop_stop()

    def publish(
        self, pump_id: str, config: Mapping[str, object], state: Mapping[str, object]
    ) -> None:
        """States are not retained: Home Assistant would take an old one for new."""
        with self._lock:
            is_new = self._announced.get(pump_id) != config
            self._announced[pump_id] = config
        if is_new:
            self._client.publish(config_topic(pump_id), json.dumps(config), retain=True)
        self._client.publish(state_topic(pump_id), json.dumps(state))

    def _connected(self) -> None:
        self._client.subscribe(STATUS_TOPIC)
        self._client.publish(AVAILABILITY_TOPIC, "online", qos=1, retain=True)
        self._start_afresh()

    def _heard(self, message: MQTTMessage) -> None:
        if message.payload == b"online":
            self._start_afresh()

    def _start_afresh(self) -> None:
        with self._lock:
            self._announced.clear()
        self._on_fresh_start()
