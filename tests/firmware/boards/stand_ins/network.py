"""Each port's WLAN, with the rules of order that its driver has."""

import world

STA_IF, AP_IF = 0, 1
_JOINING_US = 2_000_000


class _Interface:
    def __init__(self, kind):
        if world.plan["radio_is_broken"]:
            raise OSError("WiFi Out of Memory")
        self._kind, self._is_active, self._asked_us, self._settings = kind, False, None, {}
        _interfaces.append(self)

    def connect(self, ssid, key=None):
        if not self._is_active:
            raise OSError("not active")
        if world.IS_ESP32 and self._asked_us is not None:
            raise OSError("Wifi Internal State Error")
        self._asked_us = world.now_us
        world.note("join", ssid, key)

    def isconnected(self):
        if self._asked_us is None or not world.plan["wifi_is_up"]:
            return False
        return world.now_us - self._asked_us >= _JOINING_US

    def ifconfig(self):
        return "192.168.4.1" if self._kind == AP_IF else "10.0.0.2", "", "", "10.0.0.1"

    def _announce(self):
        if self._kind == AP_IF and self._is_active:
            world.note("hotspot", self._settings.get("ssid"), self._settings.get("security"))


class _Esp32(_Interface):
    mode = (AP_IF,)  # stopping the radio leaves its mode as it was

    def active(self, on=None):
        if on is not None:
            self._is_active = on
            kinds = [interface._kind for interface in _interfaces if interface._is_active]
            _Esp32.mode = kinds or _Esp32.mode
            _power(bool(kinds))
            if on:
                self._announce()
        return self._is_active

    def config(self, **settings):
        if self._kind not in _Esp32.mode:
            raise OSError("Wifi Invalid Mode")
        self._settings.update(settings)
        self._announce()

    def disconnect(self):
        if not _is_powered:
            raise OSError("Wifi Not Started")
        self._asked_us = None


class _Cyw43(_Interface):
    """Any command powers the chip, and only `deinit` cuts it off."""

    def active(self, on=None):
        if on is not None:
            self._is_active = on
            _power(True)
            self._announce()
        return self._is_active

    def config(self, **settings):
        self._settings.update(settings)
        self._announce()

    def disconnect(self):
        _power(True)
        self._asked_us = None

    def deinit(self):
        _power(False)


def _power(on):
    global _is_powered
    if on != _is_powered:
        _is_powered = on
        world.note("radio", on)


_interfaces = []
_is_powered = False
WLAN = _Esp32 if world.IS_ESP32 else _Cyw43
