"""What the radios of both boards do alike."""

import network

from pumpnode.boards import sockets
from pumpnode.boards.board import Radio, Stream

_DNS_PORT = 53
_HTTP_PORT = 80
_OPEN_NETWORK = 0


class WifiRadio(Radio):
    def __init__(self) -> None:
        self._station = network.WLAN(network.STA_IF)
        self._hotspot = network.WLAN(network.AP_IF)

    def join(self, ssid: str, password: str) -> None:
        self._station.active(True)
        self._station.disconnect()  # the ESP32 refuses to connect while it is still trying
        self._station.connect(ssid, password or None)

    def is_joined(self) -> bool:
        return self._station.isconnected()

    def name_server(self) -> tuple[str, int]:
        return self._station.ifconfig()[3], _DNS_PORT

    def connect(self, address: str, port: int, datagrams: bool = False) -> Stream:
        return sockets.connect(address, port, datagrams)

    def open_hotspot(self, ssid: str) -> tuple[str, int]:
        self._hotspot.config(ssid=ssid, security=_OPEN_NETWORK)
        self._hotspot.active(True)
        return self._hotspot.ifconfig()[0], _HTTP_PORT

    def off(self) -> None:
        if self._station.active():
            self._station.disconnect()
            self._station.active(False)
        if self._hotspot.active():  # the Pico W would power its radio up just to be told this
            self._hotspot.active(False)
