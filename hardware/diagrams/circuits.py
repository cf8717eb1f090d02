"""The wiring sheets. Pin numbers and the analog resistors come from the firmware."""

# Schemdraw leaves its constructors unannotated.
# mypy: allow-untyped-calls

from schemdraw import elements as parts
from schemdraw import logic
from sheet import BLUE, Sheet

from pumpnode.boards import pins

# Each input's signal, its source, and the sheet that shows what lies between.
INPUTS = (
    ("wind", "Anemometer", "pulse-input"),
    ("rotor", "Rotor pickup", "pulse-input"),
    ("flow", "Flow meter", "pulse-input"),
    ("battery", "Battery", "power"),
    ("well", "Well probe", "level-probes"),
    ("tank", "Tank probe", "level-probes"),
)
# By GPIO: the pin's place on the Pico W, counted from the USB socket.
PICO_PLACES = {2: 4, 3: 5, 4: 6, 5: 7, 6: 9, 7: 10, 26: 31, 27: 32, 28: 34}


def esp32() -> Sheet:
    names = {signal: f"GPIO{gpio}" for signal, gpio in pins.ESP32.items()}
    return _board("ESP32", names | {"5V": "5V (VIN)", "3V3": "3V3", "GND": "GND"})


def pico_w() -> Sheet:
    names = {signal: f"GP{gpio} (pin {PICO_PLACES[gpio]})" for signal, gpio in pins.PICO_W.items()}
    supplies = {"5V": "VSYS (pin 39)", "3V3": "3V3 OUT (pin 36)", "GND": "GND (pin 38)"}
    return _board("Pico W", names | supplies)


def _board(name: str, pin_names: dict[str, str]) -> Sheet:
    sheet = Sheet(f"Monitor with the {name}", (-11.5, 2.2))
    sheet.box((0, -11), (7.5, 1))
    sheet.text((3.75, 1.5), name, size=14)
    for row, (signal, source, detail) in enumerate(INPUTS):
        y = -2 * row
        sheet.text((0.2, y), pin_names[signal], "left")
        sheet.wire((-3.8, y), (0, y))
        sheet.text((-1.9, y + 0.35), signal.upper(), colour=BLUE)
        sheet.box((-7.3, y - 0.6), (-3.8, y + 0.6), f"{detail}.svg")
        sheet.box((-11.5, y - 0.6), (-8.3, y + 0.6), source)
        sheet.wire((-8.3, y), (-7.3, y))

    for row, signal in enumerate(("5V", "3V3", "probe_power", "led", "button", "GND")):
        sheet.text((7.3, -2 * row), pin_names[signal], "right")
        sheet.wire((7.5, -2 * row), (8.5, -2 * row))
    sheet.net((8.5, 0), "5V_BOARD", "right")
    sheet.net((8.5, -2), "3V3", "right")
    sheet.net((8.5, -4), "PROBE_POWER", "right")
    sheet.part(parts.Resistor(), (8.5, -6), (10.5, -6), "470 Ω")
    sheet.part(parts.LED(), (10.5, -6), (13.5, -6), "")
    sheet.text((11.2, -5.25), "LED")
    sheet.part(parts.Button(), (8.5, -8), (13.5, -8), "Button")
    sheet.wire((13.5, -6), (13.5, -10), (8.5, -10))
    sheet.dot((13.5, -8))
    sheet.dot((13.5, -10))
    sheet.ground((13.5, -10))
    sheet.note((-11.5, -11.9), "Wires with the same blue name are joined, on all sheets.")
    return sheet


def pulse_input() -> Sheet:
    sheet = Sheet("Pulse input: build three", (-4.5, 4.4))
    sheet.box((-4.5, -1.6), (-1.2, 1.6), "Reed contact\nor Hall sensor")
    sheet.wire((-1.2, 1.1), (0, 1.1), (0, 2.6))
    sheet.net((0, 2.6), "5V_SENSORS", "top")
    sheet.text((0.2, 1.8), "Hall only", "left", 11)
    sheet.wire((-1.2, -1.1), (0, -1.1), (0, -2.2))
    sheet.ground((0, -2.2))
    sheet.wire((-1.2, 0), (5.5, 0))
    sheet.text((0, 0.3), "signal", size=11)
    sheet.to_ground(parts.Zener(), (1.8, 0), "D1\nP6KE6.8A")
    sheet.dot((4.5, 0))
    sheet.part(parts.Resistor(), (4.5, 0), (4.5, 2.6), "R1\n4.7 kΩ")
    sheet.net((4.5, 2.6), "3V3", "top")
    sheet.part(parts.Resistor(), (5.5, 0), (9, 0), "R2 47 kΩ")
    sheet.to_ground(parts.Capacitor(), (9, 0), "C1\nsee inputs.md")
    sheet.part(logic.SchmittNot(), (9, 0), (12.5, 0), "")
    sheet.part(logic.SchmittNot(), (12.5, 0), (15, 0), "")
    sheet.text((12.3, 1), "two gates of the 74HC14")
    sheet.net((15, 0), "WIND, ROTOR\nor FLOW", "right")
    sheet.note(
        (-4.5, -3.8),
        "74HC14: pin 14 to 3V3, pin 7 to ground, and 100 nF between them.",
        "Wind: C1 to pin 1, join 2 and 3, out from 4.",
        "Rotor: C1 to pin 5, join 6 and 9, out from 8.",
        "Flow: C1 to pin 11, join 10 and 13, out from 12.",
    )
    return sheet


def power() -> Sheet:
    sheet = Sheet("Power and battery sensing", (-8.5, 4.2))
    sheet.box((-8.5, 0.6), (-5.9, 2.4), "Solar panel")
    sheet.box((-8.5, -2.6), (-5.9, -0.8), "12 V battery")
    sheet.box((-3.2, -2.6), (0, 2.4))
    sheet.text((-1.6, 2.8), "Charge controller")
    for y, name in ((2, "PV +"), (1, "PV \N{MINUS SIGN}"), (-2.2, "BAT \N{MINUS SIGN}")):
        sheet.wire((-5.9, y), (-3.2, y))
        sheet.text((-3.05, y), name, "left", 11)
    sheet.part(parts.Fuse(), (-5.9, -1.2), (-3.2, -1.2), "F1 3 A")
    sheet.text((-3.05, -1.2), "BAT +", "left", 11)
    sheet.text((-0.15, 0), "LOAD +", "right", 11)
    sheet.text((-0.15, -1.7), "LOAD \N{MINUS SIGN}", "right", 11)
    sheet.wire((0, -1.7), (0.8, -1.7), (0.8, -2.2))
    sheet.ground((0.8, -2.2))
    sheet.part(parts.Fuse(), (0, 0), (2.6, 0), "F2 1 A")
    sheet.to_ground(parts.Zener(), (2.6, 0), "D2\nP6KE20A")
    sheet.wire((2.6, 0), (7, 0))
    sheet.dot((5.6, 0))
    sheet.wire((5.6, 2), (5.6, -3))
    sheet.net((5.6, 2), "12V", "top")
    sheet.box((7, -0.8), (9.8, 0.8), "Step-down\nto 5 V")
    sheet.ground((8.4, -0.8))
    sheet.wire((9.8, 0), (10.8, 0), (10.8, 2))
    sheet.dot((10.8, 0))
    sheet.part(parts.Schottky(), (10.8, 2), (14, 2), "D3 1N5819")
    sheet.wire((14, 2), (15, 2))
    sheet.net((15, 2), "5V_BOARD", "right")
    sheet.part(parts.Fuse(), (10.8, 0), (14, 0), "F3 0.1 A PTC")
    sheet.to_ground(parts.Zener(), (14, 0), "D4\nP6KE6.8A")
    sheet.wire((14, 0), (15, 0))
    sheet.net((15, 0), "5V_SENSORS", "right")
    sheet.part(parts.Resistor(), (5.6, -3), (5.6, -5), f"R3\n{_ohms(pins.BATTERY_UPPER_OHM)}")
    sheet.to_ground(parts.Resistor(), (5.6, -5), f"R4\n{_ohms(pins.BATTERY_LOWER_OHM)}")
    sheet.wire((5.6, -5), (11, -5))
    sheet.to_ground(parts.Capacitor(), (8.6, -5), "C2\n100 nF")
    sheet.net((11, -5), "BATTERY", "right")
    sheet.note(
        (-8.5, -5),
        "Ground is the controller's negative LOAD terminal.",
        "Many controllers switch it, so join it to",
        "neither the battery's nor the panel's negative.",
    )
    return sheet


def level_probes() -> Sheet:
    sheet = Sheet("Level probes: one switch, and a loop for each probe", (-4.5, 7.7))
    sheet.wire((0, 6.5), (6, 6.5))
    sheet.net((0, 6.5), "12V", "left")
    sheet.dot((4, 6.5))
    sheet.part(parts.Resistor(), (4, 6.5), (4, 4.3), "R5\n10 kΩ")
    sheet.dot((4, 4.3))
    sheet.part(parts.Resistor(), (4, 4.3), (4, 2.1), "R6\n10 kΩ")
    driver = sheet.drawing.add(parts.BjtNpn(circle=True).anchor("collector").at((4, 2.1)).theta(0))
    sheet.text((4.5, 1.4), "Q1 BC547", "left")
    base_y = driver.base[1]
    sheet.wire((1.2, base_y), tuple(driver.base))
    sheet.part(parts.Resistor(), (-1.2, base_y), (1.2, base_y), "R7 10 kΩ")
    sheet.net((-1.2, base_y), "PROBE_POWER", "left")
    sheet.to_ground(parts.Resistor(), (1.2, base_y), "R8\n100 kΩ")
    sheet.wire(tuple(driver.emitter), (4, base_y - 2.2))
    sheet.ground((4, base_y - 2.2))
    switch = sheet.drawing.add(parts.PMos().anchor("gate").at((7, 4.3)).theta(0))
    switch_x = switch.source[0]
    sheet.wire((6, 6.5), (switch_x, 6.5), tuple(switch.source))
    sheet.wire((4, 4.3), (7, 4.3))
    sheet.text((8.3, 4.1), "Q2 IRF9540N\n(source at the top)", "left")
    sheet.wire(tuple(switch.drain), (switch_x, 2.4), (10, 2.4))
    sheet.box((10, 1.6), (12.8, 3.2), "Step-up\nto 24 V")
    sheet.ground((11.4, 1.6))
    sheet.wire((12.8, 2.4), (14, 2.4))
    sheet.net((14, 2.4), "24V", "right")

    y = -3.6
    sheet.part(parts.Resistor(), (-3.4, y), (-0.4, y), "R9 330 Ω, 2 W")
    sheet.net((-3.4, y), "24V", "left")
    sheet.to_ground(parts.Zener(), (-0.4, y), "D5\nP6KE33A")
    sheet.wire((-0.4, y), (2, y))
    sheet.box((2, y - 0.7), (5, y + 0.7), "4-20 mA\nprobe")
    sheet.text((1.7, y + 0.35), "+")
    sheet.text((5.3, y + 0.35), "\N{MINUS SIGN}")
    sheet.wire((5, y), (9, y))
    sheet.to_ground(parts.Zener(), (6, y), "D6\nP6KE6.8A")
    sheet.to_ground(parts.Resistor(), (9, y), f"R10\n{_ohms(pins.PROBE_SHUNT_OHM)}")
    sheet.part(parts.Resistor(), (9, y), (12, y), "R11 10 kΩ")
    sheet.to_ground(parts.Capacitor(), (12, y), "C3\n100 nF")
    sheet.wire((12, y), (14, y))
    sheet.net((14, y), "WELL or TANK", "right")
    return sheet


def bench() -> Sheet:
    sheet = Sheet("Electrical bench rig", (-4, 2.8))
    sheet.box((0, -5.8), (5.6, 1))
    sheet.text((2.8, 1.45), "Signal board", size=14)
    sheet.text((1.4, 0.55), "Pico")
    sheet.text((4.2, 0.55), "or ESP32")
    sheet.box((9.6, -5.8), (14.6, 1))
    sheet.text((12.1, 1.45), "Monitor, sensors unplugged", size=14)
    for row, signal in enumerate(pins.PULSE_INPUTS):
        y = -0.3 - 1.6 * row
        sheet.text((1.4, y), f"GP{pins.PICO_W[signal]}")
        sheet.text((4.2, y), f"GPIO{pins.ESP32[signal]}")
        sheet.part(parts.Resistor(), (5.6, y), (9.6, y), "220 Ω")
        sheet.text((9.8, y), f"{signal} signal terminal", "left")
    sheet.text((1.4, -5.1), "GND")
    sheet.text((4.2, -5.1), "GND")
    sheet.wire((5.6, -5.1), (9.6, -5.1))
    sheet.text((9.8, -5.1), "ground terminal", "left")
    sheet.box((-4, -3.2), (-1.4, -1.6), "Computer")
    sheet.wire((-1.4, -2.4), (0, -2.4))
    sheet.text((-0.7, -2.05), "USB")
    sheet.wire((-2.7, -3.2), (-2.7, -7), (12.1, -7), (12.1, -5.8), dashed=True)
    sheet.text((4.7, -6.65), "Wi-Fi for the records, USB for power")
    return sheet


def _ohms(value: int) -> str:
    return f"{value / 1000:g} kΩ" if value >= 1000 else f"{value} Ω"
