import re
from pathlib import Path

import pytest

from support.records import START_S, Recorder
from windpump.machine import load_machine
from windpump.service.pumps import add_pump
from windpump.store import Store

_SLOW_TWICE = (
    r"test_(host.py::(?!test_two_workers)|messages|home_assistant|inbox|condition)"
    r"|any_overlap|dates_do_not|no_signed_bytes|late_records_give|checkpoints_thin|corrected_machine"
    r"|hard_kill|that_hangs"
)


@pytest.fixture
def store(tmp_path, database):
    with Store.open(tmp_path, database) as opened:
        yield opened


@pytest.fixture
def pump(store):
    return add_pump(store, "North", load_machine("rope-pump"), START_S)


@pytest.fixture
def recorder():
    return Recorder()


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Every test of the store runs on PostgreSQL too, but some only in the soak."""
    for item in items:
        is_ours = item.path.is_relative_to(Path(__file__).parent)
        if is_ours and "postgresql" in item.name and re.search(_SLOW_TWICE, item.nodeid):
            item.add_marker(pytest.mark.soak)
