"""A result in plain lines, for a terminal or a failed test."""

from collections.abc import Iterator

from windpump.bench.checks import span_text
from windpump.bench.runner import Result
from windpump.health.alerts import iso_time

VERDICTS = {True: "pass", False: "FAIL", None: "skip"}


def result_lines(result: Result) -> Iterator[str]:
    outcome = result.outcome
    played = span_text(outcome.played_s)
    if outcome.stopped_by:
        played += f" of {span_text(outcome.scenario.duration_s)}"
    yield f"{outcome.scenario.name}: {played} on {outcome.runtime}, {outcome.rig} rig"
    if outcome.runtime == "cpython":
        yield "MicroPython is not available on this computer, so CPython ran the same firmware."
    for check in result.checks:
        detail = ": " + check.detail.replace("\n", "\n        ") if check.detail else ""
        yield f"  {VERDICTS[check.passed]}  {check.name}{detail}"
    for alert in outcome.alerts:
        closed = f"to {iso_time(alert.closed_s)}" if alert.closed_s else "and still open"
        about = alert.subject or ", ".join(alert.causes)
        yield f"  alert {alert.kind} from {iso_time(alert.opened_s)} {closed} ({about})"
    yield "Passed." if result.passed else "Failed."
