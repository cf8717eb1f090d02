"""Holds the pages and diagrams in hardware/ to the firmware, the presets and their own working."""

import itertools
import math
import re
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import pytest

from pumpnode.boards import pins
from windpump.machine.sensors import Anemometer, FlowMeter, RotorPickup, presets

HARDWARE = Path(__file__).parents[3] / "hardware"
DIAGRAMS = HARDWARE / "diagrams"
ANALOG = ("battery", "well", "tank")
# The Pico's header in order, from its data sheet. Only the GPIO numbers are given.
PICO_HEADER = "0 1 - 2 3 4 5 - 6 7 8 9 - 10 11 12 13 - 14 15 16 17 - 18 19 20 21 - 22 - 26 27 - 28"
PREFIXES = {"n": 1e-9, "µ": 1e-6, "m": 1e-3, "k": 1e3}


def tables(page, first_heading):
    """Each table that starts with this heading, as rows by heading."""
    found = []
    for block in re.findall(r"(?:^\|.*\n)+", (HARDWARE / page).read_text("utf-8"), re.MULTILINE):
        head, _, *rows = (
            [cell.strip(" `*") for cell in line.split("|")[1:-1]] for line in block.splitlines()
        )
        if head[0] == first_heading:
            found.append([dict(zip(head, row, strict=True)) for row in rows])
    assert found
    return found


def table(page, first_heading):
    [rows] = tables(page, first_heading)
    return {row[first_heading]: row for row in rows}


def si(text):
    number, unit = text.split()
    return float(number) * PREFIXES.get(unit[0], 1)


def labels(path):
    """Each line of text in a diagram, and how far down it is."""
    texts = ElementTree.parse(path).iterfind(".//{*}text")
    return [(line.text, float(text.get("y"))) for text in texts for line in text if line.text]


def level_with(diagram, word):
    found = labels(DIAGRAMS / diagram)
    [word_y] = [y for text, y in found if text == word]
    return {text for text, y in found if abs(y - word_y) < 30}


def place_on_pico(gpio):
    return PICO_HEADER.split().index(str(gpio)) + 1


def test_the_esp32_keeps_off_its_forbidden_pins():
    strapping, memory, serial = {0, 2, 5, 12, 15}, {*range(6, 12), 16, 17}, {1, 3}
    absent = {20, 24, 28, 29, 30, 31, 37, 38}
    used = set(pins.ESP32.values())
    assert len(used) == len(pins.ESP32)
    assert used <= set(range(40)) - strapping - memory - serial - absent
    for signal, gpio in pins.ESP32.items():
        # Only ADC1 works beside Wi-Fi. From 34 up there is no output and no pull-up.
        assert gpio >= 32 if signal in ANALOG else gpio < 34, signal


def test_the_pico_w_keeps_off_its_radios_pins():
    assert pins.PICO_W.keys() == pins.ESP32.keys()
    assert len(set(pins.PICO_W.values())) == len(pins.PICO_W)
    for signal, gpio in pins.PICO_W.items():
        assert gpio in ((26, 27, 28) if signal in ANALOG else range(23)), signal


@pytest.mark.parametrize(
    ("page", "pico", "signals"),
    [("README.md", "Pico W", tuple(pins.ESP32)), ("bench.md", "Pico", pins.PULSE_INPUTS)],
)
def test_the_pin_tables_are_the_firmwares(page, pico, signals):
    rows = table(page, "Signal")
    rows.pop("Ground", None)
    assert {
        signal: [int(row[column]) for column in ("ESP32 GPIO", f"{pico} GP", f"{pico} pin")]
        for signal, row in rows.items()
    } == {
        signal: [pins.ESP32[signal], pins.PICO_W[signal], place_on_pico(pins.PICO_W[signal])]
        for signal in signals
    }


@pytest.mark.parametrize("signal", pins.ESP32)
def test_the_diagrams_put_each_signal_on_its_pin(signal):
    word = {"led": "LED", "button": "Button"}.get(signal, signal.upper())
    esp32, pico = pins.ESP32[signal], pins.PICO_W[signal]
    assert f"GPIO{esp32}" in level_with("esp32.svg", word)
    assert f"GP{pico} (pin {place_on_pico(pico)})" in level_with("pico-w.svg", word)
    if signal in pins.PULSE_INPUTS:
        assert {f"GPIO{esp32}", f"GP{pico}"} <= level_with("bench.svg", f"{signal} signal terminal")


def test_the_diagrams_say_what_their_source_says(tmp_path):
    subprocess.run([sys.executable, DIAGRAMS / "draw.py", tmp_path], check=True)

    def words(folder):
        return {path.name: [text for text, _ in labels(path)] for path in folder.glob("*.svg")}

    assert words(tmp_path) == words(DIAGRAMS)


def test_the_analog_inputs_stay_where_the_esp32_is_linear():
    share = pins.BATTERY_LOWER_OHM / (pins.BATTERY_LOWER_OHM + pins.BATTERY_UPPER_OHM)
    assert max(15.5 * share, 0.020 * pins.PROBE_SHUNT_OHM) < 2.45


def test_the_parts_list_has_every_drawn_part_and_adds_up():
    listed = ""
    for *rows, total in tables("parts.md", "Part"):
        assert sum(float(row["Cost"]) for row in rows) == float(total["Cost"])
        listed += " ".join(f"{row['Part']} {row['On the diagrams']} " for row in rows)
    drawn = " ".join(text for path in DIAGRAMS.glob("*.svg") for text, _ in labels(path))
    named = r"\b[RCDFQ]\d+\b|P6KE[\d.]+A|\b[\d.]+ k?Ω"
    assert set(re.findall(named, drawn)) - set(re.findall(named, listed)) == {"220 Ω"}  # bench


def preset_and_top_hz(name):
    if name in presets()["anemometer"]:
        cups = Anemometer.model_validate({"preset": name})
        return cups, cups.hz(cups.max_speed_m_s)
    if name in presets()["rotor"]:
        pickup = RotorPickup.model_validate({"preset": name})
        return pickup, pickup.max_rpm / 60
    meter = FlowMeter.model_validate({"preset": name})
    return meter, meter.hz(meter.max_flow_l_min)


def filtered_counts(row, lengths_s):
    """The counts that the extremes of gate and capacitor give. The contact starts open."""
    counts = set()
    thresholds_v = (0.61, 1.22), (0.61, 2.36), (1.47, 2.36), (1.08, 1.75)
    for (lower_v, upper_v), tolerance in itertools.product(thresholds_v, (0.9, 1.1)):
        volts, is_low, count = 3.3, False, 0
        for step, length_s in enumerate(lengths_s):
            target_v, ohms = (0, si(row["R2"])) if step % 2 else (3.3, si(row["R2"]) + 4700)
            left = math.exp(-length_s / (ohms * si(row["C1"]) * tolerance))
            volts = target_v + (volts - target_v) * left
            count += not is_low and volts < lower_v
            is_low = volts < (upper_v if is_low else lower_v)
        counts.add(count)
    return counts


@pytest.mark.parametrize("name", [name for family in presets().values() for name in family])
def test_the_esp32s_filter_suits_the_preset(name):
    row = table("inputs.md", "Preset")[name]
    sensor, top_hz = preset_and_top_hz(name)
    assert f"R2 {row['R2']}" in dict(labels(DIAGRAMS / "pulse-input.svg"))
    assert si(row["Hold"]) == pytest.approx(sensor.hold_s)
    assert si(row["R2"]) * si(row["C1"]) == pytest.approx(sensor.hold_s, rel=0.11)
    assert si(row["Half period at top of range"]) == pytest.approx(0.5 / top_hz, rel=0.05)

    rest_s, ignored_s, counted_s = 10, si(row["Ignores up to"]), si(row["Counts from"])
    assert filtered_counts(row, [rest_s, ignored_s, rest_s]) == {0}
    assert filtered_counts(row, [rest_s, rest_s, ignored_s, rest_s]) == {1}
    assert filtered_counts(row, [counted_s, counted_s] * 20) == {20}
    assert filtered_counts(row, [0.65 / top_hz, 0.35 / top_hz] * 20) == {20}
    chatter = [ignored_s / 6] * 6
    assert filtered_counts(row, [rest_s, *chatter, rest_s, *chatter] * 3) == {3}


def test_the_power_budget_follows_from_its_assumptions():
    boards = table("power.md", "Board, mA at 5 V")
    given = {
        name: float(row["Value"].split()[0]) for name, row in table("power.md", "Quantity").items()
    }
    [rows] = tables("power.md", "Board")
    assert len(rows) == 4
    for row in rows:
        off_ma, joined_ma, connecting_ma = map(float, list(boards[row["Board"]].values())[1:])
        uploading_ma = (connecting_ma - off_ma) * given["Upload"] / 3600
        board_ma = joined_ma if row["Mode"] == "always on" else off_ma + uploading_ma
        load_mw = 5 * (board_ma + given["Sensors"]) / given["Converter efficiency"]
        battery_ma = load_mw / 12 + given["Idle"] + given["Probes"]
        day_ah = battery_ma * 0.024
        battery_ah = day_ah * given["Days without sun"] / given["Usable charge"]
        panel_w = 18 * day_ah * given["Recharge margin"] / given["Full sun"] / given["Panel yield"]
        printed = [float(cell) for cell in list(row.values())[2:6]]
        assert printed == pytest.approx([battery_ma, day_ah, battery_ah, panel_w], rel=0.005)
        bought_ah, bought_w = map(si, row["Buy"].split(", "))
        assert bought_ah >= battery_ah and bought_w >= panel_w
