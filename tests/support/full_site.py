"""A small site with some of everything."""

from support.records import START_S, Recorder
from windpump import maintenance
from windpump.machine import load_machine
from windpump.service import catch_up, passes
from windpump.service.delivery.people import Details, add_person
from windpump.service.delivery.planner import plan
from windpump.service.ingest import Letter, accept, ingest_batches, sender_of
from windpump.service.pumps import add_pump, change_pump
from windpump.store import imported, live
from windpump.store.access import Purpose
from windpump.store.imported import Row


def fill_site(store):
    """Gives the pump and its Recorder. The last hour has a broken rope."""
    pump = add_pump(store, "Pozo del río", load_machine("rope-pump"), START_S)
    pump = change_pump(store, pump, device_settings={"battery_mode": True})
    with store.write() as db:
        imported.add(db, pump.number, [Row(START_S - 3600, 3600, 7.0, *[None] * 4, 30.0)])
        live.count_refusals(db, {(pump.id, "bad-signature"): 3})
    recorder = Recorder()
    batch = recorder.batch(recorder.records(12) + recorder.records(6, wind_m_s=6.0, broken=True))
    batch.records.append(b"\xff")
    ingest_batches(store, pump, [batch], recorder.now_s)
    accept(store, [Letter(sender_of(pump), recorder.status(revision=2))], recorder.now_s)
    maintenance.log_service(store, pump, "rope", "replace", recorder.now_s, at_s=START_S, cost=9.5)
    catch_up(store, recorder.now_s)
    add_person(store, Details("Maintainer", pumps=[pump], addresses=["json://127.0.0.1:9/hook"]))
    plan(store, recorder.now_s)
    passes.issue(store, Purpose.READ, recorder.now_s, label="Dashboard")
    return pump, recorder
