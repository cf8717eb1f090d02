import pytest

from support.calculations import CASE_FOLDER, case, refusal, worked
from support.command import windpump
from windpump.elements.calculator.own_rows import EXTENDABLE, tables_in_file
from windpump.elements.catalogue import rows

NEEDLE = "rolling-bearing-needle-too-small"
ROW = {"designation": "N 35", "kind": "needle-roller", "bore_mm": 35, "dynamic_rating_N": 50000}
HEADER = "designation,kind,bore_mm,dynamic_rating_N\n"


def with_csv(folder, content):
    path = folder / "stock.csv"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return windpump("calc", CASE_FOLDER / f"{NEEDLE}.toml", "--catalogue", path, "--json")


def test_a_row_in_the_file_is_selected_and_then_forgotten():
    result = worked(case(NEEDLE) | {"catalogue": {"rolling-bearings": [ROW]}})
    assert (result.designation, result.adequate) == ("N 35", True)
    assert worked(case(NEEDLE)).designation == "6907"


def test_a_row_replaces_the_shipped_one_of_its_name():
    weaker = ROW | {"designation": "6907", "dynamic_rating_N": 20000}
    result = worked(case(NEEDLE) | {"catalogue": {"rolling-bearings": [weaker]}})
    assert (result.dynamic_rating_n, len(result.rows)) == (20000, 1)


def test_a_steel_of_ones_own_can_be_chosen():
    steel = {"material": "local bar", "yield_strength_MPa": 260, "tensile_strength_MPa": 560}
    tables = case("shaft-helical-gear-and-pulley") | {"catalogue": {"steels": [steel]}}
    assert worked(tables).material == "local bar"


@pytest.mark.parametrize("table", EXTENDABLE)
def test_a_complete_shipped_row_is_a_valid_row(table):
    row = max(rows(table), key=lambda row: sum(map(bool, row.values())))
    assert tables_in_file({table: [row]}) == {table: [row]}


@pytest.mark.parametrize(
    ("catalogue", "words"),
    [
        ({"rolling-bearing": [ROW]}, 'Did you mean "rolling-bearings"'),
        ({"rolling-bearings": [ROW | {"bore": 35}]}, 'Did you mean "bore_mm"'),
        ({"rolling-bearings": [ROW | {"bore_mm": "35 mm"}]}, "must be a plain number"),
        ({"rolling-bearings": [ROW | {"kind": "needle"}]}, "needle-roller"),
        ({"rolling-bearings": [{"designation": "x"}]}, "rolling-bearings[1].kind is missing"),
    ],
)
def test_a_bad_row_is_refused(catalogue, words):
    assert words in refusal(case(NEEDLE) | {"catalogue": catalogue})


@pytest.mark.parametrize(
    "content",
    [
        HEADER + "N 35,needle-roller,35,50000\n",
        "Stock\n\nDesignation,Price,Kind,Bore (mm),Dynamic rating N\nN 35,9,needle-roller,35,5e4",
        (HEADER.replace(",", ";") + "N 35;Needle-Roller;35,0;50000\r\n;;;\r\n").encode("utf-8-sig"),
        (HEADER.replace(",", "\t") + "N 35\tneedle-roller\t35\t50000\n").encode("utf-16"),
    ],
)
def test_a_spreadsheets_csv(tmp_path, content):
    assert with_csv(tmp_path, content).json()["designation"] == "N 35"


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("", "stock.csv:1: a catalogue starts"),
        (HEADER + 'a,needle-roller,35,"50,000"\n', "stock.csv:2: dynamic_rating_N must be"),
        (HEADER + "a,needle-roller,35,50,000\n", "stock.csv:2: it has more cells than columns"),
        (HEADER.replace(",", ";") + "a;needle-roller;35;50.000\n", "50.000 is unclear"),
        (HEADER.replace("bore_mm", "bore") + "a,needle-roller,35,1\n", 'Did you mean "bore_mm"'),
        (HEADER + "a,needle-roller,35,nan\n", "stock.csv:2: dynamic_rating_N must be"),
        (HEADER + "a,needle-roller,35,1\n" * 2001, "2000 rows"),
    ],
    ids=range(7),
)
def test_a_bad_csv_is_refused(tmp_path, content, words):
    outcome = with_csv(tmp_path, content)
    assert (outcome.status, outcome.out) == (2, "")
    assert words in outcome.err
