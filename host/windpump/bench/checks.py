"""Judges an outcome: by what every run must get right, and by what its scenario expects."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from pumpcore.record import Signal
from pumpcore.summary import LONGEST_RECORD_S
from windpump.bench.light_totals import light_totals
from windpump.bench.outcome import Outcome
from windpump.bench.rig.signals import pulses_of
from windpump.bench.rig.timetable import Timetable
from windpump.bench.scenario import Bounds
from windpump.store.entry import Dating

LITRES_TOLERANCE = 0.005
RATE_TOLERANCE = 0.03
DATE_TOLERANCE_S = 3
CLOCK_TOLERANCE = 2e-4  # between the crystals of two boards
_CLOCK_IS_SET_EVERY_S = 86400


@dataclass(frozen=True)
class Check:
    """`passed` is None if the run ended too early to tell."""

    name: str
    passed: bool | None
    detail: str


def judge(outcome: Outcome) -> list[Check]:
    ran = Check("runs to the end", not outcome.stopped_by, outcome.stopped_by or "")
    return [
        ran,
        _at_end(outcome, _stored_once(outcome)),
        _at_end(outcome, _nothing_unmeasured(outcome)),
        *(_so_far(outcome, check(outcome)) for check in (_dates, _pulses, _rates)),
        _at_end(outcome, _litres(outcome)),
        *_light_models(outcome),
        *_expectations(outcome),
    ]


def _at_end(outcome: Outcome, check: Check) -> Check:
    """One that only a whole run can decide."""
    return replace(check, passed=None) if outcome.stopped_by else check


def _so_far(outcome: Outcome, check: Check) -> Check:
    """One that part of a run can fail, but not pass."""
    return _at_end(outcome, check) if check.passed else check


def _real_time_allowance_s(outcome: Outcome, over_s: float) -> float:
    return outcome.slack_s and outcome.slack_s + CLOCK_TOLERANCE * over_s


def _stored_once(outcome: Outcome) -> Check:
    """A record is held as it was made, or else inside a merged one."""
    held = {entry.data for entry in outcome.stored}
    spans = [entry.record.span for entry in outcome.stored]
    merged = {
        seq for s in spans if s.last_seq > s.first_seq for seq in range(s.first_seq, s.last_seq + 1)
    }
    missing = sum(
        made.record.encode() not in held and made.record.span.first_seq not in merged
        for made in outcome.made
    )
    passed = not missing and outcome.counts.stored == outcome.records_made
    detail = f"{outcome.records_made} made, {outcome.counts.stored} stored"
    return Check(
        "every record stored once", passed, detail + f", {missing} missing" * bool(missing)
    )


def _nothing_unmeasured(outcome: Outcome) -> Check:
    timetable, second, powered_s = Timetable(outcome.scenario.events), 0, 0
    while second < outcome.played_s:
        end_s = int(min(outcome.played_s, timetable.next_change_s(second)))
        powered_s += 0 if "power-cut" in timetable.faults_at(second) else end_s - second
        second = end_s
    if outcome.slack_s and outcome.made:  # a real clock runs on while the rig winds up
        powered_s += max(0, outcome.made[-1].end_s - outcome.played_s)
    lost_s = powered_s - sum(entry.record.span.seconds for entry in outcome.stored)
    restarts = max(0, outcome.starts - 1)
    either_way_s = _real_time_allowance_s(outcome, powered_s) + restarts * outcome.slack_s
    passed = -either_way_s <= lost_s <= restarts * LONGEST_RECORD_S + either_way_s
    detail = f"{lost_s} s with power are in no record; restarts: {restarts}"
    return Check("at most one interval lost to a restart", passed, detail)


def _dates(outcome: Outcome) -> Check:
    """Records from between two power cuts with no link can only be placed by estimate."""
    true_starts_s = {
        (made.record.span.boot, made.record.span.run_s): made.end_s - made.record.span.seconds
        for made in outcome.made
    }
    worst_s = max(
        (
            abs(entry.start_s - outcome.scenario.started_s - true_starts_s[key])
            for entry in outcome.stored
            if (key := (entry.record.span.boot, entry.record.span.run_s)) in true_starts_s
            and entry.dating != Dating.ESTIMATED
        ),
        default=0,
    )
    estimated = f"; {outcome.counts.estimated} marked as estimates" * bool(outcome.counts.estimated)
    drifting_s = min(outcome.played_s, _CLOCK_IS_SET_EVERY_S)
    allowed_s = DATE_TOLERANCE_S + _real_time_allowance_s(outcome, drifting_s)
    return Check("records rightly dated", worst_s <= allowed_s, f"within {worst_s} s{estimated}")


def _pulses(outcome: Outcome) -> Check:
    """A record that is flagged out of range may have dropped pulses as noise."""
    wrong = sum(
        pulses_of(made.record) != made.truth.pulses and not made.record.flags
        for made in outcome.made
    )
    return Check("every pulse counted", not wrong, f"{wrong} of {len(outcome.made)} records differ")


def _rates(outcome: Outcome) -> Check:
    """The seconds at each rate must add up to the pulses, in records with no stop in them."""
    error = 0.0
    records = [made.record for made in outcome.made if not made.record.flags]
    for name in ("wind", "rotor"):
        signals: list[Signal] = [
            signal
            for record in records
            if sum((signal := getattr(record, name)).histogram.counts) == record.span.seconds
            and signal.pulses >= record.span.seconds
        ]
        if pulses := sum(signal.pulses for signal in signals):
            error = max(error, abs(sum(map(_pulses_by_rate, signals)) / pulses - 1))
    # In real time the pulses begin and end abruptly, where no rate is right.
    allowed = RATE_TOLERANCE + outcome.starts * outcome.slack_s / max(1, outcome.played_s)
    return Check("rates agree with counts", error <= allowed, f"within {error:.1%}")


def _pulses_by_rate(signal: Signal) -> float:
    histogram = signal.histogram
    return sum(
        seconds * (histogram.edge_mhz(index) + histogram.edge_mhz(index + 1)) / 2000
        for index, seconds in enumerate(histogram.counts)
    )


def _litres(outcome: Outcome) -> Check:
    """Against the water that passed while the board was recording, give or take a whole pulse."""
    told = {made.record.span.run_s for made in outcome.made}
    untold = [entry.record for entry in outcome.stored if entry.record.span.run_s not in told]
    per_pulse = outcome.scenario.machine.sensors.flow.litres_per_pulse
    true_litres = sum(made.truth.litres for made in outcome.made)
    true_litres += per_pulse * sum(record.flow.pulses for record in untold)
    allowed = max(LITRES_TOLERANCE * true_litres, per_pulse * outcome.starts)
    detail = f"{outcome.stored_litres:,.0f} L stored, {true_litres:,.0f} L passed the meter"
    return Check("litres within 0.5 %", abs(outcome.stored_litres - true_litres) <= allowed, detail)


def _light_models(outcome: Outcome) -> Iterator[Check]:
    name = "light models agree with full ones"
    if totals := light_totals(outcome):
        figures = (f"{t.name} {t.light:,.0f} against {t.full:,.0f} {t.unit}" for t in totals)
        yield Check(name, all(total.agrees for total in totals), ", ".join(figures))
    elif not outcome.status:
        yield _at_end(outcome, Check(name, False, "the board has not told its totals"))


def _expectations(outcome: Outcome) -> Iterator[Check]:
    scenario, expect = outcome.scenario, outcome.scenario.expect
    for kind in expect.required:
        opens = _opens(outcome, kind)
        yield opens if opens.passed else _at_end(outcome, opens)
    for kind in expect.forbidden:
        opened_s = [a.opened_s - scenario.started_s for a in outcome.alerts if a.kind == kind]
        detail = f"opened at {span_text(opened_s[0])}" if opened_s else ""
        yield _so_far(outcome, Check(f"no {kind}", not opened_s, detail))
    if expect.litres:
        yield _at_end(outcome, _in_bounds("litres", outcome.stored_litres, expect.litres))
    if expect.records:
        yield _at_end(outcome, _in_bounds("records", outcome.counts.stored, expect.records))


def _opens(outcome: Outcome, kind: str) -> Check:
    scenario, within_s = outcome.scenario, outcome.scenario.expect.within_s.get(kind)
    name = f"{kind} opens" + (f" within {span_text(within_s)}" if within_s is not None else "")
    cause_s = scenario.started_s + scenario.cause_begins_s(kind)
    delays_s = [alert.opened_s - cause_s for alert in outcome.alerts if alert.kind == kind]
    if not delays_s:
        return Check(name, False, "it never opened")
    if within_s is None:
        return Check(name, True, f"at {span_text(delays_s[0] + cause_s - scenario.started_s)}")
    delay_s = next((delay_s for delay_s in delays_s if delay_s >= 0), None)
    if delay_s is None:
        return Check(name, False, "it opened only before its fault")
    return Check(name, delay_s <= within_s, f"after {span_text(delay_s)}")


def _in_bounds(what: str, value: float, bounds: Bounds) -> Check:
    ends = [("at least", bounds.min), ("at most", bounds.max)]
    wanted = " and ".join(f"{words} {end:,.0f}" for words, end in ends if end is not None)
    return Check(f"{what} {wanted}", value in bounds, f"{value:,.0f}")


def span_text(seconds: float) -> str:
    if seconds < 120:
        return f"{seconds:.0f} s"
    return f"{seconds / 60:.0f} min" if seconds < 7200 else f"{seconds / 3600:.1f} h"
