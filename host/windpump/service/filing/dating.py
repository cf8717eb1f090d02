"""Gives each record its time.

Within one boot, Unix time is a record's `run_s` plus an offset. From boot to boot the offset only
grows, by the time that the power was off. So dating a record means finding its boot's offset.
"""

from collections.abc import Collection, Sequence
from typing import NamedTuple

from pumpcore.record import Span
from windpump.store.entry import Dating, Entry, Origin

SLACK_S = 900  # how far two clocks may disagree and both be believed
_OLDEST_S = 20 * 365 * 86400  # a board that mistakes its epoch is 30 years out


class Clock(NamedTuple):
    boot: int
    offset_s: int


def possible_times(now_s: float) -> tuple[float, float]:
    return max(0, now_s - _OLDEST_S), now_s + SLACK_S


def is_possible(span: Span, offset_s: int, now_s: float) -> bool:
    earliest_s, latest_s = possible_times(now_s)
    return earliest_s < span.run_s + offset_s <= latest_s - span.seconds


def fits_between(clock: Clock, before: Clock | None, after: Clock | None) -> bool:
    """Whether a clock agrees with those of the firmly dated records on either side."""
    if same_boot := [other for other in (before, after) if other and other.boot == clock.boot]:
        return any(abs(other.offset_s - clock.offset_s) <= SLACK_S for other in same_boot)
    too_early = before is not None and clock.offset_s < before.offset_s - SLACK_S
    return not (too_early or (after is not None and clock.offset_s > after.offset_s + SLACK_S))


def clock_of(entry: Entry) -> Clock:
    span = entry.record.span
    return Clock(span.boot, entry.start_s - span.run_s)


def date(entries: Sequence[Entry], new: Collection[Entry], batch: Clock, now_s: float) -> None:
    """Dates those of the entries, which are in sequence, that are not yet firmly dated.

    Only `new` entries are asked for their own date: one that was not believed is never believed
    later. An offset of 0 in `batch` means that the device does not know the time.
    """
    _accept_claims(entries, new, batch, now_s)
    spans = [entry.record.span for entry in entries]
    run_end_s = max(span.run_s + span.seconds for span in spans)
    latest = Clock(max(batch.boot, *(span.boot for span in spans)), int(now_s) - run_end_s)
    if batch.boot == latest.boot and 0 < batch.offset_s <= latest.offset_s + SLACK_S:
        latest = batch if is_possible(spans[-1], batch.offset_s, now_s) else latest

    before = None
    for entry, after in zip(entries, _firm_after(entries), strict=True):
        if entry.is_firm:
            before = clock_of(entry)
        else:
            _infer(entry, before, after, latest, now_s)


def _accept_claims(
    entries: Sequence[Entry], new: Collection[Entry], batch: Clock, now_s: float
) -> None:
    # If by the batch's clock the newest record has only just ended, that clock is right. That is
    # how a true correction is told from a jump.
    newest = max(new, key=lambda entry: entry.key[1]).record.span
    is_usable = batch.offset_s > 0 and is_possible(newest, batch.offset_s, now_s)
    ended_s = batch.offset_s + newest.run_s + newest.seconds
    is_proved = newest.boot == batch.boot and now_s - ended_s <= SLACK_S

    new_keys, before = {entry.key for entry in new}, None
    for entry, after in zip(entries, _firm_after(entries), strict=True):
        span = entry.record.span
        if entry.origin == Origin.DEVICE and not entry.is_firm:
            # With no other word on this boot, the device's newest belief beats its older ones.
            is_alone = all(other is None or other.boot != span.boot for other in (before, after))
            is_alone = is_alone and fits_between(batch, before, after)
            by_batch = is_usable and batch.boot == span.boot and (is_proved or is_alone)
            for dating, offset_s in _claims(span, batch, own=entry.key in new_keys):
                clock = Clock(span.boot, offset_s)
                fits = fits_between(clock, before, batch if by_batch else after)
                if fits and is_possible(span, offset_s, now_s):
                    entry.dating, entry.start_s = dating, span.run_s + offset_s
                    break
        if entry.is_firm:
            before = clock_of(entry)


def _claims(span: Span, batch: Clock, own: bool) -> list[tuple[Dating, int]]:
    claims = [(Dating.OWN, span.start_unix - span.run_s)] if own and span.start_unix else []
    if batch.offset_s and batch.boot == span.boot:
        claims.append((Dating.BATCH, batch.offset_s))
    return claims


def _firm_after(entries: Sequence[Entry]) -> list[Clock | None]:
    clocks: list[Clock | None] = []
    after = None
    for entry in reversed(entries):
        clocks.append(after)
        if entry.is_firm:
            after = clock_of(entry)
    return clocks[::-1]


def _infer(
    entry: Entry, before: Clock | None, after: Clock | None, latest: Clock, now_s: float
) -> None:
    span = entry.record.span
    for other in (before, after):
        if other and other.boot == span.boot and is_possible(span, other.offset_s, now_s):
            entry.dating, entry.start_s = Dating.BOOT, span.run_s + other.offset_s
            return
    after = after or latest
    offset_s = after.offset_s
    if before and before.boot < after.boot:
        # The time without power is shared evenly among the restarts.
        share = min(1.0, max(0.0, (span.boot - before.boot) / (after.boot - before.boot)))
        offset_s = before.offset_s + round(share * max(0, after.offset_s - before.offset_s))
    entry.dating = Dating.ESTIMATED
    entry.start_s = max(1, min(span.run_s + offset_s, int(now_s) + SLACK_S - span.seconds))
