"""A small fleet behind the real pages, on clocks that a test can move."""

import html
import re
import shutil
import time

from starlette.testclient import TestClient

from support.records import START_S, Recorder, fill_history
from windpump.machine import load_machine
from windpump.service import accounts, catch_up, passes
from windpump.service.delivery.people import Details, add_person
from windpump.service.ingest import ingest_batches
from windpump.service.pumps import add_pump
from windpump.store import Store, pumps
from windpump.store.access import Purpose
from windpump.web import create_app, links

HISTORY_HOURS = 4 * 24 + 9
NOW_S = START_S + HISTORY_HOURS * 3600
PHONE_NUMBER = "+447700900123"  # from a range kept for fiction
PASSWORD = "correct horse battery"


def make_fleet(folder):
    """North has just broken its rope, South is healthy, and West has never been heard from."""
    with Store.open(folder) as store:
        rope_pump = load_machine("rope-pump")
        for name, broken_hours in (("North", 1), ("South", 0)):
            pump = add_pump(store, name, rope_pump, START_S, timezone="Africa/Nairobi")
            fill_history(store, pump, START_S, HISTORY_HOURS - broken_hours, broken_hours)
        add_pump(store, "West", load_machine("piston-pump"), START_S)
        add_person(store, Details("the maintainer", phone=PHONE_NUMBER))
        accounts.add_account(store, "keeper", PASSWORD)


class Site:
    """Works on its own copy of the folder `fleet`, or on an empty store."""

    def __init__(self, folder, fleet=None, **options):
        if fleet:
            shutil.copytree(fleet, folder)
        self.store = Store.open(folder)
        self.now_s, self.wall_s = NOW_S + 120, time.time()
        self.app = create_app(
            self.store, lambda: self.now_s, wall_clock=lambda: self.wall_s, **options
        )
        self._recorders = {}

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.store.close()

    def pump(self, name):
        with self.store.read() as db:
            return pumps.named(db, name)

    def path(self, name, tab=""):
        return f"/pumps/{self.pump(name).id}{tab}"

    def link(self, name):
        return links.farmer_url("", self.pump(name))

    def run(self, name, count, **how):
        """Moves time on by `count` more records from that pump."""
        pump = self.pump(name)
        recorder = self._recorders.setdefault(name, Recorder(pump.model, journal=8))
        recorder.restart(int(self.now_s - recorder.now_s))
        ingest_batches(
            self.store, pump, recorder.batches(recorder.records(count, **how)), recorder.now_s
        )
        self.now_s = recorder.now_s
        catch_up(self.store, self.now_s)

    def secret(self, purpose, name="keeper"):
        account = accounts.named(self.store, name)
        return passes.issue(self.store, purpose, self.wall_s, account, "a test")

    def stranger(self, **options):
        return Client(self.app, follow_redirects=False, **options)

    def maintainer(self):
        client = self.stranger()
        client.cookies.set("windpump", self.secret(Purpose.SESSION), "testserver.local")
        return client

    def program(self, purpose=Purpose.READ):
        return self.stranger(headers={"Authorization": f"Bearer {self.secret(purpose)}"})


class Client(TestClient):
    def form_token(self):
        page = self.get("/account", follow_redirects=True).text
        return re.search(r'name="form_token" value="(\w+)"', page)[1]

    def submit(self, path, files=None, **fields):
        return self.post(path, data={"form_token": self.form_token(), **fields}, files=files)

    def read(self, path):
        return words_of(self.get(path, follow_redirects=True))


def words_of(response):
    """What a reader would see, in one line."""
    body = re.sub(r"(?s)<(head|script|style)\b.*?</\1>", "", response.text)
    return " ".join(html.unescape(re.sub(r"<[^>]*>", "", body)).split())
