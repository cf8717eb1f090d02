"""Joins neighbouring records into a coarser one, keeping every pulse and every second."""

import math

from pumpcore.record import (
    MERGED_GUSTS,
    SPANS_RESTART,
    Analog,
    Flow,
    Gusts,
    Record,
    Signal,
    Span,
)


def merge(earlier: Record, later: Record) -> Record:
    first, last = earlier.span, later.span
    seconds = first.seconds + last.seconds
    share = last.seconds / seconds
    same_boot = first.boot == last.boot
    start_unix = first.start_unix
    if same_boot and last.start_unix and not start_unix:
        start_unix = last.start_unix - (last.run_s - first.run_s)

    wind_step_mhz = _mean_step_mhz(earlier.wind, first, later.wind, last)
    rotor_step_mhz = _mean_step_mhz(earlier.rotor, first, later.rotor, last)
    wind = _merge_signals(earlier.wind, later.wind, share, wind_step_mhz)
    rotor = _merge_signals(earlier.rotor, later.rotor, share, rotor_step_mhz)
    covariance = _pool(
        _covariance(earlier), _covariance(later), share, wind_step_mhz * rotor_step_mhz
    )
    spread = wind.sd_mhz * float(rotor.sd_mhz)
    return Record(
        Span(first.first_seq, last.last_seq, first.boot, first.run_s, start_unix, seconds),
        earlier.flags | later.flags | (0 if same_boot else SPANS_RESTART),
        later.state,
        wind,
        rotor,
        Flow(
            earlier.flow.pulses + later.flow.pulses,
            later.flow.total,
            max(earlier.flow.peak_mhz, later.flow.peak_mhz),
            earlier.flow.flowing_s + later.flow.flowing_s,
        ),
        max(earlier.gust_mhz, later.gust_mhz),
        max(-100, min(100, round(100 * covariance / spread))) if spread else 0,
        _merge_gusts(earlier.gusts, later.gusts),
        _merge_analog(earlier.analog, later.analog, share),
    )


def _mean_step_mhz(earlier: Signal, first: Span, later: Signal, last: Span) -> float:
    return 1000 * (later.pulses / last.seconds - earlier.pulses / first.seconds)


def _covariance(record: Record) -> float:
    return record.correlation_pct / 100 * record.wind.sd_mhz * record.rotor.sd_mhz


def _pool(earlier: float, later: float, share: float, steps_product: float) -> float:
    """The variance or covariance of two groups together; `share` is the later group's."""
    return (1 - share) * earlier + share * later + share * (1 - share) * steps_product


def _merge_signals(earlier: Signal, later: Signal, share: float, step_mhz: float) -> Signal:
    variance = _pool(float(earlier.sd_mhz) ** 2, float(later.sd_mhz) ** 2, share, step_mhz**2)
    return Signal(
        earlier.pulses + later.pulses,
        later.total,
        round(math.sqrt(variance)),
        max(earlier.peak_mhz, later.peak_mhz),
        earlier.histogram.plus(later.histogram),
    )


def _merge_gusts(earlier: Gusts, later: Gusts) -> Gusts:
    """Keeps every cycle, on a grid just coarse enough for them to fit."""
    step_mhz = max(earlier.step_mhz, later.step_mhz)
    while True:
        halves_at: dict[int, int] = {}  # by low and high in one number, which takes no heap
        for gusts in (earlier, later):
            for low, high, halves in gusts.cycles:
                ratio = gusts.step_mhz / step_mhz
                cell = round(low * ratio) << 15 | round(high * ratio)
                halves_at[cell] = halves_at.get(cell, 0) + halves
        if len(halves_at) <= MERGED_GUSTS:
            cells = sorted(halves_at)
            return Gusts(step_mhz, [(cell >> 15, cell & 0x7FFF, halves_at[cell]) for cell in cells])
        step_mhz += step_mhz // 3 + 1


def _merge_analog(earlier: Analog, later: Analog, share: float) -> Analog:
    means = []
    for before, after in zip(earlier.values(), later.values()):
        if before is None or after is None:
            means.append(after if before is None else before)
        else:
            means.append(round(before + share * (after - before)))
    return Analog(*means)
