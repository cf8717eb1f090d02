"""How long the journal keeps every ten-minute record apart, before it merges the oldest."""

from pumpcore.record import INTERVAL_S, Analog, Span
from pumpnode.journal import segment
from pumpnode.journal.journal import MOST_SEGMENTS
from support.plant import pump
from support.signals import measure

RECORDS_A_DAY = 86400 // INTERVAL_S


def test_the_largest_records_are_kept_apart_for_23_days():
    """In a wind that never drops, with both probes, and with the totals of ten such years."""
    seq, sizes = 3650 * RECORDS_A_DAY, []
    for record in measure(pump("rope-pump", wind=9.0, duration_s=2 * INTERVAL_S)).records:
        record.span = Span(seq, seq, 100, seq * INTERVAL_S, 2_100_000_000, INTERVAL_S)
        record.analog = Analog(12_800, 18_000, 18_000)
        for signal in (record.wind, record.rotor, record.flow):
            signal.total = seq * signal.pulses
        sizes.append(len(segment.entry(record.encode())))
    assert (MOST_SEGMENTS - 1) * (segment.MOST_BYTES // max(sizes)) >= 23 * RECORDS_A_DAY
