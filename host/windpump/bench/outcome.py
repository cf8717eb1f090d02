"""What came of a scenario: the truth, what the board made, and what the host holds."""

from dataclasses import dataclass

from pumpcore.frames import Report
from pumpcore.messages import Status
from windpump.bench.rig.rig import Made, Rig
from windpump.bench.scenario import Scenario
from windpump.health.alerts import Alert
from windpump.store import alerts, records, rollups
from windpump.store.entry import Entry


@dataclass(frozen=True, eq=False)
class Outcome:
    """`stopped_by` says why the run ended early, after `played_s`. `trace` is `Signals.trace`, and
    `slack_s` is `Rig.slack_s`. `status` holds the device's own totals at the end.
    """

    scenario: Scenario
    runtime: str
    rig: str
    slack_s: int
    played_s: int
    stopped_by: str | None
    simulated_litres: float
    trace: list[tuple[float, float, float]]
    trace_step_s: int
    status: Status | None
    starts: int
    writes_cut: int
    made: list[Made]
    reports: list[tuple[int, Report]]
    records_made: int
    counts: records.Counts
    stored: list[Entry]
    stored_litres: float
    alerts: list[Alert]

    @classmethod
    def of(
        cls, rig: Rig, played_s: int, stopped_by: str | None = None, status: Status | None = None
    ) -> "Outcome":
        with rig.site.store.read() as db:
            counts, stored = records.counts(db, rig.pump), records.entries(db, rig.pump)
            stored_litres = rollups.totals(db, rig.pump).litres
            history = [Alert(**a.fields()) for a in alerts.history(db, rig.pump) if not a.withdrawn]
        # A record can reach the flash just before a cut, with no time left to tell the rig of it.
        reported = rig.reports[-1][1].next_seq if rig.reports else 0
        return cls(
            scenario=rig.scenario,
            runtime=rig.board.runtime,
            rig=rig.board.rig,
            slack_s=rig.slack_s,
            played_s=played_s,
            stopped_by=stopped_by,
            simulated_litres=rig.signals.passed(played_s).litres,
            trace=rig.signals.trace[: -(-played_s // rig.signals.trace_step_s)],
            trace_step_s=rig.signals.trace_step_s,
            status=status,
            starts=rig.starts,
            writes_cut=rig.writes_cut,
            made=rig.made,
            reports=rig.reports,
            records_made=max(reported, len(rig.made)),
            counts=counts,
            stored=stored,
            stored_litres=stored_litres,
            alerts=sorted(history, key=lambda alert: (alert.opened_s, alert.kind)),
        )
