"""The GPIO numbers of both boards, and the analog parts that they share."""

ESP32 = {
    "wind": 25,
    "rotor": 26,
    "flow": 27,
    "button": 13,
    "led": 4,
    "probe_power": 18,
    "battery": 34,
    "well": 35,
    "tank": 32,
}
PICO_W = {
    "wind": 2,
    "rotor": 3,
    "flow": 4,
    "button": 5,
    "led": 6,
    "probe_power": 7,
    "battery": 26,
    "well": 27,
    "tank": 28,
}
PULSE_INPUTS = ("wind", "rotor", "flow")

# Both keep the pin under 2.45 V, where the ESP32's converter stops being linear.
BATTERY_UPPER_OHM = 100_000
BATTERY_LOWER_OHM = 15_000
PROBE_SHUNT_OHM = 120
