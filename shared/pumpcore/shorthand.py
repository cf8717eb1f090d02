"""In the journal, a record that carries straight on from the last leaves out what follows from it.

That is its numbers, its times and its running totals: a fifth of its size.
"""

from pumpcore.codec import FormatError
from pumpcore.record import Record, Span

_IN_FULL_EVERY = 16  # damage loses the short records after it, up to the next one in full
_SHORT = b"\0"  # where a record in full has its version
_VERSION_AND_NO_SPAN = b"\x01\0\0\0\0\0"


class Shorthand:
    """Writes, or reads, one unbroken run of entries."""

    def __init__(self, previous: Record | None = None) -> None:
        self._next: tuple[int, ...] = _what_follows(previous) if previous else ()

    def shorten(self, record: Record) -> bytes:
        data, span = record.encode(), record.span
        wind, rotor, flow = record.wind, record.rotor, record.flow
        times = span.first_seq, span.last_seq, span.boot, span.run_s, span.start_unix
        before = wind.total - wind.pulses, rotor.total - rotor.pulses, flow.total - flow.pulses
        if times + before != self._next or span.first_seq % _IN_FULL_EVERY == 0:
            return data
        bare = Record.decode(data)
        bare.span = Span(0, 0, 0, 0, 0, span.seconds)
        bare.wind.total = bare.rotor.total = bare.flow.total = 0
        return _SHORT + bare.encode()[len(_VERSION_AND_NO_SPAN) :]

    def expand(self, data: bytes) -> bytes | None:
        """The record in full. None for a short one that has none before it."""
        known, self._next = self._next, ()
        is_short = data[:1] == _SHORT
        try:
            record = Record.decode(_VERSION_AND_NO_SPAN + data[1:] if is_short else data)
        except FormatError:
            return None if is_short else data  # for the host to judge
        if is_short:
            if not known:
                return None
            seq, _, boot, run_s, start_unix = known[:5]
            record.span = Span(seq, seq, boot, run_s, start_unix, record.span.seconds)
            record.wind.total = known[5] + record.wind.pulses
            record.rotor.total = known[6] + record.rotor.pulses
            record.flow.total = known[7] + record.flow.pulses
        self._next = _what_follows(record)
        return record.encode() if is_short else data


def _what_follows(record: Record) -> tuple[int, ...]:
    span = record.span
    seq, start_unix = span.last_seq + 1, span.start_unix and span.start_unix + span.seconds
    times = seq, seq, span.boot, span.run_s + span.seconds, start_unix
    return times + (record.wind.total, record.rotor.total, record.flow.total)
