"""The host's reading of a journal's files, against the firmware's own."""

import functools
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pumpcore.shorthand import Shorthand
from pumpnode.folder import Folder
from pumpnode.journal import segment
from pumpnode.journal.journal import Journal
from support.records import Recorder
from windpump.device import journal
from windpump.errors import InputError


@functools.cache
def entries():
    return [segment.entry(record.encode()) for record in Recorder().records(12)]


@functools.cache
def short_entries():
    made = Recorder().records(20)
    pairs = zip([None, *made], made, strict=False)
    return b"".join(segment.entry(Shorthand(last).shorten(record)) for last, record in pairs)


class OneFile:
    """For the firmware's Cursor."""

    def __init__(self, data):
        self._data = data

    def size(self, _name):
        return len(self._data)

    def read(self, _name, start, most_bytes):
        return self._data[start : start + most_bytes]


class LocalFlash:
    def __init__(self, folder, files):
        self.folder = folder
        for name, content in files.items():
            (folder / name).write_bytes(content)

    def names(self, _folder):
        return sorted(path.name for path in self.folder.iterdir())

    def read(self, path):
        return Folder(str(self.folder)).read(Path(path).name)

    def remove(self, path):
        (self.folder / Path(path).name).unlink(missing_ok=True)


places = st.integers(0, 1500)


@given(st.lists(st.tuples(places, st.binary(max_size=40)), max_size=3), places | st.none())
def test_both_find_the_same_records_and_damage(overwrites, cut_at):
    data = bytearray(short_entries())
    for start, junk in overwrites:
        data[start : start + len(junk)] = junk
    data = bytes(data[:cut_at])
    cursor = segment.Cursor(OneFile(data), 0)
    expected = list(iter(cursor.next_record, None))
    records, damaged = journal.parse_segment(data)
    assert ([record for record, _ in records], damaged) == (expected, cursor.damaged)


@pytest.mark.parametrize("left", [["00000004", "00000006"], ["00000004"]])
def test_a_joining_that_power_cut_short_is_read_once_and_freed(tmp_path, left):
    def run(first, end):
        return b"".join(entries()[first:end])

    files = {"id": b"1 7", "00000000": run(0, 4), "00000008": run(8, 12), "0000000c": b""}
    files |= {name: run(int(name), int(name) + 2) for name in left}
    flash = LocalFlash(tmp_path, files | {"joined-00000004-00000006": run(4, 8)})
    found = journal.read_journal(flash, journal.read_id(flash), lambda *_: None)
    assert [span.first_seq for span in found.spans] == list(range(12))
    journal.free(flash, found)
    assert flash.names("") == ["00000008", "0000000c", "id"]
    assert Journal(Folder(str(tmp_path))).next_seq == 12


@pytest.mark.parametrize("text", [b"2 7", b"\xff\xfe", b"1"])
def test_a_journal_of_unknown_format_is_not_guessed_at(tmp_path, text):
    with pytest.raises(InputError, match="--discard-records"):
        journal.read_id(LocalFlash(tmp_path, {"id": text}))
