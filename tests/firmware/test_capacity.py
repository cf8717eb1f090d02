"""How long the journal keeps every ten-minute record apart, before it merges the oldest."""

import pytest

from pumpcore.record import INTERVAL_S, Analog, Span
from pumpnode.folder import Folder
from pumpnode.journal.journal import MOST_SEGMENTS, Journal
from support.plant import pump
from support.signals import measure

RECORDS_A_DAY = 86400 // INTERVAL_S


def days_apart(folder, made, years_old, analog):
    """Fills a real journal with these records, over and over, until it would have to merge."""
    journal, first_seq = Journal(Folder(str(folder))), years_old * 365 * RECORDS_A_DAY
    totals = [first_seq * signal.pulses for signal in (made[0].wind, made[0].rotor, made[0].flow)]
    for seq in range(first_seq, first_seq + 60 * RECORDS_A_DAY):
        record, run_s = made[seq % len(made)], seq * INTERVAL_S
        record = record.decode(record.encode())
        record.span = Span(seq, seq, 100, run_s, 1_800_000_000 + run_s, INTERVAL_S)
        record.analog = analog
        for at, signal in enumerate((record.wind, record.rotor, record.flow)):
            signal.total = totals[at] = totals[at] + signal.pulses
        journal.append(record)
        if seq % 8 == 0 and len(list(folder.iterdir())) > MOST_SEGMENTS:
            break
    return (seq - first_seq) / RECORDS_A_DAY


@pytest.mark.parametrize(
    ("years_old", "analog", "least_days"),
    [(0, Analog(12_800), 30), (10, Analog(12_800, 18_000, 18_000), 29)],
)
def test_the_journal_holds_a_month_in_a_wind_that_never_drops(
    tmp_path, years_old, analog, least_days
):
    made = measure(pump("rope-pump", wind=9.0, duration_s=6 * INTERVAL_S)).records
    days = days_apart(tmp_path, made, years_old, analog)
    assert days >= least_days
