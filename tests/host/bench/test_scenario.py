from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from support.needs import public_data
from windpump.bench.plant.faults import FAULTS, Event, applies
from windpump.bench.plant.plant import Plant
from windpump.bench.plant.weather import Climate
from windpump.bench.scenario import load_scenario, parse_scenario, shipped_scenarios
from windpump.errors import InputError
from windpump.files import LogColumns, write_log
from windpump.machine import load_machine

SAMPLE = Path(__file__).parent / "samples" / "scenario-format-1.toml"
HEAD = 'machine = "rope-pump"\nduration = "3 day"\nwind = "9 m/s"\n'
EVENT = HEAD + '[[events]]\nat = "6 h"\n'


def with_wind_file(folder, minutes, wind_m_s, keys='duration = "1 h"', sd_m_s=None):
    time_s = 1.6e9 + 60.0 * np.array(minutes)
    write_log(folder / "2020 wind.csv", LogColumns(time_s, np.array(wind_m_s, float), sd_m_s))
    (folder / "s.toml").write_text(f'machine = "rope-pump"\nwind = "2020 wind.csv"\n{keys}')
    return load_scenario(folder / "s.toml")


def test_the_sample_of_format_1_still_means_the_same():
    scenario = load_scenario(SAMPLE)
    assert (scenario.duration_s, scenario.seed, scenario.started_s) == (259_200, 7, 1_740_808_800)
    assert scenario.wind == Climate(pytest.approx(5), 2.2, pytest.approx(0.15))
    assert scenario.events == (
        Event(21_600, "link-down", lasts_s=108_000),
        Event(43_200, "piston-wear", severity=0.4, onset_s=86_400),
        Event(144_000, "clock-jump", by_s=-7200),
        Event(180_000, "rope-break"),
    )
    assert (scenario.hidden, scenario.battery_mode) == (False, True)
    assert scenario.machine.parts[0].life_used == pytest.approx(0.9)
    assert scenario.well.yield_m3_s == pytest.approx(0.0015)
    assert (scenario.tank.volume_m3, scenario.battery.capacity_j) == (20, 180_000)
    expect = scenario.expect
    assert expect.required == ("offline", "output-falling", "no-water")
    assert {"rotor-stuck", "battery-low"} <= set(expect.forbidden)
    assert not {"no-water", "overspeed"} & set(expect.forbidden)
    assert (expect.within_s["no-water"], scenario.cause_begins_s("no-water")) == (1800, 180_000)
    assert [x in expect.litres for x in (999, 1000, 900_000, 900_001)] == [False, True, True, False]
    assert 431 not in expect.records


@pytest.mark.parametrize(
    ("text", "line", "words"),
    [
        (HEAD + "turbulance = 0.1", 4, ["turbulance", '"turbulence"']),
        (HEAD.replace('"3 day"', "3"), 2, ["duration", "no unit"]),
        (HEAD.replace('"3 day"', '"100 year"'), 2, ["duration"]),
        (HEAD.replace('"9 m/s"', "9"), 3, ["wind", "no unit"]),
        (HEAD.replace("9 m/s", "9 kg"), 3, ["wind"]),
        (HEAD.replace("9 m/s", "90 m/s"), 3, ["wind", "40"]),
        (HEAD.replace("9 m/s", "missing.csv"), 3, ["wind", "missing.csv"]),
        (HEAD.replace("rope-pump", "rope-pmp"), 1, ["machine", '"rope-pump"']),
        (HEAD + "format = 2", 4, ["format", "Upgrade"]),
        (HEAD + 'start = "soon"', 4, ["start"]),
        (HEAD + 'wind_unit = "mph"', 4, ["wind_unit", "wind file"]),
        (HEAD + "[used]\nropes = 0.5", 5, ["used.ropes", '"rope"']),
        (EVENT + 'fault = "rope-brake"', 6, ["fault", '"rope-break"']),
        (EVENT.replace("6 h", "80 h") + 'fault = "drag"', 5, [".at", "end"]),
        (EVENT + 'fault = "drag"\nlasts = "-1 h"', 7, ["lasts"]),
        (EVENT + 'fault = "pipe-leak"\nseverity = 30', 7, ["severity", "at most 1"]),
        (EVENT + 'fault = "rope-break"\nonset = "1 h"', 7, ["onset", "all or nothing"]),
        (EVENT + 'fault = "drag"\nby = "1 h"', 7, ["by", "clock-jump"]),
        (EVENT.replace("rope-", "piston-") + 'fault = "rope-slip"', 6, ["fault", "rope pump"]),
        (HEAD + '[expect]\nalerts = ["no-watter"]', 5, ["alerts", '"no-water"']),
        (HEAD + '[expect]\nwithin = { dry = "1 h" }', 5, ["within.dry", "kind of alert"]),
        (HEAD + '[expect]\nalerts = ["offline"]\nnever = ["offline"]', 6, ["never"]),
        (HEAD + "[expect]\nlitres = { min = 5, max = 1 }", 5, ["litres.max"]),
    ],
)
def test_a_wrong_scenario_names_its_line_and_key(text, line, words):
    with pytest.raises(InputError) as refusal:
        parse_scenario(text, "north.toml")
    assert str(refusal.value).startswith(f"north.toml:{line}: ")
    assert all(word in str(refusal.value) for word in words), refusal.value


@given(
    st.sampled_from([n for n, line in enumerate(SAMPLE.read_text().split("\n")) if " = " in line]),
    st.sampled_from(["0", "-1", "1e400", "nan", "true", '""', '"0 s"', "[]", "[[1]]", "{ a = 1 }"]),
)
def test_any_value_is_played_or_refused(number, value):
    lines = SAMPLE.read_text().split("\n")
    lines[number] = f"{lines[number].split(' = ')[0]} = {value}"
    try:
        scenario = parse_scenario("\n".join(lines), "odd.toml")
    except InputError as refusal:
        assert str(refusal).startswith("odd.toml:")
    else:
        assert np.isfinite(Plant(scenario).advance(30).rpm).all()


def test_an_unknown_name_gets_the_near_spelling():
    with pytest.raises(InputError, match='Did you mean "rope-break"'):
        load_scenario("rope-brake")


def test_the_library_has_each_fault_on_both_pumps_and_expects_its_alert():
    covered = set()
    for name in shipped_scenarios():
        scenario = load_scenario(name)
        assert scenario.description, name
        assert scenario.expect.required or scenario.expect.forbidden, name
        for event in scenario.events:
            covered.add((event.fault, scenario.machine.pump.kind))
            assert FAULTS[event.fault].alert in (None, *scenario.expect.required), name
    machines = [load_machine("rope-pump"), load_machine("piston-pump")]
    assert covered == {(f, m.pump.kind) for f in FAULTS for m in machines if applies(f, m)}


def test_the_healthy_scenario_has_both_calms_and_pumping():
    scenario = load_scenario("healthy")
    means = scenario.weather().wind_m_s(0, scenario.duration_s).reshape(-1, 600).mean(axis=1)
    assert (means < 3).sum() > 24
    assert (means > 9).sum() > 24


def test_a_short_gap_is_bridged_and_a_long_one_is_cut_out(tmp_path):
    minutes, sds = [0, 10, 20, 40, 50, 650, 660], np.array([1, 1, 1, 2, np.nan, 3, 3.0])
    scenario = with_wind_file(tmp_path, minutes, [4, 5, 6, 8, 9, 2, 3], 'duration = "80 min"', sds)
    assert scenario.wind.mean_m_s.tolist() == [4, 5, 6, 7, 8, 9, 2, 3]
    np.testing.assert_array_equal(scenario.wind.sd_m_s, [1, 1, 1, np.nan, 2, np.nan, 3, 3])
    assert "no wind for 9.8333 h" in scenario.notes[-1]


def test_a_short_file_is_played_again_and_says_so(tmp_path):
    scenario = with_wind_file(tmp_path, [0, 10, 20], [4, 8, 6])
    means = Plant(scenario).advance(3600).wind_m_s.reshape(6, 600).mean(axis=1)
    assert means == pytest.approx([4, 8, 6, 4, 8, 6], abs=1e-3)
    assert "played again" in scenario.notes[-1]


def test_a_file_can_be_joined_later_and_brought_to_the_hub(tmp_path):
    keys = 'duration = "20 min"\nwind_from = "10 min"\nwind_height = "10 m"'
    scenario = with_wind_file(tmp_path, [0, 10, 20, 30], [4, 8, 6, 1], keys)
    at_hub = np.log(4.4 / 0.03) / np.log(10 / 0.03)
    assert scenario.wind.mean_m_s == pytest.approx([8 * at_hub, 6 * at_hub])
    with pytest.raises(InputError, match="Make wind_from less"):
        with_wind_file(tmp_path, [0, 10], [4, 8], 'duration = "1 h"\nwind_from = "1 h"')


@pytest.mark.parametrize(
    ("name", "hours", "mean_m_s"),
    [("finse_norway_1hz.csv.gz", 63.5, 4.45), ("fergus_montana_10min.csv.gz", 10_171, 7.28)],
)
def test_measured_wind_drives_a_pump(name, hours, mean_m_s):
    path = public_data(f"wind/{name}")
    scenario = parse_scenario(f"machine='piston-pump'\nduration='{hours} h'\nwind='{path}'", "s")
    assert scenario.wind.mean_m_s.mean() == pytest.approx(mean_m_s, abs=0.01)
    assert Plant(scenario).advance(6 * 3600).metered_litres > 100
