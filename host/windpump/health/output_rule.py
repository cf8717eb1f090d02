"""Flow against speed. Leakage takes most at low speed, and slip takes most at high speed."""

import math
from dataclasses import dataclass, field

from windpump.health.baseline import Prior
from windpump.health.curves import BINS
from windpump.health.readings import Reading
from windpump.health.scene import HOUR_S, Scene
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
GRIPS_AGAIN_H = 3.0
SUDDEN = 0.12  # a gap this wide between the fast and the slow trend is a step, not wear
SLOW_SPAN_H = 72.0
STORM = 0.97  # below this share of the expected flow being sure, a healthy rope may be slipping

# A meter's gain shifts every bin, and an error in leakage the slow ones.
OUTPUT_PRIOR = Prior(0.08, tuple(0.1 * 0.75**at for at in range(BINS)), shape=0.02, hourly=0.025)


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
        stormy = r.sure_l_min < STORM * r.expected_l_min
        self._follow_episode(r, loss, sure_loss - 1.5 * doubt, doubt, hours)
        slope, error = self.shape.slope(LEAST_SCATTER)
        slipping = "rope-slipping" in ledger.open
        if curves.is_rope:
            slipping = self._judge_slip(r, scene, slope - 2 * error, sure_loss, hours)
            self.slip.add(max(loss, 0.0) * slipping, 0.0, hours, SLOW_SPAN_H)
        if slipping:
            return
        flat = slope + 2 * error < SLIP_SLOPE
        if stormy and not (flat or sure_loss > FALLING) and self.episode:
            return
        self._follow_loss(r, scene, loss, doubt, hours)
        undecided = self.shape.weight >= UNDECIDED_H and slope - 2 * error < SLIP_SLOPE / 2
        self._judge_loss(r, scene, loss, flat or undecided or not curves.is_rope)

    def _follow_episode(
        self, r: Reading, loss: float, sure_loss: float, doubt: float, hours: float
    ) -> None:
        began = self.episode > 0  # the first window may be half healthy
        self.episode = min(max(self.episode + hours * (loss - CLEARED - doubt), 0.0), 0.3)
        if not self.episode:
            if began:
                self.shape, self.short_h = Line(), 0.0
            return
        if began:
            self.shape.add(
                math.log(r.running_rpm), -math.log(max(1 - loss, 0.05)), hours, SHAPE_SPAN_H
            )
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
            self.loss, self.gripping_h = Trend(), 0.0
            if self.slow_loss.level < FALLING:
                ledger.close("output-falling", r.end_s)
        if loss > self.slow_loss.level + CLEARED:
            self.gripping_h = max(self.gripping_h - hours, 0.0)
            causes = ledger.open["rope-slipping"].causes
            ledger.report("rope-slipping", r.end_s, causes, lost_share=self.slip_share)
            ledger.add_loss("rope-slipping", r.expected_l_min * loss, r.seconds)
        elif r.running_rpm > 0.9 * self.slip_rpm:
            self.gripping_h += hours
            if self.gripping_h >= GRIPS_AGAIN_H:
                ledger.close("rope-slipping", r.end_s)
                self.end_slip()
        return True

    def end_slip(self) -> None:
        self.shape, self.episode, self.short_h, self.slip = Line(), 0.0, 0.0, Trend()

    @property
    def slip_share(self) -> float:
        return max(1 - math.exp(-self.shape.mean_y), 0.0)

    def _follow_loss(
        self, r: Reading, scene: Scene, loss: float, doubt: float, hours: float
    ) -> None:
        self.loss.add(max(loss, -0.3), doubt, hours, SPAN_H)
        self.slow_loss.add(self.loss.level, doubt, hours, SLOW_SPAN_H)
        if "output-falling" not in scene.ledger.open and r.flow_l_min > 0:
            residual = math.log(r.flow_l_min / r.expected_l_min)
            scene.output.offer(r.rpm_bin, hours, residual, -self.loss.level, LEARNABLE)
        if self.slow_loss.hours >= SLOW_SPAN_H / 2 and self.slow_loss.level < -FALLING:
            # Lastingly better than its normal: it was worn when first seen, and has been mended.
            scene.output.forget()
            self.loss, self.slow_loss = Trend(), Trend()

    def _judge_loss(self, r: Reading, scene: Scene, loss: float, not_slip: bool) -> None:
        ledger, trend = scene.ledger, self.loss
        if trend.hours < LEAST_H:
            return
        if entry := ledger.open.get("output-falling"):
            if trend.level < CLEARED + trend.doubt:
                ledger.close("output-falling", r.end_s)
                return
            causes = entry.causes
        elif not_slip and trend.level > max(FALLING + trend.doubt / 2, CLEARED + 2.5 * trend.doubt):
            sudden = self.slip_share - self.slow_loss.level > SUDDEN
            causes = ["pipe-leak", "piston-wear"] if sudden else ["piston-wear", "pipe-leak"]
            causes += ["delivery-leak", "meter-low"]
        else:
            return
        ledger.report("output-falling", r.end_s, causes, lost_share=trend.level)
        ledger.add_loss("output-falling", r.expected_l_min * loss, r.seconds)
