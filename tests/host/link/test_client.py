import queue

import pytest

from support.mosquitto import Mosquitto
from windpump.errors import InputError
from windpump.link.client import BrokerAddress, MqttLink


@pytest.fixture(scope="module")
def broker(tmp_path_factory):
    folder = tmp_path_factory.mktemp("broker")
    with Mosquitto(folder, users={"host": "p@ss/word"}, tls=True) as running:
        yield running


def test_tls_with_a_password(broker, monkeypatch):
    monkeypatch.setenv("WINDPUMP_BROKER_PASSWORD", "p@ss/word")
    address = BrokerAddress.parse(f"mqtts://host@127.0.0.1:{broker.port}?ca={broker.ca_file}")
    received = queue.Queue()
    link = MqttLink(address, "a/+", lambda *message: received.put(message))
    link.start(60)
    link.publish("a/b", b"\x00\xff")
    assert received.get(timeout=60) == ("a/b", b"\x00\xff")
    link.stop()


@pytest.mark.parametrize(
    ("url", "message"),
    [
        ("mqtts://host:wrong@127.0.0.1:{port}?ca={ca}", "not authorized"),
        ("mqtts://host:p%40ss%2Fword@127.0.0.1:{port}", "certificate is not trusted"),
        ("mqtts://host:p%40ss%2Fword@localhost:{port}?ca={ca}", "certificate is not trusted"),
        ("mqtts://127.0.0.1:{port}?ca={ca}.gone", "cannot be read as a certificate"),
        ("mqtt://127.0.0.1:{port}", "mqtt:// or mqtts://"),
    ],
)
def test_a_refusal_is_explained(broker, url, message):
    address = BrokerAddress.parse(url.format(port=broker.port, ca=broker.ca_file))
    with pytest.raises(InputError, match=message):
        MqttLink(address, "a/+", print).start(60)


@pytest.mark.parametrize(
    ("url", "expected"),
    [
        ("pi.local", BrokerAddress("pi.local", 1883)),
        ("mqtts://u:p%40@[::1]/", BrokerAddress("::1", 8883, True, "u", "p@")),
    ],
)
def test_addresses(url, expected):
    assert BrokerAddress.parse(url) == expected


@pytest.mark.parametrize(
    "url", ["", "http://a", "mqtt://a:99999", "mqtt://u:secret@", "mqtt://a/b", "mqtt://a..b"]
)
def test_bad_addresses(url):
    with pytest.raises(InputError, match="Write it like") as caught:
        BrokerAddress.parse(url)
    assert "secret" not in str(caught.value)
