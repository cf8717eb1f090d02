"""`backup` and `restore`, through the real commands."""

import gzip
import hashlib
import io
from pathlib import Path

import pytest
from sqlalchemy import inspect

from support.command import windpump
from support.full_site import fill_site
from support.records import START_S, Recorder
from windpump.service import catch_up
from windpump.service.ingest import ingest_batches
from windpump.service.pumps import add_pump
from windpump.store import Store, alerts, backup, changes, people, pumps, rollups
from windpump.store.backup import saving
from windpump.store.database import FILE_NAME

SAMPLES = sorted(Path(__file__).with_name("samples").glob("*.backup"))


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    folder = tmp_path_factory.mktemp("site")
    with Store.open(folder) as store:
        fill_site(store)
        assert windpump("backup", folder / "a.backup", "--data", folder).status == 0
    return folder / "a.backup"


def rows_in(path):
    """Sorted, since the databases put text in different orders."""
    return sorted(gzip.decompress(path.read_bytes()).splitlines()[1:-1])


def resealed(data, old, new):
    """Edited, with a checksum that fits."""
    body = b"".join(gzip.decompress(data).splitlines(keepends=True)[:-1])
    assert old in body
    body = body.replace(old, new, 1)
    return gzip.compress(body + b'{"sha256":"%s"}\n' % hashlib.sha256(body).hexdigest().encode())


def test_a_site_moves_to_either_database_whole(saved, tmp_path, database):
    where = ("--data", tmp_path, "--database", database, "--json")
    assert windpump("restore", saved, *where).json()["pumps"] == 1
    again = windpump("backup", tmp_path / "b.backup", *where).json()
    assert rows_in(tmp_path / "b.backup") == rows_in(saved)
    assert (tmp_path / "b.backup").stat().st_mode & 0o077 == 0
    with Store.open(tmp_path, database) as store, store.read() as db:
        assert {*again["rows"], "alembic_version"} == set(inspect(db).get_table_names())


@pytest.mark.parametrize("sample", SAMPLES, ids=lambda path: path.stem)
def test_a_backup_of_every_release_restores_and_carries_on(tmp_path, database, sample):
    """The samples are frozen. If one fails, the code is at fault."""
    assert windpump("restore", sample, "--data", tmp_path, "--database", database).status == 0
    recorder = Recorder()
    recorder.records(18)
    with Store.open(tmp_path, database) as store:
        with store.write() as db:
            pump = pumps.named(db, "Pozo del río")
            changes.recompute(db, pump.number)
            litres = rollups.totals(db, pump).litres
        assert litres == pytest.approx(1800 + 25152)
        assert add_pump(store, "New", pump.machine, START_S).number == 2
        recorder.totals = [78726, 139440, 25152]
        ingest_batches(store, pump, recorder.batches(recorder.records(6)), recorder.now_s)
        catch_up(store, recorder.now_s)
        with store.read() as db:
            assert rollups.totals(db, pump).litres == pytest.approx(1800 + recorder.totals[2])
            [alert] = [each for each in alerts.history(db, pump) if each.kind == "no-water"]
            assert alert.closed_s is not None
            assert [person.name for person in people.of_pump(db, pump)] == ["Maintainer"]


def test_a_backup_is_of_one_moment_and_holds_up_no_writer(saved, tmp_path, database, monkeypatch):
    backup.restore(saved, tmp_path, database, replace=False)
    blocks_of = saving.blocks_of

    def with_a_writer(db):
        for block in blocks_of(db):
            if block.table == "pumps" and block.rows:
                with store.write() as other:
                    changes.recompute(other, 1)
            yield block

    monkeypatch.setattr(saving, "blocks_of", with_a_writer)
    with Store.open(tmp_path, database) as store:
        counts = [backup.save(store, io.BytesIO(), START_S).rows["changes"] for _ in range(2)]
    assert counts == [0, 1]


def test_replacing_needs_consent_and_a_stopped_host(saved, tmp_path, database):
    restore = ("restore", saved, "--data", tmp_path, "--database", database)
    assert windpump(*restore).status == 0
    with Store.open(tmp_path, database) as store:
        with store.read() as db:
            machine = pumps.all_pumps(db)[0].machine
        add_pump(store, "Later", machine, START_S)
        assert "--replace" in windpump(*restore).err
        assert "in use" in windpump(*restore, "--replace").err
        with store.read() as db:
            assert len(pumps.all_pumps(db)) == 2
    former = windpump(*restore, "--replace", "--json").json()["former"]
    with Store.open(tmp_path, database) as store, store.read() as db:
        assert len(pumps.all_pumps(db)) == 1
    if database.startswith("sqlite"):
        with Store.open(tmp_path, f"sqlite:///{former}") as store, store.read() as db:
            assert len(pumps.all_pumps(db)) == 2


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda data: data[:-200], "damaged"),
        (lambda data: data[:900] + bytes([data[900] ^ 1]) + data[901:], "damaged"),
        (lambda data: gzip.compress(gzip.decompress(data).replace(b"Pozo", b"Poso")), "checksum"),
        (lambda data: b"time,wind_m_s\n", "not a windpump backup"),
        (lambda data: b"", "not a windpump backup"),
        (lambda data: resealed(data, b'"version":1', b'"version":2'), "newer"),
        (lambda data: resealed(data, b'"revision":"0', b'"revision":"9'), "newer"),
        (lambda data: resealed(data, b'"table":"pumps"', b'"table":"p; --"'), "table"),
        (lambda data: resealed(data, b'"bad-signature",3', b'"bad-signature","3"'), "not fit"),
        (lambda data: resealed(data, b"\n[", b"\n" + b"[" * 100_000), "not JSON"),
        (lambda data: resealed(data, b"\n[", b"\n" + b" " * 17_000_000), "too long"),
    ],
)
def test_a_bad_backup_replaces_nothing(saved, tmp_path, spoil, cause):
    (tmp_path / "bad").write_bytes(spoil(saved.read_bytes()))
    (tmp_path / FILE_NAME).write_bytes(before := saved.with_name(FILE_NAME).read_bytes())
    refused = windpump("restore", tmp_path / "bad", "--data", tmp_path, "--replace")
    assert (refused.status, cause in refused.err) == (2, True), refused.err
    assert (tmp_path / FILE_NAME).read_bytes() == before
    assert {path.name for path in tmp_path.iterdir()} == {"bad", FILE_NAME}


def test_a_ruined_database_is_replaced_and_kept(saved, tmp_path):
    (tmp_path / FILE_NAME).write_text("ruined" * 1000)
    assert "windpump restore" in windpump("status", "--data", tmp_path).err
    done = windpump("restore", saved, "--data", tmp_path, "--replace", "--json").json()
    assert Path(done["former"]).read_text() == "ruined" * 1000
    assert len(windpump("status", "--data", tmp_path, "--json").json()["pumps"]) == 1


def test_a_backup_overwrites_only_a_backup_and_invents_no_site(saved, tmp_path):
    for path, folder in ((saved.with_name(FILE_NAME), saved.parent), (tmp_path / "a", tmp_path)):
        assert windpump("backup", path, "--data", folder).status == 2
    assert list(tmp_path.iterdir()) == []
