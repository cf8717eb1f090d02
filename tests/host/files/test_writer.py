import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from support.logs import unix_s
from windpump.errors import InputError
from windpump.files import LogColumns, read_log, write_log

START_S = unix_s("2025-03-01T06:00")
VALUES = st.floats(0, 90) | st.just(np.nan)


def test_the_format_stays_as_it_is(tmp_path):
    log = LogColumns(START_S + np.array([0, 0.5]), np.array([5.25, np.nan]), rpm=np.array([1.0, 2]))
    write_log(path := tmp_path / "log.csv", log)
    assert path.read_text() == (
        "time,wind_m_s,rpm\n2025-03-01T06:00:00Z,5.25,1.0\n2025-03-01T06:00:00.500000Z,,2.0\n"
    )


@given(
    st.sampled_from(["log.csv", "log.csv.gz", "log.xlsx"]),
    st.lists(st.tuples(st.integers(1, 10**7), VALUES, st.floats(0, 500)), min_size=1, max_size=9),
)
def test_a_written_log_reads_back_the_same(tmp_path_factory, name, rows):
    steps, wind, flow = np.array(rows).T
    log = LogColumns(START_S + steps.cumsum() / 4, wind, flow_l_min=flow)
    write_log(path := tmp_path_factory.getbasetemp() / name, log)
    back = read_log(path)
    np.testing.assert_equal(back.time_s, log.time_s)
    # A workbook keeps 16 digits.
    tolerance = 1e-15 if name.endswith("xlsx") else 0
    np.testing.assert_allclose([back.wind_m_s, back.flow_l_min], [wind, flow], rtol=tolerance)
    assert back.rpm is None


def test_a_failed_write_leaves_nothing_behind(tmp_path):
    (taken := tmp_path / "log.csv").mkdir()
    with pytest.raises(InputError, match="cannot be written"):
        write_log(taken, LogColumns(np.array([START_S]), np.array([5.0])))
    assert list(tmp_path.iterdir()) == [taken]
