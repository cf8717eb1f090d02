"""The rotor turns and no water comes. Its speed tells whether the pump or the meter is at fault."""

import math
from dataclasses import dataclass

from windpump.health.load_shown import Load, load_of, runs_away
from windpump.health.readings import Reading
from windpump.health.scene import DAY_S, HOUR_S, MINUTE_S, Scene

NOTHING, TRICKLE, PLENTY = 0.05, 0.2, 0.6  # shares of the flow expected
NO_WATER_S = 15 * MINUTE_S
SPINNING_S = 3 * HOUR_S
DEAD_METER_S = 60 * MINUTE_S
OVERRULE_S = 2 * HOUR_S
MENDED_S = 30 * MINUTE_S
MENDED_WELL_S = 12 * HOUR_S  # a well that runs dry day after day is one alert
RELAPSE_S = 3 * DAY_S
REST_S = 30 * MINUTE_S
LONG_REST_S = 3 * HOUR_S
WELL_EMPTY, WELL_FULL = 0.5, 0.2  # shares of its usual depth that are gone
TANK_RISE_M = 0.05


@dataclass
class DryRule:
    """`kind` is the alert that this rule has open. The times are seconds of evidence."""

    kind: str = ""
    unloaded_s: float = 0.0
    spinning_s: float = 0.0
    loaded_s: float = 0.0
    mended_s: float = 0.0
    rest_s: float = 0.0
    trickle_s: float = 0.0
    surely_unloaded: bool = False
    surely_loaded: bool = False
    came_back: bool = False  # the water returned by itself, or after a rest
    dry_s: float = 0.0  # when it last ran dry
    closed_s: float | None = None
    least_tank_m: float | None = None

    def step(self, r: Reading, scene: Scene) -> None:
        curves = scene.curves
        scene.dry = False
        if self.kind and self.kind not in scene.ledger.open:
            self._reset()
        turning = r.rpm >= curves.turning_rpm or (
            r.rpm_max >= 3 * curves.turning_rpm and r.rpm >= 0.5 * curves.turning_rpm
        )
        if not (turning and scene.rpm_ok):
            self.rest_s += r.seconds * (r.rpm < curves.turning_rpm)
            if self.rest_s >= LONG_REST_S and not self.kind:
                self.unloaded_s = min(self.unloaded_s, NO_WATER_S / 3)
            return
        share = math.nan
        if scene.flow_ok or r.flow_l_min == 0:
            share = r.flow_l_min / (r.sure_l_min * math.exp(scene.output.normal[r.rpm_bin]) + 1e-9)
        if share >= PLENTY:
            self._water(r, scene)
        else:
            self._little_or_unknown(r, scene, share)
        self.rest_s = 0.0
        if self.kind and self.kind != "flow-sensor":
            scene.ledger.add_loss(self.kind, r.possible_l_min * scene.dry, r.seconds)

    def _little_or_unknown(self, r: Reading, scene: Scene, share: float) -> None:
        if share < TRICKLE:
            load = self._load(r, scene)
            leaks = "output-falling" in scene.ledger.open
            if leaks and load is not Load.NOTHING and r.rpm < 1.5 * scene.curves.usual_rpm:
                return  # so slowly, the known leak takes it all
            if share < NOTHING or (load in (Load.UNKNOWN, Load.NOTHING) and not self._slips(scene)):
                self._dry(r, scene, load, share)
                return
        if runs_away(r, scene):
            self._dry(r, scene, Load.NOTHING, share)
        elif share >= NOTHING or (share != share and self._load(r, scene) is Load.PUMP):
            self._water(r, scene)

    @staticmethod
    def _slips(scene: Scene) -> bool:
        return "rope-slipping" in scene.ledger.open

    def _load(self, r: Reading, scene: Scene) -> Load:
        """It takes more to overturn a verdict than to reach one."""
        return load_of(r, scene, 1.7 if self.kind == "flow-sensor" or self._slips(scene) else 1.0)

    def _dry(self, r: Reading, scene: Scene, load: Load, share: float) -> None:
        scene.dry, self.dry_s = True, r.end_s
        self.came_back |= self.mended_s > 0
        self.mended_s = 0.0
        self.trickle_s += r.seconds * (share > 0.01)
        if not self.kind and self._slips(scene):
            self.kind = "rope-slipping"
        if self._tank_rises(r) and not share > 0:
            self._weigh(r, Load.PUMP, 3.0)
        elif (scene.well_fall or 0.0) > WELL_EMPTY:
            self._weigh(r, Load.NOTHING, 1.0)
        else:
            self._weigh(r, load, 1.0 if share == share else 0.4)
        if (kind := self._verdict()) != self.kind:
            scene.ledger.close(self.kind, r.end_s)
            self.came_back |= self.closed_s is not None and r.end_s < self.closed_s + RELAPSE_S
            self.kind, self.unloaded_s, self.loaded_s = kind, 0.0, 0.0
        self.surely_unloaded = kind == "no-water" and (self.surely_unloaded or load is Load.NOTHING)
        self.surely_loaded |= load is Load.PUMP and r.rpm > 0.9 * r.running_rpm
        if kind:
            self._report(r, scene, share)

    def _tank_rises(self, r: Reading) -> bool:
        level_m, least_m = r.tank_level_m, self.least_tank_m
        if level_m != level_m:
            return False
        rose = least_m is not None and level_m > least_m + TANK_RISE_M
        if rose or least_m is None or level_m < least_m:
            self.least_tank_m = level_m
        return rose

    def _weigh(self, r: Reading, load: Load, weight: float) -> None:
        seconds = weight * r.seconds
        if load is Load.NOTHING:
            self.unloaded_s += 2 * seconds
            self.spinning_s = self.loaded_s = 0.0
        elif load in (Load.UNKNOWN, Load.SPINNING):
            # No water is no water: say so now, and name the slip once it is sure.
            self.unloaded_s += -seconds if self.kind else seconds
            if load is Load.SPINNING:
                self.spinning_s += seconds
                self.loaded_s = max(self.loaded_s - 2 * seconds, 0.0)
        elif not self.surely_unloaded or r.rpm > 0.9 * r.running_rpm:
            # One long window may hide a spell of running unloaded, so it never settles the matter.
            seconds = min(seconds, DEAD_METER_S / 2)
            self.loaded_s += seconds if load is Load.PUMP else 0.6 * seconds * (not self.kind)
            self.spinning_s = max(self.spinning_s - seconds * (load is Load.PUMP), 0.0)
            self.unloaded_s -= seconds if self.kind else seconds / 2
        self.unloaded_s = max(self.unloaded_s, 0.0)

    def _verdict(self) -> str:
        if not self.kind:
            if self.unloaded_s >= NO_WATER_S:
                return "no-water"
            return "flow-sensor" if self.loaded_s >= DEAD_METER_S else ""
        if self.unloaded_s >= 2 * NO_WATER_S:
            self.unloaded_s = 2 * NO_WATER_S
            return "no-water"
        if self.loaded_s >= OVERRULE_S:
            self.loaded_s = OVERRULE_S
            return "flow-sensor"
        if self.spinning_s >= SPINNING_S and not self.surely_unloaded:
            self.spinning_s = SPINNING_S
            return "rope-slipping"
        return self.kind

    def _report(self, r: Reading, scene: Scene, share: float) -> None:
        seen = {"wind_m_s": r.wind_m_s, "rpm": r.rpm, "flow_l_min": r.flow_l_min}
        if self.kind == "flow-sensor":
            causes = ["dead-flow-meter", "delivery-leak"] + ["rope-slip"] * scene.curves.is_rope
            causes += ["rope-break", "dry-well"] * (not self.surely_loaded)
        else:
            causes = self._causes(scene)
            seen["lost_share"] = 1 - share if share == share else 1.0
        entry = scene.ledger.open.get(self.kind)
        if entry is None or "lost_share" in seen.keys() - entry.evidence.keys():
            scene.ledger.report(self.kind, r.end_s, causes, expected_l_min=r.expected_l_min, **seen)
        elif entry.causes != causes:
            scene.ledger.report(self.kind, r.end_s, causes)

    def _causes(self, scene: Scene) -> list[str]:
        if self.kind == "rope-slipping":
            return ["rope-slip", "rope-break", "dry-well", "dead-flow-meter"]
        fall = scene.well_fall
        if fall is not None and not WELL_FULL < fall < WELL_EMPTY and not self.came_back:
            causes = ["dry-well"] if fall >= WELL_EMPTY else ["rope-break"]
        elif self.came_back or (self.trickle_s >= 2 * NO_WATER_S):
            causes = ["dry-well", "rope-break"]
        else:
            causes = ["rope-break", "dry-well"]
        if not self.surely_unloaded:
            causes += ["rope-slip"] * scene.curves.is_rope + ["dead-flow-meter"]
        return causes

    def _water(self, r: Reading, scene: Scene) -> None:
        if self.kind != "no-water":
            # The sensor rule closes `flow-sensor`, and the output rule `rope-slipping`.
            if self.kind or self.unloaded_s or self.loaded_s or self.spinning_s:
                self._reset(self.kind if self.kind == "flow-sensor" else "")
            return
        if not self.mended_s and self.rest_s >= REST_S:
            # A new rope needs a rest too, so this reorders the causes but does not delay the close.
            others = [c for c in scene.ledger.open[self.kind].causes if c != "dry-well"]
            scene.ledger.report(self.kind, r.end_s, ["dry-well", *others])
        self.mended_s += r.seconds
        relapsing = self.came_back and r.end_s < self.dry_s + RELAPSE_S
        if self.mended_s >= (MENDED_WELL_S if relapsing else MENDED_S):
            scene.ledger.close(self.kind, r.end_s)
            self.closed_s = r.end_s
            self._reset()

    def _reset(self, kind: str = "") -> None:
        vars(self).update(vars(DryRule(kind=kind, closed_s=self.closed_s)))
