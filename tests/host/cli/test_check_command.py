import random
import re
from html.parser import HTMLParser

import pytest

from support.command import windpump
from support.machine_edits import edited_text
from windpump.machine import shipped_machines


def saved(tmp_path, text):
    path = tmp_path / "north.toml"
    path.write_text(text, encoding="utf-8")
    return path


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.attributes, self.text = [], [], ""
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.attributes += attributes

    def handle_data(self, data):
        self.text += data


def test_the_piston_pumps_crank_pin_is_weakest():
    done = windpump("check", "piston-pump", "--json")
    result = done.json()
    assert done.status == 0 and result["passed"]
    assert result["parts"][0]["name"] == "crank pin"
    assert result["parts"][0]["safety_factor"] == pytest.approx(1.39, abs=0.005)
    assert [(fix["name"], fix["keys"]) for fix in result["fixes"]] == [
        ("crank pin", {"diameter": "13 mm"})
    ]
    assert any("Do not tie the rotor" in finding for finding in result["findings"])


def test_the_rope_pump_overspeeds_at_its_blade_bolts():
    result = windpump("check", "rope-pump", "--json").json()
    keys = "safe_wind_m_s", "safe_wind_unloaded_m_s", "start_wind_m_s", "stall_wind_m_s"
    assert [result[key] for key in keys] == pytest.approx([15.7, 11.6, 8.2, 4.8], rel=0.02)
    assert (result["slip_wind_m_s"], result["safe_rpm"]) == pytest.approx((12.8, 970), rel=0.01)
    assert result["set_by"]["safe_rpm"] == {"name": "blade wood at the bolts", "mode": "crushing"}
    assert max(life["years"] for life in result["lives"]) == 10
    assert sum("within weeks" in finding for finding in result["findings"]) == 2
    assert result["notes"]


@pytest.mark.parametrize("name", shipped_machines())
def test_terminal_json_and_report_agree(name, tmp_path):
    result = windpump("check", name, "--json", "--report", tmp_path / "check.html").json()
    factors = [part["safety_factor"] for part in result["parts"]]
    assert factors == sorted(factors) and len(factors) >= 10
    page, printed = Page(tmp_path / "check.html"), windpump("check", name).out
    for text in (page.text, printed):
        assert f"{factors[0]:.2f}" in text and f"{result['safe_wind_m_s']:.1f} m/s" in text
        assert all(part["name"] in text for part in result["parts"])
    assert page.tags.count("svg") == 5 + len(result["design_load"]["shafts"])
    assert not {"src", "href"} & dict(page.attributes).keys() and "script" not in page.tags


def test_a_factor_below_one_fails(tmp_path):
    path = saved(tmp_path, edited_text("piston-pump", ("factor = 1.0", "factor = 1.5")))
    done = windpump("check", path)
    assert done.status == 1 and "Fails: 1 of 14 parts" in done.out and "0.92" in done.out
    assert windpump("check", path, "--json").json()["passed"] is False


def test_a_file_without_parts_says_that_nothing_was_checked(tmp_path):
    path = saved(tmp_path, edited_text("rope-pump").split("[design]\n")[0])
    result = windpump("check", path, "--json").json()
    assert (result["parts"], result["safe_wind_m_s"]) == ([], None)
    assert "Nothing was checked" in windpump("check", path, "--report", tmp_path / "a.html").out


def test_names_stay_text(tmp_path):
    name = "<img src=x> [bold]pin"
    path = saved(tmp_path, edited_text("piston-pump", ('"crank pin"', f'"{name}"')))
    assert name in windpump("check", path, "--report", tmp_path / "a.html").out
    page = Page(tmp_path / "a.html")
    assert name in page.text and "img" not in page.tags


def test_bad_options_are_refused_and_the_machine_file_is_kept(tmp_path):
    text = edited_text("piston-pump")
    path = saved(tmp_path, text)
    for options, words in (
        (["--report", path], "is the machine file"),
        (["--report", tmp_path / "none" / "a.html"], "cannot be written"),
        (["--target", "0.5"], "--target"),
        (["--mean-wind", "nan"], "--mean-wind"),
    ):
        done = windpump("check", path, *options)
        assert (done.status, done.out) == (2, "") and words in done.err
    assert path.read_text(encoding="utf-8") == text


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("files", [8, pytest.param(150, marks=pytest.mark.soak)])
@pytest.mark.parametrize("name", shipped_machines())
def test_slips_of_the_pen_are_refused_or_checked(name, files, tmp_path):
    """A figure that is out by orders of size, or a line left out, never ends in a traceback."""
    lines = [line.partition("#")[0] for line in edited_text(name).splitlines()]
    keyed, chance = [i for i, line in enumerate(lines) if "=" in line], random.Random(name)

    def scaled(number):
        return f"{float(number[0]) * chance.choice([0, 1e-3, 0.1, 0.5, 2, 10, 1e3]):g}"

    for _ in range(files):
        slipped, at = list(lines), chance.choice(keyed)
        slipped[at] = re.sub(r"(?<=[ \"])\d[\d.]*", scaled, lines[at]) * (chance.random() < 0.8)
        path = saved(tmp_path, "\n".join(slipped))
        done = windpump("check", path, "--json", "--report", tmp_path / "a.html")
        if done.status == 2:
            assert re.match(rf"{re.escape(str(path))}:\d+: ", done.err), done.err
        else:
            assert done.json()["passed"] == (done.status == 0)
