from dataclasses import replace

import pytest

from support.recipients import HttpRecipient
from support.records import START_S
from windpump.health.alerts import Alert
from windpump.service.delivery.delivery import Delivery
from windpump.service.delivery.people import Details, add_person
from windpump.service.pumps import add_pump
from windpump.store import alerts


class Scene:
    """A store with a delivery on a simulated clock, which starts at midnight in UTC."""

    def __init__(self, store, pump):
        self.store, self.pump, self.now_s = store, pump, float(START_S)
        self.delivery = Delivery(store, self.clock)

    def clock(self):
        return self.now_s

    def tell(self, *addresses, name="Maintainer", **details):
        return add_person(self.store, Details(name, addresses=addresses, **details))

    def more_pumps(self, count):
        machine = self.pump.machine
        return [add_pump(self.store, f"Well {n}", machine, START_S) for n in range(count)]

    def open(self, kind="no-water", pump=None, causes=("rope-break",), **evidence):
        return self.save(Alert(kind, self.now_s, None, causes, evidence), pump)

    def close(self, alert, pump=None):
        self.save(replace(alert, closed_s=self.now_s), pump)

    def save(self, alert, pump=None):
        with self.store.write() as db:
            alerts.save(db, (pump or self.pump).number, alert, self.now_s)
        return alert

    def wait(self, seconds=0):
        self.now_s += seconds
        self.delivery.drain()


@pytest.fixture
def scene(store, pump):
    return Scene(store, pump)


@pytest.fixture
def phone():
    with HttpRecipient() as recipient:
        yield recipient


@pytest.fixture
def other_phone():
    with HttpRecipient() as recipient:
        yield recipient
