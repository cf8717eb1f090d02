"""Decides when a record ends, numbers it, and writes it to the journal."""

from pumpcore.merge import merge
from pumpcore.record import INTERVAL_S, Analog, Record, Span
from pumpcore.summary import LONGEST_RECORD_S, Summary
from pumpnode.clock import Clock
from pumpnode.journal.journal import Journal

_SHORTEST_S = LONGEST_RECORD_S - INTERVAL_S


class Recorder:
    def __init__(self, journal: Journal, clock: Clock) -> None:
        self.summary = Summary()
        self._journal = journal
        self._clock = clock
        self._unsaved: Record | None = None
        self._planned_for_offset_s = -1
        self._length_s = INTERVAL_S

    def is_due(self) -> bool:
        """Records end on the ten-minute marks, once the time is known."""
        clock, seconds = self._clock, self.summary.seconds
        if self._planned_for_offset_s != clock.offset_s:
            self._planned_for_offset_s = clock.offset_s
            self._length_s = INTERVAL_S - clock.unix_at(clock.run_s - seconds) % INTERVAL_S
            if self._length_s < max(_SHORTEST_S, seconds):
                self._length_s = min(LONGEST_RECORD_S, self._length_s + INTERVAL_S)
        return seconds >= self._length_s

    def close(self, state: int, gust_step_mhz: int, analog: Analog) -> Record | None:
        """The record as it was written. If it cannot be, it is merged into the next."""
        clock, summary, unsaved = self._clock, self.summary, self._unsaved
        previous = unsaved or self._journal.last
        summary.totals = (0, 0, 0)
        if previous:
            summary.totals = previous.wind.total, previous.rotor.total, previous.flow.total
        seq = unsaved.span.last_seq + 1 if unsaved else self._journal.next_seq
        start_s = clock.run_s - summary.seconds
        span = Span(seq, seq, clock.boot, start_s, clock.unix_at(start_s), summary.seconds)
        record = summary.close(span, state, gust_step_mhz, analog)
        self._planned_for_offset_s = -1
        self._unsaved = record = merge(unsaved, record) if unsaved else record
        try:
            self._journal.append(record)
        except (OSError, MemoryError) as error:
            print("windpump: record not saved:", repr(error))
            return None
        self._unsaved = None
        return record
