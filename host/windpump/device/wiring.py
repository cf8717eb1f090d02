"""Live readings from a stopped monitor, for checking its wiring. They are recorded as usual."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from windpump.device.monitor import Monitor
from windpump.machine.sensors import Sensors

_INPUTS = {"wind": "anemometer", "rotor": "rotor sensor", "flow": "flow meter"}
_LOOP_MA = (3.6, 21.0)  # outside these, a 4-20 mA loop is open or shorted
_LEAST_BATTERY_V = 1.0
_JOINING_S = 15


@dataclass
class Wiring:
    """The latest readings, and all that has been seen so far. None is what is not fitted."""

    seconds: int = 0
    wind_m_s: float = 0.0
    rpm: float = 0.0
    flow_l_min: float = 0.0
    pulses: dict[str, int] = field(default_factory=lambda: dict.fromkeys(_INPUTS, 0))
    out_of_range: list[str] = field(default_factory=list)
    battery_v: float | None = None
    well_ma: float | None = None
    tank_ma: float | None = None
    button_presses: int = 0
    wifi_joined: bool | None = None

    def doubts(self) -> list[str]:
        """A calm looks like a cut wire, so these are for the installer to judge."""
        doubts = [
            f"No pulse came from the {_INPUTS[name]}. If it was turning, check its wires."
            for name, count in self.pulses.items()
            if not count and name not in self.out_of_range
        ]
        doubts += [
            f"The {_INPUTS[name]} read past its range. Check its input filter, and its preset."
            for name in self.out_of_range
        ]
        if self.battery_v is not None and self.battery_v < _LEAST_BATTERY_V:
            doubts.append("The battery input reads nothing. Check the battery and its divider.")
        doubts += [
            f"The {name} probe draws {milliamps:.1f} mA, not 4 to 20. Check its loop and supply."
            for name, milliamps in (("well", self.well_ma), ("tank", self.tank_ma))
            if milliamps is not None and not _LOOP_MA[0] <= milliamps <= _LOOP_MA[1]
        ]
        if self.wifi_joined is False and self.seconds >= _JOINING_S:
            doubts.append(
                "Wi-Fi was not joined. Check its name and password, and that it is 2.4 GHz."
            )
        return doubts


def watch(monitor: Monitor, sensors: Sensors, has_wifi: bool) -> Iterator[Wiring]:
    """The same object, brought up to date each second, without end."""
    wiring = Wiring()
    monitor.port.call("begin_wiring_check")
    while True:
        seen = monitor.port.call("read_wiring")
        wind_hz, rotor_hz, flow_hz = (rate_mhz / 1000 for rate_mhz in seen["rates_mhz"])
        battery_v, well_ma, tank_ma = (value / 1000 for value in seen["analog"])
        wiring.seconds += 1
        wiring.wind_m_s = sensors.anemometer.speed_m_s(wind_hz)
        wiring.rpm = 60 * rotor_hz / sensors.rotor.pulses_per_turn
        wiring.flow_l_min = sensors.flow.flow_l_min(flow_hz)
        for name, pulses, is_out in zip(_INPUTS, seen["pulses"], seen["out_of_range"], strict=True):
            wiring.pulses[name] += pulses
            if is_out and name not in wiring.out_of_range:
                wiring.out_of_range.append(name)
        wiring.battery_v = battery_v if sensors.battery else None
        wiring.well_ma = well_ma if sensors.well_level else None
        wiring.tank_ma = tank_ma if sensors.tank_level else None
        wiring.button_presses += seen["button"]
        wiring.wifi_joined = seen["is_joined"] if has_wifi else None
        yield wiring
