"""Makes a board a pump's monitor, or upgrades the one that it is."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from pumpcore.settings import Settings
from windpump.device import journal
from windpump.device.identity import identity_files
from windpump.device.install import OTHER_MAIN_PATH, firmware_for, install
from windpump.device.installed import Installed, read_installed
from windpump.device.monitor import Monitor
from windpump.device.reach import link_warnings
from windpump.errors import InputError
from windpump.inputs.text import shown
from windpump.service.collecting import Advance, Collected, fetch, owner
from windpump.service.downlink import device_config
from windpump.service.pumps import change_pump
from windpump.store import Store, pumps
from windpump.store.pumps import Pump

_JOURNAL_BYTES = 512 * 1024


@dataclass(frozen=True)
class Wishes:
    """`settings` holds only those that were given."""

    settings: Mapping[str, object] = field(repr=False)
    take_over: bool = False
    discard_records: bool = False


@dataclass(frozen=True)
class Provisioned:
    """`handed_over` is what was stored for the pump whose monitor the board was before."""

    firmware: str
    is_upgrade: bool
    settings: Settings = field(repr=False)
    handed_over: Collected | None
    warnings: list[str]


def provision(
    store: Store, pump: Pump, monitor: Monitor, wishes: Wishes, advance: Advance
) -> Provisioned:
    """It ends with the new firmware seen to start, and stopped again."""
    firmware = firmware_for(monitor)
    installed, journal_id = read_installed(monitor.flash), None
    try:
        journal_id = journal.read_id(monitor.flash)
        is_readable = True
    except InputError:
        if not wishes.discard_records:
            raise
        is_readable = False
    former = owner(store, installed, journal_id)
    is_upgrade = former is not None and former.number == pump.number

    handed_over = None
    if not is_upgrade:
        _require_consent(monitor, installed, former, journal_id, wishes)
        handed_over = fetch(store, former, monitor, journal_id, advance) if former else None
    pump, warnings = _settle_settings(store, pump, installed if is_upgrade else None, wishes)
    revision, profile = device_config(store, pump)
    identity = identity_files(pump, revision, profile, pump.device_settings, monitor.clock())
    changed = install(monitor, firmware, identity, is_upgrade and is_readable, advance)

    if OTHER_MAIN_PATH in changed:
        warnings.append(f"The board had another main.py. It is kept as {OTHER_MAIN_PATH}.")
    if not is_upgrade and (free := monitor.flash.free_bytes()) < _JOURNAL_BYTES:
        warnings.append(
            f"Other files leave the journal {free // 1024} KiB of its {_JOURNAL_BYTES // 1024}, so "
            "it will merge records sooner. Remove them with mpremote."
        )
    running, settings = monitor.start_afresh(), Settings(pump.device_settings)
    warnings += link_warnings(settings)
    return Provisioned(running.firmware, is_upgrade, settings, handed_over, warnings)


def _require_consent(
    monitor: Monitor,
    installed: Installed | None,
    former: Pump | None,
    journal_id: int | None,
    wishes: Wishes,
) -> None:
    if wishes.discard_records:
        return
    name = former.name if former else installed.name if installed else None
    whose = f'the monitor of "{shown(name)}"' if name else "a monitor that has lost its identity"
    if not former and journal_id is not None and journal.has_records(monitor.flash):
        raise InputError(
            f"{monitor.port.name}: the board is {whose}, and holds records that do not belong in "
            "this store. Run `windpump collect` with their own --data first. Then, or to give "
            "them up, add --discard-records."
        )
    if name and not wishes.take_over:
        raise InputError(
            f"{monitor.port.name}: the board is {whose}. To move it to this pump, add "
            "--take-over: any records that it holds are first stored under their own pump."
        )


def _settle_settings(
    store: Store, pump: Pump, installed: Installed | None, wishes: Wishes
) -> tuple[Pump, list[str]]:
    """The store is left with the board's settings, or its next Config would undo them."""
    with store.read() as db:
        [pump] = pumps.by_numbers(db, [pump.number])
    stored, warnings = pump.device_settings, []
    settings = dict(stored)
    if installed:
        is_pending = installed.is_on_trial or pump.config_revision > installed.tried
        settings = installed.settings | stored if is_pending else dict(installed.settings)
        undone = sorted(k for k in stored.keys() - wishes.settings if settings[k] != stored[k])
        if undone and installed.tried > installed.revision:
            warnings.append(
                f"The board could not reach the host with the last change ({', '.join(undone)}) "
                "and rolled it back. It keeps the settings from before."
            )
        if installed.tried > pump.config_revision:  # the host was restored from a backup
            with store.write() as db:
                pump = pumps.raise_revision(db, pump, above=installed.tried)
    defaults = vars(Settings({}))
    changes = {
        key: value
        for key, value in (settings | dict(wishes.settings)).items()
        if key in stored or value != defaults[key]
    }
    return change_pump(store, pump, device_settings=changes), warnings
