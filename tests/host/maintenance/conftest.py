import pytest

from support.records import START_S
from windpump.machine import load_machine
from windpump.service.pumps import add_pump
from windpump.store import Store


@pytest.fixture
def store(tmp_path):
    with Store.open(tmp_path) as opened:
        yield opened


@pytest.fixture
def pump(store):
    return add_pump(store, "North", load_machine("rope-pump"), START_S, position=(-1.2864, 36.8172))
