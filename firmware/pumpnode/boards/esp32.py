"""The ESP32, which counts with its PCNT units."""

from machine import ADC, Counter, Pin

from pumpnode.boards import pins
from pumpnode.boards.hardware import HardwareBoard, PulseCounter
from pumpnode.boards.wifi import WifiRadio

# The longest that PCNT can filter. Contact bounce is far longer, so on this board the RC filter
# and Schmitt trigger in front of the pin give the hold time.
_FILTER_NS = 12_700


class PcntCounter(PulseCounter):
    def __init__(self, unit: int, pin: Pin) -> None:
        super().__init__()
        self._counter = Counter(unit, src=pin, edge=Counter.FALLING, filter_ns=_FILTER_NS)
        pin.irq(self.note_edge, Pin.IRQ_FALLING)

    def count(self) -> int:
        return self._counter.value() & 0xFFFF


class Esp32Radio(WifiRadio):
    def open_hotspot(self, ssid: str) -> tuple[str, int]:
        self._hotspot.active(True)  # a radio last used as a station refuses a hotspot's settings
        return super().open_hotspot(ssid)


class Esp32(HardwareBoard):
    NAME = "esp32"
    PINS = pins.ESP32
    RADIO = Esp32Radio
    TIMER = 0

    def counter(self, number: int, pin: Pin, hold_us: int) -> PulseCounter:
        return PcntCounter(number, pin)

    def converter(self, gpio: int) -> ADC:
        return ADC(Pin(gpio), atten=ADC.ATTN_11DB)

    def microvolts(self, converter: ADC) -> int:
        return converter.read_uv()
