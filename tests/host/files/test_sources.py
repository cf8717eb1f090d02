import gzip
import io
import sqlite3
import zipfile
from contextlib import closing
from datetime import date, time

import openpyxl
import pytest

from support.logs import notes, read, refusal, stamped, unix_s
from windpump.errors import InputError
from windpump.files import limits, read_log


def workbook(**sheets):
    book = openpyxl.Workbook()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(saved := io.BytesIO())
    return saved.getvalue()


def zipped(parts):
    with zipfile.ZipFile(saved := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return saved.getvalue()


def test_a_workbook_is_searched_for_the_sheet_with_wind(tmp_path):
    rain = [["Date", "Rain"], [date(2025, 3, 1), 2]]
    wind = [
        [],
        [None, "Date", "Time", "Wind (km/h)"],
        [None, date(2025, 3, 1), time(23, 50), 18],
        [None, date(2025, 3, 2), time(0, 0), "36,0"],
    ]
    log = read(tmp_path, workbook(rain=rain, north=wind, south=wind))
    assert list(log.wind_m_s) == pytest.approx([5, 10])
    assert (log.last_stamp_s, log.interval_s) == (unix_s("2025-03-02"), 600)
    assert log.detected.storage == 'xlsx, sheet "north"'
    assert "2 sheets hold wind" in notes(log)


@pytest.mark.parametrize("journal", ["DELETE", "WAL"])
def test_weewx_is_read_in_each_rows_units_and_left_untouched(tmp_path, journal):
    path = tmp_path / "wee wx?.sdb"
    with closing(sqlite3.connect(path)) as database, database:
        database.execute(f"PRAGMA journal_mode={journal}")
        database.execute("CREATE TABLE archive (dateTime, usUnits, windSpeed, windGust)")
        rows = [(1740809100, 1, 10, None), (1740809400, 16, 36, 72), (1740809700, 17, 3, 4)]
        database.executemany("INSERT INTO archive VALUES (?, ?, ?, ?)", rows)
    before = path.read_bytes()
    log = read_log(path)
    assert list(log.wind_m_s) == pytest.approx([4.4704, 10, 3])
    assert log.time_s[0] == unix_s("2025-03-01T06:00")
    assert (list(tmp_path.iterdir()), path.read_bytes()) == ([path], before)


def test_another_database_is_refused(tmp_path):
    with closing(sqlite3.connect(path := tmp_path / "other.db")) as database:
        database.execute("CREATE VIEW archive AS SELECT 1")
    with pytest.raises(InputError, match="no archive table"):
        read_log(path)


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (gzip.compress(stamped("2025-03-01").encode())[:-9], "cut short"),
        (gzip.compress(gzip.compress(b"a")), "Unpack it"),
        (gzip.compress(b"\n" * (limits.MAX_ROWS + 1)), "limit of 5,000,000 rows"),
        (b"a\n" + b"1" * 2 * limits.MAX_LINE_BYTES, ":2: a line is longer than the limit"),
        (b"\xd0\xcf\x11\xe0 and so on", "old or encrypted Excel"),
        (bytes(range(256)) * 9, "holds no rows"),
        (zipped({"log.csv": "a"}), "zip archive but not xlsx"),
        (zipped({"xl/workbook.xml": "<"}), "workbook is damaged"),
        (workbook(notes=[["nothing"]]), "holds no rows"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_not_a_log_gets_a_message(tmp_path, content, expected):
    assert expected in refusal(tmp_path, content)


def test_a_huge_file_is_refused_unread(tmp_path):
    with (path := tmp_path / "huge.csv").open("wb") as file:
        file.truncate(limits.MAX_BYTES + 1)
    with pytest.raises(InputError, match="larger than the limit of 256,000,000 bytes"):
        read_log(path)


def test_a_small_file_that_unpacks_to_a_huge_one_is_refused(tmp_path):
    megabyte = gzip.compress((b"1" * 999 + b"\n") * 1000)
    assert "unpacks to more than the limit" in refusal(tmp_path, megabyte * 257)
    strings = b" " * (limits.MAX_WORKBOOK_PART_BYTES + 1)
    book = zipped({"xl/workbook.xml": "", "xl/sharedStrings.xml": strings})
    assert "unpack to more than the limit" in refusal(tmp_path, book)


@pytest.mark.parametrize(("name", "expected"), [("absent", "cannot be read"), (".", "ordinary")])
def test_a_wrong_path_gets_a_message(tmp_path, name, expected):
    with pytest.raises(InputError, match=expected):
        read_log(tmp_path / name)
