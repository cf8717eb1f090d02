"""Speed against wind: a rotor that runs slower than it used to is carrying more."""

from dataclasses import dataclass, field

from windpump.health.baseline import Prior
from windpump.health.curves import Curves
from windpump.health.readings import Reading
from windpump.health.scene import HOUR_S, Scene
from windpump.health.trends import Trend

# Drag is counted in shares of the machine's usual running torque.
HEAVY, CLEARED, LEARNABLE = 0.15, 0.07, 0.08
SPAN_H, LEAST_H = 8.0, 4.0
LARGEST_STEP = 0.35  # from the trend: one window that held a stop must not count for more
WIND_DRIFT = 0.004  # of an anemometer's gain, which looks like more drag the stronger the wind
FULL_EFFECT = 0.2  # a window with this drag effect or more counts for its whole length
WELL_FALLEN = 0.2


def load_prior(curves: Curves) -> Prior:
    """The anemometer's gain and siting shift all bins; an error in torque shifts each its way."""
    return Prior(0.07, tuple(0.2 * by for by in curves.drag_effects), shape=0.015, hourly=0.015)


@dataclass
class LoadRule:
    drag: Trend = field(default_factory=Trend)
    was_running: bool = False

    def step(self, r: Reading, scene: Scene) -> None:
        curves, ledger, drag = scene.curves, scene.ledger, self.drag
        was_running, self.was_running = self.was_running, r.rpm >= 2 * curves.turning_rpm
        if not (was_running and self.was_running and scene.wind_ok and scene.rpm_ok):
            return
        if scene.dry or r.lull_m_s < curves.stall_m_s or r.lightness != r.lightness:
            return
        if "no-water" in ledger.open or "rope-slipping" in ledger.open:
            return
        if r.flow_l_min < 0.7 * r.expected_l_min and r.lightness > scene.load.normal[r.wind_bin]:
            return  # light because it lifts little, which says nothing of the bearings
        effect = curves.drag_effects[r.wind_bin]
        hours = min(r.seconds / HOUR_S, 1.0)
        extra = (scene.load.normal[r.wind_bin] - r.lightness) / effect
        if drag.hours >= 1:
            extra = min(max(extra, drag.level - LARGEST_STEP), drag.level + LARGEST_STEP)
        doubt = (scene.load.doubt[r.wind_bin] + WIND_DRIFT) / effect
        drag.add(extra, doubt, hours * min(effect / FULL_EFFECT, 1.0), SPAN_H)
        if "heavy-running" not in ledger.open:
            slack = LEARNABLE * effect + WIND_DRIFT
            scene.load.offer(r.wind_bin, hours, r.lightness, -drag.level * effect, slack)
        if drag.hours >= LEAST_H:
            self._judge(r, scene)

    def _judge(self, r: Reading, scene: Scene) -> None:
        ledger, drag = scene.ledger, self.drag
        if drag.level < CLEARED + drag.doubt:
            ledger.close("heavy-running", r.end_s)
        elif "heavy-running" in ledger.open or drag.level > max(
            HEAVY + drag.doubt / 2, CLEARED + 2.5 * drag.doubt
        ):
            causes = ["drag", "falling-water-level", "dirty-blades", "anemometer-high"]
            if scene.well_fall is not None:
                causes.remove("falling-water-level")
                if scene.well_fall > WELL_FALLEN:
                    causes.insert(0, "falling-water-level")
            ledger.report("heavy-running", r.end_s, causes, extra_torque_share=drag.level)
            ledger.add_loss("heavy-running", r.possible_l_min - r.flow_l_min, r.seconds)
