"""A database that goes away confirms nothing, and the host carries on when it is back."""

import shutil

import pytest

from pumpcore.messages import Hello
from support.mosquitto import Mosquitto
from support.records import START_S
from support.talker import Talker, wait_until
from windpump.service import Host
from windpump.service.ingest import Letter, accept, sender_of
from windpump.service.pumps import add_pump
from windpump.store import Store, records
from windpump.store.database import FILE_NAME


@pytest.fixture
def outage(request, database, tmp_path):
    """What takes the database away, and what brings it back."""
    if database.startswith("sqlite"):

        def move(source, target):
            for ending in ("-wal", "-shm", "") if target == FILE_NAME else ("", "-wal", "-shm"):
                shutil.move(tmp_path / f"{source}{ending}", tmp_path / f"{target}{ending}")

        return lambda: move(FILE_NAME, "away"), lambda: move("away", FILE_NAME)
    server, name = request.getfixturevalue("postgres"), database.rpartition("/")[2]

    def shut():
        server.run(f"ALTER DATABASE {name} ALLOW_CONNECTIONS false")
        ending = "SELECT pg_terminate_backend(pid, 60000) FROM pg_stat_activity"
        server.run(f"{ending} WHERE datname = '{name}'")

    return shut, lambda: server.run(f"ALTER DATABASE {name} ALLOW_CONNECTIONS true")


def test_a_lost_database_confirms_nothing(tmp_path, store, pump, recorder, outage, caplog):
    lose, bring_back = outage
    first, second = recorder.batches(recorder.records(2), size=1)
    with (
        Mosquitto(tmp_path) as broker,
        Host(store, broker.url, lambda: recorder.now_s),
        Talker(broker.url, pump) as device,
    ):
        assert device.ask(first).last_seq == 0
        lose()
        device.tell(second)
        wait_until(lambda: any(entry.threadName == "ingest" for entry in caplog.records))
        bring_back()
        assert device.settle() == []
        assert device.ask(Hello(b"12345678", recorder.journal)).next_seq == 1
        assert device.ask(second).last_seq == 1
    with store.read() as db:
        assert records.counts(db, pump).stored == 2


@pytest.mark.parametrize("database", ["sqlite"], indirect=True)
def test_a_new_database_gets_no_records_of_the_old_ones_pumps(tmp_path, store, pump, recorder):
    for path in tmp_path.glob(f"{FILE_NAME}*"):
        path.unlink()
    with Store.open(tmp_path) as new:
        other = add_pump(new, "Other", pump.machine, START_S)
    assert other.number == pump.number
    letter = Letter(sender_of(pump), recorder.batch(recorder.records(1)))
    receipt = accept(store, [letter], recorder.now_s)
    assert (receipt.answers, receipt.new_records, receipt.unknown_ids) == ([], 0, {pump.id})
