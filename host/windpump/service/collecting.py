"""Takes a board's records by USB into the store, as if they had come by MQTT."""

from collections.abc import Callable
from dataclasses import dataclass, field

from pumpcore.codec import FormatError
from windpump.device import journal
from windpump.device.installed import Installed, read_installed
from windpump.device.monitor import BoardClock, DoesNotStart, Monitor
from windpump.errors import InputError
from windpump.inputs.text import shown
from windpump.service.filing.dating import SLACK_S
from windpump.service.ingest import ingest_batches
from windpump.store import Store, journals, pumps, records
from windpump.store.pumps import Pump

Advance = Callable[[int, int], None]


@dataclass
class Collected:
    """Of the `records` fetched, some were `new`, and some `coarsened`: merged from `merged_from`.

    `damaged` counts stretches of flash. `recovered` and `estimated` count ten-minute records, whose
    pulses came from running totals or whose date is a guess. `set_aside` ones could not be true.
    """

    pump: Pump
    records: int = 0
    new: int = 0
    coarsened: int = 0
    merged_from: int = 0
    damaged: int = 0
    recovered: int = 0
    estimated: int = 0
    set_aside: int = 0
    is_running: bool = True
    warnings: list[str] = field(default_factory=list)


def collect(store: Store, monitor: Monitor, advance: Advance) -> Collected:
    """Afterwards, call `catch_up`: it takes a while, and the board need not wait for it."""
    installed, journal_id = read_installed(monitor.flash), journal.read_id(monitor.flash)
    pump = owner(store, installed, journal_id)
    if pump is None and installed:
        raise InputError(
            f'{monitor.port.name}: the board is the monitor of "{shown(installed.name)}", which is '
            f"not a pump in {store.name}. Name the right store with --data or --database."
        )
    if pump is None:
        raise InputError(
            f"{monitor.port.name}: the board is not set up. Run `windpump provision` for it."
        )
    collected = fetch(store, pump, monitor, journal_id, advance)
    if monitor.running and monitor.running.reset_cause.startswith(("crash", "watchdog")):
        cause = shown(monitor.running.reset_cause)
        collected.warnings.append(f"The board last restarted by a fault ({cause}).")
    if not monitor.running:
        try:
            monitor.start_afresh()
            collected.warnings.append("The firmware was not running. It has been started.")
        except DoesNotStart as error:
            collected.is_running = False
            collected.warnings.append(f"{error} Run `windpump provision` to install it again.")
    return collected


def owner(store: Store, installed: Installed | None, journal_id: int | None) -> Pump | None:
    """A board that has lost its identity is still known by its journal."""
    with store.read() as db:
        if installed:
            pump = pumps.by_id(db, installed.pump_id)
            return pump if pump and pump.key == installed.key else None
        fleet = pumps.all_pumps(db)
        known = journals.of_pumps(db, [pump.number for pump in fleet])
    return next((pump for pump in fleet if journal_id in known[pump.number]), None)


def fetch(
    store: Store, pump: Pump, monitor: Monitor, journal_id: int | None, advance: Advance
) -> Collected:
    """The board frees nothing until the store has committed."""
    if journal_id is None:
        return Collected(pump)
    found = journal.read_journal(monitor.flash, journal_id, advance)
    widths = [span.last_seq - span.first_seq + 1 for span in found.spans]
    merged = [width for width in widths if width > 1]
    collected = Collected(pump, len(widths), 0, len(merged), sum(merged), found.damaged)
    if not found.records:
        return collected

    clock = monitor.read_clock()
    collected.warnings += _clock_warnings(clock)
    before = _counts(store, pump)
    try:
        collected.new = ingest_batches(store, pump, [found.batch(clock)], monitor.clock())
    except FormatError as error:
        raise InputError(f"{monitor.port.name}: the journal is not usable: {error}.") from None
    after = _counts(store, pump)
    collected.recovered = max(0, after.recovered - before.recovered)
    collected.estimated = max(0, after.estimated - before.estimated)
    collected.set_aside = after.set_aside - before.set_aside
    journal.free(monitor.flash, found)
    return collected


def _counts(store: Store, pump: Pump) -> records.Counts:
    with store.read() as db:
        return records.counts(db, pump)


def _clock_warnings(clock: BoardClock | None) -> list[str]:
    if not (clock and clock.own_offset_s):
        return []
    apart_s = abs(clock.own_offset_s - clock.true_offset_s)
    text = (
        f"The board's clock and this computer's were {apart_s / 3600:.1f} h apart. The computer's "
        "was believed: check it."
    )
    return [text] if apart_s > SLACK_S else []
