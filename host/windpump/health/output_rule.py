"""Flow against speed. Leakage takes most at low speed, and slip takes most at high speed."""

import math
from dataclasses import dataclass, field

from windpump.health.baseline import Prior
from windpump.health.curves import BINS, Curves
from windpump.health.readings import Reading
from windpump.health.scene import DAY_S, HOUR_S, Scene
from windpump.health.trends import Line, Trend

# Losses are shares of the water that this pump gave at the same speed when new.
FALLING, CLEARED, LEARNABLE = 0.10, 0.05, 0.04
SPAN_H, LEAST_H = 4.0, 1.5
SHAPE_SPAN_H = 24.0
LEAST_SCATTER = 0.015
UNDECIDED_H = 6.0
SLIP_SLOPE = 0.3  # growth of the loss with the logarithm of speed that only slip explains
SLIP_LOSS = 0.12
SLIP_H = 0.6
GRIPS_AGAIN_H = SOUND_AGAIN_H = 3.0
MISTAKEN_S = 3 * DAY_S  # an `output-falling` this new was the slip, seen too briefly to tell
SUDDEN = 0.12  # a gap this wide between the fast and the slow trend is a step, not wear
SLOW_SPAN_H = 72.0
STORM = 0.97  # below this share of the expected flow being sure, a healthy rope may be slipping

# A meter's gain shifts every bin, and an error in leakage the slow ones.
OUTPUT_PRIOR = Prior(0.08, tuple(0.1 * 0.75**at for at in range(BINS)), shape=0.02, hourly=0.025)


def _may_be_at_its_limit(r: Reading, scene: Scene) -> bool:
    """In a storm a healthy rope may slip and a meter may saturate, and neither is a loss.

    The excuse lapses at speeds at which this pump has shown that it keeps up.
    """
    if r.sure_l_min >= STORM * r.expected_l_min:
        return False
    curves, output, at = scene.curves, scene.output, r.rpm_bin
    keeps_up = output.hours[at] >= 1 and output.normal[at] > max(output.normal[: at + 1]) - CLEARED
    return not keeps_up or r.expected_l_min < 0.93 * _gripped_l_min(r, curves)


def _gripped_l_min(r: Reading, curves: Curves) -> float:
    """With a rope that never slips."""
    return curves.litres_per_turn * (r.rpm - curves.model.priming_rpm)


@dataclass
class OutputRule:
    """An episode runs from the first window with a clear loss until the loss has gone."""

    loss: Trend = field(default_factory=Trend)
    slow_loss: Trend = field(default_factory=Trend)
    slip: Trend = field(default_factory=Trend)
    shape: Line = field(default_factory=Line)  # of the loss against the logarithm of speed
    episode: float = 0.0  # a cumulative sum of loss, in share-hours
    short_h: float = 0.0  # spent well short of what even a slack rope would give
    slip_rpm: float = 0.0  # the mean speed of those hours
    gripping_h: float = 0.0
    leak_rpm: float = 0.0
    sound_h: float = 0.0

    def step(self, r: Reading, scene: Scene) -> None:
        curves, ledger = scene.curves, scene.ledger
        if r.rpm < 1.5 * curves.turning_rpm or r.rpm < 0.5 * r.running_rpm:
            return
        if scene.dry or not (scene.rpm_ok and scene.flow_ok) or "no-water" in ledger.open:
            return
        if r.flow_l_min >= curves.meter_top_l_min or r.sure_l_min <= 0:
            return
        hours = min(r.seconds / HOUR_S, 1.0)
        normal, doubt = scene.output.normal[r.rpm_bin], scene.output.doubt[r.rpm_bin]
        as_new = r.flow_l_min * math.exp(-normal)
        loss, sure_loss = 1 - as_new / r.expected_l_min, 1 - as_new / r.sure_l_min
        excused = sure_loss < SLIP_LOSS + doubt and _may_be_at_its_limit(r, scene)
        if not excused:
            self._follow_episode(r, scene, loss, sure_loss - 1.5 * doubt, hours)
        slope, error = self.shape.slope(LEAST_SCATTER)
        if curves.is_rope:
            slipping = self._judge_slip(r, scene, slope - 2 * error, sure_loss, hours)
            self.slip.add(max(loss, 0.0) * slipping, 0.0, hours, SLOW_SPAN_H)
            if slipping:
                return
        if not excused:
            self._follow_loss(loss, doubt, hours)
            flat = slope + 2 * error < SLIP_SLOPE
            undecided = self.shape.weight >= UNDECIDED_H and slope - 2 * error < SLIP_SLOPE / 2
            self._judge_loss(r, scene, loss, flat or undecided or not curves.is_rope)
        if "output-falling" not in ledger.open:
            self._learn(r, scene, hours)

    def _follow_episode(
        self, r: Reading, scene: Scene, loss: float, sure_loss: float, hours: float
    ) -> None:
        began = self.episode > 0  # the first window may be half healthy
        excess = loss - CLEARED - scene.output.doubt[r.rpm_bin]
        self.episode = min(max(self.episode + hours * excess, 0.0), 0.3)
        if not self.episode:
            if began:
                self.shape, self.short_h = Line(), 0.0
            return
        if began:
            # Measured against a rope that never slips, or a storm would flatten the line.
            kept = (1 - loss) * min(r.expected_l_min / _gripped_l_min(r, scene.curves), 1.0)
            self.shape.add(math.log(r.running_rpm), -math.log(max(kept, 0.02)), hours, SHAPE_SPAN_H)
        if sure_loss > SLIP_LOSS:
            self.short_h = min(self.short_h + hours, SHAPE_SPAN_H)
            self.slip_rpm += (r.running_rpm - self.slip_rpm) * hours / self.short_h

    def _judge_slip(
        self, r: Reading, scene: Scene, least_slope: float, loss: float, hours: float
    ) -> bool:
        ledger = scene.ledger
        if "rope-slipping" not in ledger.open:
            if not (least_slope > SLIP_SLOPE and self.short_h >= SLIP_H and loss > SLIP_LOSS):
                return False
            seen = {"rpm": r.rpm, "flow_l_min": r.flow_l_min, "expected_l_min": r.expected_l_min}
            ledger.report("rope-slipping", r.end_s, ["rope-slip", "dry-well"], **seen)
            falling = ledger.open.get("output-falling")
            if not falling or falling.opened_s > r.end_s - MISTAKEN_S:
                ledger.close("output-falling", r.end_s)
                self.loss, self.slow_loss = Trend(), Trend()
            self.gripping_h = 0.0
        if loss > max(self.slow_loss.level, 0.0) + SLIP_LOSS:
            self.gripping_h = max(self.gripping_h - hours, 0.0)
            causes = ledger.open["rope-slipping"].causes
            ledger.report("rope-slipping", r.end_s, causes, lost_share=self._mean_loss())
            ledger.add_loss("rope-slipping", r.expected_l_min * loss, r.seconds)
        elif r.rpm > min(max(0.9 * self.slip_rpm, scene.curves.usual_rpm), scene.curves.storm_rpm):
            self.gripping_h += hours
            if self.gripping_h >= GRIPS_AGAIN_H:
                ledger.close("rope-slipping", r.end_s)
                self.end_slip()
        return True

    def end_slip(self) -> None:
        self.shape, self.slip = Line(), Trend()
        self.episode = self.short_h = self.slip_rpm = self.gripping_h = 0.0

    def _mean_loss(self) -> float:
        """Over this episode."""
        return max(1 - math.exp(-self.shape.mean_y), 0.0)

    def _follow_loss(self, loss: float, doubt: float, hours: float) -> None:
        self.loss.add(max(loss, -0.3), doubt, hours, SPAN_H)
        self.slow_loss.add(self.loss.level, doubt, hours, SLOW_SPAN_H)

    def _learn(self, r: Reading, scene: Scene, hours: float) -> None:
        residual = math.log(max(r.flow_l_min / r.expected_l_min, 0.01))
        if scene.output.offer(r.rpm_bin, hours, residual, -self.loss.level, LEARNABLE):
            self.loss, self.slow_loss = Trend(), Trend()
        elif self.slow_loss.hours >= SLOW_SPAN_H / 2 and self.slow_loss.level < -FALLING:
            # Lastingly better than its normal: it was worn when first seen, and has been mended.
            scene.output.forget()
            self.loss, self.slow_loss = Trend(), Trend()

    def _judge_loss(self, r: Reading, scene: Scene, loss: float, not_slip: bool) -> None:
        ledger, trend = scene.ledger, self.loss
        if trend.hours < LEAST_H:
            return
        if entry := ledger.open.get("output-falling"):
            # A leak hides at high speed, so only speeds like those that showed it can clear it.
            if r.running_rpm < 1.2 * max(self.leak_rpm, scene.curves.usual_rpm):
                sound = max(trend.level, loss) < CLEARED + trend.doubt / 2
                self.sound_h = max(self.sound_h + (1 if sound else -1) * r.seconds / HOUR_S, 0.0)
            if self.sound_h >= SOUND_AGAIN_H:
                ledger.close("output-falling", r.end_s)
                return
            causes = entry.causes
        elif not_slip and trend.level > max(FALLING + trend.doubt / 2, CLEARED + 2.5 * trend.doubt):
            sudden = self._mean_loss() - self.slow_loss.level > SUDDEN
            causes = ["pipe-leak", "piston-wear"] if sudden else ["piston-wear", "pipe-leak"]
            causes += ["delivery-leak", "meter-low"]
            self.leak_rpm, self.sound_h = r.running_rpm, 0.0
        else:
            return
        ledger.report("output-falling", r.end_s, causes, lost_share=max(trend.level, 0.0))
        ledger.add_loss("output-falling", r.expected_l_min * loss, r.seconds)
