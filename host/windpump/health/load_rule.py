"""Speed against wind: a rotor that runs slower than it used to is carrying more."""

from dataclasses import dataclass, field

from windpump.health.baseline import Prior
from windpump.health.curves import Curves
from windpump.health.readings import Reading
from windpump.health.scene import HOUR_S, LONGEST_H, Scene
from windpump.health.trends import Trend

# Drag is counted in shares of the machine's usual running torque.
HEAVY, CLEARED, LEARNABLE = 0.135, 0.06, 0.06
SPAN_H, LEAST_H = 6.0, 3.0
RECENT = 5
STOPPED = 0.05  # a window this much slower than the median of the recent ones held a stop
LARGEST_STEP = 0.5  # from the trend, in one window
WIND_DRIFT = 0.004  # of an anemometer's gain, which looks like more drag the stronger the wind
FULL_EFFECT = 0.2  # a window with this drag effect or more counts for its whole length
QUIET = 0.02  # a scatter that the margins above already allow for
WELL_FALLEN = 0.2


def load_prior(curves: Curves) -> Prior:
    """The anemometer's gain and siting shift all bins; an error in torque shifts each its way."""
    return Prior(0.07, tuple(0.2 * by for by in curves.drag_effects), shape=0.015, hourly=0.01)


def _tells_of_load(r: Reading, scene: Scene) -> bool:
    """Whether the rotor was pumping, in a wind that should not have let it stall."""
    curves, alerts, normal = scene.curves, scene.ledger.open, scene.load.normal[r.wind_bin]
    if scene.dry or not (scene.wind_ok and scene.rpm_ok) or r.lightness != r.lightness:
        return False
    if "no-water" in alerts or "rope-slipping" in alerts:
        return False
    if r.flow_l_min < 0.7 * r.expected_l_min and r.lightness > normal:
        return False  # light because it lifts little, which says nothing of the bearings
    if not scene.flow_ok and r.lightness > normal + 2 * scene.load.doubt[r.wind_bin] + 0.05:
        return False
    # A stop lowers the mean speed and not the peak, so a mean that keeps up with it had none.
    sds = curves.steady_sds * (0.68 if r.lightness > r.peak_lightness - 0.02 else 1.0)
    return (r.wind_m_s - sds * r.sd_m_s) * (1 + normal) >= curves.stall_m_s


@dataclass
class LoadRule:
    drag: Trend = field(default_factory=Trend)
    was_running: bool = False
    recent: list[float] = field(default_factory=list)

    def step(self, r: Reading, scene: Scene) -> None:
        curves, drag = scene.curves, self.drag
        was_running, self.was_running = self.was_running, r.rpm >= 2 * curves.turning_rpm
        if not (was_running and self.was_running and _tells_of_load(r, scene)):
            return
        shift = r.lightness - scene.load.normal[r.wind_bin]
        if self.recent:
            scene.load.note_step(shift - self.recent[-1])
        stopped = max(STOPPED, 2.5 * scene.load.scatter)
        self.recent = [*self.recent[1 - RECENT :], shift]
        if len(self.recent) < RECENT or shift < sorted(self.recent)[RECENT // 2] - stopped:
            return
        effect = curves.drag_effects[r.wind_bin]
        hours = min(r.seconds / HOUR_S, LONGEST_H)
        extra = -shift / effect
        if drag.hours >= 1:
            extra = min(max(extra, drag.level - LARGEST_STEP), drag.level + LARGEST_STEP)
        doubt = (scene.load.doubt[r.wind_bin] + WIND_DRIFT) / effect
        drag.add(extra, doubt, hours * min(effect / FULL_EFFECT, 1.0) ** 1.5, SPAN_H)
        if "heavy-running" not in scene.ledger.open:
            slack = LEARNABLE * effect + WIND_DRIFT
            if scene.load.offer(r.wind_bin, hours, r.lightness, -drag.level * effect, slack):
                self.drag, self.recent = Trend(), [0.0] * RECENT
        if self.drag.hours >= LEAST_H:
            self._judge(r, scene)

    def _judge(self, r: Reading, scene: Scene) -> None:
        ledger, drag = scene.ledger, self.drag
        # Choosing windows by a noisy wind favours those in which it read high.
        heavy = HEAVY + drag.doubt / 2 + 0.5 * max(scene.load.scatter - QUIET, 0.0) / FULL_EFFECT
        if drag.level < CLEARED:
            ledger.close("heavy-running", r.end_s)
        elif "heavy-running" in ledger.open or drag.level > max(heavy, CLEARED + 2.5 * drag.doubt):
            causes = ["drag", "falling-water-level", "dirty-blades", "anemometer-high"]
            if scene.well_fall is not None:
                causes.remove("falling-water-level")
                if scene.well_fall > WELL_FALLEN:
                    causes.insert(0, "falling-water-level")
            ledger.report("heavy-running", r.end_s, causes, extra_torque_share=drag.level)
            ledger.add_loss("heavy-running", r.possible_l_min - r.flow_l_min, r.seconds)
