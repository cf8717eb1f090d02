import gzip

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from support.logs import notes, read, refusal, unix_s
from windpump.errors import InputError

HEADING = "time,wind_m_s,wind_sd_m_s,gust_m_s,rpm,rpm_max,flow_l_min\n"
ROWS = (
    "2025-03-01T06:00:00Z,5.25,0.5,7.5,140.0,181.0,60.5\n"
    "2025-03-01T06:10:00Z,,,,150.0,190.0,64.0\n"
    "2025-03-01T06:20:00Z,6.5,0.75,9.0,0.0,0.0,0.0\n"
)
LOG = HEADING + ROWS
REVERSED = "".join(",".join(line.split(",")[::-1]) + "\n" for line in LOG.splitlines())
SAVED_AS = {
    "version 1": LOG,
    "gzip": gzip.compress(LOG.encode()),
    "marked UTF-8": LOG.replace("\n", "\r\n").encode("utf-8-sig"),
    "UTF-16 tabs": LOG.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    "old Mac": LOG.replace("\n", "\r"),
    "decimal commas": "sep=;\n" + LOG.replace(",", ";").replace(".", ","),
    "quoted": '"' + LOG.strip().replace(",", '","').replace("\n", '"\n"') + '"',
    "spaced": LOG.replace(",", " , "),
    "titled": 'Peña well, "north\nExported,2025-03-02,2\n\n'.encode("cp1252") + LOG.encode(),
    "totalled": LOG + "Total,11.75,,,,,124.5\n,,,,,,\n",
    "words": LOG.replace("_", " ").upper(),
    "stray quotes": LOG.replace("140.0", '"140').replace("150.0", '"150'),
    "reversed": REVERSED,
    "joined": LOG.replace("64.0\n", "64.0\n\n# a new card\n" + HEADING),
    "marks": LOG.replace(",,,,", ",n/a,-9999,#N/A,"),
    "remarks": LOG.replace("min\n", "min,remark\n").replace("60.5", '60.5,"new\nrope, 2"'),
}


@pytest.mark.parametrize("how", SAVED_AS)
def test_the_products_own_log_however_saved(tmp_path, how):
    log = read(tmp_path, SAVED_AS[how])
    assert list(log.time_s - unix_s("2025-03-01T06:00")) == [0, 600, 1200]
    np.testing.assert_equal(
        [log.wind_m_s, log.wind_sd_m_s, log.gust_m_s],
        [[5.25, np.nan, 6.5], [0.5, np.nan, 0.75], [7.5, np.nan, 9]],
    )
    np.testing.assert_equal(
        [log.rpm, log.rpm_max, log.flow_l_min], [[140, 150, 0], [181, 190, 0], [60.5, 64, 0]]
    )
    assert log.detected.format == "windpump log"


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("6.5", "about 6", ':4: "about 6" under "wind_m_s" is not a number'),
        ("5.25", "windy", ':2: "windy" under "wind_m_s" is not a number'),
        ("5.25", "5,25", ":2: the row has 8 cells under 7 headings"),
        ("6.5", "6,5", ":4: the row has 8 cells under 7 headings"),
        ("2025-03-01T06:00:00Z", "dawn", ':2: "dawn" is not a date and time'),
        ("2025-03-01T06:10:00Z", "", ':3: "" is not a date and time'),
        ("03-01T06:20", "02-30T06:20", ':4: "2025-02-30T06:20:00Z" is not a date and time'),
        (ROWS, "", "holds no rows with a date and a value"),
        (LOG, "", "is empty"),
        ("wind_m_s", "wind", "Give --wind-unit"),
        ("wind_m_s", "level", "Choose one with --wind-column"),
        ("wind_m_s,wind_sd_m_s", "wind A m/s,wind B m/s", "several columns may be the wind"),
    ],
    ids=lambda text: text[:12],
)
def test_a_fault_is_refused_with_its_place(tmp_path, old, new, expected):
    assert expected in refusal(tmp_path, LOG.replace(old, new))


@pytest.mark.parametrize("value", ["-3", "999.9", "inf"])
def test_an_impossible_value_is_missing_and_told(tmp_path, value):
    log = read(tmp_path, LOG.replace("6.5", value))
    assert log.mean_wind_m_s == 5.25
    assert f"such as {value} on line 4" in notes(log)


@pytest.mark.parametrize("hint", ["Roof (km/h)", "roof", "3"])
def test_a_column_is_chosen_by_name_or_number(tmp_path, hint):
    text = "time,Mast (m/s),Roof (km/h)\n2025-03-01T06:00Z,4,36\n"
    assert read(tmp_path, text, wind_column=hint).mean_wind_m_s == pytest.approx(10)


def test_a_misspelt_column_gets_the_near_spelling(tmp_path):
    assert 'Did you mean "gust_m_s"?' in refusal(tmp_path, LOG, wind_column="gsut_m_s")


def test_a_file_with_no_heading_is_read_with_hints(tmp_path):
    assert "--wind-column" in refusal(tmp_path, ROWS)
    assert read(tmp_path, ROWS, wind_column="2", wind_unit="m/s").mean_wind_m_s == 5.875


def test_a_unit_hint_against_the_file_is_followed_and_told(tmp_path):
    log = read(tmp_path, LOG, wind_unit="mph")
    assert (log.wind_m_s[0], log.gust_m_s[0]) == (5.25 * 0.44704, 7.5 * 0.44704)
    assert "The file says m/s" in notes(log)


def test_flow_is_converted_or_left_out_but_never_assumed(tmp_path):
    assert read(tmp_path, LOG.replace("flow_l_min", "Flow (L/s)")).flow_l_min[1] == 64 * 60
    log = read(tmp_path, LOG.replace("flow_l_min", "flow"))
    assert log.flow_l_min is None
    assert '"flow" was left out' in notes(log)


@pytest.mark.parametrize(
    ("wind", "rpm"), [("5.5", "1,250"), ("5,5", "1.250"), ("5,5", "1 250"), ("5", "1,250.0")]
)
def test_the_files_decimal_mark_tells_thousands_from_decimals(tmp_path, wind, rpm):
    log = read(tmp_path, f"time;wind_m_s;rpm\n2025-03-01;{wind};{rpm}\n2025-03-02;4;900\n")
    assert list(log.rpm) == [1250, 900]


def test_a_number_that_reads_both_ways_is_refused(tmp_path):
    text = "time;wind_m_s;rpm\n2025-03-01;5;1,250\n2025-03-02;4;900\n"
    assert ':2: "1,250" under "rpm"' in refusal(tmp_path, text)


def test_a_dead_anemometer_leaves_the_other_columns(tmp_path):
    log = read(tmp_path, "time,wind_m_s,rpm\n2025-03-01T06:00Z,,140\n")
    assert (log.mean_wind_m_s, log.rpm[0]) == (None, 140)


@given(
    st.integers(0, len(LOG)), st.integers(0, 60), st.text('0123456789,;\t "\n:-/.TZe#é', max_size=6)
)
def test_a_spoilt_log_is_read_or_explained(tmp_path_factory, position, length, inserted):
    text = LOG[:position] + inserted + LOG[position + length :]
    try:
        assert (np.diff(read(tmp_path_factory.getbasetemp(), text).time_s) > 0).all()
    except InputError as error:
        assert "log.csv" in str(error)
