import io
import time

import pytest

from support.command import windpump
from support.recipients import SECRET, HttpRecipient
from windpump.health.alerts import Alert
from windpump.machine import load_machine
from windpump.service.delivery.delivery import Delivery
from windpump.service.pumps import add_pump
from windpump.store import Store, alerts, people


@pytest.fixture(scope="module")
def machine():
    return load_machine("rope-pump")


@pytest.fixture
def store(tmp_path):
    with Store.open(tmp_path) as opened:
        yield opened


@pytest.fixture
def pump(store, machine):
    return add_pump(store, "North", machine, 0, timezone="Africa/Nairobi", language="es")


@pytest.fixture
def person(store, pump):
    def run(*arguments):
        outcome = windpump("person", *arguments, "--data", store.folder)
        assert SECRET not in outcome.out + outcome.err
        return outcome

    return run


@pytest.fixture
def phone():
    with HttpRecipient() as recipient:
        yield recipient


def test_a_person_is_added_changed_and_removed(person, phone, monkeypatch):
    monkeypatch.setattr("sys.stdin", io.StringIO(phone.sms + "\n"))
    options = "--role", "farmer", "--pump", "north", "--quiet", "22-6:30", "--address", "-"
    added = person("add", "[red]Farmer", *options, "--json").json()
    assert (added["language"], added["timezone"]) == ("es", "Africa/Nairobi")
    assert (added["least_urgency"], added["quiet"]) == ("urgent", "22:00-06:30")
    options = "--all-pumps", "--quiet", "off", "--summary", "7:00", "--remove-address", 1
    assert person("set", "[RED]farmer", *options, "--address", phone.ntfy).status == 0
    [row] = person("list", "--json").json()["people"]
    assert (row["all_pumps"], row["quiet"], row["summary"]) == (True, None, "07:00")
    assert [each["address"] for each in row["addresses"]] == [f"ntfy://127.0.0.1:{phone.port}/..."]
    assert person("list").out.startswith("[red]Farmer (farmer)")
    assert person("remove", "[red]Farmer").status == 0
    assert "Nobody is told" in person("list").out


def test_bad_input_says_what_to_do_and_changes_nothing(person):
    before = person("add", "Owner", "--json").json()
    six = [word for n in range(6) for word in ("--address", f"json://127.0.0.1/{n}")]
    for arguments, words in [
        (("add", "owner"), "already a person"),
        (("add", "a\x1b[2J"), "printable"),
        (("add", "Other", "--pump", "Nort"), 'Did you mean "North"'),
        (("add", "Other", "--role", "boss"), "farmer, maintainer"),
        (("add", "Other", "--address", f"tgram://{SECRET}"), "not understood"),
        (("set", "Owner", "--phone", "call me"), "in digits"),
        (("set", "Owner", "--quiet", "22:00"), "22:00-06:00"),
        (("set", "Owner", "--summary", "25:00"), "07:00"),
        (("set", "Owner", "--timezone", "Mars"), "Africa/Nairobi"),
        (("set", "Owner", "--remove-address", 3), "no address number 3"),
        (("set", "Owner", "--units", "us", *six), "at most 5"),
        (("test", "Owner"), "no address"),
        (("remove", "Ownr"), 'Did you mean "Owner"'),
        (("acknowledge", "North", "no-water"), "Open now: none"),
    ]:
        outcome = person(*arguments)
        assert (outcome.status, words in outcome.err) == (2, True), outcome.err
    assert person("list", "--json").json()["people"] == [before]


def test_a_test_message_reports_the_cause_of_a_failure(person, phone):
    person("add", "Owner", "--address", phone.webhook)
    assert person("test", "Owner").status == 0
    assert phone.bodies == ["Test from windpump. Messages will reach you here."]
    phone.status = 403
    failed = person("test", "Owner", "--json")
    assert failed.status == 1
    assert "password or token" in failed.json()["addresses"][0]["problem"]
    assert "password or token" in person("list").out


def test_acknowledging_stops_reminders(person, store, pump, phone):
    person("add", "Owner", "--address", phone.webhook)
    now_s = time.time()
    with store.write() as db:
        alerts.save(db, pump.number, Alert("no-water", now_s), now_s)
    Delivery(store, lambda: now_s).drain()
    Delivery(store, lambda: now_s + 86_400).drain()
    assert person("acknowledge", "North", "--json").json() == {"acknowledged": ["no-water"]}
    Delivery(store, lambda: now_s + 9 * 86_400).drain()
    assert [each.title.partition(":")[0] for each in phone.received] == ["North", "Reminder"]


def test_farmers_call_their_own_pumps_maintainer_before_the_fleets(person, store, pump):
    person("add", "Office", "--phone", "555 0100")
    person("add", "Farmer", "--phone", "555 0101", "--pump", "North", "--role", "farmer")
    person("add", "Mechanic", "--phone", "+١ (555) 555-0102", "--pump", "North")  # noqa: RUF001
    with store.read() as db:
        assert people.maintainer_to_call(db, pump).phone == "+15555550102"
