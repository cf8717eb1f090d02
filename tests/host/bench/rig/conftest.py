import shutil

import pytest

from support.needs import program
from windpump.device.firmware import firmware_folder


@pytest.fixture(autouse=True)
def _real_micropython():
    program("micropython")


@pytest.fixture
def edited_firmware(tmp_path):
    def edit(file, sound, broken):
        firmware = shutil.copytree(firmware_folder(), tmp_path / "firmware")
        source = firmware / "pumpnode" / file
        assert sound in source.read_text()
        source.write_text(source.read_text().replace(sound, broken))
        return firmware

    return edit
