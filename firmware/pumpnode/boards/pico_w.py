"""The Pico W, which counts and debounces with PIO state machines."""

from machine import ADC, Pin

from pumpnode.boards import pins
from pumpnode.boards.hardware import HardwareBoard, PulseCounter
from pumpnode.boards.pio_counter import PioCounter

_REFERENCE_UV = 3_300_000


class PicoW(HardwareBoard):
    NAME = "pico-w"
    PINS = pins.PICO_W

    def counter(self, number: int, pin: Pin, hold_us: int) -> PulseCounter:
        return PioCounter(number, pin, hold_us)

    def converter(self, gpio: int) -> ADC:
        return ADC(Pin(gpio))

    def microvolts(self, converter: ADC) -> int:
        return round(converter.read_u16() * (_REFERENCE_UV / 0xFFFF))
