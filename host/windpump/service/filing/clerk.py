"""Files batches in their journals, within one transaction."""

from dataclasses import replace

from sqlalchemy import Connection

from pumpcore.codec import FormatError
from pumpcore.messages import Batch
from pumpcore.record import Record
from windpump.service.filing import dating, overlap
from windpump.service.filing.dating import Clock
from windpump.service.filing.glance import glance_at
from windpump.service.filing.plausibility import MOST_SEQ, fault_of
from windpump.store import bulk, changes, imported, journals, tables
from windpump.store.entry import Dating, Entry, Origin
from windpump.store.journals import Journal

_DEVICE, _OWN = int(Origin.DEVICE), int(Dating.OWN)


class Clerk:
    """The pumps must be locked. Nothing is sure to be written until `finish`."""

    def __init__(
        self, db: Connection, pump_numbers: set[int], now_s: float, expected: list[bytes]
    ) -> None:
        """The records that are `expected` are looked over together, which is quicker."""
        self._db, self._now_s = db, now_s
        self._glances = dict(zip(expected, glance_at(expected), strict=True))
        self._journals = journals.of_pumps(db, pump_numbers)
        self._touched: dict[tuple[int, int], Journal] = {}
        self._appended: list[tuple[object, ...]] = []
        self.changed: dict[int, tuple[int, int]] = {}
        self.new_records = 0

    def next_seq(self, pump_number: int, journal_id: int) -> int:
        journal = self._journals[pump_number].get(journal_id)
        return journal.next_seq if journal else 0

    def file(self, pump_number: int, batch: Batch) -> bool:
        """Whether the batch held anything that the host had not seen."""
        known = self._journals[pump_number]
        if batch.journal not in known:
            known[batch.journal] = Journal(pump_number, batch.journal, len(known))
        journal = known[batch.journal]
        is_new = batch.last_seq >= journal.next_seq
        if not self._append(journal, batch):
            read = (self._read(journal, batch, data) for data in batch.records)
            if entries := [entry for entry in read if entry]:
                is_new |= self._settle(journal, entries, Clock(batch.boot, batch.run_offset_s))
        if is_new:
            journal.next_seq = max(journal.next_seq, batch.last_seq + 1)
            self._touched[pump_number, journal.id] = journal
        return is_new

    def finish(self) -> None:
        self._flush()
        journals.save(self._db, self._touched.values())
        changes.note(self._db, imported.give_way(self._db, self.changed))

    def _read(self, journal: Journal, batch: Batch, data: bytes) -> Entry | None:
        try:
            record = Record.decode(data)
        except FormatError as error:
            fault: str | None = str(error)
        else:
            span = record.span
            inside = batch.first_seq <= span.first_seq and span.last_seq <= batch.last_seq
            fault = fault_of(record) if inside else "it lies outside its batch"
        if fault:
            journals.keep_aside(self._db, journal, data, fault, self._now_s)
            return None
        return Entry(record, data)

    def _append(self, journal: Journal, batch: Batch) -> bool:
        """The usual case, which needs no query: sound, dated records that carry straight on."""
        if journal.tail is None or not batch.records:
            return False
        offset_s, next_seq, last_boot, run_end_s, *pulses = journal.tail
        if not batch.first_seq <= next_seq == journal.next_seq:
            return False
        totals, rows, starts_s = tuple(pulses), [], []
        earliest_s, latest_s = dating.possible_times(self._now_s)
        for data in batch.records:
            if (glance := self._glances.get(data)) is None:
                return False
            seq, boot, run_s, start_s, seconds, before, after = glance
            step_s = start_s - run_s - offset_s
            if not (
                seq == next_seq
                and before == totals
                and earliest_s < start_s <= latest_s - seconds
                and step_s >= -dating.SLACK_S
                and (step_s <= dating.SLACK_S or boot != last_boot)
            ):
                return False
            offset_s, next_seq, last_boot, totals = offset_s + step_s, seq + 1, boot, after
            run_end_s = run_s + seconds
            starts_s.append(start_s)
            rows.append(
                (journal.pump, journal.number, seq, seq, _DEVICE, True, _OWN, start_s, data)
            )
        if next_seq > batch.last_seq + 1:
            return False
        self._appended += rows
        journal.tail = [offset_s, next_seq, last_boot, run_end_s, *totals]
        self.new_records += len(rows)
        self._note_times(journal, starts_s)
        return True

    def _settle(self, journal: Journal, entries: list[Entry], clock: Clock) -> bool:
        """Works out afresh the stretch between the nearest records that the new cannot affect."""
        self._flush()
        new = self._unseen(journal, entries)
        if not new:
            return False
        first, last, _ = self._around(journal, *_range_of(new))
        before, after = journals.firm_neighbours(self._db, journal, first, last)
        *_, stored = self._around(
            journal, before.key[0] if before else 0, after.key[1] if after else MOST_SEQ
        )
        measured = [replace(entry) for entry in stored if entry.origin == Origin.DEVICE] + new
        settled = sorted(measured + overlap.resolve(measured), key=lambda entry: entry.key)
        dating.date(settled, new, clock, self._now_s)

        low, high = before.key[1] if before else -1, after.key[0] if after else MOST_SEQ + 1
        old, fresh = (
            {_facts(entry): entry for entry in group if low < entry.key[0] <= entry.key[1] < high}
            for group in (stored, settled)
        )
        removed = [entry for facts, entry in old.items() if facts not in fresh]
        added = [entry for facts, entry in fresh.items() if facts not in old]
        journals.remove_entries(self._db, journal, removed)
        journals.add_entries(self._db, journal, added)
        if after is None:
            journal.tail = _tail(settled)
        self.new_records += len(new)
        self._note(journal, removed + added)
        return True

    def _unseen(self, journal: Journal, entries: list[Entry]) -> list[Entry]:
        stored = journals.overlapping(self._db, journal, *_range_of(entries))
        seen, new = {entry.key: entry.data for entry in stored}, []
        for entry in entries:
            if entry.key not in seen:
                seen[entry.key] = entry.data
                new.append(entry)
            elif seen[entry.key] != entry.data:
                reason = "another record has its sequence numbers"
                journals.keep_aside(self._db, journal, entry.data, reason, self._now_s)
        return new

    def _around(self, journal: Journal, first: int, last: int) -> tuple[int, int, list[Entry]]:
        """Widens a range until no entry lies across either end, and gives the entries in it."""
        while True:
            stored = journals.overlapping(self._db, journal, first, last)
            low, high = _range_of(stored) if stored else (first, last)
            if first <= low and high <= last:
                return first, last, stored
            first, last = min(first, low), max(last, high)

    def _note(self, journal: Journal, entries: list[Entry]) -> None:
        spans = [entry.record.span for entry in entries]
        journal.widest = max([journal.widest, *(s.last_seq - s.first_seq + 1 for s in spans)])
        self._note_times(journal, [entry.start_s for entry in entries if entry.counted])

    def _note_times(self, journal: Journal, times_s: list[int]) -> None:
        if times_s:
            times_s += self.changed.get(journal.pump, ())
            self.changed[journal.pump] = min(times_s), max(times_s)

    def _flush(self) -> None:
        bulk.add(self._db, tables.records, self._appended)
        self._appended.clear()


def _range_of(entries: list[Entry]) -> tuple[int, int]:
    return min(entry.key[0] for entry in entries), max(entry.key[1] for entry in entries)


def _facts(entry: Entry) -> tuple[object, ...]:
    return entry.origin, entry.counted, entry.dating, entry.start_s, entry.data


def _tail(settled: list[Entry]) -> list[int] | None:
    last = max(settled, key=lambda entry: (entry.key[1], entry.counted))
    if not (last.counted and last.is_firm):
        return None
    return [dating.clock_of(last).offset_s, *overlap.end_of(last.record)]
