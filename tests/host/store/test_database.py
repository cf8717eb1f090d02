import sqlite3
from contextlib import closing
from pathlib import Path

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext

from support.records import START_S, Recorder, in_flash
from windpump.errors import InputError
from windpump.machine import load_machine
from windpump.service import catch_up
from windpump.service.ingest import Letter, accept, ingest_batches, sender_of
from windpump.service.pumps import add_pump
from windpump.store import Store, alerts, changes, live, pumps, records, rollups, tables
from windpump.store.backup.saving import every_table
from windpump.store.database import FILE_NAME

SAMPLES = sorted(Path(__file__).with_name("samples").glob("*.sql"))


def run_sql(folder, script):
    with closing(sqlite3.connect(folder / FILE_NAME)) as connection:
        connection.executescript(script)


@pytest.mark.parametrize("sample", SAMPLES, ids=lambda path: path.stem)
def test_a_database_of_every_release_opens_and_carries_on(tmp_path, sample):
    """The samples are frozen. If one fails, the code is at fault."""
    run_sql(tmp_path, sample.read_text(encoding="utf-8"))
    with Store.open(tmp_path) as store:
        with store.read() as db:
            pump = pumps.named(db, "Sample")
            assert pump.device_settings == {"battery_mode": True}
            assert records.counts(db, pump) == records.Counts(17, 0, 1, 1)
            assert rollups.totals(db, pump).litres == pytest.approx(25152)
            assert live.of_pump(db, pump).status.health.config_revision == 2
        recorder = Recorder(start_s=START_S + 3 * 3600)
        recorder.seq, recorder.run_s, recorder.totals = 18, 3 * 3600, [78726, 139440, 25152]
        for recomputed in (False, True):
            ingest_batches(store, pump, recorder.batches(recorder.records(6)), recorder.now_s)
            if recomputed:
                with store.write() as db:
                    changes.recompute(db, pump.number)
            catch_up(store, recorder.now_s)
            with store.read() as db:
                assert rollups.totals(db, pump).litres == pytest.approx(recorder.totals[2])
                [alert] = [each for each in alerts.history(db, pump) if each.kind == "no-water"]
            assert (alert.number, alert.closed_s is None) == (1, False)


def test_the_revisions_build_the_tables_that_the_code_uses(tmp_path, database):
    every_table()
    with Store.open(tmp_path, database) as store, store.read() as db:
        assert compare_metadata(MigrationContext.configure(db), tables.metadata) == []


def test_commits_reach_the_disk_and_the_keys_are_private(tmp_path):
    with Store.open(tmp_path) as store, store.write() as db:
        assert db.exec_driver_sql("PRAGMA journal_mode").scalar() == "wal"
        assert db.exec_driver_sql("PRAGMA synchronous").scalar() == 2
        assert {path.stat().st_mode & 0o077 for path in tmp_path.iterdir()} == {0}


@pytest.mark.parametrize(
    ("script", "message"),
    [
        (SAMPLES[0].read_text("utf-8") + "UPDATE alembic_version SET version_num='9999'", "newer"),
        ("CREATE TABLE archive (x)", "another program"),
    ],
    ids=["newer", "foreign"],
)
def test_a_database_that_is_not_known_is_left_untouched(tmp_path, script, message):
    run_sql(tmp_path, script)
    before = (tmp_path / FILE_NAME).read_bytes()
    with pytest.raises(InputError, match=message):
        Store.open(tmp_path)
    assert (tmp_path / FILE_NAME).read_bytes() == before


def test_postgresql_commits_reach_the_disk_and_a_newer_one_is_refused(tmp_path, postgres):
    url = postgres.new_database()
    postgres.run(f"ALTER DATABASE {url.rpartition('/')[2]} SET synchronous_commit = off")
    with Store.open(tmp_path, url) as store, store.write() as db:
        assert db.exec_driver_sql("SHOW synchronous_commit").scalar() == "on"
        db.exec_driver_sql("UPDATE alembic_version SET version_num = '9999'")
    with pytest.raises(InputError, match="newer"):
        Store.open(tmp_path, url)


def test_unusable_places_are_explained(tmp_path):
    (tmp_path / FILE_NAME).write_text("a letter, not a database\n" * 100)
    with pytest.raises(InputError, match="not a database"):
        Store.open(tmp_path)
    with pytest.raises(InputError, match="cannot keep data here"):
        Store.open(tmp_path / FILE_NAME / "below")
    for url in ("nonsense", "mysql://user:secret@127.0.0.1/x", "sqlite://"):
        with pytest.raises(InputError, match="Write it like") as caught:
            Store.open(tmp_path, url)
        assert "secret" not in str(caught.value)


def test_a_record_takes_at_most_280_bytes(tmp_path):
    """With records of 120 bytes that arrive from two pumps in turn, and all that they lead to."""
    recorder, sizes = Recorder(), []
    with Store.open(tmp_path) as store:
        fleet = [add_pump(store, name, load_machine("rope-pump"), START_S) for name in "AB"]
        for days in (2, 14):
            made = [in_flash(recorder.record(6.0 + seq % 5)) for seq in range(144 * days)]
            batches = recorder.batches(made, size=1)
            letters = [Letter(sender_of(pump), batch) for batch in batches for pump in fleet]
            accept(store, letters, recorder.now_s)
            catch_up(store, recorder.now_s)
            with store.read() as db:
                pages = db.exec_driver_sql("PRAGMA page_count").scalar()
                sizes.append(pages * db.exec_driver_sql("PRAGMA page_size").scalar())
    assert 120 < (sizes[1] - sizes[0]) / len(letters) <= 280
