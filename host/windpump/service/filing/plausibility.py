"""What no pump could have measured. The bounds hold for any machine file, so they never change."""

from pumpcore.record import Record, Signal

MOST_SEQ = 2**40
LONGEST_RECORD_S = 400 * 86400
LONGEST_PER_SEQ_S = 3600
FASTEST_HZ = 50_000
MOST_READING = 2**32  # a device holds rates, times and levels in 32 bits


def fault_of(record: Record) -> str | None:
    """Why the record cannot be true, or None."""
    span, wind, rotor, flow = record.span, record.wind, record.rotor, record.flow
    seconds = span.seconds
    longest_s = LONGEST_PER_SEQ_S * (span.last_seq - span.first_seq + 1)
    if not 0 < seconds <= min(longest_s, LONGEST_RECORD_S):
        return "its length is impossible"
    if max(wind.pulses, rotor.pulses, flow.pulses) > FASTEST_HZ * seconds:
        return "it has more pulses than any sensor gives"
    if wind.pulses > wind.total or rotor.pulses > rotor.total or flow.pulses > flow.total:
        return "it has more pulses than its running total"
    if max(flow.flowing_s, sum(wind.histogram.counts), sum(rotor.histogram.counts)) > seconds:
        return "its seconds do not add up"
    if _largest_reading(record) > MOST_READING:
        return "a reading is beyond any range"
    return None


def _largest_reading(record: Record) -> int:
    span, gusts, analog = record.span, record.gusts, record.analog
    largest = max(
        span.boot,
        span.run_s,
        record.gust_mhz,
        record.flow.peak_mhz,
        _largest_rate(record.wind),
        _largest_rate(record.rotor),
        analog.battery_mv or 0,
        analog.well_ua or 0,
        analog.tank_ua or 0,
    )
    for _, high, halves in gusts.cycles:
        largest = max(largest, high * gusts.step_mhz, halves)
    return largest


def _largest_rate(signal: Signal) -> int:
    return max(signal.sd_mhz, signal.peak_mhz, signal.histogram.edge_mhz(0))
