"""The search for a date, with real TLS on MicroPython and a clock that libfaketime makes wrong."""

import os
import subprocess
import time
from pathlib import Path

import pytest

from support.micropython import write_library
from support.mosquitto import Mosquitto
from support.needs import program
from windpump.link.client import BrokerAddress
from windpump.link.device_settings import broker_settings

DAY_S = 86400
ON_BOARD = """
import os, sys
from scripted_link import LinkedBoard, TimeIsUp, provisioned_with
from pumpnode.boards import sockets
from pumpnode.link.tls_time import TlsTime

settings, now, provisioned_unix, last_unix = {}
ready = sockets.SocketStream.ready
sockets.SocketStream.ready = lambda stream, writing: ready(stream, writing, 1000)

def set_clock(unix):
    print("day", (unix - now) // 86400)
    os.putenv("FAKETIME", "%+d" % (unix - now))

def stop_once_subscribed(message):
    print("connected")
    raise TimeIsUp

provisioned_with(**settings)
board = LinkedBoard()
board.set_clock = set_clock
board.radio.connect = lambda address, port: sockets.connect(address, port, False)
board.device.memory.last_unix = last_unix
board.node.uplink._tls_time = TlsTime(provisioned_unix)
sys.modules["pumpnode.link.conversation"].Conversation.greet = stop_once_subscribed
board.live(86400)
"""


@pytest.mark.soak
@pytest.mark.parametrize(
    ("last_known_day", "complaint", "tries"),
    [(-300, "starts in the future", 11), (900, "has expired", 120 + 25)],
    ids=["long without power", "misled by a host"],
)
def test_a_wrong_clock_finds_the_certificates_date(tmp_path, last_known_day, complaint, tries):
    command = [program("faketime"), "-f", "+0", program("micropython"), "-X", "heapsize=4m"]
    library = write_library(tmp_path / "library", single_precision=False)
    path = f"{library}:{Path(__file__).parent / 'cases'}:.frozen"
    with Mosquitto(tmp_path, tls=True) as broker:  # its certificate is good for two days
        settings = broker_settings(BrokerAddress.parse(f"{broker.url}?ca={broker.ca_file}"))
        now = int(time.time())
        days_unix = [now + 3600 + day * DAY_S for day in (-720, last_known_day)]
        done = subprocess.run(
            [*command, "-c", ON_BOARD.format([settings, now, *days_unix])],
            env=os.environ | {"MICROPYPATH": path, "FAKETIME_NO_CACHE": "1"},
            capture_output=True,
            text=True,
            timeout=280,
        )
    assert done.stdout.splitlines()[-2:] == ["day 0", "connected"], done.stdout + done.stderr
    assert complaint in done.stdout
    assert done.stdout.count("day ") == tries
