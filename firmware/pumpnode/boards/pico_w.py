"""The Pico W, which counts and debounces with PIO state machines."""

from machine import ADC, Pin, mem32

from pumpnode.boards import pins
from pumpnode.boards.hardware import WATCHDOG, HardwareBoard, PulseCounter
from pumpnode.boards.pio_counter import PioCounter
from pumpnode.boards.wifi import WifiRadio

_REFERENCE_UV = 3_300_000
_WATCHDOG_SCRATCH_4 = 0x4005_801C


class PicoRadio(WifiRadio):
    def off(self) -> None:
        super().off()
        self._station.deinit()  # nothing less cuts the radio chip's power, or restarts it


class PicoW(HardwareBoard):
    NAME = "pico-w"
    PINS = pins.PICO_W
    RADIO = PicoRadio

    def counter(self, number: int, pin: Pin, hold_us: int) -> PulseCounter:
        return PioCounter(number, pin, hold_us)

    def converter(self, gpio: int) -> ADC:
        return ADC(Pin(gpio))

    def microvolts(self, converter: ADC) -> int:
        return round(converter.read_u16() * (_REFERENCE_UV / 0xFFFF))

    def reset_cause(self) -> str:
        """A reset on purpose goes through the watchdog too, but clears this register first."""
        cause = super().reset_cause()
        return "reset" if cause == WATCHDOG and not mem32[_WATCHDOG_SCRATCH_4] else cause
