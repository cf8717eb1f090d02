"""Files of format 1 keep loading, and the manual describes every key."""

import re
from pathlib import Path

import pytest

from support.command import windpump
from support.machine_edits import edited_text
from support.machine_keys import machine_keys
from windpump.machine import load_machine, parse_machine, shipped_machines

SAMPLES = Path(__file__).parent / "samples"
MANUAL = (Path(__file__).parents[3] / "docs" / "machine-file.md").read_text(encoding="utf-8")


def test_the_released_sample_means_what_it_did():
    machine = load_machine(SAMPLES / "format-1.toml")
    rope, shaft, listed, rated, _ = machine.parts
    assert (machine.site.lift_m, machine.site.tank_volume_m3) == pytest.approx((6.096, 5))
    assert (machine.drive.ratio, machine.drive.efficiency) == (2, 0.95)
    assert (machine.pump.pipe_bore_m, machine.pump.slack_tension_n) == pytest.approx((0.0254, 70))
    assert machine.rotor.geometry.polars[0].lift == (-0.4, 0.5, 1.3, 1.2)
    assert machine.sensors.flow.litres_per_pulse == pytest.approx(0.1)
    assert (rope.travel_life_m, rope.life_used, rope.lead_time_s) == (3e7, 0.25, 3 * 86400)
    assert shaft.material.ultimate_pa == 500e6
    assert (listed.dynamic_rating_n, rated.dynamic_rating_n) == (12_700, 9000)
    assert len(windpump("check", SAMPLES / "format-1.toml", "--json").json()["parts"]) == 5


def test_no_released_key_has_gone():
    rows = [line.split() for line in (SAMPLES / "format-1-keys.txt").read_text().splitlines()]
    assert {(table, key) for table, *keys in rows for key in keys} <= set(machine_keys())


def test_the_manual_names_every_key_and_kind():
    named = set(re.findall(r"[\w-]+", " ".join(re.findall(r"`+([^`]+)`+", MANUAL))))
    words = {word for table, key in machine_keys() for word in (key, table.split(".")[-1])}
    assert words - {"file"} - named == set()


def test_the_manuals_examples_make_a_machine_that_pumps_and_passes(tmp_path):
    path = tmp_path / "north.toml"
    path.write_text("\n".join(re.findall(r"```toml\n(.*?)```", MANUAL, re.S)))
    assert windpump("curve", path, "--wind", 7, "--json").json()["flow_l_min"] > 0
    checked = windpump("check", path, "--json")
    assert checked.status == 0 and checked.json()["parts"]


@pytest.mark.parametrize("name", shipped_machines())
def test_a_file_saved_on_windows_is_the_same_machine(name, tmp_path):
    shipped, path = load_machine(name), tmp_path / "saved.toml"
    path.write_bytes(shipped.text.replace("\n", "\r\n").encode("utf-16"))
    assert load_machine(path).model_dump() == shipped.model_dump()


@pytest.mark.parametrize(
    ("name", "parts"), [("rope-pump", ["rope", "pistons"]), ("piston-pump", ["piston seals"])]
)
def test_a_file_without_parts_gets_those_that_wear_first(name, parts):
    machine = parse_machine(edited_text(name).split("[design]\n")[0], "bare.toml")
    assert [part.name for part in machine.parts] == parts


@pytest.mark.parametrize(
    ("typed", "kept"),
    [
        ("a\u00a0 b", "a b"),
        ("vanne\u0301", "vann\u00e9"),
        ("\u0645\u200c\u0631", "\u0645\u200c\u0631"),
    ],
)
def test_names_that_look_alike_are_spelt_alike(typed, kept):
    text = edited_text("piston-pump", ('name = "valves"', f'name = "{typed}"'))
    assert parse_machine(text, "north.toml").parts[1].name == kept
