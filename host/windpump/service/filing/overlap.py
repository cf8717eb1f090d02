"""Makes one history out of records that overlap or leave gaps, with every pulse in it once.

The finer records win. Running totals say how many pulses lie between any two record boundaries,
so whatever the winners leave uncovered is made up from those.
"""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from pumpcore.histogram import Histogram
from pumpcore.record import INTERVAL_S, UNKNOWN, Analog, Flow, Gusts, Record, Signal, Span
from windpump.service.filing.plausibility import fault_of
from windpump.store.entry import Entry, Origin

Pulses = tuple[int, int, int]


class Mark(NamedTuple):
    """The journal just before a sequence number."""

    seq: int
    boot: int
    run_s: int
    wind: int
    rotor: int
    flow: int

    @property
    def totals(self) -> Pulses:
        return self.wind, self.rotor, self.flow


def start_of(record: Record) -> Mark:
    span, wind, rotor, flow = record.span, record.wind, record.rotor, record.flow
    totals = wind.total - wind.pulses, rotor.total - rotor.pulses, flow.total - flow.pulses
    return Mark(span.first_seq, span.boot, span.run_s, *totals)


def end_of(record: Record) -> Mark:
    span, totals = record.span, (record.wind.total, record.rotor.total, record.flow.total)
    return Mark(span.last_seq + 1, span.boot, span.run_s + span.seconds, *totals)


def resolve(entries: Sequence[Entry]) -> list[Entry]:
    """Sets `counted` on the device's entries, and returns undated ones for what they leave out.

    The result does not depend on the order of the entries.
    """
    winners, losers = _choose(entries)
    if not winners:
        return []
    first = min(entries, key=lambda entry: entry.key).record
    marks = {0: Mark(0, first.span.boot, 0, 0, 0, 0)}
    # Later ones overrule: an end is surer than a start, and a winner than a loser.
    for group in (losers, winners):
        marks |= {mark.seq: mark for mark in (start_of(entry.record) for entry in group)}
        marks |= {mark.seq: mark for mark in (end_of(entry.record) for entry in group)}
    marks[0] = marks[0]._replace(wind=0, rotor=0, flow=0)
    winner_at = {entry.key[0]: entry for entry in winners}

    made: list[Entry] = []
    covered_to = 0
    for start_seq, end_seq in pairwise(sorted(marks)):
        if winner := winner_at.get(start_seq):
            covered_to = winner.key[1] + 1
            made += _made_whole(winner, marks[start_seq])
        elif start_seq >= covered_to:
            made += _fill(marks[start_seq], marks[end_seq], losers, winners)
    return made


def _choose(entries: Sequence[Entry]) -> tuple[list[Entry], list[Entry]]:
    """Winners and losers, each with the finest first."""
    singles: set[int] = set()
    ranges: list[tuple[int, int]] = []
    finest_first = sorted(entries, key=lambda entry: (entry.key[1] - entry.key[0], entry.key[0]))
    for entry in finest_first:
        first, last, _ = entry.key
        if first == last:
            entry.counted = True
            singles.add(first)
            continue
        entry.counted = not (
            any(first <= seq <= last for seq in singles)
            or any(first <= high and low <= last for low, high in ranges)
        )
        if entry.counted:
            ranges.append((first, last))
    winners = [entry for entry in finest_first if entry.counted]
    return winners, [entry for entry in finest_first if not entry.counted]


def _made_whole(winner: Entry, start: Mark) -> Iterator[Entry]:
    """A record that was merged across a damaged one lacks that one's pulses."""
    if winner.key[0] == winner.key[1]:
        return
    record = Record.decode(winner.data)
    signals: tuple[Signal | Flow, ...] = (record.wind, record.rotor, record.flow)
    for signal, pulses in zip(signals, _between(start, end_of(record)), strict=True):
        signal.pulses = max(signal.pulses, pulses)
    if start_of(record) != start_of(winner.record) and fault_of(record) is None:
        winner.counted = False
        yield Entry(record, record.encode(), Origin.REMAINDER)


def _between(start: Mark, end: Mark) -> Pulses:
    return (
        max(0, end.wind - start.wind),
        max(0, end.rotor - start.rotor),
        max(0, end.flow - start.flow),
    )


def _fill(start: Mark, end: Mark, losers: list[Entry], winners: list[Entry]) -> Iterator[Entry]:
    pulses, seconds = _between(start, end), end.run_s - start.run_s
    if seconds <= 0:
        if not any(pulses):
            return
        seconds = INTERVAL_S * (end.seq - start.seq)
    span = Span(start.seq, end.seq - 1, start.boot, start.run_s, 0, seconds)
    record = _steady(span, pulses, end.totals)
    coarse = next((each for each in losers if each.key[0] <= start.seq <= each.key[1]), None)
    if coarse:
        first, last, _ = coarse.key
        inside = [each.record for each in winners if first <= each.key[0] and each.key[1] <= last]
        _borrow_statistics(record, coarse.record, inside)
    if fault_of(record) is None:
        yield Entry(record, record.encode(), Origin.REMAINDER if coarse else Origin.RECOVERED)


def _steady(span: Span, pulses: Pulses, totals: Pulses) -> Record:
    """A record of which only the means are known."""
    wind_mhz, rotor_mhz, flow_mhz = (1000 * count // span.seconds for count in pulses)
    return Record(
        span,
        0,
        UNKNOWN,
        Signal(pulses[0], totals[0], 0, wind_mhz, _one_bin(wind_mhz, span.seconds)),
        Signal(pulses[1], totals[1], 0, rotor_mhz, _one_bin(rotor_mhz, span.seconds)),
        Flow(pulses[2], totals[2], flow_mhz, span.seconds if pulses[2] else 0),
        wind_mhz,
        0,
        Gusts(0, []),
        Analog(),
    )


def _one_bin(rate_mhz: int, seconds: int) -> Histogram:
    if not rate_mhz:
        return Histogram(0, 0, [])
    histogram = Histogram.spanning(rate_mhz, rate_mhz, 1)
    histogram.add(rate_mhz, seconds)
    return histogram


def _borrow_statistics(record: Record, coarse: Record, inside: list[Record]) -> None:
    """Gives a remainder its share of what the coarse record holds beyond the finer ones."""
    seconds = record.span.seconds
    left_s = coarse.span.seconds - sum(each.span.seconds for each in inside)
    share = seconds / max(left_s, seconds)
    for signal, whole, finer in (
        (record.wind, coarse.wind, [each.wind for each in inside]),
        (record.rotor, coarse.rotor, [each.rotor for each in inside]),
    ):
        if signal.pulses:
            signal.sd_mhz, signal.peak_mhz = whole.sd_mhz, whole.peak_mhz
            signal.histogram = _histogram_left(whole, finer, share, seconds)
    if record.flow.pulses:
        flowing_s = coarse.flow.flowing_s - sum(each.flow.flowing_s for each in inside)
        record.flow.flowing_s = min(seconds, max(1, round(share * flowing_s)))
        record.flow.peak_mhz = coarse.flow.peak_mhz
    gust_share = min(1.0, seconds / coarse.span.seconds)
    cycles = [(low, high, round(halves * gust_share)) for low, high, halves in coarse.gusts.cycles]
    record.gusts = Gusts(coarse.gusts.step_mhz, [cycle for cycle in cycles if cycle[2]])
    record.flags, record.state, record.analog = coarse.flags, coarse.state, coarse.analog
    record.gust_mhz, record.correlation_pct = coarse.gust_mhz, coarse.correlation_pct


def _histogram_left(whole: Signal, finer: list[Signal], share: float, most_s: int) -> Histogram:
    grid = whole.histogram
    counts = list(grid.counts)
    for histogram in (signal.histogram for signal in finer):
        for index, seconds in enumerate(histogram.counts):
            at = (histogram.edge_mhz(index) >> grid.shift) - grid.first_bin
            if 0 <= at < len(counts):
                counts[at] = max(0, counts[at] - seconds)
    share = min(share, most_s / max(1, sum(counts)))
    return Histogram(grid.shift, grid.first_bin, [int(share * seconds) for seconds in counts])
