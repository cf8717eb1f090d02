"""Puts the firmware and a pump's identity on a board.

Every file is first copied under another name and checked. Then each takes its place in one step,
in an order that leaves a board which runs wherever the power is cut.
"""

import tempfile
from collections.abc import Callable, Mapping
from pathlib import Path

from windpump.device import journal
from windpump.device.firmware import FIELD, build, firmware_folder
from windpump.device.flash import DATA_FOLDER
from windpump.device.installed import DEVICE_PATH, KEPT_PATH, MEMORY_PATH, TRIAL_PATH
from windpump.device.monitor import Monitor
from windpump.errors import InputError, RunError

FIRMWARE_PATH = "/pumpnode/start.mpy"
MAIN_PATH = "/main.py"
OTHER_MAIN_PATH = "/main.py.before-windpump"
_SOURCE_PATH = "/pumpnode/start.py"  # it would be imported in place of the firmware
_STAGED = ".new"
_BLOCK_BYTES = 4096
_SPARE_BYTES = 8 * _BLOCK_BYTES  # for folders, and the journal's first segment


def firmware_for(monitor: Monitor) -> bytes:
    """Raises InputError if this board could not load it, or keep it safe."""
    board, port = monitor.board, monitor.port.name
    with tempfile.TemporaryDirectory() as folder:
        firmware = build(FIELD, board.platform, Path(folder)).read_bytes()
    if firmware[1] != board.bytecode:
        raise InputError(
            f"{port}: MicroPython {board.micropython} loads bytecode of version {board.bytecode}, "
            f"but this windpump makes version {firmware[1]}. Upgrade windpump, or install "
            "MicroPython 1.28 on the board."
        )
    if not monitor.flash.is_littlefs():
        raise InputError(
            f"{port}: the board's files are not on littlefs, so a power cut could destroy them. "
            "Erase its whole flash, and install MicroPython again."
        )
    return firmware


def install(
    monitor: Monitor,
    firmware: bytes,
    identity: Mapping[str, bytes],
    keep_history: bool,
    advance: Callable[[int, int], None],
) -> list[str]:
    """Gives the paths that it changed. `advance` is told the files done, and of how many."""
    flash = monitor.flash
    files = {FIRMWARE_PATH: firmware}
    files |= {f"{DATA_FOLDER}/{name}": content for name, content in identity.items()}
    files[DEVICE_PATH] = files.pop(DEVICE_PATH)  # after all that it needs
    if (old_main := flash.read(MAIN_PATH)).strip() and b"pumpnode" not in old_main:
        files[OTHER_MAIN_PATH] = old_main
    files[MAIN_PATH] = (firmware_folder() / "main.py").read_bytes()

    for path in files:
        flash.remove(path + _STAGED)
    changed = {path: content for path, content in files.items() if not flash.holds(path, content)}
    _require_room(monitor, changed)
    for done, (path, content) in enumerate(changed.items(), 1):
        flash.write(path + _STAGED, content)
        advance(done, len(changed))

    if not keep_history:  # before the identity changes, so that no record can change pumps
        monitor.let_go()
        journal.erase(flash)
        for path in (MEMORY_PATH, TRIAL_PATH, KEPT_PATH):
            flash.remove(path)
    for path in changed:
        flash.rename(path + _STAGED, path)
    for path in (_SOURCE_PATH, TRIAL_PATH, KEPT_PATH):  # the new identity has outdated the last two
        flash.remove(path)
    for path, content in files.items():
        if not flash.holds(path, content):
            raise RunError(
                f"{monitor.port.name}: {path} is not as it was written. Run the command again; "
                "if it fails again, the board's flash is worn out."
            )
    return list(changed)


def _require_room(monitor: Monitor, files: Mapping[str, bytes]) -> None:
    needed = _SPARE_BYTES + sum(len(content) + _BLOCK_BYTES for content in files.values())
    if needed > (free := monitor.flash.free_bytes()):
        raise InputError(
            f"{monitor.port.name}: the board has {free // 1024} KiB free, and the install needs "
            f"{needed // 1024} KiB. Run `windpump collect`, or remove other files with mpremote."
        )
