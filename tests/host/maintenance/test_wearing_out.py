"""A part wears to its limit through the real broker, host, store and delivery."""

import pytest

from pumpcore.messages import WHOLE_LIFE, Wear
from pumpcore.profile import Profile
from support.machine_edits import edited_text
from support.recipients import HttpRecipient
from support.records import START_S, Recorder, fill_history
from support.talker import Talker
from windpump.link.broker import EmbeddedBroker
from windpump.machine import parse_machine
from windpump.maintenance import log_service, plan_schedule, pump_lives, undo_service
from windpump.maintenance.pace import DAY_S
from windpump.service import Host, device_config
from windpump.service.delivery.people import Details, add_person
from windpump.service.pumps import add_pump
from windpump.store import alerts

BEARING = "pump shaft bearing B"
# Short lives, so that each part goes from new to its limit in about two weeks at 9 m/s.
SHORT_LIVED = {
    "rope": ('"59000 km"           # derived from', '"5000 km"  #'),
    BEARING: (f'name = "{BEARING}"', f'name = "{BEARING}"\napplication_factor = 4'),
}


def due_parts(store, pump):
    with store.read() as db:
        return [a.subject for a in alerts.open_alerts(db, pump) if a.kind == "part-due"]


def life_of(store, pump, name, now_s):
    return next(life for life in pump_lives(store, pump, now_s) if life.name == name)


def replacements(store, now_s):
    visits = plan_schedule(store, now_s, days=3).visits
    return [job.part for visit in visits for job in visit.jobs if job.action == "replace"]


@pytest.mark.parametrize("part", SHORT_LIVED)
def test_a_part_comes_due_in_time_is_scheduled_and_is_cleared_by_its_service(store, part):
    machine = parse_machine(edited_text("rope-pump", SHORT_LIVED[part]), "short.toml")
    pump = add_pump(store, "North", machine, START_S)
    recorder = Recorder(pump.model)
    with (
        HttpRecipient() as phone,
        EmbeddedBroker() as broker,
        Host(store, broker.url, lambda: recorder.now_s) as host,
        Talker(broker.url, pump) as device,
    ):
        add_person(store, Details("Maintainer", addresses=[phone.webhook]))
        warned_s = None
        while life_of(store, pump, part, recorder.now_s).use < 1:
            device.ask(recorder.batch(recorder.records(100, wind_m_s=9.0)))
            host.drain()
            host.delivery.drain()
            told = any(f"Due for replacement: {part}" in body for body in phone.bodies)
            if warned_s is None and told:
                warned_s = recorder.now_s
            assert recorder.now_s < START_S + 30 * DAY_S
        assert START_S + DAY_S < warned_s < recorder.now_s - 5 * DAY_S
        assert due_parts(store, pump) == [part]
        assert part in replacements(store, recorder.now_s)

        entry = log_service(store, pump, part, "replace", recorder.now_s)
        host.drain()
        assert due_parts(store, pump) == []
        assert life_of(store, pump, part, recorder.now_s).life_used == 0
        assert part not in replacements(store, recorder.now_s)

        names = [each.name for each in Profile.decode(device_config(store, pump)[1]).parts]
        answer = device.ask(recorder.status(wear=[WHOLE_LIFE] * len(names)))
        assert isinstance(answer, Wear)
        wear = dict(zip(names, answer.wear, strict=True))
        assert wear[part] == 0 < wear["pistons"]

        undo_service(store, pump, entry.number, recorder.now_s)
        host.drain()
        assert due_parts(store, pump) == [part]
        assert life_of(store, pump, part, recorder.now_s).use >= 1


@pytest.mark.parametrize(("life_used", "due"), [(0.0, []), (0.5, []), (0.97, [BEARING])])
def test_only_a_bearing_that_starts_nearly_worn_out_is_due(store, life_used, due):
    edit = (f'name = "{BEARING}"', f'name = "{BEARING}"\nlife_used = {life_used}')
    pump = add_pump(store, "North", parse_machine(edited_text("rope-pump", edit), "a"), START_S)
    fill_history(store, pump, START_S, hours=6)
    assert due_parts(store, pump) == due
