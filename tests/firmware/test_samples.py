"""A board's files as each release wrote them. An upgrade must open them whole."""

import shutil
from pathlib import Path

from pumpcore.record import Record
from pumpnode.config import Configuration
from pumpnode.folder import Folder
from pumpnode.journal.journal import Journal
from pumpnode.memory import Memory

SAMPLES = Path(__file__).parent / "samples"


def test_version_1_opens_whole(tmp_path):
    folder = Folder(str(shutil.copytree(SAMPLES / "version-1", tmp_path / "board")))
    memory, journal = Memory(folder), Journal(Folder(folder.path + "/journal"))
    config = Configuration(folder, memory, "power-on")

    assert (journal.id, journal.next_seq) == (399963304, 3)
    assert [Record.decode(data).flow.pulses for data in journal.backlog().records] == [
        2521,
        2703,
        2536,
    ]
    assert vars(memory.totals) == {"energy_j": 123456, "expected_ml": 7890, "wear": {"rope": 5}}
    assert list(memory.farewell) == ["no link for a day", 0, 1802, 1748736000]
    assert (config.name, config.revision, config.settings.wifi_ssid) == ("North", 4, "farm")
    assert config.settings.battery_mode
    assert [part.name for part in config.profile.parts] == ["rope", "hub bolts"]
