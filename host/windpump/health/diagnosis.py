"""One pump's diagnosis: intervals in, alerts out, and a small state to carry between calls."""

from dataclasses import dataclass, field
from typing import Any

from windpump.errors import InputError
from windpump.health.alerts import Alert
from windpump.health.baseline import Baseline
from windpump.health.curves import curves_of
from windpump.health.dry_rule import DryRule
from windpump.health.ledger import Ledger
from windpump.health.limit_rules import BatteryRule, StormRule, WellLevel
from windpump.health.load_rule import LoadRule, load_prior
from windpump.health.output_rule import OUTPUT_PRIOR, OutputRule
from windpump.health.readings import readings
from windpump.health.saving import plain, restored
from windpump.health.scene import Scene
from windpump.health.sensor_rule import SensorRule
from windpump.health.stuck_rule import StuckRule
from windpump.health.symptoms import Histories, History, Trends
from windpump.health.trends import Trend
from windpump.health.windows import Pool
from windpump.models.intervals import Intervals
from windpump.models.pump_model import PumpModel

STATE_VERSION = 1
SEALING_PARTS = ("pistons", "seals")
LEAKING_PARTS = (*SEALING_PARTS, "valves", "pipe")
GRIPPING_PARTS = ("rope", "wheel", "belt")
INSPECTION = "inspection"  # in place of a part's kind: nothing was replaced
_BATCH = 8192  # intervals at a time, so that memory does not grow with a file's length


@dataclass
class _Memory:
    """The names of these fields, and of theirs, are the stored format."""

    pool: Pool = field(default_factory=Pool)
    load_baseline: Baseline = field(default_factory=Baseline)
    output_baseline: Baseline = field(default_factory=Baseline)
    sensors: SensorRule = field(default_factory=SensorRule)
    well: WellLevel = field(default_factory=WellLevel)
    dry: DryRule = field(default_factory=DryRule)
    stuck: StuckRule = field(default_factory=StuckRule)
    output: OutputRule = field(default_factory=OutputRule)
    load: LoadRule = field(default_factory=LoadRule)
    storm: StormRule = field(default_factory=StormRule)
    battery: BatteryRule = field(default_factory=BatteryRule)
    symptoms: Histories = field(default_factory=Histories)


class Diagnosis:
    """Gives the same alerts however the intervals are cut into calls, saved state included."""

    def __init__(self, model: PumpModel, state: dict[str, Any] | None = None) -> None:
        state = state or {}
        if state.get("version", STATE_VERSION) > STATE_VERSION:
            raise InputError("This data was diagnosed by a newer windpump. Upgrade this one.")
        curves = curves_of(model)
        self._memory = memory = restored(_Memory(), state)
        self._ledger = Ledger(plain(state.get("open", {})), {"rope_pump": float(curves.is_rope)})
        self._scene = Scene(curves, self._ledger, memory.load_baseline, memory.output_baseline)
        memory.load_baseline.fit(load_prior(curves))
        memory.output_baseline.fit(OUTPUT_PRIOR)

    def feed(self, intervals: Intervals) -> list[Alert]:
        """The alerts that opened, changed or closed, each in its newest form, oldest first.

        Intervals come in time order. One that ends no later than the newest so far is passed over.
        """
        scene, memory = self._scene, self._memory
        output, load, symptoms = memory.output, memory.load, memory.symptoms
        rules = (memory.sensors, memory.well, memory.dry, memory.stuck, output, load)
        steps = [rule.step for rule in (*rules, memory.storm, memory.battery)]
        for first in range(0, len(intervals), _BATCH):
            batch = intervals if len(intervals) <= _BATCH else intervals[first : first + _BATCH]
            for reading in readings(scene.curves, memory.pool.windows(batch)):
                for step in steps:
                    step(reading, scene)
                if reading.end_s >= symptoms.due_s:
                    symptoms.note(reading.end_s, output.slow_loss, output.slip, load.drag)
        return self._ledger.take_changes()

    def state(self) -> dict[str, Any]:
        return {"version": STATE_VERSION, "open": plain(self._ledger.open), **plain(self._memory)}

    @property
    def open_alerts(self) -> list[Alert]:
        alerts = [entry.alert(kind) for kind, entry in self._ledger.open.items()]
        return sorted(alerts, key=lambda alert: (alert.opened_s, alert.kind))

    @property
    def trends(self) -> Trends:
        return self._memory.symptoms.trends()

    def close(self, kinds: tuple[str, ...], now_s: float) -> list[Alert]:
        """Closes those of these kinds that were open at `now_s`, because a visit dealt with them.

        A fault that is still there opens a new alert.
        """
        memory = self._memory
        for kind in kinds:
            if (entry := self._ledger.open.get(kind)) and entry.opened_s <= now_s:
                self._ledger.close(kind, now_s)
                if kind == memory.dry.kind:
                    memory.dry = DryRule()
                if kind == memory.stuck.kind:
                    memory.stuck = StuckRule(memory.stuck.stood_m_s)
                if kind == "rope-slipping":
                    memory.output.end_slip()
        return self._ledger.take_changes()

    def restart_baseline(
        self, part_kind: str | None = None, now_s: float | None = None
    ) -> list[Alert]:
        """Takes note that a part of this kind was replaced, and returns the alerts that closes.

        The recent trend is dropped, so that a repair shows within hours. Only new pistons or seals
        start a new normal, and only if they do as well as the old: a repair that did not help
        must not hide the fault. None, for a rebuilt pump or new sensors, forgets all that was
        learned. With `now_s`, the visit also closes `inspect` and what the new part cures.
        """
        memory, everything = self._memory, part_kind is None
        cured = ["inspect"]
        if everything or part_kind in LEAKING_PARTS:
            memory.output.loss, memory.output.slow_loss = Trend(), Trend()
            memory.symptoms.leakage = History()
            cured.append("output-falling")
        if everything or part_kind in GRIPPING_PARTS:
            memory.output.slip, memory.symptoms.slip = Trend(), History()
            cured += ["no-water", "rope-slipping"]
        if part_kind not in (*LEAKING_PARTS, *GRIPPING_PARTS, INSPECTION):
            memory.load, memory.symptoms.drag = LoadRule(), History()
        if part_kind in SEALING_PARTS:
            memory.output_baseline.renew()
        if everything:
            memory.load_baseline.forget()
            memory.output_baseline.forget()
            memory.stuck, memory.well = StuckRule(), WellLevel()
        return [] if now_s is None else self.close(tuple(cured), now_s)
